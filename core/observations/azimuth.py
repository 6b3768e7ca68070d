"""The bearing of a sight, clockwise from grid north."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from . import noise
from .kind import Geometry, Kind, Prediction, between


def bearing(start: FloatArray, end: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return t = atan2(ΔE, ΔN), and its derivatives by the east and north of the end: ΔN / s² and −ΔE / s²."""
    east, north = end[:, 0] - start[:, 0], end[:, 1] - start[:, 1]
    squared = east * east + north * north
    return np.arctan2(east, north), north / squared, -east / squared


def _predict(at: Geometry) -> Prediction:
    value, by_east, by_north = bearing(at.station, at.target)
    return value, between(by_east, by_north)


AZIMUTH = Kind("azimuth", Message("azimuth"), _predict, noise.direction, angular=True)
