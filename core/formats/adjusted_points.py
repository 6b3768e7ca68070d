"""The points of a result, read back with the places that they had before."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cadastre.moved_points import MovedPoints
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, Finding, Message, failure, some_of
from ..model.network import Role
from ..model.table import text_column
from ..model.units import MM
from ..small_adjustments.given import PointList
from .options import ReadOptions
from .point_lists import read_point_list
from .tables import RawTable
from .tables.numbers import parse_numbers
from .tables.texts import parse_texts
from .tables.vocabulary import ROLE_OF_WORD, key

SAME_PLACE = 0.001  # m
_PLACING = ("id", "east", "north")


class _ResultTable:
    """A table of points that may have the fields of a result."""

    def __init__(self, table: RawTable, options: ReadOptions) -> None:
        self.table, self._decimal = table, options.decimal
        self._columns = table.by_header()
        self.is_result = {*_PLACING, "d_east", "d_north", "status"} <= self._columns.keys()
        if self.is_result:  # it also carries the input's attributes, whose names could be taken for these
            table = replace(table, headers=_PLACING, columns=[self._columns[name] for name in _PLACING])
        self.points: PointList = read_point_list(table, replace(options, columns={}) if self.is_result else options)
        order = np.argsort(table.lines)
        self._rows: IntArray = order[np.searchsorted(table.lines, self.points.lines, sorter=order)]
        self.places: FloatArray = self.points.places / self.points.unit
        if table.points is not None:  # to the last digit
            drawn = table.points[self._rows, :2]
            self.places = np.where(np.abs(drawn - self.places) < 1e-7, drawn, self.places)

    def numbers(self, *names: str) -> FloatArray:
        found = [parse_numbers(self._columns.get(name, [None] * len(self.table)), self._decimal) for name in names]
        for name, numbers in zip(names, found):
            for row, text in numbers.other.items():
                message = Message("“{text}” in column {column} is not a number. Correct it.", text=text, column=name)
                source = f"{self.table.name}, {self.table.counted_in} {self.table.lines[row]}"
                raise failure(Code.BAD_NUMBER, message, source=source)
        return np.column_stack([numbers.values[self._rows] for numbers in found])

    def words(self, name: str) -> np.ndarray:
        texts = parse_texts(self._columns.get(name, [None] * len(self.table)))
        return texts.mapped(texts.words, object)[self._rows]

    def fixed(self) -> BoolArray:
        """A benchmark's role is that of its height. The input's own role, where it came along, is that of the plane."""
        given = [ROLE_OF_WORD.get(key(word), Role.FIXED) == Role.FIXED for word in self.words("in_role")]
        return (self.words("role") == "fixed") & np.array(given, bool)


def read_moved_points(
    adjusted: RawTable, original: RawTable | None, options: ReadOptions
) -> tuple[MovedPoints, list[Finding]]:
    """Without the original points, the old places follow from `d_east` and `d_north`."""
    result = _ResultTable(adjusted, options)
    names, new, unit = result.points.names, result.places, result.points.unit
    status = result.words("status") if result.is_result else text_column(["ok"] * len(names))
    before = None if original is None else _ResultTable(original, options)
    old = _by_name(names, before) if before else _by_shifts(result)
    undetermined = np.zeros(len(names), bool)
    passed_on = np.zeros(len(names), bool)
    if result.is_result:
        undetermined = np.isnan(result.numbers("east")[:, 0])
        # What no observation placed is neither moved nor known to be right.
        passed_on = np.isnan(result.numbers("s_east", "d_east")).all(axis=1) & ~result.fixed()
        passed_on &= ~np.isin(result.words("role"), ["common"]) & ~(np.hypot(*(new - old).T) * unit > SAME_PLACE)
    usable = np.isfinite(new).all(axis=1) & ~undetermined & ~passed_on
    placed = np.isfinite(old).all(axis=1)
    if not (usable & placed).any():
        message = Message(
            "No point has both an old and a new place. Choose the points that the layers were drawn from as "
            "“Original points”, with the same ids."
        )
        raise failure(Code.NO_COMMON_POINTS, message, source=adjusted.name)
    findings = [finding for finding in result.points.findings if finding.severity != INFO or not result.is_result]
    findings += before.points.findings if before else []
    if (unplaced := names[usable & ~placed]).size:
        message = Message("These points have no old place, so they move nothing: {names}.", names=some_of(unplaced))
        findings.append(Finding(Code.NO_OLD_PLACE, INFO, message))
    last_seen = np.where(placed[:, None], old, new)
    lost = undetermined & np.isfinite(last_seen).all(axis=1)
    rows = usable & placed
    others = dict(zip(names[lost], map(tuple, last_seen[lost])))
    return MovedPoints(names[rows], old[rows], new[rows], status[rows], others, unit), findings


def _by_shifts(result: _ResultTable) -> FloatArray:
    name = result.table.name
    # In the output of a transformation, the differences are residuals.
    if not result.is_result or (result.words("role") == "common").any():
        message = Message(
            "These points do not come from “Adjust network”, so their old places are not known. Choose that output, "
            "or choose the points as they were before as “Original points”."
        )
        raise failure(Code.NO_OLD_PLACES, message, source=name)
    unit = result.points.unit
    apart = np.hypot(*(result.numbers("east", "north") - result.places).T) * unit > SAME_PLACE
    if apart.any():
        message = Message(
            "Point {name} is not drawn at its east and north, so the layer was reprojected or edited. Choose the "
            "output of the adjustment as it was written, or choose the “Original points” too.",
            name=result.points.names[apart.argmax()],
        )
        raise failure(Code.GEOMETRY_DIFFERS, message, source=name)
    shifts = result.numbers("d_east", "d_north") * MM / unit
    shifts[np.isnan(result.numbers("s_east", "d_east")).all(axis=1) & result.fixed()] = 0
    return result.places - shifts


def _by_name(names: np.ndarray, original: _ResultTable) -> FloatArray:
    row_of = {name: row for row, name in enumerate(original.points.names)}
    return np.vstack([original.places, [np.nan, np.nan]])[[row_of.get(name, -1) for name in names]]
