"""F N⁻¹ Fᵀ for sparse gradients F, which may lie off the pattern of N.

This is |L⁻¹ Fᵀ|², and a sparse column stays zero outside the fronts between its own and the root.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from ..model.arrays import FloatArray, IntArray, Sparse, int_range
from ..model.progress import SILENT, Progress
from .factor import Factor

RUNS_AT_ONCE = 2000


class Forms:
    """`values` is (runs, size, size), for each run of `size` rows of F.

    With `stop_early`, a run goes up the fronts only until all of it has come together. What is left then lies on one
    front's border, whose block of N⁻¹ the selected inverse passes to `complete`. That spares the large fronts.
    """

    def __init__(
        self, factor: Factor, functions: Sparse, size: int, progress: Progress = SILENT, stop_early: bool = False
    ) -> None:
        count = functions.shape[0] // size
        self.values = np.zeros((count, size, size))
        self._stop_early = stop_early
        self._waiting: dict[int, list[tuple[IntArray, FloatArray]]] = defaultdict(list)
        self._members = np.flatnonzero(np.diff(functions.indptr).reshape(count, size).any(axis=0))
        step = count if stop_early else RUNS_AT_ONCE
        for start in range(0, count if len(self._members) else 0, max(step, 1)):
            runs = int_range(start, min(start + step, count))
            rest = self._through_levels(factor, functions[(runs[:, None] * size + self._members).ravel()], runs)
            self._through_fronts(factor, rest, start, progress)

    def complete(self, front: int, border_inverse: FloatArray) -> None:
        """Only the lower triangle of `border_inverse` is read."""
        for runs, update in self._waiting.pop(front, ()):
            spread = blas.dsymm(1.0, border_inverse, update.reshape(len(update), -1).T, side=1, lower=1).T
            self._add(runs, update, spread.reshape(update.shape))

    def _add(self, runs: IntArray, left: FloatArray, right: FloatArray) -> None:
        self.values[runs[:, None, None], self._members[:, None], self._members] += left.transpose(
            1, 2, 0
        ) @ right.transpose(1, 0, 2)

    def _through_levels(self, factor: Factor, functions: Sparse, runs: IntArray) -> Sparse:
        size = len(self._members)
        for level, (roots, rows) in zip(factor.structure.levels, factor.levels):
            reduced = (functions[:, level.pivots] @ sparse.diags(1 / roots)).tocsr()
            for one, other in np.ndindex(size, size):
                products = np.asarray(reduced[one::size].multiply(reduced[other::size]).sum(axis=1)).ravel()
                self.values[runs, self._members[one], self._members[other]] += products
            functions = functions - reduced @ rows
        return functions.tocsc()

    def _through_fronts(self, factor: Factor, functions: Sparse, first_run: int, progress: Progress) -> None:
        size, fronts = len(self._members), factor.structure.fronts
        unknown_of = np.repeat(int_range(functions.shape[1]), np.diff(functions.indptr))
        run_of, member_of = np.divmod(functions.indices, size)
        total = np.bincount(run_of[unknown_of >= factor.structure.size - sum(front.pivot_count for front in fronts)])
        carried: dict[int, tuple[IntArray, IntArray, FloatArray]] = {}  # runs, their entries so far, their update
        for number, (front, (triangle, below)) in enumerate(zip(fronts, factor.panels)):
            own = slice(functions.indptr[front.pivots.start], functions.indptr[front.pivots.stop])
            arriving = [(child.places, *carried.pop(child.front)) for child in front.children if child.front in carried]
            if own.start == own.stop and not arriving:
                continue
            progress.check()
            runs = np.unique(np.concatenate([run_of[own], *(their_runs for _, their_runs, _, _ in arriving)]))
            count, at = front.pivot_count, np.searchsorted(runs, run_of[own])
            work, entries = np.zeros((count + len(front.border), len(runs), size)), np.bincount(at, minlength=len(runs))
            work[unknown_of[own] - front.pivots.start, at, member_of[own]] = functions.data[own]
            for places, their_runs, their_entries, update in arriving:
                at = np.searchsorted(runs, their_runs)
                work[places[:, None], at] += update
                entries[at] += their_entries
            columns = work.reshape(len(work), -1)
            blas.dtrsm(1.0, triangle, columns[:count].T, side=1, lower=1, trans_a=1, overwrite_b=1)
            self._add(runs + first_run, work[:count], work[:count])
            if below is None:
                continue
            blas.dgemm(-1.0, columns[:count].T, below, 1.0, columns[count:].T, trans_b=1, overwrite_c=1)
            whole = (entries == total[runs]) & self._stop_early
            if whole.any():
                self._waiting[number].append((runs[whole] + first_run, work[count:, whole]))
            if not whole.all():
                carried[number] = runs[~whole], entries[~whole], work[count:, ~whole] if whole.any() else work[count:]
