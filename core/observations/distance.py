"""A horizontal distance: grid length / (1 + scale) − constant."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from ..model.settings import Instrument
from ..model.units import MM, PPM
from .kind import CONSTANT, ON_THE_GROUND, SCALE, Geometry, Kind, Prediction, between


def measured_length(at: Geometry, *differences: FloatArray) -> Prediction:
    """Predict what a distance meter reads. The constant is the amount to add to its reading."""
    length = np.sqrt(sum(difference * difference for difference in differences))
    factor = 1 + at.unknown(SCALE)
    by_target = (difference / (length * factor) for difference in differences)
    return length / factor - at.unknown(CONSTANT), [*between(*by_target), -length / factor**2, -1.0]


def distance_sigma(instrument: Instrument, sight: FloatArray, _levelled: FloatArray) -> FloatArray:
    return instrument.distance_mm * MM + instrument.distance_ppm * PPM * sight


def _predict(at: Geometry) -> Prediction:
    return measured_length(at, *at.sight()[:2])


DISTANCE = Kind(
    "distance",
    Message("distance"),
    _predict,
    distance_sigma,
    parameters=(SCALE, CONSTANT),
    reductions=ON_THE_GROUND,
    positive=True,
)
