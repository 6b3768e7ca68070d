"""The four arithmetic checks of Lehmann and Loewe. They test the computation, not the survey."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..estimator.solution import Solution
from ..model.findings import Message
from ..model.progress import Progress


@dataclass(frozen=True)
class Check:
    name: str
    label: Message
    computed: float
    expected: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.computed - self.expected) <= self.tolerance)


def arithmetic_checks(solution: Solution, progress: Progress) -> list[Check]:
    progress.check()
    first_two = [_final_check(solution), _redundancy_sum(solution)]
    progress.check()
    return [*first_two, *_loewe(solution)]


def _final_check(solution: Solution) -> Check:
    """Recompute every row from the adjusted unknowns by the non-linear model."""
    equations = solution.system.equations
    recomputed = -equations.misfit(equations.predict(solution.state))
    difference = np.abs(recomputed - solution.residuals) * solution.weights.root
    label = Message("Observations recomputed from the result: largest difference in standard deviations")
    return Check("final_check", label, float(difference[solution.weights.carrying].max()), 0.0, 0.01)


def _redundancy_sum(solution: Solution) -> Check:
    total = float(solution.statistics.redundancy.sum())
    tolerance = 1e-3 + 1e-8 * len(solution.residuals)
    return Check("redundancy_sum", Message("Sum of the redundancy numbers"), total, solution.redundancy, tolerance)


def _loewe(solution: Solution) -> list[Check]:
    """Solve once more with the final factor, from the starting coordinates: at the solution Σ would be zero."""
    design, weights = solution.last.design, solution.weights
    travelled = np.nan_to_num(solution.last.state.coordinates - solution.prepared.start)
    misfit = solution.last.misfit + design @ solution.system.unknowns.from_points(travelled)
    right = design.T @ weights.times(misfit)
    reduced = solution.factor.forward(right)
    by_solution, by_reduction = -float(right @ solution.factor.backward(reduced)), -float(reduced @ reduced)
    before = weights.square(misfit)
    tolerance = 1e-6 * before + 1e-6
    return [
        Check(
            "sigma_both_ways",
            Message("Σ from the solution and from the reduced equations"),
            by_solution,
            by_reduction,
            tolerance,
        ),
        Check("sum_of_squares", Message("[pvv] = [pff] + Σ"), solution.omega, before + by_reduction, tolerance),
    ]
