"""Kubik's sectors: in which bearings one more sight from a point does a quantity no good, and in which the most.

A sight whose gradient is the unit vector n lowers Q_ff by (nᵀd)² / (nᵀ W n), with d the cofactors between the point
and the quantity, and W = σ² I + Q of the point. Its far end counts as free of error.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..estimator.solution import Solution
from ..model.arrays import FloatArray, Sparse

NEARLY_BEST = 0.9  # of the greatest gain


@dataclass(frozen=True)
class Sector:
    """Bearings in radians, clockwise from `start`. It holds for the opposite bearings too."""

    name: str
    start: float
    width: float
    centre: float  # the useless or the best bearing
    gain: float  # there: the share by which the quantity's variance falls


def sectors(
    solution: Solution, gradient: Sparse, point: int, sigma: float, across: bool, useless: float
) -> list[Sector]:
    """`sigma` is the sight's standard deviation in metres, `across` it for an angle and along it for a distance."""
    unknowns = solution.system.unknowns
    coordinates = sparse.coo_matrix(
        (np.ones(2), ([0, 1], unknowns.column[point, :2])), shape=(2, unknowns.count)
    ).tocsr()
    cofactors = solution.covariance.propagate(sparse.vstack([gradient, coordinates], format="csr"), 3)[0]
    variance, mixed, spread = cofactors[0, 0], cofactors[0, 1:], cofactors[1:, 1:] + sigma**2 * np.eye(2)
    turn = -math.pi / 2 if across else 0.0  # from the bearing of n to that of the sight
    best = np.linalg.solve(spread, mixed)
    greatest = float(mixed @ best / variance) if variance > 0 else 0.0
    if greatest < 1e-12:
        return [Sector("useless", 0.0, math.pi, math.nan, 0.0)]

    def below(gain: float) -> tuple[float, float]:
        start, width = _negative_arc(np.outer(mixed, mixed) - gain * variance * spread)
        return start + turn, width

    start, width = below(useless)
    found = [Sector("useless", start % math.pi, width, (math.atan2(*mixed) + math.pi / 2 + turn) % math.pi, 0.0)]
    if greatest > useless:
        start, width = below(max(NEARLY_BEST * greatest, useless))
        found.append(
            Sector("best", (start + width) % math.pi, math.pi - width, (math.atan2(*best) + turn) % math.pi, greatest)
        )
    return found


def _negative_arc(form: FloatArray) -> tuple[float, float]:
    """Return start and width of the bearings of the unit vectors n with nᵀ form n < 0."""
    (low, high), directions = np.linalg.eigh(form)
    half = math.atan2(math.sqrt(max(-low, 0.0)), math.sqrt(max(high, 0.0)))
    return math.atan2(*directions[:, 0]) - half, 2 * half
