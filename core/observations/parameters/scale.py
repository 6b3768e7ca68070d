"""The scale of a group of distances: grid length = (1 + scale) × measured length."""

from __future__ import annotations

from ...model.findings import Message
from ...model.units import PPM, Unit
from ..parameter import Parameter, Scope

SCALE = Parameter("scale", Message("scale"), Scope.GROUP, lambda settings: settings.scale, Unit("ppm", PPM, "ppm", PPM))
