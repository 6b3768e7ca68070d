"""Coordinate differences from station to target in the grid frame, such as a GNSS baseline."""

from __future__ import annotations

from ..model.findings import Message
from ..model.network import EAST, NORTH
from . import noise
from .height_difference import predict_rise
from .kind import HEIGHT_AXES, Geometry, Kind, Prediction, between


def _plane_difference(axis: int, component: str, label: Message) -> Kind:
    def predict(at: Geometry) -> Prediction:
        return at.sight()[axis], between(float(axis == EAST), float(axis == NORTH))

    return Kind("vector", label, predict, noise.gnss_plane, component=component, needs_length=False)


VECTOR = (
    _plane_difference(EAST, "de", Message("vector (east)")),
    _plane_difference(NORTH, "dn", Message("vector (north)")),
    Kind(
        "vector",
        Message("vector (height)"),
        predict_rise,
        noise.gnss_height,
        axes=HEIGHT_AXES,
        component="dh",
        needs_length=False,
    ),
)
