"""The coefficient of refraction of a group of zenith angles, beyond the one that the reductions apply."""

from __future__ import annotations

from ...model.findings import Message
from ...model.units import Unit
from ..parameter import Parameter, Scope

REFRACTION_COEFFICIENT = Parameter(
    "refraction",
    Message("refraction"),
    Scope.GROUP,
    lambda settings: settings.estimate_refraction,
    Unit("", 1.0, "", 1.0),
)
