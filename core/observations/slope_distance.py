"""The distance in space from the instrument to the reflector."""

from __future__ import annotations

from ..model.findings import Message
from . import noise
from .distance import measured_length
from .kind import ON_THE_GROUND, SPACE_AXES, Geometry, Kind, Prediction
from .parameters.constant import CONSTANT
from .parameters.scale import SCALE


def _predict(at: Geometry) -> Prediction:
    return measured_length(at, *at.sight())


SLOPE_DISTANCE = Kind(
    "slope_distance",
    Message("slope distance"),
    _predict,
    noise.distance,
    axes=SPACE_AXES,
    parameters=(SCALE, CONSTANT),
    reductions=ON_THE_GROUND,
    positive=True,
)
