"""A least-squares solution."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..linalg.factor import Factor
from ..model.arrays import FloatArray
from ..model.significance import chi_square_critical
from .covariance import Covariance
from .datum import Datum
from .prepared_network import PreparedNetwork
from .residuals import ResidualStatistics, residual_statistics
from .system import Linearisation, System
from .unknowns import State
from .weights import Weights


@dataclass(frozen=True)
class Solution:
    prepared: PreparedNetwork
    system: System
    datum: Datum
    weights: Weights
    last: Linearisation  # from which the last step was taken
    covariance: Covariance
    state: State
    residuals: FloatArray  # for rows without weight: their misfit, in the same sense
    iterations: int

    @property
    def factor(self) -> Factor:
        return self.covariance.factor

    @cached_property
    def coordinates(self) -> FloatArray:
        """Return the coordinates that mean something: those of the state, less the stand-ins of orientation marks."""
        return self.prepared.marks.hide(self.state.coordinates)

    @cached_property
    def omega(self) -> float:
        """Return vᵀ P v."""
        return self.weights.square(self.residuals)

    @cached_property
    def redundancy(self) -> int:
        return int(self.weights.carrying.sum()) - self.system.unknowns.count + len(self.datum.held)

    @property
    def fails_global_test(self) -> bool:
        return self.redundancy > 0 and bool(
            self.omega > chi_square_critical(self.prepared.settings.alpha, self.redundancy)
        )

    @cached_property
    def statistics(self) -> ResidualStatistics:
        adjusted = self.system.normal.propagate(self.last.design.data, self.covariance.selected_inverse())
        return residual_statistics(self.residuals, self.prepared.sigma, self.weights, *adjusted)
