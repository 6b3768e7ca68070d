"""The way of a layer's coordinates into a grid that has another CRS."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from qgis.core import Qgis, QgsCoordinateTransform, QgsCoordinateTransformContext
from qgis.core import QgsCoordinateReferenceSystem as Crs

from ...core.model.arrays import FloatArray, IntArray
from ...core.model.codes import Code
from ...core.model.findings import Finding, Message, NetAdjustError, failure
from ...core.output.shift_findings import Tolerance, shift_finding
from .operations import applied_shifts
from .projection import all_transformed
from .wkb import PackedGeometries

_ROUND_TRIP = 1e-4  # of the grid's unit


class Way:
    """It transforms as QGIS does for the map, maybe far off. Whatever counts must pass `Transformed.findings`."""

    def __init__(self, source: Crs, grid: Crs, context: QgsCoordinateTransformContext, layer_name: str) -> None:
        self.transform = QgsCoordinateTransform(source, grid, context)
        self.layer_name = layer_name

    def into_grid(self, places: FloatArray) -> FloatArray:
        in_grid = all_transformed(self.transform, places)
        if not np.isfinite(in_grid).all():
            raise self._unreachable()
        return in_grid

    def from_grid(self, places: FloatArray) -> FloatArray:
        """A change of datum does not quite undo itself in the plane, so what a round trip misses is added."""
        first = self._back(places)
        own = first + (first - self._back(self.into_grid(first)))
        if not np.allclose(self.into_grid(own), places, 0, _ROUND_TRIP):  # at the edge of a grid file
            raise self._unreachable()
        return own

    def of_geometries(self, before: Sequence[bytes | None], after: Sequence[bytes | None]) -> Transformed:
        """Take the WKB of geometries that went through `transform`."""
        given, in_grid = PackedGeometries(before).places, PackedGeometries(after).places
        if len(given) != len(in_grid):  # what cannot be transformed becomes infinite, and is no place
            raise self._unreachable()
        return Transformed(self, given, in_grid)

    def _back(self, places: FloatArray) -> FloatArray:
        return all_transformed(self.transform, places, Qgis.TransformDirection.Reverse)

    def _unreachable(self) -> NetAdjustError:
        message = Message("The layer cannot be transformed into the points' CRS. Check the CRS of both.")
        return failure(Code.BAD_GEOMETRY, message, source=self.layer_name)


@dataclass(frozen=True)
class Transformed:
    """Places before and after, each as (n, 2)."""

    way: Way
    given: FloatArray
    in_grid: FloatArray
    lines: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))  # the feature of each, for `of_lines`

    def of_lines(self, lines: IntArray) -> Transformed:
        kept = np.isin(self.lines, lines)
        return Transformed(self.way, self.given[kept], self.in_grid[kept], self.lines[kept])

    def findings(self, tolerance: Tolerance) -> list[Finding]:
        """Name each operation that was applied. Raises if one is a mere guess."""
        layer = self.way.layer_name
        shifts = applied_shifts(self.way.transform, self.given, self.in_grid, layer) if len(self.given) else []
        return [shift_finding(shift, tolerance, layer) for shift in shifts]
