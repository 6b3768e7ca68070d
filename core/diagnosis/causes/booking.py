"""How observations were booked: by input, set-up and sight, in the order of the field work."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Callable

import numpy as np

from ...approximate.groups import ranks
from ...estimator.prepared_network import PreparedNetwork, RowStatus
from ...model.arrays import BoolArray, IntArray
from ...model.grouping import differs_from_previous, number_in_order
from ...model.network import PLANE
from ...model.rows import Observations
from ...observations.catalogue import per_row
from ...observations.kind import Kind

VALUES_OF_A_SIGHT = 3  # a point with more is no side shot
EVERY_RUN = 12  # checked sights, up to which every run between two of them is tried
LONGEST_SERIES = 300  # checked sights, up to which the runs from each to either end are tried


class Booking:
    def __init__(self, prepared: PreparedNetwork, checked: BoolArray, near: BoolArray = True) -> None:
        """`checked` are the rows whose errors would show. Set-ups and runs are formed only of the rows `near`."""
        self.prepared, self.observations, self.checked = prepared, prepared.network.observations, checked
        self._booked = self.observations.from_field() & (prepared.status != RowStatus.OTHER_DIMENSION.value)
        self._near, self._is_whole = self._booked & near, near is True

    @cached_property
    def sight(self) -> IntArray:
        """Return the number of each near row's sight."""
        sight = np.full(len(self.observations), -1, np.int32)
        rows = self._in_order(self._near)
        sight[rows] = number_sights(self.observations, rows)
        return sight

    def rows(self, of_kind: Callable[[Kind], bool], among: BoolArray = True, everywhere: bool = False) -> IntArray:
        chosen = (self._booked if everywhere else self._near) & among
        return self._in_order(chosen & per_row(self.observations, of_kind, bool))

    def split(self, rows: IntArray, *columns: str) -> list[IntArray]:
        """Return the groups of rows that agree in these columns, and have a checked one."""
        groups = group_rows(rows, *(getattr(self.observations, name)[rows] for name in columns))
        return [group for group in groups if self.checked[group].any()]

    def inputs(self, rows: IntArray) -> list[IntArray]:
        """Return all rows, those of each input, and those of each group. A single row is no group."""
        groups = [*self.split(rows, "provenance"), *self.split(rows, "origin"), *self.split(rows, "group")]
        return [group for group in groups if len(group) > 1]

    def visits(self, rows: IntArray) -> list[IntArray]:
        """Return the rows of each set-up, split where it goes on in another input or set."""
        return self.split(rows, "setup", "origin", "set")

    def setups(self, rows: IntArray) -> list[IntArray]:
        """Return each set-up with more than one sight: as a whole, and visit by visit."""
        groups = [*self.split(rows, "setup"), *self.visits(rows)]
        return [group for group in groups if self.sight[group].min() < self.sight[group].max()]

    def runs(self, rows: IntArray) -> Iterator[IntArray]:
        """Yield parts of a series with two checked sights or more. One that reaches the last goes on to the end."""
        sight = self.sight[rows]
        checked = np.unique(sight[self.checked[rows]]).tolist()
        count = len(checked)
        for first in range(count - 1 if count <= LONGEST_SERIES else 0):
            every = count <= EVERY_RUN or first == 0
            for last in range(first + 1 if every else count - 1, count - (first == 0)):
                low = checked[first] if first else sight.min()
                high = checked[last] if last < count - 1 else sight.max()
                yield rows[(sight >= low) & (sight <= high)]

    def runs_across_setups(self, rows: IntArray) -> Iterator[IntArray]:
        """Yield the runs within each input: an instrument keeps its settings from one station to the next."""
        for day in self.split(rows, "origin") if self._is_whole else ():
            yield from self.runs(day)

    def unchecked_beside(self, rows: IntArray, of_kind: Callable[[Kind], bool]) -> IntArray:
        """Return the rows before and after some, in the same visits, up to the next sight that is checked."""
        observations, found = self.observations, [rows[:0]]
        counted = self.prepared.used.copy()
        counted[rows] = True  # a remedy can leave a direction alone in its set, and so unused
        candidates = self.rows(of_kind, counted & np.isin(observations.setup, observations.setup[rows]))
        for visit in group_rows(candidates, observations.setup[candidates], observations.origin[candidates]):
            sight, own = self.sight[visit], np.isin(visit, rows)
            if own.any():
                first, last, stops = sight[own].min(), sight[own].max(), sight[self.checked[visit] & ~own]
                low, high = stops[stops < first].max(initial=-1), stops[stops > last].min(initial=sight.max() + 1)
                found.append(visit[(sight > low) & (sight < high) & ~own])
        return np.concatenate(found)

    def _in_order(self, chosen: BoolArray) -> IntArray:
        rows = np.flatnonzero(chosen)
        return rows[np.argsort(self.observations.identity[rows], kind="stable")]


def are_side_shots(prepared: PreparedNetwork) -> BoolArray:
    return prepared.counts[:, PLANE] <= VALUES_OF_A_SIGHT


def number_sights(observations: Observations, rows: IntArray) -> IntArray:
    """Number the sights of rows in their order. A sight has one value of each kind, on one line or on several."""
    if not len(rows):
        return np.zeros(0, np.int32)
    names = ("setup", "origin", "set", "target", "backsight")
    line = number_in_order(*(getattr(observations, name)[rows] for name in names))[0]
    series = number_in_order(line, observations.kind[rows])[0]
    order = np.argsort(series, kind="stable")
    repeat = np.empty(len(rows), np.int32)
    repeat[order] = ranks(series[order])
    return number_in_order(line, repeat)[0]


def group_rows(rows: IntArray, *keys: IntArray) -> list[IntArray]:
    """Split rows by their keys, and keep their order within each group."""
    if not len(rows):
        return []
    order = np.lexsort(keys)
    return np.split(rows[order], np.flatnonzero(differs_from_previous(*(key[order] for key in keys)))[1:])
