"""Layers of the project that show a file or table which a run writes anew."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QThread

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .crs import known
from .destination import Destination


def refuse_edited(project: QgsProject | None, places: Iterable[Destination]) -> None:
    """Unsaved edits would afterwards be saved to other features and fields."""
    for layer in _showing(project, places):
        if layer.isEditable():
            message = Message("The layer “{name}” is being edited. Stop editing it, and try again.", name=layer.name())
            raise failure(Code.OUTPUT_OVERWRITES, message)


def reopen(project: QgsProject | None, places: Iterable[Destination]) -> None:
    """A layer keeps the fields, count, CRS and geometry type that it found when it was opened."""
    if project is None or project.thread() != QThread.currentThread():  # as in a model's steps
        return
    for layer in _showing(project, places):
        is_local = layer.isSpatial() and not layer.crs().isValid()
        layer.removeSelection()
        layer.reload()  # also closes the connections that QGIS pools
        if not layer.isEditable():
            layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
        if is_local:
            layer.setCrs(known(layer.crs()))
        layer.updateExtents()


def _showing(project: QgsProject | None, places: Iterable[Destination]) -> list[QgsVectorLayer]:
    stored = [place for place in places if place.path or place.server]
    if project is None or not stored:
        return []
    layers = [layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer)]
    pairs = zip(layers, map(Destination.of_layer, layers))
    return [layer for layer, shown in pairs if any(place.overwrites(shown) for place in stored)]
