"""The units users see. Inside, everything is metres and radians."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .arrays import BoolArray, FloatArray

MM = 1e-3
PPM = 1e-6
GON = math.pi / 200
MGON = GON / 1000
DEGREE = math.pi / 180
ARC_SECOND = DEGREE / 3600
FULL_CIRCLE = 2 * math.pi
EARTH_RADIUS = 6_380_000.0  # where there is no ellipsoid
LENGTH_UNITS = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}  # Processing models store the position: append only


@dataclass(frozen=True)
class Unit:
    """A unit for values and the finer one for their residuals, each with its size in metres or radians."""

    name: str
    size: float
    fine_name: str
    fine_size: float


LENGTH = Unit("m", 1.0, "mm", MM)
# Results in "dms" are decimal degrees, so that the fields stay numbers.
ANGLE_UNITS = {
    "gon": Unit("gon", GON, "mgon", MGON),
    "deg": Unit("deg", DEGREE, "arcsec", ARC_SECOND),
    "dms": Unit("deg", DEGREE, "arcsec", ARC_SECOND),
}


def in_circle(angle: FloatArray) -> FloatArray:
    """Return the equal angle from zero up. A rounding below zero is zero, not the full circle."""
    with np.errstate(invalid="ignore"):  # numpy 1.20 warns of NaN
        angle = angle % FULL_CIRCLE
    return np.where(angle > FULL_CIRCLE - 1e-11, 0.0, angle)


def wrap(angle: FloatArray) -> FloatArray:
    """Return the equal angle nearest to zero."""
    return angle - FULL_CIRCLE * np.rint(angle / FULL_CIRCLE)


def unpack_dms(packed: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Return the degrees of numbers written as D.MMSSs, and which of them cannot be such a number."""
    # Whole micro-seconds, since the nearest float to 12.3 is 12°29'99.99…".
    with np.errstate(invalid="ignore", over="ignore"):
        degrees, rest = np.divmod(np.rint(np.abs(packed) * 1e10), 1e10)
        minutes, microseconds = np.divmod(rest, 1e8)
    return np.copysign(degrees + minutes / 60 + microseconds / 3.6e9, packed), (minutes >= 60) | (microseconds > 6e7)
