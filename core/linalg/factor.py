"""The multifrontal Cholesky factor N = L Lᵀ.

Dense work goes through scipy's BLAS alone: numpy may bring a second one, whose threads would compete.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from ..model.arrays import FloatArray, IntArray, Sparse, int_range
from ..model.progress import SILENT, Progress
from .entry_pairs import scatter_add
from .structure import Level, Structure

VANISHING_PIVOT = 1e-13  # of the unknown's diagonal element: nothing but rounding is left


class Factor:
    """Factors a positive semi-definite matrix, whose `values` it uses up.

    An unknown is *held* by adding its `diagonal_scale` to the diagonal, as a constraint. Held at as many unknowns as it
    has null vectors, the matrix has for its inverse a generalised inverse of the original. An unknown whose pivot
    vanishes is held too, and listed in `vanished`.
    """

    def __init__(
        self,
        structure: Structure,
        values: FloatArray,
        diagonal_scale: FloatArray,
        held: Sequence[int] = (),
        progress: Progress = SILENT,
    ) -> None:
        self.structure = structure
        self.diagonal_scale = diagonal_scale
        self.held = list(held)
        self.vanished: list[int] = []
        self.panels: list[tuple[FloatArray, FloatArray]] = []  # of L: the pivots' triangle, and the rows below it
        values[structure.diagonal[self.held]] += diagonal_scale[self.held]
        self.levels = [self._eliminate_level(level, values) for level in progress.each(structure.levels)]
        self._eliminate_fronts(values, progress)

    def _eliminate_level(self, level: Level, values: FloatArray) -> tuple[FloatArray, Sparse]:
        """Return the roots of the pivots, and the level's rows of Lᵀ with zeros on the diagonal."""
        upper, diagonal = self.structure.upper, self.structure.diagonal[level.pivots]
        pivots, diagonal_scale = values[diagonal], self.diagonal_scale[level.pivots]
        if not np.isfinite(pivots).all():
            raise FloatingPointError("the matrix is not finite")
        weak = np.flatnonzero(pivots <= VANISHING_PIVOT * diagonal_scale)
        pivots[weak] = np.maximum(pivots[weak], 0.0) + diagonal_scale[weak]
        self.vanished += (weak + level.pivots.start).tolist()
        roots = np.sqrt(pivots)
        for rows in level.rows:
            entries = values.take(rows.entries()) / roots[rows.rows - level.pivots.start]
            rows.add_outer(values, -entries, entries)
        indptr = upper.indptr[level.pivots.start : level.pivots.stop + 1]
        own = slice(indptr[0], indptr[-1])
        values[diagonal] = 0.0
        data = values[own] / np.repeat(roots, np.diff(indptr))
        return roots, sparse.csr_matrix((data, upper.indices[own], indptr - indptr[0]), (len(roots), upper.shape[1]))

    def _eliminate_fronts(self, values: FloatArray, progress: Progress) -> None:
        updates: dict[int, FloatArray] = {}
        floor = np.sqrt(VANISHING_PIVOT * self.diagonal_scale)
        for number, (pivots, count, border, entries, own_places, children) in enumerate(self.structure.fronts):
            progress.check()
            width = count + len(border)
            flat = np.zeros(width * width)
            flat[own_places] = values[entries]
            matrix = flat.reshape((width, width), order="F")
            for child, places, runs in children:
                update = updates.pop(child)
                if not runs:
                    scatter_add(flat, (places[:, None] * width + places).ravel(), update.ravel("F"))
                for run, (columns, to_columns) in enumerate(runs):
                    for rows, to_rows in runs[run:]:
                        matrix[to_rows, to_columns] += update[rows, columns]
            triangle = self._cholesky(matrix[:count, :count], floor[pivots], pivots.start)
            below = None
            if width > count:
                below = blas.dtrsm(1.0, triangle, matrix[count:, :count], side=1, lower=1, trans_a=1)
                updates[number] = blas.dsyrk(-1.0, below, 1.0, matrix[count:, count:], lower=1)
            self.panels.append((triangle, below))

    def _cholesky(self, block: FloatArray, floor: FloatArray, offset: int) -> FloatArray:
        while True:
            triangle, failed_at = lapack.dpotrf(block, lower=1)
            sound = triangle.diagonal() > floor
            if failed_at:
                sound[failed_at - 1] = False
            elif sound.all():
                return triangle
            weak = int(sound.argmin())
            if not np.isfinite(block[weak, weak]):
                raise FloatingPointError("the matrix is not finite")
            block[weak, weak] += max(self.diagonal_scale[offset + weak], abs(block[weak, weak]))
            if offset + weak not in self.vanished[-1:]:
                self.vanished.append(offset + weak)

    def forward(self, right: FloatArray) -> FloatArray:
        """Return L⁻¹ right, for one vector or for columns."""
        work = np.array(right, float, order="C").reshape(len(right), -1 if len(right) else 1)
        for level, (roots, rows) in zip(self.structure.levels, self.levels):
            work[level.pivots] /= roots[:, None]
            work -= rows.T @ work[level.pivots]
        for front, (triangle, below) in zip(self.structure.fronts, self.panels):
            part = work[front.pivots].T  # Fortran order, so BLAS works in place
            if not np.count_nonzero(part):  # the error of one row reaches only the fronts above its own
                continue
            blas.dtrsm(1.0, triangle, part, side=1, lower=1, trans_a=1, overwrite_b=1)
            if below is not None:
                work[front.border] -= blas.dgemm(1.0, part, below, trans_b=1).T
        return work.reshape(np.shape(right))

    def backward(self, right: FloatArray) -> FloatArray:
        """Return L⁻ᵀ right."""
        work = np.array(right, float, order="C").reshape(len(right), -1 if len(right) else 1)
        for front, (triangle, below) in zip(reversed(self.structure.fronts), reversed(self.panels)):
            part = work[front.pivots].T
            if below is not None:
                blas.dgemm(-1.0, work[front.border].T, below, 1.0, part, overwrite_c=1)
            blas.dtrsm(1.0, triangle, part, side=1, lower=1, overwrite_b=1)
        for level, (roots, rows) in zip(reversed(self.structure.levels), reversed(self.levels)):
            work[level.pivots] = (work[level.pivots] - rows @ work) / roots[:, None]
        return work.reshape(np.shape(right))

    def solve(self, right: FloatArray) -> FloatArray:
        return self.backward(self.forward(right))

    def null_right_sides(self, unknowns: IntArray) -> FloatArray:
        """Return the right-hand sides that move each held unknown by one. Solved, they are null vectors."""
        right = np.zeros((self.structure.size, len(unknowns)))
        right[unknowns, int_range(len(unknowns))] = self.diagonal_scale[unknowns]
        return right
