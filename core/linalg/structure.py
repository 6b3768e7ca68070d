"""The symbolic analysis: which entries the factor has, front by front. It is done once for many factorisations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import IntArray, Sparse
from ..model.progress import SILENT, Progress


class Front(NamedTuple):
    """A dense matrix over some consecutive unknowns (the pivots) and the later ones tied to them (the border)."""

    pivots: slice
    border: IntArray
    entries: slice  # the pattern's entries in the pivots' rows
    children: list[tuple[int, IntArray]]  # each child, and where its border lies in this front

    @property
    def pivot_count(self) -> int:
        return int(self.pivots.stop - self.pivots.start)


class Structure:
    """The fronts of a symmetric matrix whose unknowns are numbered in elimination order.

    Values of such a matrix travel as a flat array, one for each entry of the upper triangle's pattern.
    """

    def __init__(self, upper: Sparse, front_sizes: IntArray, progress: Progress = SILENT) -> None:
        """`upper` is the pattern, with a full diagonal."""
        upper.sum_duplicates()
        self.size = upper.shape[0]
        self.entry_count = upper.nnz
        self.diagonal = upper.indptr[:-1]
        self._numbered = sparse.csr_matrix(
            (np.arange(1, upper.nnz + 1, dtype=np.int32), upper.indices, upper.indptr), shape=upper.shape
        )
        self.front_of = np.repeat(np.arange(len(front_sizes), dtype=np.int32), front_sizes)
        self.fronts: list[Front] = []
        self.place = np.empty(upper.nnz, np.int64)  # of each entry in its front, lower triangle, column by column
        self._analyse(upper, front_sizes, progress)

    def _analyse(self, upper: Sparse, front_sizes: IntArray, progress: Progress) -> None:
        waiting: dict[int, list[int]] = {}
        local = np.empty(self.size, np.intp)
        counting = np.arange(self.size)
        row_lengths = np.diff(upper.indptr)
        start = 0
        for number, stop in enumerate(np.cumsum(front_sizes).tolist()):
            progress.check()
            entries = slice(upper.indptr[start], upper.indptr[stop])
            columns = upper.indices[entries].astype(np.intp)
            children = waiting.pop(number, [])
            tied = np.concatenate([columns, *(self.fronts[child].border for child in children)])
            border = np.unique(tied[tied >= stop])
            count = stop - start
            width = count + len(border)
            local[start:stop], local[border] = counting[:count], counting[count:width]
            self.place[entries] = np.repeat(counting[:count] * width, row_lengths[start:stop]) + local[columns]
            placed = [(child, local[self.fronts[child].border]) for child in children]
            self.fronts.append(Front(slice(start, stop), border, entries, placed))
            if len(border):
                waiting.setdefault(int(self.front_of[border[0]]), []).append(number)
            start = stop

    def find(self, rows: IntArray, columns: IntArray) -> IntArray:
        """Return the place of entries in the flat array. All must lie on the pattern."""
        low, high = np.minimum(rows, columns), np.maximum(rows, columns)
        if not low.size:
            return low
        found = np.asarray(self._numbered[low.ravel(), high.ravel()]).reshape(low.shape)
        if not found.all():
            raise IndexError("an entry lies outside the pattern")
        return found - 1
