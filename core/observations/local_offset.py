"""Coordinate differences in a station's own, roughly oriented frame (Matthias's independent stations)."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from ..model.settings import Instrument
from .azimuth import pointing_sigma
from .distance import distance_sigma
from .kind import ON_THE_GROUND, ORIENTATION, SCALE, Geometry, Kind, Prediction, between


def _component(name: str, label: Message, phase: complex) -> Kind:
    """With a sight as north + i·east, x is the real part of it turned back by the orientation, and y the imaginary."""

    def predict(at: Geometry) -> Prediction:
        east, north, _ = at.sight()
        factor = 1 + at.unknown(SCALE)
        turn = phase * np.exp(-1j * at.unknown(ORIENTATION)) / factor
        local = (north + 1j * east) * turn
        return local.real, [*between(-turn.imag, turn.real), local.imag, -local.real / factor]

    return Kind(
        "local_offset",
        label,
        predict,
        distance_sigma,
        parameters=(ORIENTATION, SCALE),
        component=name,
        needs_length=False,
        reductions=ON_THE_GROUND,
    )


def polar_covariance(instrument: Instrument, y: FloatArray, x: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return σ(y), σ(x) and their correlation, as they follow from a measured distance and direction."""
    length = np.maximum(np.hypot(y, x), 1e-3)
    along = distance_sigma(instrument, length, np.nan) ** 2
    across = (length * pointing_sigma(instrument, length, np.nan)) ** 2
    sine, cosine = np.sin(np.arctan2(y, x)), np.cos(np.arctan2(y, x))
    sigma_y, sigma_x = np.sqrt(along * sine**2 + across * cosine**2), np.sqrt(along * cosine**2 + across * sine**2)
    return sigma_y, sigma_x, (along - across) * sine * cosine / (sigma_y * sigma_x)


LOCAL_OFFSET = (_component("dy", Message("local offset (y)"), -1j), _component("dx", Message("local offset (x)"), 1))
