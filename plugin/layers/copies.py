"""Writes layers again with other geometries, keeping their fields, CRS and style."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.progress import Progress
from ...core.model.table import CHUNK
from ..compat import stored_attributes
from ..translation import tr
from .attributes import PREFIX
from .destination import Destination
from .geometry import Wkb
from .originals import Original
from .presentation import RANK, RUN, Presentation
from .sinks import Sinks, table_uri
from .written import Contents

HOLD_ARCS = ("", ".gpkg", ".gml", ".fgb", ".gdb")  # the first is memory, or a database server
HOLD_MEASURES = (*HOLD_ARCS[:2], ".fgb", ".gdb", ".shp", ".sqlite")
BELOW = 10  # the rank of the first copy, under the outputs that describe it


class _AsTheOriginal(Presentation):
    def apply(self, layer: QgsVectorLayer) -> None:
        """The style is the user's, so nothing in it is rewritten for a local grid."""
        if self.style:
            self.style(layer)
        layer.setCrs(self.crs)
        layer.setCustomProperty(RUN, self.run)
        layer.setCustomProperty(RANK, self.rank)


class Copies:
    def __init__(self, context: QgsProcessingContext, run: str, sinks: Sinks) -> None:
        self._context, self._run, self._sinks = context, run, sinks
        self._presentations: dict[str, Presentation] = {}
        self._tables: set[str] = set()

    def write(self, original: Original, geometries: Sequence[Wkb], value: Any, progress: Progress) -> str:
        """`value` is that of a sink parameter. Return the id of the copy."""
        _refuse_losses(original, Destination.of_parameter(value, self._context))
        fields, crs = _fields(original), original.source.crs
        batches = _batches(original, geometries, fields, progress)
        layer_id = self._sinks.write("OUTPUT", value, Contents(fields, original.wkb_type, crs, batches))
        self._presentations[layer_id] = _AsTheOriginal(
            original.style_copy, (), crs, self._run, BELOW + len(self._presentations)
        )
        if self._context.willLoadLayerOnCompletion(layer_id):
            details = self._context.layerToLoadOnCompletionDetails(layer_id)
            details.name, details.forceName = _title(original), True
        return layer_id

    def write_into(
        self, original: Original, geometries: Sequence[Wkb], file: Path, load: bool, progress: Progress
    ) -> str:
        """Write a table of a GeoPackage, under the layer's name."""
        stem = re.sub(r"^(?=gpkg|sqlite_|layer_styles$|$)", "moved_", re.sub(r"\W+", "_", original.source.name).lower())
        table = next(name for name in (stem, *(f"{stem}_{n}" for n in range(2, 1000))) if name not in self._tables)
        self._tables.add(table)
        project = self._context.project() if load else None
        value = QgsProcessingOutputLayerDefinition(table_uri(file.as_posix(), table), project)
        layer_id = self.write(original, geometries, value, progress)
        if self._context.willLoadLayerOnCompletion(layer_id):
            self._context.layerToLoadOnCompletionDetails(layer_id).outputName = "MOVED_LAYERS"
        return layer_id

    def present(self, context: QgsProcessingContext) -> None:
        for layer_id, presentation in self._presentations.items():
            self._sinks.present(layer_id, presentation, context)


def _title(original: Original) -> str:
    return tr(Message("{layer} (moved)", layer=original.source.name))


def _refuse_losses(original: Original, place: Destination) -> None:
    if place.suffix not in HOLD_ARCS and original.packed.segments()[1].any():
        message = Message("This format cannot hold the arcs of the layer. Save the copy to a GeoPackage.")
        raise failure(Code.NOT_HELD, message, source=original.source.name)
    if place.suffix not in HOLD_MEASURES and QgsWkbTypes.hasM(original.wkb_type):
        message = Message("This format cannot hold the M values of the layer. Save the copy to a GeoPackage.")
        raise failure(Code.NOT_HELD, message, source=original.source.name)


def _fields(original: Original) -> QgsFields:
    """A GeoPackage takes a field fid for its key, so one that could not serve as such gets another name."""
    fields, given = QgsFields(), original.source.fields
    for index in original.stored:
        field = QgsField(given.at(index))
        name = field.name()
        if name.lower() == "geom" or (name.lower() == "fid" and not _is_key(original, index)):
            while given.lookupField(name) >= 0:
                name = PREFIX + name
            field.setName(name)
        fields.append(field)
    return fields


def _is_key(original: Original, index: int) -> bool:
    values = [feature[index] for feature in original.features]
    return all(type(value) is int and value >= 0 for value in values) and len(set(values)) == len(values)


def _batches(
    original: Original, geometries: Sequence[Wkb], fields: QgsFields, progress: Progress
) -> Iterator[list[QgsFeature]]:
    for start in range(0, len(geometries), CHUNK):
        progress(start / len(geometries))
        pairs = zip(original.features[start : start + CHUNK], geometries[start : start + CHUNK])
        yield [_copy(feature, wkb, fields, original.stored) for feature, wkb in pairs]


def _copy(feature: QgsFeature, wkb: Wkb, fields: QgsFields, stored: list[int]) -> QgsFeature:
    copy = QgsFeature(feature)
    if len(stored) < feature.fields().count() or feature.id() < 0:
        copy, values = QgsFeature(fields), stored_attributes(feature)
        copy.setAttributes([values[index] for index in stored])
    if wkb:
        geometry = QgsGeometry()
        geometry.fromWkb(wkb)
        copy.setGeometry(geometry)
    return copy
