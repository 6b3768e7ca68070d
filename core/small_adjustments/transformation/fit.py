"""The least-squares fit. The target coordinates are the observations.

Every model is written with the affine one's six numbers: for east, then for north, the shift and the factors of the
source's east and north. Both sides are reduced to their centres, which keeps the digits of large coordinates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...estimator.residuals import TESTABLE
from ...estimator.weights import Weights
from ...model.arrays import BoolArray, FloatArray
from ...quality.ellipses import PlaneCovariance
from ..screening import Fit

UNKNOWNS = {"rigid": 3, "helmert": 4, "affine": 6}
# The two shifts, scale · cos(rotation) and scale · sin(rotation).
_HELMERT = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]], float)


@dataclass(frozen=True)
class Transformation:
    source_centre: FloatArray
    target_centre: FloatArray
    numbers: FloatArray  # (2, 3)
    cofactors: FloatArray  # (6, 6)

    @property
    def matrix(self) -> FloatArray:
        return self.numbers[:, 1:]

    def __call__(self, places: FloatArray) -> FloatArray:
        return self.target_centre + self._terms(places) @ self.numbers.T

    def covariance(self, places: FloatArray) -> PlaneCovariance:
        """Return the cofactors that the parameters give to transformed places."""
        terms, east, north = self._terms(places), slice(0, 3), slice(3, 6)
        blocks = (self.cofactors[east, east], self.cofactors[north, north], self.cofactors[east, north])
        return PlaneCovariance(*(((terms @ block) * terms).sum(axis=1) for block in blocks))

    def _terms(self, places: FloatArray) -> FloatArray:
        return np.column_stack([np.ones(len(places)), places - self.source_centre])


@dataclass(frozen=True)
class PointFit(Fit):
    transformation: Transformation
    residuals: FloatArray  # transformed minus target
    shares: FloatArray  # redundancy numbers of east and north; NaN for unused points
    misfit: FloatArray  # `part`, and its counterpart for unused points


def fit_points(model: str, source: FloatArray, target: FloatArray, sigma: FloatArray, used: BoolArray) -> PointFit:
    weights = Weights(sigma.ravel(), np.repeat(used, 2).astype(float), ())
    weight = weights.diagonal.reshape(-1, 2)
    source_centre, target_centre = (np.average(each, axis=0, weights=weight.sum(axis=1)) for each in (source, target))
    terms, reduced = np.column_stack([np.ones(len(source)), source - source_centre]), target - target_centre
    normal = np.zeros((6, 6))
    normal[:3, :3], normal[3:, 3:] = ((terms.T * each) @ terms for each in weight.T)
    right = ((weight * reduced).T @ terms).ravel()
    numbers, basis = _solved(model, normal, right)
    cofactors = basis @ np.linalg.inv(basis.T @ normal @ basis) @ basis.T
    transformation = Transformation(source_centre, target_centre, numbers.reshape(2, 3), cofactors)
    residuals = terms @ transformation.numbers.T - reduced
    adjusted = transformation.covariance(source)
    # The covariance of each point's residuals, in units of its standard deviations.
    sign = np.where(used, -1.0, 1.0)
    east, north = 1 + sign * np.array([adjusted.east, adjusted.north]) / sigma.T**2
    mixed = sign * adjusted.mixed / sigma.prod(axis=1)
    determinant = east * north - mixed**2
    testable = (np.minimum(east, north) > TESTABLE) & (determinant > TESTABLE * (east + north))
    along_east, along_north = (residuals / sigma).T
    square = north * along_east**2 + east * along_north**2 - 2 * mixed * along_east * along_north
    misfit = square / np.where(testable, determinant, np.nan)
    shares = np.where(used[:, None], np.maximum(np.column_stack([east, north]), 0.0), np.nan)
    omega, redundancy = weights.square(residuals.ravel()), 2 * int(used.sum()) - UNKNOWNS[model]
    return PointFit(used, omega, redundancy, np.where(used, misfit, np.nan), transformation, residuals, shares, misfit)


def _solved(model: str, normal: FloatArray, right: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the six numbers, and their derivatives by the model's own parameters."""
    basis = np.eye(6) if model == "affine" else _HELMERT
    normal, right = basis.T @ normal @ basis, basis.T @ right
    if model != "rigid":
        return basis @ np.linalg.solve(normal, right), basis
    shifts = np.linalg.solve(normal[:2, :2], np.column_stack([right[:2], normal[:2, 2:]]))
    reduced = np.column_stack([right[2:], normal[2:, 2:]]) - normal[2:, :2] @ shifts
    turn = _best_turn(reduced[:, 1:], reduced[:, 0])
    numbers = basis @ np.concatenate([shifts[:, 0] - shifts[:, 1:] @ turn, turn])
    return numbers, np.column_stack([basis[:, :2], basis[:, 2:] @ [-turn[1], turn[0]]])


def _best_turn(normal: FloatArray, right: FloatArray) -> FloatArray:
    """Return the unit vector u that minimises uᵀ normal u − 2 rightᵀ u, by Newton's method from the best of a ring."""
    angles = math.atan2(right[1], right[0]) + np.linspace(0, 2 * math.pi, 360, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    angle = angles[((ring @ normal - 2 * right) * ring).sum(axis=1).argmin()]
    for _ in range(8):
        turn, across = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        pull = normal @ turn - right
        curvature = across @ normal @ across - turn @ pull
        if curvature > 0:
            angle -= across @ pull / curvature
    return np.array([math.cos(angle), math.sin(angle)])
