"""The test of each control point: how much better would the network fit if it alone were released?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..estimator.prepared_network import rows_needing
from ..estimator.solution import Solution
from ..estimator.unknowns import NOT_UNKNOWN
from ..model.arrays import FloatArray, IntArray, Sparse, int_range
from ..model.network import CONTROL_ROLES, PART_OF_AXIS, Role
from ..model.progress import Progress
from ..observations.catalogue import by_kind
from ..observations.position import POSITION
from .hypotheses import WIDTH, Hypotheses, form_hypotheses

PARTS = 2  # hypotheses for each point: that it has moved in the plane, and in height
_COLUMNS = PARTS * WIDTH  # east, north, height, and an empty one


@dataclass(frozen=True)
class ControlTest:
    points: IntArray
    shifts: Hypotheses

    def evaluate(self) -> tuple[FloatArray, IntArray, FloatArray]:
        """Return the χ² value and degrees of freedom of both parts, and the estimated movement (points, 3)."""
        found = self.shifts.estimate()
        freedom, movement = found.freedom.reshape(-1, PARTS), found.size.reshape(-1, _COLUMNS)[:, :3]
        return found.value.reshape(-1, PARTS), freedom, np.where(freedom[:, PART_OF_AXIS] > 0, movement, np.nan)


def control_test(solution: Solution, progress: Progress) -> ControlTest:
    prepared = solution.prepared
    control = prepared.observed() & np.isin(prepared.role, CONTROL_ROLES)
    points = np.flatnonzero(control.any(axis=1))
    count = _COLUMNS * len(points)
    column = np.full((len(control), 3), NOT_UNKNOWN, np.int32)
    column[points] = int_range(count).reshape(-1, _COLUMNS)[:, :3]
    fixed = control & (prepared.role == Role.FIXED)
    of_fixed = solution.differentiate(
        np.where(fixed[:, PART_OF_AXIS], column, NOT_UNKNOWN),
        {},
        count,
        rows_needing(prepared.network.observations, fixed),
    )
    return ControlTest(points, form_hypotheses(solution, of_fixed + _of_weighted(solution, column, count), progress))


def _of_weighted(solution: Solution, column: IntArray, count: int) -> Sparse:
    """A mark that has moved by δ makes its given coordinates too small by δ."""
    observations = solution.prepared.network.observations
    columns = np.full(len(observations), NOT_UNKNOWN, np.int64)
    for kind, rows in by_kind(observations, solution.prepared.is_control_row):
        columns[rows] = column[observations.target[rows], POSITION.index(kind)]
    rows = np.flatnonzero(columns >= 0)
    return sparse.coo_matrix((-np.ones(len(rows)), (rows, columns[rows])), shape=(len(columns), count)).tocsr()
