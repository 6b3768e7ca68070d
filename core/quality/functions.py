"""Derived quantities as functions of the unknowns: their values and gradients."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..estimator.equations import Equations
from ..estimator.solution import Solution
from ..estimator.unknowns import State
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse, int_cumsum, int_range
from ..model.network import HEIGHT, PART_OF_AXIS, Role
from ..model.quantities import Quantities
from ..model.units import in_circle
from ..observations.catalogue import per_row

DATUM_DEPENDENT = 1e-5  # a motion's effect on a quantity, over what it would be if nothing cancelled
ROUNDING = 1e-9  # of the largest entry of a motion


@dataclass(frozen=True)
class Functions:
    """The rows of `Quantities`, then its parcels. Values are in the grid, and NaN where a point is not determined."""

    value: FloatArray
    gradient: Sparse
    loose_corners: IntArray  # of each parcel: corners that are no determined network point, and so count as exact


def functions_of(solution: Solution, quantities: Quantities) -> Functions:
    unknowns = solution.system.unknowns
    determined = (unknowns.column >= 0) | (solution.prepared.role == Role.FIXED)[:, PART_OF_AXIS]
    determined[solution.datum.floating_heights, HEIGHT] = False
    determined[solution.prepared.marks.point, :HEIGHT] = False
    # Gradients belong where the equations were linearised, or the datum's motions would not cancel in them.
    final, linearised = (
        np.where(determined, state.coordinates, np.nan) for state in (solution.state, solution.last.state)
    )
    equations = Equations(quantities.rows, unknowns.column, {}, unknowns.count)
    value, gradient = equations.predict(State(final, {})), equations.linearise(State(linearised, {}))[1]
    value = np.where(per_row(quantities.rows, lambda kind: kind.angular), in_circle(value), value)
    if not quantities.parcels:
        return Functions(value, gradient, np.zeros(0, np.int64))
    corners = _Corners(solution, quantities, final)
    gradient = sparse.vstack([gradient, corners.gradient(linearised, unknowns.column, unknowns.count)], format="csr")
    return Functions(np.append(value, corners.areas(final)), gradient, corners.loose())


def depends_on_datum(solution: Solution, gradient: Sparse) -> BoolArray:
    motions = solution.covariance.null_space
    moved, at_most = np.abs(gradient @ motions), abs(gradient) @ np.abs(motions)
    # Where no motion moves a quantity's points at all, both of these are rounding.
    rounding = ROUNDING * np.abs(motions).max(initial=0) * np.ravel(abs(gradient).sum(axis=1))
    return moved.sum(axis=1) > DATUM_DEPENDENT * at_most.sum(axis=1) + rounding


class _Corners:
    """The corners of all rings of all parcels, in one array."""

    def __init__(self, solution: Solution, quantities: Quantities, final: FloatArray) -> None:
        from scipy.spatial import cKDTree

        rings = [
            (number, sign, ring)
            for number, parcel in enumerate(quantities.parcels)
            for sign, group in ((1, parcel.rings), (-1, parcel.holes))
            for ring in group
            if len(ring)
        ]
        self._count = len(quantities.parcels)
        sizes = np.array([len(ring) for _, _, ring in rings], np.int64)
        self._ring = np.repeat(int_range(len(rings)), sizes)
        self._parcel, self._sign = (np.array([ring[place] for ring in rings], np.int64)[self._ring] for place in (0, 1))
        self._drawn = np.vstack([np.zeros((0, 2)), *(ring for _, _, ring in rings)])
        if solution.prepared.frame.swapped:
            self._drawn = self._drawn[:, ::-1]
        self._first = (int_cumsum(sizes) - sizes)[self._ring]
        place = int_range(len(self._ring)) - self._first
        self._next, self._previous = (self._first + (place + step) % sizes[self._ring] for step in (1, -1))

        # The parcel may have been drawn to the given or to the adjusted points.
        points = np.tile(np.flatnonzero(np.isfinite(final[:, 0])), 2)
        places = np.vstack([solution.prepared.network.points.coordinates, final])[
            points + np.repeat(int_range(2) * len(final), len(points) // 2), :2
        ]
        known = np.isfinite(places).all(axis=1)
        self._point = np.full(len(self._drawn), -1, np.int64)
        if known.any():
            nearest = cKDTree(places[known]).query(self._drawn, distance_upper_bound=quantities.snap + 1e-9)[1]
            self._point = np.append(points[known], -1)[nearest]

    def _places(self, coordinates: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return east and north from each ring's first corner, and the factor that makes its share count rightly."""
        places = np.where(self._point[:, None] >= 0, coordinates[self._point, :2], self._drawn)
        east, north = (places - places[self._first]).T
        turning = np.sign(np.bincount(self._ring, east * (north[self._next] - north[self._previous])))
        return east, north, turning[self._ring] * self._sign / 2

    def areas(self, coordinates: FloatArray) -> FloatArray:
        east, north, factor = self._places(coordinates)
        areas = np.bincount(self._parcel, factor * east * (north[self._next] - north[self._previous]), self._count)
        return np.where(np.bincount(self._parcel, self._point >= 0, self._count) > 0, areas, np.nan)

    def gradient(self, coordinates: FloatArray, column: IntArray, count: int) -> Sparse:
        east, north, factor = self._places(coordinates)
        values = factor[:, None] * np.column_stack(
            [north[self._next] - north[self._previous], east[self._previous] - east[self._next]]
        )
        columns = np.where(self._point[:, None] >= 0, column[self._point, :2], -1)
        corner, _ = np.nonzero(columns >= 0)
        return sparse.coo_matrix(
            (values[columns >= 0], (self._parcel[corner], columns[columns >= 0])), shape=(self._count, count)
        ).tocsr()

    def loose(self) -> IntArray:
        return np.bincount(self._parcel, self._point < 0, self._count).astype(np.int64)
