"""A horizontal circle reading: the bearing less the orientation of its set."""

from __future__ import annotations

from ..model.arrays import FloatArray
from ..model.findings import Message
from . import noise
from .azimuth import bearing
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction, between
from .parameters.orientation import ORIENTATION


def _predict(at: Geometry) -> Prediction:
    """r = t − o, with the bearing t and the orientation o (Lehmann 2020)."""
    value, by_east, by_north = bearing(at.station, at.target)
    return value - at.unknown(ORIENTATION), [*between(by_east, by_north), -1.0]


def _orientation(at: Geometry) -> FloatArray:
    return bearing(at.station, at.target)[0] - at.observed


DIRECTION = Kind(
    "direction",
    Message("direction"),
    _predict,
    noise.direction,
    angular=True,
    parameters=(ORIENTATION,),
    reductions=ON_THE_GROUND,
    orientation=_orientation,
)
