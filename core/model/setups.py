"""Set-ups: an instrument or antenna standing over a mark, at one taped height."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .arrays import FloatArray, IntArray

NO_SETUP = -1


@dataclass(frozen=True)
class Setups:
    """In the order in which they begin in the input."""

    station: IntArray = field(default_factory=lambda: np.zeros(0, np.int32))
    hi: FloatArray = field(default_factory=lambda: np.zeros(0))  # m above the mark; 0 if none was taped

    def __len__(self) -> int:
        return len(self.station)


def find_setups(origin: IntArray, station: IntArray, label: IntArray, hi: FloatArray) -> tuple[Setups, IntArray]:
    """Group rows into set-ups, and return these with the set-up of each row.

    Rows of one input, station, set and instrument height belong together. So do sets that follow each other with the
    same station and height, since these are rounds. A row without a height joins the first set-up of its set.
    """
    setup_of_row = np.full(len(station), NO_SETUP, np.int32)
    rows = np.flatnonzero(station >= 0)
    if not len(rows):
        return Setups(), setup_of_row

    # Neighbouring rows are mostly alike, so only the first of each run is sorted.
    starts_run = _differs_from_previous(origin[rows], station[rows], label[rows], hi[rows])
    origin, station, label, hi = (column[rows[starts_run]] for column in (origin, station, label, hi))

    set_of_run, _ = _number_in_order(origin, station, label)
    taped = np.flatnonzero(hi)
    sets_with_height, first_taped = np.unique(set_of_run[taped], return_index=True)
    height_of_set = np.zeros(set_of_run.max() + 1)
    height_of_set[sets_with_height] = hi[taped[first_taped]]
    hi = np.where(hi != 0, hi, height_of_set[set_of_run])

    part_of_run, first_runs = _number_in_order(set_of_run, hi)
    starts_setup = _differs_from_previous(origin[first_runs], station[first_runs], hi[first_runs])
    setup_of_run = (np.cumsum(starts_setup, dtype=np.int32) - 1)[part_of_run]
    setup_of_row[rows] = setup_of_run[np.cumsum(starts_run, dtype=np.int32) - 1]
    first_runs = first_runs[starts_setup]
    return Setups(station[first_runs], hi[first_runs]), setup_of_row


def _differs_from_previous(*columns: IntArray) -> IntArray:
    differs = np.zeros(len(columns[0]), bool)
    differs[0] = True
    for column in columns:
        differs[1:] |= column[1:] != column[:-1]
    return differs


def _number_in_order(*columns: IntArray) -> tuple[IntArray, IntArray]:
    """Number the distinct combinations as they first occur. Return each one's number, and those first places."""
    order = np.lexsort(columns)
    starts = _differs_from_previous(*(column[order] for column in columns))
    first_places = order[starts]
    is_first = np.zeros(len(order), bool)
    is_first[first_places] = True
    number_of_combination = (np.cumsum(is_first, dtype=np.int32) - 1)[first_places]
    number = np.empty(len(order), np.int32)
    number[order] = number_of_combination[np.cumsum(starts, dtype=np.int32) - 1]
    return number, np.flatnonzero(is_first)
