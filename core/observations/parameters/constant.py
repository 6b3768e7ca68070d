"""The additive constant of a group of distances: what to add to a reading."""

from __future__ import annotations

from ...model.findings import Message
from ...model.units import MM, Unit
from ..parameter import Parameter, Scope

CONSTANT = Parameter(
    "constant", Message("additive constant"), Scope.GROUP, lambda settings: settings.constant, Unit("mm", MM, "mm", MM)
)
