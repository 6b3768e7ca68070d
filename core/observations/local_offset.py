"""Coordinate differences in a station's own, roughly oriented frame (Matthias's independent stations)."""

from __future__ import annotations

import numpy as np

from ..model.findings import Message
from . import noise
from .kind import ON_THE_GROUND, Geometry, Kind, Prediction, between
from .parameters.orientation import ORIENTATION
from .parameters.scale import SCALE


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
        noise.distance,
        parameters=(ORIENTATION, SCALE),
        component=name,
        needs_length=False,
        reductions=ON_THE_GROUND,
    )


LOCAL_OFFSET = (_component("dy", Message("local offset (y)"), -1j), _component("dx", Message("local offset (x)"), 1))
