"""Statistics and look-ups over rows that share a key."""

from __future__ import annotations

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum, int_range
from ..model.units import wrap

T = TypeVar("T", bound="Columns")
NONE = np.zeros(0, np.int64)


class Columns:
    """Base of dataclasses whose fields are arrays of one length."""

    def _columns(self: Any) -> list[Any]:
        return [getattr(self, spec.name) for spec in fields(self)]

    def __len__(self) -> int:
        return len(self._columns()[0])

    def take(self: T, rows: Any) -> T:
        return type(self)(*(column[rows] for column in self._columns()))

    def plus(self: T, *others: T) -> T:
        return type(self)(*map(np.concatenate, zip(*(part._columns() for part in (self, *others)))))


class Index:
    """Finds the rows of some keys, in time proportional to their number."""

    def __init__(self, keys: IntArray, size: int) -> None:
        self._order = np.argsort(keys, kind="stable")
        self.counts = np.bincount(keys, minlength=size)
        self._starts = int_cumsum(self.counts) - self.counts

    def find(self, keys: IntArray) -> tuple[IntArray, IntArray]:
        """Return, for each row found, the place of its key in `keys`, and the row."""
        counts = self.counts[keys]
        owner = np.repeat(int_range(len(keys)), counts)
        return owner, self._order[int_range(len(owner)) + (self._starts[keys] - int_cumsum(counts) + counts)[owner]]


def matches(keys: IntArray, among: IntArray) -> tuple[IntArray, IntArray]:
    """Return the places in both arrays of all pairs of equal keys."""
    distinct, dense = np.unique(np.concatenate([keys, among]), return_inverse=True)
    return Index(dense[len(keys) :], len(distinct)).find(dense[: len(keys)])


def line_key(start: IntArray, end: IntArray) -> IntArray:
    """Return a number for each pair of points, whatever their order."""
    return np.minimum(start, end).astype(np.int64) << 32 | np.maximum(start, end)


def firsts(*sorted_keys: Any) -> BoolArray:
    """Mark the first row of each run of equal keys."""
    first = np.ones(len(sorted_keys[0]), bool)
    first[1:] = np.any([keys[1:] != keys[:-1] for keys in sorted_keys], axis=0)
    return first


def ranks(sorted_group: IntArray) -> IntArray:
    """Number the rows of each group from zero."""
    return int_range(len(sorted_group)) - np.searchsorted(sorted_group, sorted_group)


def least(group: IntArray, cost: FloatArray) -> IntArray:
    """Return the cheapest row of each group that occurs, in the order of the groups."""
    order = np.lexsort((cost, group))
    return order[firsts(group[order])]


def pairs_within(sorted_group: IntArray, reach: int) -> tuple[IntArray, IntArray]:
    """Return the pairs of rows of one group that lie at most `reach` rows apart."""
    found = [np.flatnonzero(sorted_group[step:] == sorted_group[:-step]) for step in range(1, reach + 1)]
    return np.concatenate(found), np.concatenate([rows + step for step, rows in enumerate(found, 1)])


def opposite_pairs(sorted_group: IntArray) -> tuple[IntArray, IntArray]:
    """Pair each row with the one half its group further on, so that none is in more than two pairs."""
    size, rank = np.bincount(sorted_group)[sorted_group], ranks(sorted_group)
    rows = np.flatnonzero(np.where(size % 2, size > 1, rank < size // 2))
    return rows, rows - rank[rows] + (rank[rows] + size[rows] // 2) % size[rows]


def sums(group: IntArray, values: Any, size: int) -> Any:
    if np.iscomplexobj(values):
        return np.bincount(group, values.real, size) + 1j * np.bincount(group, values.imag, size)
    return np.bincount(group, values, size).astype(float)


def medians(group: IntArray, values: FloatArray, weights: FloatArray, size: int) -> FloatArray:
    """Return each group's weighted median, which is one of its values; NaN for an empty group."""
    order = np.lexsort((values, group))
    total = sums(group, weights, size)
    present = np.flatnonzero(total > 0)
    shares = np.cumsum(weights[order] / total[group[order]], dtype=float)
    result = np.full(size, np.nan)
    result[present] = values[order[np.searchsorted(shares, int_range(len(present)) + 0.5)]]
    return result


def median_angles(group: IntArray, angles: FloatArray, weights: FloatArray, size: int) -> FloatArray:
    centre = np.angle(sums(group, weights * np.exp(1j * angles), size))
    return centre + medians(group, wrap(angles - centre[group]), weights, size)
