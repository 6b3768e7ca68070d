"""A least-squares solution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..linalg.factor import Factor
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse
from ..model.significance import chi_square_critical
from ..observations.parameter import Parameter
from .covariance import Covariance
from .datum import Datum
from .equations import Equations
from .prepared_network import PreparedNetwork
from .residuals import ResidualStatistics, residual_statistics
from .system import Linearisation, System
from .unknowns import ParameterUnknowns, State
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

    def differentiate(
        self, column: IntArray, further: Mapping[Parameter, ParameterUnknowns], count: int, among: BoolArray
    ) -> Sparse:
        """Return the derivatives of some weighted rows by what is no unknown: coordinates, and parameters at zero."""
        state, own = self.last.state, self.system.unknowns.parameters
        parameters = {**{parameter: these.as_constants() for parameter, these in own.items()}, **further}
        zeros = {parameter: np.zeros(len(these.column)) for parameter, these in further.items()}
        observations = self.prepared.network.observations
        equations = Equations(observations, column, parameters, count, among & self.weights.carrying)
        return equations.linearise(State(state.coordinates, {**state.parameters, **zeros}))[1]
