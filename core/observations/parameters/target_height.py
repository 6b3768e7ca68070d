"""A correction to the taped height of a target, which the values of one sight share."""

from __future__ import annotations

from ...model.findings import Message
from ...model.units import LENGTH
from .. import noise
from ..kind import Kind
from ..parameter import Parameter, Scope

TARGET_HEIGHT = Parameter(
    "target_height",
    Message("target height"),
    Scope.SIGHT,
    lambda settings: settings.instrument.height_mm > 0 and settings.dimension != "plane",
    LENGTH,
    raises="target",
)
# The tape's reading is an observation of it.
TAPED_TARGET_HEIGHT = Kind(
    TARGET_HEIGHT.name,
    TARGET_HEIGHT.label,
    lambda at: (at.ht, [1.0]),
    noise.taped_height,
    roles=("target",),
    axes=(),
    parameters=(TARGET_HEIGHT,),
    needs_length=False,
    prior_of=TARGET_HEIGHT,
)
