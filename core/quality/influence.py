"""Kubik's influence of each observation on a derived quantity: c = F Q Aᵀ P."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..model.arrays import FloatArray, Sparse
from ..model.progress import Progress

NUMBERS_AT_ONCE = 4_000_000  # rows × quantities; the whole matrix is never held
NO_INFLUENCE = 1e-7  # of an error of one standard deviation, in standard deviations of the quantity


@dataclass(frozen=True)
class Influence:
    """Of every row on one quantity. `loss` is that of the row's whole block, if it is in one."""

    coefficient: FloatArray
    share: FloatArray
    loss: FloatArray  # relative growth of the quantity's standard deviation without the row; inf if it is then open


def influences(solution: Solution, gradient: Sparse, progress: Progress) -> Iterator[Influence]:
    weights, statistics = solution.weights, solution.statistics
    spread = np.where(weights.carrying, 1 / np.where(weights.carrying, weights.root, 1.0), 0.0)
    testable = statistics.error_weight > TESTABLE * weights.diagonal
    error_variance = np.where(testable, 1 / np.where(testable, statistics.error_weight, 1.0), np.inf)
    blocks = [
        _BlockLoss(spread[rows], error_weight)
        for rows, error_weight in zip(weights.block_rows, statistics.error_weight_blocks)
    ]
    step = max(NUMBERS_AT_ONCE // len(spread), 1)
    for start in range(0, gradient.shape[0], step):
        with_unknowns = solution.covariance.times(gradient[start : start + step].T.toarray())
        for covariance in (solution.last.design @ with_unknowns).T.copy():
            progress.check()
            coefficient = weights.times(covariance)
            variance = coefficient @ covariance
            if not variance > 0:
                yield Influence(*np.zeros((3, len(spread))))
                continue
            floor = NO_INFLUENCE * np.sqrt(variance)
            coefficient[np.abs(coefficient) * spread < floor] = 0.0
            growth = coefficient**2 * np.where(coefficient == 0, 0.0, error_variance)
            for rows, block in zip(weights.block_rows, blocks):
                growth[rows] = block.growth(coefficient[rows], floor)[:, None]
            yield Influence(coefficient, coefficient * covariance / variance, np.sqrt(1 + growth / variance) - 1)


class _BlockLoss:
    """Dropping a block adds cᵀ M⁻¹ c to the variance, with M its part of P Qv P."""

    def __init__(self, spread: FloatArray, error_weight: FloatArray) -> None:
        self._spread = spread
        self._error_weight, self._directions = np.linalg.eigh(spread[:, :, None] * error_weight * spread[:, None, :])

    def growth(self, coefficient: FloatArray, floor: float) -> FloatArray:
        along = np.einsum("bij,bi->bj", self._directions, coefficient * self._spread)
        testable = self._error_weight > TESTABLE
        unbounded = (~testable & (np.abs(along) > 10 * floor)).any(axis=1)
        return np.where(unbounded, np.inf, (along**2 / np.where(testable, self._error_weight, np.inf)).sum(axis=1))
