"""A right angle or a straight line at the station, between backsight and target. Both are observed as zero length."""

from __future__ import annotations

import numpy as np

from ..model.findings import Message
from . import noise
from .kind import THREE_POINTS, Geometry, Kind, Prediction, at_vertex, legs


def _right_angle(at: Geometry) -> Prediction:
    """How far the station lies outside the circle over its two neighbours; with one long leg, the short one's lean."""
    fore, back = legs(at)
    size = np.hypot(np.abs(fore), np.abs(back))
    value = (fore * np.conj(back)).real / size
    return value, at_vertex((back - value * fore / size) / size, (fore - value * back / size) / size)


def _collinear(at: Geometry) -> Prediction:
    """How far the station lies to the right of the line from backsight to target."""
    fore, back = legs(at)
    line = fore - back
    length = np.abs(line)
    value = (fore * np.conj(back)).imag / length
    shrinking = value * line / length**2
    return value, at_vertex(1j * back / length - shrinking, -1j * fore / length + shrinking)


RIGHT_ANGLE = Kind("right_angle", Message("right angle"), _right_angle, noise.condition, roles=THREE_POINTS)
COLLINEAR = Kind("collinear", Message("straight line"), _collinear, noise.condition, roles=THREE_POINTS)
