"""Variance components: each group's share of vᵀ P v over its share of the redundancy (Förstner's estimator)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..estimator.iteration import resume
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.progress import Progress
from ..observations.catalogue import KINDS, per_row

LEAST_REDUNDANCY = 3.0  # with less, a factor is uncertain by more than 40 %
WIDEST_FACTOR = 100.0  # keeps a group without any misfit from getting an infinite weight
STEPS = 30


@dataclass(frozen=True)
class Components:
    """Rows of one group and type form a component; heights of vectors and positions, and control, stand apart."""

    of_row: IntArray
    first_row: IntArray
    count: IntArray
    redundancy: FloatArray
    factor: FloatArray  # on the standard deviations; NaN where it cannot be estimated

    @property
    def estimable(self) -> BoolArray:
        return np.isfinite(self.factor)


def variance_components(solution: Solution) -> Components:
    observations, carrying = solution.prepared.network.observations, solution.weights.carrying
    traits = [(kind.name, kind.axes) for kind in KINDS]
    key = per_row(observations, lambda kind: traits.index((kind.name, kind.axes)))
    key[solution.prepared.is_control_row] += len(KINDS)
    key += observations.group * (2 * len(KINDS))
    of_row = (np.cumsum(np.bincount(key) > 0) - 1)[key]
    first_row = np.zeros(of_row.max() + 1, int)
    first_row[of_row[::-1]] = np.arange(len(of_row))[::-1]
    squares = np.bincount(
        of_row, np.where(carrying, solution.weights.times(solution.residuals) * solution.residuals, 0)
    )
    redundancy = np.bincount(of_row, solution.statistics.redundancy)
    # A component that is correlated with another can have a negative share, which says nothing about its variance.
    factor = np.sqrt(squares / np.where((redundancy >= LEAST_REDUNDANCY) & (squares >= 0), redundancy, np.nan))
    return Components(of_row, first_row, np.bincount(of_row, carrying).astype(int), redundancy, factor)


def estimate_variances(solution: Solution, given: FloatArray, progress: Progress) -> Solution:
    """Scale the standard deviations until every component's factor is one."""
    for _ in range(STEPS):
        solution.covariance.selected_inverse(progress)
        components = variance_components(solution)
        factor = np.where(components.estimable, components.factor, 1.0)[components.of_row]
        sigma = np.clip(solution.prepared.sigma * factor, given / WIDEST_FACTOR, given * WIDEST_FACTOR)
        if np.allclose(sigma, solution.prepared.sigma, rtol=1e-3, atol=0, equal_nan=True):
            break
        solution = resume(solution, replace(solution.prepared, sigma=sigma), progress)
    return solution
