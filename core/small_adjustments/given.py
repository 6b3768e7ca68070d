"""What the methods take from their readers, in metres and radians."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, TextArray, int_range
from ..model.findings import Finding
from ..model.origins import Origin, source_text
from ..model.table import LazyColumn
from ..model.units import ANGLE_UNITS, LENGTH_UNITS, MM, Unit

# Processing models store the position in these two: append only.
MODELS = ("rigid", "helmert", "affine")
UNITS = {
    "m": Unit("m", 1.0, "mm", MM),
    **ANGLE_UNITS,
    **{name: Unit(name, LENGTH_UNITS[name], "mm", MM) for name in ("ft", "us-ft")},
    "none": Unit("", 1.0, "", 1.0),
}


def is_angle(unit: Unit) -> bool:
    return unit.fine_name in ("mgon", "arcsec")


@dataclass(frozen=True)
class NamedRows:
    """The named rows of one table."""

    origin: Origin
    lines: IntArray
    names: TextArray
    findings: list[Finding]  # of reading

    def __len__(self) -> int:
        return len(self.lines)

    def source(self, row: int) -> str:
        return source_text([self.origin], 0, self.lines[row])

    def sources(self) -> LazyColumn:
        numbers = int_range(len(self))
        return LazyColumn(len(self), lambda rows: [self.source(row) for row in numbers[rows].tolist()])

    def links(self) -> dict[str, Any]:
        """Return the hidden columns that tie a result's rows to these."""
        return {"_origin": np.zeros(len(self), np.int64), "_line": self.lines}


@dataclass(frozen=True)
class Measurements(NamedRows):
    values: FloatArray  # (rows, 1), or (rows, 2) for pairs
    sigma: FloatArray  # NaN where not given
    weight: FloatArray  # relative; NaN where not given
    units: list[Unit]
    enabled: BoolArray


@dataclass(frozen=True)
class PointList(NamedRows):
    places: FloatArray  # (rows, 2); NaN where a point has no position
    height: FloatArray  # in the table's own unit
    sigma: FloatArray  # (rows, 2)
    weight: FloatArray
    enabled: BoolArray
    unit: float  # metres in one unit of the table's east and north
