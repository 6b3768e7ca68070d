"""A least-squares solution, and the cofactors that follow from its factor."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..linalg.factor import Factor
from ..linalg.forms import Forms
from ..linalg.inverse import selected_inverse
from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.significance import chi_square_critical
from .datum import Datum
from .prepared_network import PreparedNetwork
from .residuals import ResidualStatistics, residual_statistics
from .system import Linearisation, System
from .unknowns import State
from .weights import Weights


@dataclass(frozen=True)
class Solution:
    """All cofactors are a priori: variances for a variance factor of one."""

    prepared: PreparedNetwork
    system: System
    datum: Datum
    weights: Weights
    last: Linearisation  # from which the last step was taken
    factor: Factor
    null_space: FloatArray  # see Datum.normalised
    state: State
    residuals: FloatArray  # for rows without weight: their misfit, in the same sense
    iterations: int

    @cached_property
    def omega(self) -> float:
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
        adjusted = self.system.normal.propagate(self.last.design.data, self._inverse)
        self.system.progress.check()
        return residual_statistics(self.residuals, self.prepared.sigma, self.weights, *adjusted)

    @cached_property
    def _inverse(self) -> FloatArray:
        return selected_inverse(self.factor, self.system.progress)

    @cached_property
    def _datum_terms(self) -> FloatArray:
        """Return W such that S Q Sᵀ = Q − G Wᵀ − W Gᵀ. It costs one solve for each defect."""
        selected = np.zeros_like(self.null_space)
        selected[self.datum.columns] = self.null_space[self.datum.columns]
        spread = self.factor.solve(selected)
        return spread - self.null_space @ (selected.T @ spread) / 2

    def cofactors(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Return entries of Q for unknowns that share an observation. What is not unknown (-1) has zero."""
        self.system.progress.check()
        both = (rows >= 0) & (columns >= 0)
        rows, columns = rows[both], columns[both]
        found = self._inverse[self.system.normal.structure.find(rows, columns)]
        if self.datum.held:
            for motion, terms in zip(self.null_space.T, self._datum_terms.T):
                found -= motion[rows] * terms[columns] + terms[rows] * motion[columns]
        values = np.zeros(both.shape)
        values[both] = found
        return values

    def propagated(self, functions: Sparse, size: int = 1) -> FloatArray:
        """Return F Q Fᵀ for each run of `size` rows of any gradients F, as (runs, size, size)."""
        together = "_inverse" not in vars(self)  # it will be wanted anyway, and finishes the forms cheaply
        begun = Forms(self.factor, functions, size, self.system.progress, stop_early=together)
        if together:
            vars(self)["_inverse"] = selected_inverse(self.factor, self.system.progress, begun)
        forms = begun.values
        if self.datum.held:
            shape = len(forms), size, len(self.datum.held)
            motions, terms = ((functions @ matrix).reshape(shape) for matrix in (self.null_space, self._datum_terms))
            mixed = motions @ terms.transpose(0, 2, 1)
            forms -= mixed + mixed.transpose(0, 2, 1)
        return forms
