"""A horizontal distance by tape. It has its own precision, and shares no scale or constant with a distance meter."""

from __future__ import annotations

from ..model.findings import Message
from . import noise
from .distance import measured_length
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction


def _predict(at: Geometry) -> Prediction:
    length, derivatives = measured_length(at, *at.sight()[:2])
    return length, derivatives[:4]


TAPE = Kind("tape", Message("tape measure"), _predict, noise.tape, reductions=ON_THE_GROUND, positive=True)
