"""Origins that say how their rows are to be reduced. Any other origin is a table, which may list faces."""

from __future__ import annotations

from dataclasses import dataclass, field

from .network import Origin


@dataclass(frozen=True)
class FinalOrigin(Origin):
    """Its rows are taken as they stand."""


@dataclass(frozen=True)
class RawOrigin(Origin):
    """An instrument's own file."""

    faces: dict[int, int] = field(default_factory=dict, compare=False)  # by line, where the record states it
    turning_points: set[str] = field(default_factory=set, compare=False)
