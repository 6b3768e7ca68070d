"""The multifrontal Cholesky factor N = L Lᵀ.

Dense work goes through scipy's BLAS alone: numpy may bring a second one, whose threads would compete.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.linalg import blas, lapack

from ..model.arrays import FloatArray, IntArray
from ..model.progress import SILENT, Progress
from .structure import Structure

VANISHING_PIVOT = 1e-13  # of the unknown's stiffness: nothing but rounding is left


class Factor:
    """Factors a positive semi-definite matrix.

    An unknown is *held* by adding its stiffness to the diagonal, like a spring. Held at as many unknowns as it
    has null vectors, the matrix has for its inverse a generalised inverse of the original. An unknown whose pivot
    vanishes is held too, and listed in `vanished`.
    """

    def __init__(
        self,
        structure: Structure,
        values: FloatArray,
        stiffness: FloatArray,
        held: Sequence[int] = (),
        progress: Progress = SILENT,
    ) -> None:
        self.structure = structure
        self.stiffness = stiffness
        self.held = list(held)
        self.vanished: list[int] = []
        self.panels: list[tuple[FloatArray, FloatArray]] = []  # of L: the pivots' triangle, and the rows below it
        self._progress = progress
        if self.held:
            values = values.copy()
            values[structure.diagonal[self.held]] += stiffness[self.held]
        self._eliminate(values)

    def _eliminate(self, values: FloatArray) -> None:
        updates: dict[int, FloatArray] = {}
        floor = np.sqrt(VANISHING_PIVOT * self.stiffness)
        for number, front in enumerate(self.structure.fronts):
            self._progress.check()
            count = front.pivot_count
            width = count + len(front.border)
            flat = np.zeros(width * width)
            flat[self.structure.place[front.entries]] = values[front.entries]
            for child, places in front.children:
                flat[(places[:, None] * width + places).ravel()] += updates.pop(child).ravel("F")
            matrix = flat.reshape((width, width), order="F")
            triangle = self._cholesky(matrix[:count, :count], floor[front.pivots], front.pivots.start)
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
            block[weak, weak] += max(self.stiffness[offset + weak], abs(block[weak, weak]))
            if offset + weak not in self.vanished[-1:]:
                self.vanished.append(offset + weak)

    def forward(self, right: FloatArray) -> FloatArray:
        """Return L⁻¹ right, for one vector or for columns."""
        work = np.array(right, float, order="C").reshape(len(right), -1 if len(right) else 1)
        for front, (triangle, below) in zip(self.structure.fronts, self.panels):
            part = work[front.pivots].T  # Fortran order, so BLAS works in place
            blas.dtrsm(1.0, triangle, part, side=1, lower=1, trans_a=1, overwrite_b=1)
            if below is not None:
                work[front.border] -= blas.dgemm(1.0, part, below, trans_b=1).T
        self._progress.check()
        return work.reshape(np.shape(right))

    def backward(self, right: FloatArray) -> FloatArray:
        """Return L⁻ᵀ right."""
        work = np.array(right, float, order="C").reshape(len(right), -1 if len(right) else 1)
        for front, (triangle, below) in zip(reversed(self.structure.fronts), reversed(self.panels)):
            part = work[front.pivots].T
            if below is not None:
                blas.dgemm(-1.0, work[front.border].T, below, 1.0, part, overwrite_c=1)
            blas.dtrsm(1.0, triangle, part, side=1, lower=1, overwrite_b=1)
        self._progress.check()
        return work.reshape(np.shape(right))

    def solve(self, right: FloatArray) -> FloatArray:
        return self.backward(self.forward(right))

    def pulls(self, unknowns: IntArray) -> FloatArray:
        """Return the right-hand sides that move each held unknown by one. Solved, they are null vectors."""
        right = np.zeros((self.structure.size, len(unknowns)))
        right[unknowns, np.arange(len(unknowns))] = self.stiffness[unknowns]
        return right
