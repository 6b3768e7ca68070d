"""Set-ups: an instrument or antenna standing over a mark, at one taped height."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .arrays import FloatArray, IntArray
from .grouping import differs_from_previous, number_in_order

NO_SETUP = -1


@dataclass(frozen=True)
class Setups:
    """In the order in which they begin in the input."""

    station: IntArray = field(default_factory=lambda: np.zeros(0, np.int32))
    hi: FloatArray = field(default_factory=lambda: np.zeros(0))  # m above the mark; 0 if none was taped

    def __len__(self) -> int:
        return len(self.station)


def find_setups(origin: IntArray, station: IntArray, label: IntArray, hi: FloatArray) -> tuple[Setups, IntArray]:
    """Group rows into set-ups, and return these with the set-up of each row. `label` is that of the set, or 0.

    Rows with the same station, set and instrument height belong together, also across inputs, as those of a set do.
    So do sets that follow each other in one input with the same station and height, since these are rounds.
    """
    setup_of_row = np.full(len(station), NO_SETUP, np.int32)
    rows = np.flatnonzero(station >= 0)
    if not len(rows):
        return Setups(), setup_of_row
    # Neighbouring rows are mostly alike, so only the first of each such run is grouped.
    starts_run = differs_from_previous(origin[rows], station[rows], label[rows], hi[rows])
    first = rows[starts_run]
    setups, setup_of_run = _group(origin[first], station[first], label[first], hi[first])
    setup_of_row[rows] = setup_of_run[np.cumsum(starts_run, dtype=np.int32) - 1]
    return setups, setup_of_row


def _group(origin: IntArray, station: IntArray, label: IntArray, hi: FloatArray) -> tuple[Setups, IntArray]:
    # A row without a height stands with the first of its set that has one, and likewise a row without a set.
    hi = _fill_zeros(hi, station, label)
    label = np.where(hi != 0, _fill_zeros(label, station, hi), label)
    combination, first = number_in_order(station, label, hi)
    starts_setup = differs_from_previous(origin[first], station[first], hi[first])
    setup_of_combination = np.cumsum(starts_setup, dtype=np.int32) - 1
    return Setups(station[first[starts_setup]], hi[first[starts_setup]]), setup_of_combination[combination]


def _fill_zeros(values: FloatArray, *keys: IntArray) -> FloatArray:
    """Replace each zero by the first other value among the rows with the same keys, if there is one."""
    filled = np.flatnonzero(values)
    if len(filled) in (0, len(values)):
        return values
    group, _ = number_in_order(*keys)
    groups, first = np.unique(group[filled], return_index=True)
    value_of_group = np.zeros(group.max() + 1, values.dtype)
    value_of_group[groups] = values[filled[first]]
    return np.where(values != 0, values, value_of_group[group])
