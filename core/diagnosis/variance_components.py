"""Variance components: each group's share of vᵀ P v over its share of the redundancy (Förstner's estimator).

An estimate from a small redundancy is often far too low. Applied as it is, it gives its group more weight, which
lowers the group's residuals and its next estimate. So groups are pooled, and what is applied allows for chance.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..estimator.iteration import resume
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum, int_range
from ..model.progress import Progress
from ..model.significance import LOW_REDUNDANCY, chi_square_critical, f_critical
from ..observations.catalogue import KINDS, per_row

LEAST_REDUNDANCY = 3.0  # with less, a factor is uncertain by more than 40 %
AMPLE_REDUNDANCY = 50.0  # with it, a factor is good to 10 %, and a group needs no pooling
WIDEST_FACTOR = 100.0  # keeps a group without any misfit from getting an infinite weight
MISSED = 0.05  # share of the ellipses that may miss the truth, for the allowance
STEPS = 30


@dataclass(frozen=True)
class Components:
    """Rows of one group and type form a component; heights of vectors and positions, and control, stand apart."""

    of_row: IntArray
    first_row: IntArray
    type: IntArray
    count: IntArray
    redundancy: FloatArray
    squares: FloatArray  # its share of vᵀ P v

    @property
    def estimable(self) -> BoolArray:
        return _is_estimable(self.squares, self.redundancy)

    @property
    def factor(self) -> FloatArray:
        """Return the factor on the standard deviations; NaN where it cannot be estimated."""
        return np.sqrt(self.squares / np.where(self.estimable, self.redundancy, np.nan))

    def typical(self, values: FloatArray, carrying: BoolArray) -> FloatArray:
        """Return the geometric mean over each component's rows that take part."""
        logarithms = np.log(np.where(carrying, values, 1.0))
        return np.exp(np.bincount(self.of_row, logarithms) / np.maximum(self.count, 1))


def types_of_rows(solution: Solution) -> IntArray:
    """Return one number for all rows whose precision is of the same sort, whatever their group."""
    traits = [(kind.name, kind.axes) for kind in KINDS]
    types = per_row(solution.prepared.network.observations, lambda kind: traits.index((kind.name, kind.axes)), np.int64)
    types[solution.prepared.is_control_row] += len(KINDS)
    return types


def variance_components(solution: Solution) -> Components:
    observations, carrying = solution.prepared.network.observations, solution.weights.carrying
    types = types_of_rows(solution)
    key = types + observations.group.astype(np.int64) * (2 * len(KINDS))
    of_row = (int_cumsum(np.bincount(key) > 0) - 1)[key]
    first_row = np.zeros(of_row.max() + 1, np.int64)
    first_row[of_row[::-1]] = int_range(len(of_row))[::-1]
    squares = np.bincount(
        of_row, np.where(carrying, solution.weights.times(solution.residuals) * solution.residuals, 0)
    )
    count = np.bincount(of_row, carrying).astype(np.int64)
    redundancy = np.bincount(of_row, solution.statistics.redundancy)
    return Components(of_row, first_row, types[first_row], count, redundancy, squares)


def allowance(redundancy: FloatArray) -> FloatArray:
    """Return how much larger a confidence ellipse is by F than by χ²: the price of an estimated variance."""
    return np.sqrt(f_critical(MISSED, 2, redundancy) / chi_square_critical(MISSED, 2))


def estimate_variances(solution: Solution, given: FloatArray, progress: Progress) -> Solution:
    """Scale the standard deviations until the factors settle. If none is supported, return the solution as it is."""
    apart: BoolArray = False
    for _ in range(STEPS):
        solution.covariance.selected_inverse(progress)
        prepared, components = solution.prepared, variance_components(solution)
        current = components.typical(prepared.sigma / given, solution.weights.carrying)
        as_given = replace(components, squares=components.squares * current**2)
        # Neither choice is taken back, or the iteration could swing between two.
        apart = _stand_apart(as_given, apart, prepared.settings.alpha)
        before = prepared.sigma_redundancy
        was_estimated = False if before is None else before[components.first_row] > 0
        factor, resting_on = _factors(as_given, apart, was_estimated, current)
        if not resting_on.any():
            break
        sigma = given * np.clip(factor, 1 / WIDEST_FACTOR, WIDEST_FACTOR)[components.of_row]
        if before is not None and np.allclose(sigma, prepared.sigma, rtol=1e-3, atol=0, equal_nan=True):
            break
        prepared = replace(prepared, sigma=sigma, sigma_redundancy=resting_on[components.of_row])
        solution = resume(solution, prepared, progress)
    return solution


def _is_estimable(squares: FloatArray, redundancy: FloatArray) -> BoolArray:
    # A component that is correlated with another can have a negative share, which says nothing about its variance.
    return (redundancy >= LEAST_REDUNDANCY) & (squares >= 0)


def _pooled(components: Components, apart: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Return for each component the squares and the redundancy of its pool: its type, less the groups apart."""
    pool = np.where(apart, 2 * len(KINDS) + int_range(len(components.type)), components.type)
    return np.bincount(pool, components.squares)[pool], np.bincount(pool, components.redundancy)[pool]


def _stand_apart(components: Components, apart: BoolArray, alpha: float) -> BoolArray:
    """Return the groups that are large enough by themselves, or significantly worse than the rest of their pool."""
    apart = apart | (components.redundancy >= AMPLE_REDUNDANCY)
    squares, redundancy = _pooled(components, apart)
    squares, redundancy = squares - components.squares, redundancy - components.redundancy
    tested = np.flatnonzero(components.estimable & _is_estimable(squares, redundancy))
    limit = f_critical(alpha / max(len(tested), 1), components.redundancy[tested], redundancy[tested])
    apart[tested] |= components.squares[tested] > limit * squares[tested] / redundancy[tested]
    return apart


def _factors(
    components: Components, apart: BoolArray, was_estimated: BoolArray, current: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the factors on the given standard deviations, and the redundancy of each estimate: 0 if there is none."""
    squares, redundancy = _pooled(components, apart)
    estimable = _is_estimable(squares, redundancy)
    squares, redundancy = np.maximum(squares, 0.0), np.maximum(redundancy, LEAST_REDUNDANCY)
    supported = redundancy >= LOW_REDUNDANCY
    # A weak estimate may raise σ, which costs a little precision if it is chance, but never lower it.
    estimated = estimable & (supported | (squares > redundancy) | was_estimated)
    estimate = np.sqrt(squares / redundancy) * allowance(redundancy)
    # Without components, the fit of the whole network would have scaled a group up. It must not gain from them.
    total = max(components.redundancy.sum(), LEAST_REDUNDANCY)
    overall = max(math.sqrt(max(components.squares.sum(), 0.0) / total) * allowance(total), 1.0)
    least = np.where(supported, 0.0, np.minimum(current, overall))
    return np.where(estimated, np.maximum(estimate, least), overall), np.where(estimated, redundancy, 0.0)
