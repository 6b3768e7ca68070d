"""A horizontal distance by tape. It has its own precision, and shares no scale or constant with a distance meter."""

from __future__ import annotations

import numpy as np

from ..model.findings import Message
from . import noise
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction, between


def _predict(at: Geometry) -> Prediction:
    east, north, _ = at.sight()
    length = np.sqrt(east * east + north * north)
    return length, between(east / length, north / length)


TAPE = Kind("tape", Message("tape measure"), _predict, noise.tape, reductions=ON_THE_GROUND, positive=True)
