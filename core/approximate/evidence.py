"""The few primitives from which points are located: rays, lengths, rises, sights in space and positions."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from .differences import Links
from .groups import NONE, Columns, least, line_key, matches

GRID = 0  # the set of rays that count from grid north
NO_BEARING = 1.0  # slack of the ray of a leg that is no longer than its own slack


@dataclass(frozen=True)
class Rays(Columns):
    """The bearing from start to end is `value` plus the orientation of `set`."""

    start: IntArray
    end: IntArray
    value: FloatArray
    slack: FloatArray
    set: IntArray


@dataclass(frozen=True)
class SpaceSights(Columns):
    """Slope distances or zenith angles. `lift` is the target's height less the instrument's."""

    start: IntArray
    end: IntArray
    value: FloatArray
    slack: FloatArray
    lift: FloatArray


_NO_ROWS = NONE, NONE, np.zeros(0), np.zeros(0)


@dataclass
class Evidence:
    rays: Rays = field(default_factory=lambda: Rays(*_NO_ROWS, NONE))
    lengths: Links = field(default_factory=lambda: Links(*_NO_ROWS))  # horizontal
    rises: Links = field(default_factory=lambda: Links(*_NO_ROWS))  # from mark to mark
    slopes: SpaceSights = field(default_factory=lambda: SpaceSights(*_NO_ROWS, np.zeros(0)))
    zeniths: SpaceSights = field(default_factory=lambda: SpaceSights(*_NO_ROWS, np.zeros(0)))  # in face I
    positions: Links = field(default_factory=lambda: Links(*_NO_ROWS))  # of the point `end`; `start` is the axis
    set_count: int = GRID + 1

    def new_sets(self, keys: IntArray) -> IntArray:
        """Return a new set of rays for each distinct key."""
        labels, sets = np.unique(keys, return_inverse=True)
        self.set_count += len(labels)
        return sets + self.set_count - len(labels)

    def add_rays(self, start: IntArray, end: IntArray, value: FloatArray, slack: FloatArray, sets: IntArray) -> None:
        self.rays = self.rays.plus(Rays(start, end.astype(np.int64), value, slack, sets))

    def add_legs(self, start: IntArray, end: IntArray, offset: Any, slack: FloatArray, sets: IntArray) -> None:
        """Add offsets (north + i·east) in the frames of some sets."""
        length = np.abs(offset)
        self.lengths = self.lengths.plus(Links(start, end, length, slack))
        self.add_rays(start, end, np.angle(offset), NO_BEARING * slack / np.maximum(length, slack), sets)


def lengths_along(sights: SpaceSights, lengths: Links) -> FloatArray:
    """Return the most precise horizontal length measured along each sight, NaN where there is none."""
    key = line_key(lengths.start, lengths.end)
    best = least(key, lengths.slack)
    sight, row = matches(line_key(sights.start, sights.end), key[best])
    found = np.full(len(sights), np.nan)
    found[sight] = lengths.value[best[row]]
    return found
