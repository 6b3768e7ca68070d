"""The distance in space from the instrument to the reflector."""

from __future__ import annotations

from ..model.findings import Message
from .distance import distance_sigma, measured_length
from .kind import CONSTANT, ON_THE_GROUND, SCALE, SPACE_AXES, Geometry, Kind, Prediction


def _predict(at: Geometry) -> Prediction:
    return measured_length(at, *at.sight())


SLOPE_DISTANCE = Kind(
    "slope_distance",
    Message("slope distance"),
    _predict,
    distance_sigma,
    axes=SPACE_AXES,
    parameters=(SCALE, CONSTANT),
    reductions=ON_THE_GROUND,
    positive=True,
)
