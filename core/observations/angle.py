"""A horizontal angle at the station, clockwise from the backsight to the target."""

from __future__ import annotations

from ..model.findings import Message
from . import noise
from .azimuth import bearing
from .kind import ON_THE_GROUND, THREE_POINTS, Geometry, Kind, Prediction


def _predict(at: Geometry) -> Prediction:
    """The bearing to the target less that to the backsight."""
    fore, fore_east, fore_north = bearing(at.station, at.target)
    back, back_east, back_north = bearing(at.station, at.backsight)
    return fore - back, [back_east - fore_east, back_north - fore_north, fore_east, fore_north, -back_east, -back_north]


ANGLE = Kind(
    "angle",
    Message("angle"),
    _predict,
    noise.angle,
    roles=THREE_POINTS,
    angular=True,
    reductions=ON_THE_GROUND,
)
