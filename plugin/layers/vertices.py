"""The vertices of input features that a network needs."""

from __future__ import annotations

import math

from qgis.core import QgsCsException, QgsFeature, QgsGeometry

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .crs import Grid, untransformable
from .source import Source

_NOWHERE = (math.nan,) * 3


class Vertices:
    """Vertices as east, north and height in the grid. Heights are never transformed."""

    def __init__(self, source: Source, grid: Grid) -> None:
        self._source = source
        self._transform = grid.way_from(source.crs, source.name)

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

    def _vertex(self, feature: QgsFeature, geometry: QgsGeometry, index: int) -> tuple[float, ...]:
        vertex = geometry.vertexAt(index)
        try:
            place = self._transform.transform(vertex.x(), vertex.y()) if self._transform else vertex
        except QgsCsException:
            raise untransformable(self._name(feature)) from None
        return place.x(), place.y(), vertex.z()

    def _name(self, feature: QgsFeature) -> str:
        return f"{self._source.name}, {self._source.counted_in} {feature.id()}"
