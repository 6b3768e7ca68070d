"""Orientation marks: points of which the observations give the bearing from one station, but not the range.

A mark stands in at a nominal range. Its coordinate along the sight is held, so its one unknown is in effect that
bearing. The stand-in's coordinates mean nothing, and must not reach a result.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.network import HEIGHT, PLANE

NOMINAL_RANGE = 1000.0  # m: marks are far, and a start that is metres off then hardly turns the sight


@dataclass(frozen=True)
class Marks:
    point: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))
    station: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))  # from which each is sighted

    def sights(self, coordinates: FloatArray) -> FloatArray:
        """Return east and north from each station to its mark."""
        return coordinates[self.point, :HEIGHT] - coordinates[self.station, :HEIGHT]

    def held_axis(self, coordinates: FloatArray) -> IntArray:
        return np.abs(self.sights(coordinates)).argmax(axis=1)

    def parts(self, count: int) -> BoolArray:
        """Return the marks' positions among the parts of `count` points."""
        parts = np.zeros((count, 2), bool)
        parts[self.point, PLANE] = True
        return parts

    def hide(self, coordinates: FloatArray) -> FloatArray:
        """Return the coordinates without the marks' east and north."""
        if not len(self.point):
            return coordinates
        coordinates = coordinates.copy()
        coordinates[self.point, :HEIGHT] = np.nan
        return coordinates
