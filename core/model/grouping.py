"""Groups the rows that agree in several columns."""

from __future__ import annotations

import numpy as np

from .arrays import BoolArray, IntArray


def differs_from_previous(*columns: IntArray) -> BoolArray:
    """Return the rows that start a run of equal ones."""
    differs = np.zeros(len(columns[0]), bool)
    differs[:1] = True
    for column in columns:
        differs[1:] |= column[1:] != column[:-1]
    return differs


def number_in_order(*columns: IntArray) -> tuple[IntArray, IntArray]:
    """Number the distinct combinations as they first occur. Return each one's number, and those first places."""
    order = np.lexsort(columns)
    starts = differs_from_previous(*(column[order] for column in columns))
    first_places = order[starts]
    is_first = np.zeros(len(order), bool)
    is_first[first_places] = True
    number_of_combination = (np.cumsum(is_first, dtype=np.int32) - 1)[first_places]
    number = np.empty(len(order), np.int32)
    number[order] = number_of_combination[np.cumsum(starts, dtype=np.int32) - 1]
    return number, np.flatnonzero(is_first)
