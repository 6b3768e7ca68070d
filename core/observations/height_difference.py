"""The height of the target less that of the station, from mark to mark unless `hi` and `ht` are given."""

from __future__ import annotations

from ..model.findings import Message
from . import noise
from .kind import HEIGHT_AXES, Geometry, Kind, Prediction, between


def predict_rise(at: Geometry) -> Prediction:
    return at.sight()[2], between(1.0)


HEIGHT_DIFFERENCE = Kind(
    "height_difference",
    Message("height difference"),
    predict_rise,
    noise.levelling,
    axes=HEIGHT_AXES,
    needs_length=False,
)
