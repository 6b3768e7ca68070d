"""A correction to the taped height of an instrument, which all sights of its set-up share."""

from __future__ import annotations

from ...model.findings import Message
from ...model.units import LENGTH
from .. import noise
from ..kind import Kind
from ..parameter import Parameter, Scope

INSTRUMENT_HEIGHT = Parameter(
    "instrument_height",
    Message("instrument height"),
    Scope.SETUP,
    lambda settings: settings.instrument.height_mm > 0 and settings.dimension != "plane",
    LENGTH,
    raises="station",
)
# The tape's reading is an observation of it.
TAPED_INSTRUMENT_HEIGHT = Kind(
    INSTRUMENT_HEIGHT.name,
    INSTRUMENT_HEIGHT.label,
    lambda at: (at.hi, [1.0]),
    noise.taped_height,
    roles=("station",),
    axes=(),
    parameters=(INSTRUMENT_HEIGHT,),
    needs_length=False,
    prior_of=INSTRUMENT_HEIGHT,
)
