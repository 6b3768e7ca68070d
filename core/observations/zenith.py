"""The zenith angle from the instrument to the reflector, read in either face."""

from __future__ import annotations

import numpy as np

from ..model.findings import Message
from ..model.units import EARTH_RADIUS, FULL_CIRCLE, wrap
from . import noise
from .kind import CURVATURE, ON_THE_GROUND, REFRACTION, SPACE_AXES, Geometry, Kind, Prediction, between
from .parameters.refraction import REFRACTION_COEFFICIENT


def _predict(at: Geometry) -> Prediction:
    """z = atan2(d, Δh) − k·d / 2R in face I, and the full circle less that in face II. d is the horizontal length."""
    east, north, up = at.sight()
    level = np.hypot(east, north)
    face = np.where(wrap(at.observed) < 0, -1.0, 1.0)
    rate = face / (level * level + up * up)
    along = rate * up / level
    by_refraction = -face * level / (2 * EARTH_RADIUS)
    extra = at.unknown(REFRACTION_COEFFICIENT)
    along -= face * extra / (2 * EARTH_RADIUS * level)
    value = (face * np.arctan2(level, up) + extra * by_refraction) % FULL_CIRCLE
    return value, [*between(along * east, along * north, -rate * level), by_refraction]


ZENITH = Kind(
    "zenith",
    Message("zenith angle"),
    _predict,
    noise.zenith,
    axes=SPACE_AXES,
    angular=True,
    parameters=(REFRACTION_COEFFICIENT,),
    reductions=(*ON_THE_GROUND, CURVATURE, REFRACTION),
)
