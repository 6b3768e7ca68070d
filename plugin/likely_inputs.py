"""Which of a project's layers the user most likely wants to work on."""

from __future__ import annotations

from qgis.core import QgsProject, QgsVectorLayer, QgsWkbTypes

from ..core.formats.tables import RawTable, holds_observations
from ..core.formats.tables.mapping import match_columns
from ..core.formats.tables.vocabulary import POINT_COLUMNS
from .layers.presentation import RUN

_ADJUSTED = {"id", "role", "d_east", "d_north", "ell_a"}
_IMPORTED = ({"id", "role", "height", "source"}, {"type", "value", "enabled"})
_JUDGED = {"status", "in_role"}  # results carry the fields of an import too


def likely_inputs(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """Return the topmost layers whose fields fit. Of NetAdjust's own layers, only imported ones count."""
    found: dict[str, QgsVectorLayer] = {}
    for layer in _from_the_top(project):
        names = layer.fields().names()
        imported = any(fields <= set(names) for fields in _IMPORTED) and _JUDGED.isdisjoint(names)
        if layer.customProperty(RUN) and not imported:
            continue
        if holds_observations(RawTable(layer.name(), names, [[] for _ in names], [])):
            found.setdefault("OBSERVATIONS", layer)
        elif {"id", "role"} <= match_columns(names, {}, POINT_COLUMNS, {}).keys():
            found.setdefault("POINTS", layer)
    return found


def likely_to_move(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """Return the topmost adjusted points, and the user's topmost polygons."""
    found: dict[str, QgsVectorLayer] = {}
    for layer in _from_the_top(project):
        if set(layer.fields().names()) >= _ADJUSTED:
            found.setdefault("ADJUSTED_POINTS", layer)
        elif layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry and not layer.customProperty(RUN):
            found.setdefault("INPUT", layer)
    return found


def _from_the_top(project: QgsProject) -> list[QgsVectorLayer]:
    layers = (node.layer() for node in project.layerTreeRoot().findLayers())
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer)]
