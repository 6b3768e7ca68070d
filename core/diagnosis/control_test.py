"""The test of each control point: how much better would the network fit if it alone were released?"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..estimator.equations import Equations
from ..estimator.prepared_network import rows_needing
from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..estimator.unknowns import NOT_UNKNOWN
from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.network import AXES_OF_PART, CONTROL_ROLES, PART_OF_AXIS, Role
from ..model.progress import Progress
from ..observations.catalogue import by_kind
from ..observations.position import POSITION


@dataclass(frozen=True)
class ControlTest:
    """The normal equations M δ = b of each point's shift δ, which give the χ² value bᵀ M⁻¹ b.

    With C the effect of the shift on the rows, b = −Cᵀ P v and M = Cᵀ P Qv P C.
    """

    points: IntArray
    effect: Sparse  # C, as CSC with three columns for each point
    right_side: FloatArray  # b, (points, 3)
    normal: FloatArray  # M, (points, 3, 3)
    floor: FloatArray  # (points, 3): an eigenvalue of M below this is rounding

    def after(self, response: FloatArray, test_value: float) -> ControlTest:
        """Return the test once an error with this normalised response of P v has been accounted for."""
        coupling = (self.effect.T @ response).reshape(-1, 3)
        return replace(
            self,
            right_side=self.right_side - coupling * test_value,
            normal=self.normal - coupling[:, :, None] * coupling[:, None, :],
        )

    def directions(self, part: int) -> tuple[FloatArray, FloatArray]:
        """Return the eigenvectors of each M as columns, and its eigenvalues: inf where a shift cannot be tested."""
        axes = AXES_OF_PART[part]
        normal, directions = np.linalg.eigh(self.normal[:, axes, axes])
        return directions, np.where(normal > self.floor[:, axes].sum(axis=1, keepdims=True), normal, np.inf)

    def evaluate(self) -> tuple[FloatArray, IntArray, FloatArray]:
        """Return the χ² value and degrees of freedom of both parts, and the estimated movement (points, 3)."""
        value, freedom = np.zeros((len(self.points), 2)), np.zeros((len(self.points), 2), int)
        movement = np.zeros((len(self.points), 3))
        for part, axes in enumerate(AXES_OF_PART):
            directions, normal = self.directions(part)
            along = np.einsum("pij,pi->pj", directions, self.right_side[:, axes])
            value[:, part], freedom[:, part] = (
                (along**2 / normal).sum(axis=1),
                np.isfinite(normal).sum(axis=1),
            )
            movement[:, axes] = np.einsum("pij,pj->pi", directions, along / normal)
        return value, freedom, np.where(freedom[:, PART_OF_AXIS] > 0, movement, np.nan)


def control_test(solution: Solution, progress: Progress) -> ControlTest:
    prepared = solution.prepared
    control = prepared.observed() & np.isin(prepared.role, CONTROL_ROLES)
    points = np.flatnonzero(control.any(axis=1))
    column = np.full((len(control), 3), NOT_UNKNOWN, np.int32)
    column[points] = np.arange(3 * len(points)).reshape(-1, 3)
    fixed = control & (prepared.role == Role.FIXED)
    effect = _of_fixed(
        solution,
        np.where(fixed[:, PART_OF_AXIS], column, NOT_UNKNOWN),
        rows_needing(prepared.network.observations, fixed),
        len(points),
    )
    effect = (effect + _of_weighted(solution, column, len(points))).tocsc()

    progress.check()
    weighted = (solution.weights.matrix() @ effect).T.tocsr()
    direct = (weighted @ effect).tocsr()
    own = column[points]
    row, other = np.broadcast_arrays(own[:, :, None], own[:, None, :])
    direct = np.asarray(direct[row.ravel(), other.ravel()]).reshape(row.shape) if len(points) else np.zeros(row.shape)
    normal = direct - solution.covariance.propagate(weighted @ solution.last.design, 3, progress)
    right_side = -(effect.T @ solution.weights.times(solution.residuals)).reshape(-1, 3)
    return ControlTest(points, effect, right_side, normal, TESTABLE * np.einsum("pii->pi", direct))


def _of_fixed(solution: Solution, column: IntArray, rows: IntArray, count: int) -> Sparse:
    parameters = {parameter: these.as_constants() for parameter, these in solution.system.unknowns.parameters.items()}
    equations = Equations(
        solution.prepared.network.observations, column, parameters, 3 * count, rows & solution.weights.carrying
    )
    return equations.linearise(solution.last.state)[1]


def _of_weighted(solution: Solution, column: IntArray, count: int) -> Sparse:
    """A mark that has moved by δ makes its given coordinates too small by δ."""
    observations = solution.prepared.network.observations
    columns = np.full(len(observations), NOT_UNKNOWN)
    for kind, rows in by_kind(observations, solution.prepared.is_control_row):
        columns[rows] = column[observations.target[rows], POSITION.index(kind)]
    rows = np.flatnonzero(columns >= 0)
    return sparse.csr_matrix((-np.ones(len(rows)), (rows, columns[rows])), shape=(len(columns), 3 * count))
