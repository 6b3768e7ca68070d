"""The symbolic analysis: which entries the factor has, front by front. It is done once for many factorisations."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import IntArray, Sparse, int_cumsum, int_range
from ..model.progress import SILENT, Progress
from .entry_pairs import EqualRows, gram_pattern, mapped_rows
from .ordering import Order

SHORTEST_RUNS = 14  # on average, from which copying block by block beats indexing


class Child(NamedTuple):
    """Where the border of an earlier front lies in the front that takes over its update."""

    front: int
    places: IntArray
    runs: list[tuple[slice, slice]]  # the same as runs in the border and in the front, if they are few


class Front(NamedTuple):
    """A dense matrix over some consecutive unknowns (the pivots) and the later ones tied to them (the border)."""

    pivots: slice
    pivot_count: int
    border: IntArray
    entries: slice  # the pattern's entries in the pivots' rows
    places: IntArray  # of these in the front's lower triangle, column by column
    children: list[Child]


class Level(NamedTuple):
    """Consecutive unknowns that are not tied to each other. Each row is a pivot's entries right of the diagonal."""

    pivots: slice
    rows: list[EqualRows]


class Structure:
    """The levels and fronts of a symmetric matrix whose unknowns are numbered in elimination order.

    Values of such a matrix travel as a flat array, one for each entry of the upper triangle's pattern. The pattern
    includes what the levels fill in.
    """

    def __init__(self, pattern: Sparse, order: Order, progress: Progress = SILENT) -> None:
        """`pattern` is symmetric, with a full diagonal."""
        bounds = np.append(0, int_cumsum(order.level_sizes)).tolist()
        self.upper = upper = _filled_upper(pattern, bounds, progress)
        self.size = upper.shape[0]
        self.entry_count = upper.nnz
        self.diagonal = upper.indptr[:-1]
        upper.data = np.arange(1, upper.nnz + 1, dtype=np.int32)
        widths = np.diff(upper.indptr) - 1
        self.levels = []
        for pivots in map(slice, bounds, bounds[1:]):
            progress.check()
            numbers = int_range(pivots.start, pivots.stop)
            rows = mapped_rows(numbers, self.diagonal[pivots] + 1, widths[pivots], upper.indices, self.find)
            self.levels.append(Level(pivots, list(progress.each(rows))))
        self.fronts = _fronts(upper, bounds[-1], order.front_sizes, progress)

    def find(self, rows: IntArray, columns: IntArray) -> IntArray:
        """Return the place of entries in the flat array. All must lie on the pattern."""
        if rows is columns or not np.size(rows):
            return self.diagonal[rows]
        low, high = np.minimum(rows, columns), np.maximum(rows, columns)
        found = np.asarray(self.upper[low.ravel(), high.ravel()]).reshape(low.shape)
        if not found.all():
            raise IndexError("an entry lies outside the pattern")
        found -= 1
        return found

    def factor_bytes(self) -> int:
        """Return the memory that a factor takes, and at most what its largest fronts add while it is made."""
        pivots = np.array([0, *(front.pivot_count for front in self.fronts)], float)
        widths = pivots + np.array([0, *(len(front.border) for front in self.fronts)], float)
        return int(8 * (pivots @ widths + 4 * widths.max() ** 2 + 2 * self.entry_count))


def _filled_upper(pattern: Sparse, bounds: list[int], progress: Progress) -> Sparse:
    """Take off the rows level by level; each ties together the later unknowns in it."""
    size = pattern.shape[0]
    parts = []
    for start, stop in zip(bounds, bounds[1:]):
        progress.check()
        count = stop - start
        rows, rest = pattern[:count], pattern[count:, count:]
        later = rows[:, count:]
        pattern = rest + gram_pattern(later, progress)
        parts.append(sparse.csr_matrix((rows.data, rows.indices + start, rows.indptr), shape=(count, size)))
    progress.check()
    last = sparse.triu(pattern, format="csr")
    parts.append(sparse.csr_matrix((last.data, last.indices + bounds[-1], last.indptr), shape=(last.shape[0], size)))
    upper = sparse.vstack(parts, format="csr")
    upper.sum_duplicates()
    return upper


def _fronts(upper: Sparse, start: int, sizes: IntArray, progress: Progress) -> list[Front]:
    fronts: list[Front] = []
    waiting: dict[int, list[int]] = {}
    stops = (start + int_cumsum(sizes)).tolist()
    local = np.empty(upper.shape[0], np.intp)
    counting = int_range(upper.shape[0])
    row_lengths = np.diff(upper.indptr)
    for number, stop in enumerate(stops):
        progress.check()
        entries = slice(upper.indptr[start], upper.indptr[stop])
        columns = upper.indices[entries].astype(np.intp)
        children = waiting.pop(number, [])
        tied = np.concatenate([columns, *(fronts[child].border for child in children)])
        border = np.unique(tied[tied >= stop])
        count = stop - start
        width = count + len(border)
        local[start:stop], local[border] = counting[:count], counting[count:width]
        places = np.repeat(counting[:count] * width, row_lengths[start:stop]) + local[columns]
        placed = [_child(child, local[fronts[child].border]) for child in children]
        fronts.append(Front(slice(start, stop), count, border, entries, places, placed))
        if len(border):
            waiting.setdefault(bisect_right(stops, border[0]), []).append(number)
        start = stop
    return fronts


def _child(front: int, places: IntArray) -> Child:
    if len(places) >= 4 * SHORTEST_RUNS:
        edges = [0, *(np.flatnonzero(np.diff(places) != 1) + 1).tolist(), len(places)]
        if len(edges) * SHORTEST_RUNS <= len(places):
            starts = places[edges[:-1]].tolist()
            runs = [(slice(low, high), slice(at, at + high - low)) for low, high, at in zip(edges, edges[1:], starts)]
            return Child(front, places, runs)
    return Child(front, places, [])
