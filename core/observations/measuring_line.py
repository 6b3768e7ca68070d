"""The target's place on the measuring line from station to backsight: along it, and to the right of it."""

from __future__ import annotations

import numpy as np

from ..model.findings import Message
from . import noise
from .kind import ON_THE_GROUND, THREE_POINTS, Geometry, Kind, Prediction, at_vertex, legs


def _ordinate(name: str, label: Message, phase: complex) -> Kind:
    def predict(at: Geometry) -> Prediction:
        target, line = legs(at)
        unit = line / np.abs(line)
        local = phase * target * np.conj(unit)
        return local.real, at_vertex(np.conj(phase) * unit, local.imag * 1j * unit / np.abs(line))

    return Kind(name, label, predict, noise.tape, roles=THREE_POINTS, reductions=ON_THE_GROUND)


CHAINAGE = _ordinate("chainage", Message("chainage"), 1)
OFFSET = _ordinate("offset", Message("offset"), -1j)
