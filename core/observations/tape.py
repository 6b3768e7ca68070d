"""A horizontal distance by tape. It has its own precision, and shares no scale or constant with a distance meter."""

from __future__ import annotations

from ..model.arrays import FloatArray
from ..model.findings import Message
from ..model.settings import Instrument
from ..model.units import MM
from .distance import measured_length
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction


def tape_sigma(instrument: Instrument, _sight: FloatArray, _levelled: FloatArray) -> FloatArray:
    return instrument.tape_mm * MM


def _predict(at: Geometry) -> Prediction:
    length, derivatives = measured_length(at, *at.sight()[:2])
    return length, derivatives[:4]


TAPE = Kind("tape", Message("tape measure"), _predict, tape_sigma, reductions=ON_THE_GROUND, positive=True)
