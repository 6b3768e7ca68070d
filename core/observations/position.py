"""Observed coordinates of the target, such as from RTK GNSS. Weighted control enters in this form too."""

from __future__ import annotations

from ..model.findings import Message
from ..model.network import EAST, HEIGHT, NORTH
from . import noise
from .kind import HEIGHT_AXES, PLANE_AXES, Geometry, Kind, Prediction


def _coordinate(axis: int, component: str, label: Message) -> Kind:
    vertical = axis == HEIGHT
    axes = HEIGHT_AXES if vertical else PLANE_AXES

    def predict(at: Geometry) -> Prediction:
        return at.target[:, axis] + (at.ht if vertical else 0.0), [float(other == axis) for other in axes]

    sigma = noise.gnss_height if vertical else noise.gnss_plane
    return Kind("position", label, predict, sigma, ("target",), axes, component=component, needs_length=False)


POSITION = (
    _coordinate(EAST, "east", Message("east coordinate")),
    _coordinate(NORTH, "north", Message("north coordinate")),
    _coordinate(HEIGHT, "height", Message("height")),
)
