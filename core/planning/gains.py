"""What each candidate sight would do for each quantity, exactly: Q_ff falls by Dᵀ (Σ + A Q Aᵀ)⁻¹ D."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..estimator.solution import Solution
from ..estimator.weights import off_diagonal
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse, int_cumsum, int_range

# Candidates enter with this weight, so that their own unknowns exist, and change nothing to seven digits.
TOKEN_WEIGHT = 1e-9
ROWS_AT_ONCE = 200  # bounds the memory of the dense solves


class Gains:
    """Holds the cofactors between candidate rows and quantities, and updates them as candidates are added."""

    def __init__(self, solution: Solution, candidates: list[IntArray], gradient: Sparse) -> None:
        rows = np.concatenate(candidates)
        self._members = np.split(int_range(len(rows)), int_cumsum([len(one) for one in candidates])[:-1])
        usable = solution.prepared.active[rows]
        design = (
            sparse.diags(usable / np.where(usable, solution.prepared.sigma[rows], 1.0)) @ solution.last.design[rows]
        )

        def covariances_with(functions: Sparse) -> FloatArray:
            return design @ solution.covariance.times(functions.T.toarray())

        self._among = np.vstack(
            [covariances_with(design[start : start + ROWS_AT_ONCE]).T for start in range(0, len(rows), ROWS_AT_ONCE)]
        )
        self._among += np.eye(len(rows))
        for batch in solution.prepared.network.blocks:
            self._among += off_diagonal(batch.rows, batch.correlation, len(solution.prepared.active))[rows][
                :, rows
            ].toarray()
        self._mixed = covariances_with(gradient)
        self.variance = solution.covariance.propagate(gradient)[:, 0, 0]

    def variances_with_each(self) -> FloatArray:
        """Return (candidates, quantities)."""
        variances = np.empty((len(self._members), len(self.variance)))
        sizes = np.array([len(members) for members in self._members], np.int64)
        for size in np.unique(sizes):
            these = np.flatnonzero(sizes == size)
            members = np.array([self._members[one] for one in these])
            mixed = self._mixed[members]
            solved = np.linalg.solve(self._among[members[:, :, None], members[:, None, :]], mixed)
            variances[these] = self.variance - np.sum(mixed * solved, axis=1)
        return np.maximum(variances, 0.0)

    def add(self, candidate: int) -> None:
        members = self._members[candidate]
        own = self._among[np.ix_(members, members)]
        passed = np.linalg.solve(own, self._among[members]).T
        self.variance = self.variance - np.sum(
            self._mixed[members] * np.linalg.solve(own, self._mixed[members]), axis=0
        )
        self._mixed = self._mixed - passed @ self._mixed[members]
        self._among = self._among - passed @ self._among[members]
        self._among[members, members] = 1.0  # it has nothing more to give

    def greedy_order(self, permitted: FloatArray, steps: int) -> list[int]:
        """Return all candidates, each the best addition to those before it for the first `steps` of them."""
        order: list[int] = []
        left: BoolArray = np.ones(len(self._members), bool)
        while left.any():
            excess = np.log(np.maximum(self.variances_with_each(), 1e-300)) - 2 * np.log(permitted)
            cost = np.where(left, (np.maximum(excess, 0) + 1e-3 * excess).sum(axis=1), np.inf)
            if len(order) >= steps:
                return [*order, *np.argsort(cost, kind="stable")[: left.sum()].tolist()]
            order.append(int(cost.argmin()))
            left[order[-1]] = False
            self.add(order[-1])
        return order
