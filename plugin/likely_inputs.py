"""Which of a project's layers the user most likely wants to adjust."""

from __future__ import annotations

from qgis.core import QgsProject, QgsVectorLayer

from ..core.formats.tables import RawTable, holds_observations
from ..core.formats.tables.mapping import match_columns
from ..core.formats.tables.vocabulary import POINT_COLUMNS
from .layers.presentation import RUN


def likely_inputs(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """Return the topmost layers whose fields fit, leaving out results."""
    found: dict[str, QgsVectorLayer] = {}
    for node in project.layerTreeRoot().findLayers():
        layer = node.layer()
        if not isinstance(layer, QgsVectorLayer) or layer.customProperty(RUN):
            continue
        names = layer.fields().names()
        if holds_observations(RawTable(layer.name(), names, [[] for _ in names], [])):
            found.setdefault("OBSERVATIONS", layer)
        elif {"id", "role"} <= match_columns(names, {}, POINT_COLUMNS, {}).keys():
            found.setdefault("POINTS", layer)
    return found
