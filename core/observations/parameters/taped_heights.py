"""Corrections to taped heights. The sights of a set-up share its instrument's, the values of a sight its target's."""

from __future__ import annotations

from typing import Callable

from ...model.findings import Message
from ...model.settings import Settings
from ...model.units import LENGTH
from .. import noise
from ..kind import Geometry, Kind, Prediction
from ..parameter import Parameter, Scope


def _are_estimated(settings: Settings) -> bool:
    return settings.instrument.height_mm > 0 and settings.dimension != "plane"


def _tape_reading(height: Parameter, predict: Callable[[Geometry], Prediction]) -> Kind:
    """The tape's reading is an observation of the height."""
    return Kind(
        height.name,
        height.label,
        predict,
        noise.taped_height,
        roles=(height.raises,),
        axes=(),
        parameters=(height,),
        needs_length=False,
        prior_of=height,
    )


INSTRUMENT_HEIGHT = Parameter(
    "instrument_height", Message("instrument height"), Scope.SETUP, _are_estimated, LENGTH, raises="station"
)
TARGET_HEIGHT = Parameter(
    "target_height", Message("target height"), Scope.SIGHT, _are_estimated, LENGTH, raises="target"
)
TAPED_INSTRUMENT_HEIGHT = _tape_reading(INSTRUMENT_HEIGHT, lambda at: (at.hi, [1.0]))
TAPED_TARGET_HEIGHT = _tape_reading(TARGET_HEIGHT, lambda at: (at.ht, [1.0]))
