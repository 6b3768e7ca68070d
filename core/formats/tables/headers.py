"""What a header says: which column it is, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.units import ARC_SECOND, DEGREE, GON, MGON, MM
from ..options import ReadOptions
from .raw import RawTable, is_blank, without_first
from .vocabulary import OBSERVATION_COLUMNS, POINT_COLUMNS, POINT_FALLBACKS, key

HEADER_WITHIN = 100  # rows
LENGTH_UNITS = {"m": 1.0, "mm": MM, "cm": 0.01, "km": 1000.0, "ft": 0.3048, "feet": 0.3048, "usft": 1200 / 3937}
LENGTH_UNITS.update(dict.fromkeys(("meter", "meters", "metre", "metres", "mètres"), 1.0), ftus=1200 / 3937)
AREA_UNITS = {f"{name}{power}": size**2 for name, size in LENGTH_UNITS.items() for power in ("2", "²", "^2")}
ANGLE_UNITS = {
    **dict.fromkeys(("gon", "g", "gr"), GON),
    **dict.fromkeys(("deg", "degree", "degrees", "°", "dms"), DEGREE),
    **dict.fromkeys(("arcsec", "sec", '"', "″", "''"), ARC_SECOND),
    "mgon": MGON,
    "cc": MGON / 10,
    "rad": 1.0,
    "mrad": 1e-3,
}
_UNITS = {*LENGTH_UNITS, *AREA_UNITS, *ANGLE_UNITS}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(r"(.+?)(?:[ _/]in)?[ _/]+([^ _/]+)")
_MADE_UP = re.compile(r"field_?\d+|", re.IGNORECASE)
_KNOWN = {*POINT_COLUMNS, *OBSERVATION_COLUMNS, *map(key, POINT_FALLBACKS["id"].split())}


def split_header(header: Any) -> tuple[str, list[str]]:
    """Return the key of a header such as "Hz [gon]" or "sigma_mm", and the units that it names."""
    text = str(header)[:200].strip().lower()
    units = [word for inside in _BRACKETS.findall(text) for word in re.split(r"[/,;|]", inside.replace(" ", ""))]
    text = _BRACKETS.sub("", text).strip()
    suffix = _SUFFIX.fullmatch(text)
    if suffix and suffix[2] in _UNITS and key(text) not in _KNOWN:
        text, units = suffix[1], [*units, suffix[2]]
    return key(text), [unit for unit in units if unit in _UNITS]


def header_score(cells: Sequence[Any], by_hand: Mapping[str, str]) -> int:
    """Count the different column names in a row."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell.strip()]
    given = {header.strip().casefold() for header in by_hand.values()}
    return len({text for text in texts if split_header(text)[0] in _KNOWN or text.strip().casefold() in given})


def find_header(rows: Sequence[Sequence[Any]], by_hand: Mapping[str, str]) -> tuple[int, int]:
    """Return the row that is most like a header, and its score."""
    scores = [header_score(row, by_hand) for row in rows[:HEADER_WITHIN]] or [0]
    return scores.index(max(scores)), max(scores)


def promote_header(table: RawTable, options: ReadOptions | None = None) -> RawTable:
    """Return a sheet whose header stands among its rows, below a title, as a table. A row of units joins the header.

    Any other table is returned unchanged.
    """
    by_hand = options.columns if options else {}
    own_score = header_score(table.headers, by_hand)
    named = sum(not _MADE_UP.fullmatch(str(header).strip()) for header in table.headers)
    if own_score < 2 or 2 * named <= len(table.headers):
        top = [_texts(table, row) for row in range(min(len(table), HEADER_WITHIN))]
        row, score = find_header(top, by_hand)
        if score > max(own_score, 1):
            table = _below(table, row, top[row])
    first = _texts(table, 0) if len(table) else []
    units = [cell.strip("()[]-– ") for cell in first]  # a dash says "no unit", or underlines the header
    if any(first) and all(_is_units(cell) for cell in units if cell) and not _has_geometry(table, 0):
        return _below(table, 0, [f"{name} [{unit}]" if unit else name for name, unit in zip(table.headers, units)])
    return table


def _is_units(cell: str) -> bool:
    return all(word.strip() in (*_UNITS, "grad") for word in cell.lower().split("/"))


def _has_geometry(table: RawTable, row: int) -> bool:
    return any(shapes is not None and np.isfinite(shapes[row]).any() for shapes in (table.points, table.line_ends))


def _texts(table: RawTable, row: int) -> list[str]:
    return ["" if is_blank(column[row]) else str(column[row]).strip() for column in table.columns]


def _below(table: RawTable, row: int, headers: list[str]) -> RawTable:
    return replace(
        table,
        headers=headers,
        columns=[without_first(column, row + 1) for column in table.columns],
        lines=np.asarray(table.lines, np.int64)[row + 1 :],
        points=None if table.points is None else table.points[row + 1 :],
        line_ends=None if table.line_ends is None else table.line_ends[row + 1 :],
    )
