"""The test of alternative hypotheses: how much better would the network fit if a certain error were an unknown?

A hypothesis is a few columns C, which say how the observations change for a unit of that error. Its size is estimated
from the normal equations M ∇ = b, and bᵀ M⁻¹ b follows χ² with as many degrees of freedom as M has rank (Baarda):

    b = −Cᵀ P v,    M = Cᵀ P Qv P C = Cᵀ P C − (Aᵀ P C)ᵀ Q (Aᵀ P C).

Aᵀ P C touches only a few points, so M costs one sparse forward substitution.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.progress import Progress

WIDTH = 2  # columns of each hypothesis. One with a single unknown leaves its second empty


class Estimates(NamedTuple):
    value: FloatArray  # χ²
    freedom: IntArray  # 0 where nothing can be tested
    size: FloatArray  # (hypotheses, WIDTH)
    weight: FloatArray  # the diagonal of M's first column: 1 / σ² of a single unknown


@dataclass(frozen=True)
class Hypotheses:
    effect: Sparse  # C, as CSC
    right_side: FloatArray  # b, (hypotheses, WIDTH)
    normal: FloatArray  # M, (hypotheses, WIDTH, WIDTH)
    floor: FloatArray  # an eigenvalue of M below this is rounding

    def after(self, response: FloatArray, test_value: float) -> Hypotheses:
        """Return the test once an error with this normalised response of P v has been accounted for."""
        coupling = (self.effect.T @ response).reshape(-1, WIDTH)
        return replace(
            self,
            right_side=self.right_side - coupling * test_value,
            normal=self.normal - coupling[:, :, None] * coupling[:, None, :],
        )

    def estimate(self) -> Estimates:
        eigenvalues, directions = np.linalg.eigh(self.normal)
        testable = eigenvalues > self.floor[:, None]
        along = np.einsum("hij,hi->hj", directions, self.right_side)
        solved = along / np.where(testable, eigenvalues, np.inf)
        size = np.einsum("hij,hj->hi", directions, solved)
        return Estimates((along * solved).sum(axis=1), np.count_nonzero(testable, axis=1), size, self.normal[:, 0, 0])

    def effect_of(self, hypothesis: int, size: FloatArray) -> FloatArray:
        """Return what an error of this size adds to each row."""
        return self.effect[:, WIDTH * hypothesis : WIDTH * (hypothesis + 1)] @ size

    def testable_effects(self, hypothesis: int) -> list[FloatArray]:
        """Return one effect on the rows for each degree of freedom."""
        eigenvalues, directions = np.linalg.eigh(self.normal[hypothesis])
        return [self.effect_of(hypothesis, size) for size in directions.T[eigenvalues > self.floor[hypothesis]]]


def form_hypotheses(solution: Solution, effect: Sparse, progress: Progress) -> Hypotheses:
    effect = effect.tocsc()
    weighted = (solution.weights.matrix() @ effect).tocsc()
    direct = np.empty((effect.shape[1] // WIDTH, WIDTH, WIDTH))
    for one, other in np.ndindex(WIDTH, WIDTH):
        products = weighted[:, one::WIDTH].multiply(effect[:, other::WIDTH])
        direct[:, one, other] = np.asarray(products.sum(axis=0)).ravel()
    progress.check()
    normal = direct - solution.covariance.propagate((weighted.T @ solution.last.design).tocsr(), WIDTH, progress)
    right_side = -(effect.T @ solution.weights.times(solution.residuals)).reshape(-1, WIDTH)
    return Hypotheses(effect, right_side, normal, TESTABLE * np.einsum("hii->h", direct))
