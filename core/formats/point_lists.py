"""The source or the target of a transformation: points with optional standard deviations or weights."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.codes import Code
from ..model.findings import INFO, Finding, Message, some_of
from ..model.units import LENGTH_UNITS
from ..small_adjustments.given import PointList
from .method_tables import (
    OWN_COLUMNS,
    SHARED_COLUMNS,
    enabled_rows,
    findings_of,
    open_sheet,
    reject_repeats,
    remark_totals,
    weights,
)
from .options import ReadOptions
from .tables import RawTable
from .tables.points import coordinates_in
from .tables.raw import is_blank
from .tables.vocabulary import POINT_COLUMNS, POINT_FALLBACKS

_COLUMNS = {
    **{word: name for word, name in {**SHARED_COLUMNS, **OWN_COLUMNS}.items() if name in ("weight", "enabled")},
    **POINT_COLUMNS,
}


def without_guesses(table: RawTable) -> RawTable:
    """A result draws an undetermined point at a guessed place, which must not pass for its coordinates."""
    cells = table.by_header()
    if table.points is None or not {"id", "status", "east"} <= cells.keys():
        return table
    pairs = zip(cells["status"], cells["east"])
    guessed = np.array([status == "undetermined" and is_blank(east) for status, east in pairs], bool)
    guessed &= np.isfinite(table.points[:, 0])
    if not guessed.any():
        return table
    message = Message(
        "These points are undetermined in the result that they come from, so their drawn places are not used: {names}.",
        names=some_of([str(cells["id"][row]) for row in np.flatnonzero(guessed)]),
    )
    finding = Finding(Code.MISSING_COORDINATE, INFO, message, source=table.name)
    return replace(table, points=np.where(guessed[:, None], np.nan, table.points), findings=(*table.findings, finding))


def read_point_list(table: RawTable, options: ReadOptions) -> PointList:
    sheet = open_sheet(table, options, _COLUMNS, POINT_FALLBACKS)
    if "id" not in sheet:
        sheet.missing("id")
    findings_of(sheet)
    (ids,) = sheet.ids("id")
    coordinates = coordinates_in(sheet, ids)
    given, names = np.isfinite(coordinates[:, :2]), ids.mapped(ids.words, object)
    if not given.any() and "east" not in sheet:
        sheet.missing("east")
    sheet.reject(
        ~ids.filled() & given.any(axis=1),
        Code.MISSING_ID,
        lambda _: Message("The point has no id. Fill in column {column}.", column=sheet.header("id")),
    )
    sheet.reject(
        given[:, 0] != given[:, 1],
        Code.MISSING_COORDINATE,
        lambda row: Message("Point {name} has only one of east and north. Give both or neither.", name=ids[row]),
    )
    rows = np.flatnonzero(ids.filled())
    reject_repeats(sheet, names, rows)
    remark_totals(sheet, ids)
    sigma = np.column_stack([sheet.lengths(column, unit="mm") for column in ("s_east", "s_north")])
    sigma = np.where(np.isnan(sigma), sheet.lengths("sigma", unit="mm")[:, None], sigma)
    sheet.reject(
        (sigma < 0).any(axis=1),
        Code.BAD_SIGMA,
        lambda row: Message("Point {name} has a negative standard deviation. Correct it.", name=ids[row]),
    )
    weight = weights(sheet)
    enabled = enabled_rows(sheet) & (weight != 0)
    weight[weight == 0] = 1.0
    if not len(rows) and not sheet.problems.errors:
        sheet.problems.error(Code.EMPTY_INPUT, Message("The table has no rows."))
    origin = sheet.builder.origins[sheet.finish()]
    return PointList(
        origin,
        sheet.lines[rows],
        names[rows],
        findings_of(sheet),
        coordinates[rows, :2],
        coordinates[rows, 2] / LENGTH_UNITS[options.length_unit or "m"],
        sigma[rows],
        weight[rows],
        enabled[rows],
        options.grid_unit,
    )
