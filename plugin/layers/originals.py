"""A layer whose vertices are to be moved: its features, and their way into the points' grid and back."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields, QgsMapLayer, QgsReadWriteContext, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument

from ...core.model.arrays import FloatArray
from ...core.model.codes import Code
from ...core.model.findings import Finding, Message, failure
from ...core.model.progress import Progress
from ...core.output.shift_findings import Tolerance
from ..compat import plain_value
from .crs import Grid
from .geometry import Wkb
from .source import Source
from .way import Transformed
from .wkb import PackedGeometries

_REPORT_EVERY = 5000
_Category = QgsMapLayer.StyleCategory
LOOK = (
    _Category.Symbology
    | _Category.Labeling
    | _Category.Rendering
    | _Category.Diagrams
    | _Category.Fields
    | _Category.Forms
    | _Category.MapTips
    | _Category.Actions
    | _Category.AttributeTable
)

Between = Mapping[int, tuple[FloatArray, FloatArray]]


class Original:
    """Make it in `open_inputs`. After `read`, which may run in the background, it has the features."""

    def __init__(self, source: Source, layer: QgsVectorLayer | None, grid: Grid) -> None:
        if layer is None or not layer.isSpatial():
            message = Message("This table has no geometry to move. Choose a layer of points, lines or polygons.")
            raise failure(Code.BAD_GEOMETRY, message, source=source.name)
        self.source, self.wkb_type = source, layer.wkbType()
        self._way = grid.way_from(source.crs, source.name)
        fields = source.fields
        # A virtual field, such as an area, comes back with the style, and so stays right.
        virtual = QgsFields.FieldOrigin.OriginExpression
        self.stored = [index for index in range(len(fields)) if fields.fieldOrigin(index) != virtual]
        self._naming = fields.lookupField(layer.displayField())
        self._display, self._style = layer.displayExpression(), QDomDocument()
        layer.exportNamedStyle(self._style, QgsReadWriteContext(), LOOK)

    def read(self, progress: Progress) -> None:
        self.features: list[QgsFeature] = []
        for done, feature in enumerate(self.source.features(QgsFeatureRequest())):
            if done % _REPORT_EVERY == 0:
                progress(done / max(self.source.count, done + 1))
            self.features.append(feature)
        self.features.sort(key=QgsFeature.id)  # a selection comes in any order
        self.packed = PackedGeometries([bytes(feature.geometry().asWkb()) for feature in self.features])
        self.in_grid = self._way.into_grid(self.packed.places) if self._way else self.packed.places

    def shift_findings(self, points: FloatArray, reach: float, tolerance: Tolerance) -> list[Finding]:
        """Tell how the vertices were transformed that may move with the points. Raises if that was not sound."""
        if self._way is None:
            return []
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        near = ((low <= self.in_grid) & (self.in_grid <= high)).all(axis=1)
        counting = near if near.any() else slice(None)
        return Transformed(self._way, self.packed.places[counting], self.in_grid[counting]).findings(tolerance)

    def name_of(self, row: int) -> str | None:
        name = plain_value(self.features[row][self._naming]) if self._naming >= 0 else None
        return None if name is None else str(name)

    def source_of(self, row: int) -> str:
        return f"{self.source.name}, {self.source.counted_in} {self.features[row].id()}"

    def geometries_at(self, places: FloatArray, between: Between) -> list[Wkb]:
        """Take places in the grid, and return the geometries in the layer's own CRS."""
        moved = (places != self.in_grid).any(axis=1)
        own = self.packed.places.copy()
        own[moved] = self._from_grid(places[moved])
        return self.packed.at(
            own, {vertex: (shares, self._from_grid(new)) for vertex, (shares, new) in between.items()}
        )

    def style_copy(self, layer: QgsVectorLayer) -> None:
        layer.importNamedStyle(self._style, LOOK)
        layer.setDisplayExpression(self._display)

    def _from_grid(self, places: FloatArray) -> FloatArray:
        return self._way.from_grid(places) if self._way else places
