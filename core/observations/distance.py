"""A horizontal distance: grid length / (1 + scale) − constant."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from . import noise
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction, between
from .parameters.constant import CONSTANT
from .parameters.scale import SCALE


def measured_length(at: Geometry, *differences: FloatArray) -> Prediction:
    """Predict what a distance meter reads: s / (1 + m) − a (Lehmann 2020).

    The constant a is the amount to add to its reading.
    """
    length = np.sqrt(sum(difference * difference for difference in differences))
    factor = 1 + at.unknown(SCALE)
    by_target = (difference / (length * factor) for difference in differences)
    return length / factor - at.unknown(CONSTANT), [*between(*by_target), -length / factor**2, -1.0]


def _predict(at: Geometry) -> Prediction:
    return measured_length(at, *at.sight()[:2])


DISTANCE = Kind(
    "distance",
    Message("distance"),
    _predict,
    noise.distance,
    parameters=(SCALE, CONSTANT),
    reductions=ON_THE_GROUND,
    positive=True,
)
