"""The vertices of input features that a network needs."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from qgis.core import QgsCsException, QgsFeature, QgsGeometry

from ...core.model.arrays import FloatArray
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .crs import Grid, untransformable
from .source import Source
from .way import Transformed

_NOWHERE = (math.nan,) * 3


class Vertices:
    """Vertices as east, north and height in the grid. Heights are never transformed."""

    def __init__(self, source: Source, grid: Grid) -> None:
        self._source = source
        self._way = grid.way_from(source.crs, source.name)
        self._taken: dict[tuple[int, bool], tuple[float, ...]] = {}  # by feature and whether it is not the first

    def point(self, feature: QgsFeature) -> tuple[float, ...]:
        geometry = feature.geometry()
        if geometry.isEmpty():
            return _NOWHERE
        if geometry.constGet().nCoordinates() > 1:
            message = Message("The feature has several points. Give each point a feature of its own.")
            raise failure(Code.BAD_GEOMETRY, message, source=self._name(feature))
        return self._vertex(feature, geometry, 0)

    def ends(self, feature: QgsFeature) -> list[tuple[float, ...]]:
        geometry = feature.geometry()
        if geometry.isEmpty():
            return [_NOWHERE, _NOWHERE]
        return [self._vertex(feature, geometry, index) for index in (0, geometry.constGet().nCoordinates() - 1)]

    def transformed(self, first: Sequence[int], last: Sequence[int] = ()) -> Transformed | None:
        """Return what became of the first vertices of some features and the last of others. None if nothing did."""
        if self._way is None:
            return None
        wanted = [*((each, False) for each in first), *((each, True) for each in last)]
        keys = [key for key in wanted if key in self._taken]
        places: FloatArray = np.reshape([self._taken[key] for key in keys], (-1, 4))
        return Transformed(self._way, places[:, :2], places[:, 2:], np.array([key[0] for key in keys], np.int64))

    def _vertex(self, feature: QgsFeature, geometry: QgsGeometry, index: int) -> tuple[float, ...]:
        vertex = geometry.vertexAt(index)
        if self._way is None:
            return vertex.x(), vertex.y(), vertex.z()
        try:
            place = self._way.transform.transform(vertex.x(), vertex.y())
        except QgsCsException:
            raise untransformable(self._name(feature)) from None
        self._taken[feature.id(), index > 0] = vertex.x(), vertex.y(), place.x(), place.y()
        return place.x(), place.y(), vertex.z()

    def _name(self, feature: QgsFeature) -> str:
        return f"{self._source.name}, {self._source.counted_in} {feature.id()}"
