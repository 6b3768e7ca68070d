"""Error ellipses of points and of pairs of points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..estimator.prepared_network import parts_of
from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray
from ..model.network import PLANE
from ..model.units import in_circle
from ..observations.catalogue import by_kind


@dataclass(frozen=True)
class PlaneCovariance:
    east: FloatArray
    north: FloatArray
    mixed: FloatArray

    def ellipse(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return both half axes, and the bearing of the major one from 0 to π.

        They are the roots of the eigenvalues, (qₑ + qₙ) / 2 ± √((qₙ − qₑ)² / 4 + qₑₙ²), and tan 2θ = 2 qₑₙ / (qₙ − qₑ).
        """
        mean, radius = (self.east + self.north) / 2, np.hypot((self.north - self.east) / 2, self.mixed)
        bearing = in_circle(np.arctan2(2 * self.mixed, self.north - self.east)) / 2
        return root(mean + radius), root(mean - radius), bearing

    def along(self, east: FloatArray, north: FloatArray) -> FloatArray:
        """Return the standard deviation along a unit vector."""
        return root(self.east * east**2 + self.north * north**2 + 2 * self.mixed * east * north)


def root(variance: FloatArray) -> FloatArray:
    """A variance that is zero by the datum can come out a rounding below it."""
    return np.sqrt(np.maximum(variance, 0.0))


def point_covariances(solution: Solution) -> tuple[PlaneCovariance, FloatArray]:
    """Return the cofactors of every point's position and height: zero for what is not adjusted."""
    east, north, height = solution.system.unknowns.column.T
    cofactors = solution.covariance.entries
    return PlaneCovariance(cofactors(east, east), cofactors(north, north), cofactors(east, north)), cofactors(
        height, height
    )


def sighted_pairs(solution: Solution) -> tuple[IntArray, IntArray]:
    """Return the pairs that a sight joins in the plane, of which at least one point is adjusted."""
    observations = solution.prepared.network.observations
    count = len(solution.prepared.role)
    ends = [np.zeros((2, 0), np.int32)]
    for kind, rows in by_kind(observations, solution.prepared.active):
        if PLANE in parts_of(kind) and "station" in kind.roles:
            station = observations.station[rows]
            for role in kind.roles[1:]:
                other = getattr(observations, role)[rows]
                ends.append(np.stack([np.minimum(station, other), np.maximum(station, other)]))
    low, high = np.concatenate(ends, axis=1)
    pairs = sparse.coo_matrix((np.ones(len(low), bool), (low, high)), shape=(count, count))
    first, second = pairs.tocsr().nonzero()  # each once, sorted
    adjusted = solution.system.unknowns.column[:, 0] >= 0
    placed = np.isfinite(solution.coordinates[:, 0])
    wanted = (adjusted[first] | adjusted[second]) & placed[first] & placed[second]
    return first[wanted], second[wanted]


def relative_covariances(
    solution: Solution, points: PlaneCovariance, first: IntArray, second: IntArray
) -> PlaneCovariance:
    """Return the cofactors of the coordinate differences of sighted pairs."""
    column, cofactors = solution.system.unknowns.column, solution.covariance.entries
    (east, north), (other_east, other_north) = column[first, :2].T, column[second, :2].T
    return PlaneCovariance(
        points.east[first] + points.east[second] - 2 * cofactors(east, other_east),
        points.north[first] + points.north[second] - 2 * cofactors(north, other_north),
        points.mixed[first] + points.mixed[second] - cofactors(east, other_north) - cofactors(north, other_east),
    )
