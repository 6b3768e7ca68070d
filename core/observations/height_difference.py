"""The height of the target less that of the station, from mark to mark unless `hi` and `ht` are given."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from ..model.settings import Instrument
from ..model.units import MM
from .kind import HEIGHT_AXES, Geometry, Kind, Prediction, between


def predict_rise(at: Geometry) -> Prediction:
    return at.sight()[2], between(1.0)


def _sigma(instrument: Instrument, _sight: FloatArray, levelled: FloatArray) -> FloatArray:
    by_length = instrument.levelling_mm_per_root_km * np.sqrt(np.abs(levelled) / 1000)
    return np.where(levelled > 0, by_length, instrument.height_difference_mm) * MM


HEIGHT_DIFFERENCE = Kind(
    "height_difference", Message("height difference"), predict_rise, _sigma, axes=HEIGHT_AXES, needs_length=False
)
