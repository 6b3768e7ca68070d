"""Which variance factor scales the precision of a result."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..estimator.solution import Solution
from ..model.significance import confidence_factor

LEAST_TO_SCALE_DOWN = 3  # with a redundancy of 1 or 2, chance alone halves σ in 38 or 22 of 100 jobs


@dataclass(frozen=True)
class Scaling:
    ratio: float  # a posteriori over a priori standard deviation; NaN without redundancy
    redundancy: int  # from which it is estimated
    aposteriori: bool  # whether it scales the standard deviations
    held_back: bool  # it was to, but is below 1 and not trusted to lower them

    @classmethod
    def of(cls, solution: Solution) -> Scaling:
        prepared, redundancy = solution.prepared, solution.redundancy
        if redundancy <= 0:
            return cls(math.nan, redundancy, False, False)
        variance = max(solution.omega, 0.0) / redundancy
        if prepared.unweighted_fit:
            variance, redundancy = max(variance, prepared.unweighted_fit[0]), prepared.unweighted_fit[1]
        wanted = prepared.settings.scaled_by == "aposteriori"
        by_chance = redundancy < LEAST_TO_SCALE_DOWN and not prepared.settings.scaling_chosen
        # Applied variance components hold an allowance, which the ratio would take out again.
        held_back = wanted and variance < 1 and (by_chance or prepared.sigma_redundancy is not None)
        return cls(math.sqrt(variance), redundancy, wanted and not held_back, held_back)

    @property
    def scale(self) -> float:
        return self.ratio if self.aposteriori else 1.0

    def confidence_factor(self, confidence: float, dimensions: int) -> float:
        """Return a confidence region over the standard one. Holding the ratio back never makes a region smaller."""
        by_chi_square = confidence_factor(confidence, dimensions, None)
        if not (self.aposteriori or self.held_back):
            return by_chi_square
        by_f = confidence_factor(confidence, dimensions, self.redundancy)
        return by_f if self.aposteriori else max(by_chi_square, self.ratio * by_f)
