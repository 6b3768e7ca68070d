"""What a result was made from, so that a report can say how to repeat the run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Input:
    """`sha256` is that of the bytes of a "file", or of the content that was read from a "table" or of "parcels"."""

    name: str
    kind: str
    sha256: str
    reading: tuple[tuple[str, Any], ...] = ()  # the reading options that differ from their defaults


@dataclass(frozen=True)
class Record:
    task: str = "adjust"  # or "plan", "check", or the name of a method
    settings: Mapping[str, Any] = field(default_factory=dict)  # completed, with the instrument's among them
    inputs: tuple[Input, ...] = ()
    description: str = ""
    crs: str | None = None
    unit: float = 1.0  # metres in one unit of east and north
    south_oriented: bool = False  # bearings count from grid south
    decisions: str = ""  # of a review, as the JSON that repeats them
