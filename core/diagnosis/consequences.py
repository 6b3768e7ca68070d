"""Which points an error in some rows would move."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray
from ..observations.catalogue import code_of
from .causes.booking import are_side_shots

MOVED = 3.0  # standard deviations of a coordinate
TRIAL_ERROR = 100.0  # standard deviations of a row: a point that this does not move does not hang on it


def points_moved_by(solution: Solution, errors: Sequence[FloatArray]) -> IntArray:
    """Return the points that any of these errors, each given for all rows, moves beyond their precision."""
    right = solution.last.design.T @ np.column_stack([solution.weights.times(error) for error in errors])
    return points_beyond_precision(solution, np.abs(solution.covariance.times(right)).max(axis=1))


def points_beyond_precision(solution: Solution, shift: FloatArray) -> IntArray:
    """`shift` is given for each unknown."""
    unknowns = solution.system.unknowns
    columns = np.flatnonzero(unknowns.axis >= 0)
    variance = solution.covariance.entries(columns, columns)
    moved = (shift[columns] ** 2 > MOVED**2 * variance) & (np.abs(shift[columns]) > 1e-6)
    return np.unique(unknowns.point[columns[moved]]).astype(np.int64)


def points_hanging_on(solution: Solution, rows: IntArray) -> IntArray:
    """Return the points that errors in these rows would move."""
    if not len(rows):
        return np.zeros(0, np.int64)
    errors = np.zeros(len(solution.residuals))
    errors[rows] = TRIAL_ERROR * solution.prepared.sigma[rows] * uneven_shares(len(rows))
    # Errors of one sign cancel in the orientation of a set, and those of two in a chain.
    in_turn = errors.copy()
    in_turn[rows[1::2]] *= -1
    # Whatever the signs, a side shot hangs on its own direction.
    observations = solution.prepared.network.observations
    sighted = observations.target[rows[observations.kind[rows] == code_of("direction")]]
    side_shots = sighted[are_side_shots(solution.prepared)[sighted]]
    return np.union1d(points_moved_by(solution, [errors, in_turn]), side_shots)


def uneven_shares(count: int) -> FloatArray:
    """Return numbers near one that are the same in every run, so that several trial errors do not cancel."""
    return np.random.default_rng(0).uniform(1.0, 1.5, count)
