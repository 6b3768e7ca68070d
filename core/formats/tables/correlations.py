"""Correlations: between the components of one row, and between the rows of a block."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...model.arrays import FloatArray, IntArray
from ...model.codes import Code
from ...model.findings import Message
from .headers import AREA_UNITS
from .numbers import parse_number
from .scalars import Scalars
from .sheet import Sheet
from .vocabulary import TYPES, letter_of

MAX_BLOCK = 5000  # rows


def _covariance(sheet: Sheet, column: str, rows: IntArray) -> FloatArray:
    return sheet.numbers(column, rows) * AREA_UNITS[sheet.unit(column, AREA_UNITS) or "mm2"]


def take_variances(sheet: Sheet, scalars: Scalars) -> None:
    """Let the diagonal of a covariance, where given, be the standard deviations."""
    column = f"cov_{letter_of(scalars.kind.component) * 2}" if scalars.kind.component else ""
    if column in sheet:
        variance = _covariance(sheet, column, scalars.rows)
        sheet.reject(
            scalars.rows[variance <= 0],
            Code.BAD_COVARIANCE,
            lambda row: Message(
                "The variance {text} in column {column} must be greater than zero.",
                text=sheet.cell(column, row),
                column=sheet.header(column),
            ),
        )
        scalars.sigma = np.where(np.isnan(variance), scalars.sigma, np.sqrt(np.abs(variance)))


def correlate_components(sheet: Sheet, parts: list[Scalars], numbers: list[IntArray]) -> None:
    """`numbers` are the network's row numbers of each part."""
    for kinds in TYPES.values():
        letters = [letter_of(kind.component) for kind in kinds if kind.component]
        pairs = {(a, b): letters[a] + letters[b] for a, b in combinations(range(len(letters)), 2)}
        own = [(part, rows) for part, rows in zip(parts, numbers) if part.kind in kinds]
        if not own or not any(f"cov_{pair}" in sheet or f"corr_{pair}" in sheet for pair in pairs.values()):
            continue
        rows = np.unique(np.concatenate([part.rows for part, _ in own]))
        members, sigma = np.full((len(rows), len(kinds)), -1, np.int64), np.full((len(rows), len(kinds)), np.nan)
        for part, part_numbers in own:
            at = np.searchsorted(rows, part.rows), kinds.index(part.kind)
            members[at], sigma[at] = part_numbers, part.sigma
        correlation = np.tile(np.eye(len(kinds)), (len(rows), 1, 1))
        for (a, b), pair in pairs.items():
            both = (members[:, a] >= 0) & (members[:, b] >= 0)
            found = _correlation(sheet, pair, rows[both], sigma[both, a] * sigma[both, b])
            correlation[both, a, b] = correlation[both, b, a] = found
        present = members >= 0
        for pattern in np.unique(present, axis=0):
            alike = (present == pattern).all(axis=1)
            sheet.builder.correlate(members[alike][:, pattern], correlation[alike][:, pattern][:, :, pattern])


def _correlation(sheet: Sheet, pair: str, rows: IntArray, sigma_product: FloatArray) -> FloatArray:
    covariance = np.nan_to_num(_covariance(sheet, f"cov_{pair}", rows))
    sheet.reject(
        rows[(covariance != 0) & np.isnan(sigma_product)],
        Code.BAD_COVARIANCE,
        lambda _: Message(
            "The covariance in column {column} needs the standard deviations or variances of its row. Give them.",
            column=sheet.header(f"cov_{pair}"),
        ),
    )
    scaled = np.divide(covariance, sigma_product, out=np.zeros(len(rows)), where=sigma_product > 0)
    return np.where(covariance != 0, scaled, np.nan_to_num(sheet.numbers(f"corr_{pair}", rows)))


def correlate_blocks(sheet: Sheet, parts: list[Scalars], numbers: list[IntArray]) -> None:
    """Rows with the same `block` are correlated; `corr` lists a row's correlations with the block's earlier rows."""
    if "corr" not in sheet:
        return
    rows = np.concatenate([part.rows for part in parts])
    order = np.argsort(rows)
    rows, in_network = rows[order], np.concatenate(numbers)[order]
    blocks, listed = sheet.texts("block"), sheet.texts("corr")
    sheet.reject(
        listed.filled() & ~blocks.filled(),
        Code.BAD_COVARIANCE,
        lambda _: Message("The row lists correlations but names no block. Fill in the column block."),
    )
    members: dict[str, list[int]] = {}
    for place in np.flatnonzero(blocks.filled()[rows]).tolist():
        members.setdefault(blocks[rows[place]], []).append(place)
    for name, places in members.items():
        own = rows[places]
        if len(own) > MAX_BLOCK or len(set(own.tolist())) < len(own):
            message = Message(
                "Block {name} must have one value in each row, and at most {limit} rows.", name=name, limit=MAX_BLOCK
            )
            sheet.problems.error(Code.BAD_COVARIANCE, message, sheet.lines[own[0]])
            continue
        correlation = np.eye(len(own))
        for index, row in enumerate(own.tolist()):
            values = [parse_number(word) for word in listed[row].replace(";", " ").split()]
            if values and (len(values) != index or any(value is None or value != value for value in values)):
                message = Message(
                    "This row of block {name} needs {count} correlation(s), one for each earlier row, "
                    "separated by spaces.",
                    name=name,
                    count=index,
                )
                sheet.problems.error(Code.BAD_COVARIANCE, message, sheet.lines[row])
            elif values:
                correlation[index, :index] = correlation[:index, index] = values
        sheet.builder.correlate(in_network[places][None], correlation[None])
