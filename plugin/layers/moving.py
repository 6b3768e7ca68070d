"""A copy of a layer with every vertex moved. Arcs, parts, Z, M and attributes stay as they are."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsCsException, QgsFeatureRequest, QgsVectorLayer

from ...core.model.arrays import FloatArray, int_range
from ...core.model.codes import Code
from ...core.model.findings import Finding, Message, failure
from ...core.model.progress import Progress
from ...core.model.table import Table, text_column
from ...core.output.shift_findings import Tolerance
from ..compat import stored_attributes
from .attributes import Attributes, CarriedAttributes
from .crs import Grid, untransformable
from .geometry import Shapes, Wkb
from .source import Source
from .wkb import PackedGeometries
from .write import Output

Move = Callable[[FloatArray], FloatArray]  # x and y, as (vertices, 2)

_REPORT_EVERY = 5000


class MovableLayer:
    """Make it in `open_inputs`; `output` may then run in the background."""

    def __init__(self, source: Source, layer: QgsVectorLayer | None, grid: Grid) -> None:
        """The geometry is brought into `grid` before it is moved."""
        if layer is None or not layer.isSpatial():
            message = Message("This table has no geometry to move. Choose a layer of points, lines or polygons.")
            raise failure(Code.BAD_GEOMETRY, message, source=source.name)
        self._source, self._wkb_type = source, layer.wkbType()
        self._way = grid.way_from(source.crs, source.name)
        self._renderer = layer.renderer().clone() if layer.renderer() else None

    def output(self, name: str, move: Move, tolerance: Tolerance, progress: Progress) -> tuple[Output, list[Finding]]:
        """The findings tell how the layer was brought into the grid."""
        ids, rows, before, geometries = [], [], [], []
        for done, feature in enumerate(self._source.features(QgsFeatureRequest())):
            if done % _REPORT_EVERY == 0:
                progress(done / max(self._source.count, done + 1))
            ids.append(feature.id())
            rows.append(stored_attributes(feature))
            if self._way:
                before.append(bytes(feature.geometry().asWkb()))
            geometries.append(self._wkb(feature))
        findings = self._way.of_geometries(before, geometries).findings(tolerance) if self._way else []
        fields, lines = list(self._source.fields), int_range(len(ids))
        attributes = Attributes(fields, list(zip(*rows)) or [() for _ in fields], lines)
        table = Table({"_origin": np.zeros(len(ids), np.int64), "_line": lines, "_wkb": text_column(geometries)})
        table = table.take(np.argsort(ids))  # a selection comes in any order
        if not fields:  # most formats need one
            table = table.with_columns({"feature": np.sort(np.array(ids, np.int64))})
        shapes = Shapes(self._wkb_type, lambda chunk: moved_wkb(chunk["_wkb"], move))
        style = partial(_like_the_original, self._renderer) if self._renderer else None
        return Output(name, table, shapes, style, CarriedAttributes({0: attributes})), findings

    def _wkb(self, feature: Any) -> Wkb:
        geometry = feature.geometry()
        if geometry.isNull():
            return None
        try:
            if self._way:
                geometry.transform(self._way.transform)
        except QgsCsException:
            raise untransformable(f"{self._source.name}, feature {feature.id()}") from None
        return bytes(geometry.asWkb())


def moved_wkb(geometries: Sequence[Wkb], move: Move) -> list[Wkb]:
    """Move the vertices of all geometries in one call."""
    packed = PackedGeometries(geometries)
    return packed.at(move(packed.places)) if len(packed.places) else list(geometries)


def _like_the_original(renderer: Any, layer: QgsVectorLayer) -> None:
    layer.setRenderer(renderer.clone())
