"""Layers of the project that show a file or table which a run writes anew."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Callable

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent

from ...core.formats.writers.access import is_held
from ...core.formats.writers.drafts import wait_until_free
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.progress import SILENT, Progress
from ..main_thread import on_main_thread
from .companions import written_files
from .crs import Crs, known
from .destination import Destination
from .table_drafts import is_container, require_unlocked


def refuse_edited(project: QgsProject | None, places: Iterable[Destination]) -> None:
    """Unsaved edits would afterwards be saved to other features and fields."""
    for layer in _showing(project, places):
        if layer.isEditable():
            message = Message("The layer “{name}” is being edited. Stop editing it, and try again.", name=layer.name())
            raise failure(Code.OUTPUT_OVERWRITES, message)


def refuse_held(project: QgsProject | None, places: Iterable[Destination]) -> None:
    """Stop if another program holds an output. Only when the project's layers have let go does that show."""
    for place in (each for each in places if each.is_stored):
        if place.table and is_container(place.file):
            require_unlocked(place.file)
        elif _is_any_held([place]):
            with_layers_closed(project, [Destination(place.file)], partial(wait_until_free, written_files(place.file)))


def with_layers_closed(
    project: QgsProject | None, places: Sequence[Destination], action: Callable[[], None], progress: Progress = SILENT
) -> None:
    """Windows does not replace a file that a layer has open. The user never sees the layers closed."""

    def closing() -> None:
        refuse_edited(project, places)
        with ExitStack() as layers:
            for layer in _showing(project, places):
                layers.enter_context(_closed(layer))
            if _is_any_held(places):
                # Layers that are gone keep their connections until the event loop turns, and a script has none.
                QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            action()

    is_open = _showing(project, places) or _is_any_held(places)
    if not (is_open and on_main_thread(closing, progress)):
        action()


def beside_layers(project: QgsProject | None, place: Destination, action: Callable[[], None]) -> None:
    """For an action that opens a file as a layer. If the project has layers of that file, only the main thread may."""
    if not (_showing(project, [Destination(place.path)]) and on_main_thread(action)):
        action()


def reopen(project: QgsProject | None, places: Iterable[Destination]) -> None:
    """A layer keeps the fields, count, CRS and geometry type that it found when it was opened."""
    places = list(places)

    def reopening() -> None:
        for layer in _showing(project, places):
            layer.removeSelection()
            layer.reload()  # also closes the connections that QGIS pools
            if not layer.isEditable():
                _open(layer, layer.source(), layer.crs(), _stored_crs(layer))

    if _showing(project, places):
        on_main_thread(reopening)


@contextmanager
def _closed(layer: QgsVectorLayer) -> Iterator[None]:
    source, crs, stored_crs = layer.source(), layer.crs(), _stored_crs(layer)
    layer.removeSelection()
    was_blocked = layer.blockSignals(True)
    layer.reload()  # closes the connections that QGIS pools
    layer.setDataSource("", layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    layer.blockSignals(was_blocked)
    try:
        yield
    finally:
        _open(layer, source, crs, stored_crs)


def _open(layer: QgsVectorLayer, source: str, crs: Crs, stored_crs: Crs) -> None:
    """The layer keeps the CRS that the user gave it, unless its file has another now."""
    layer.setDataSource(source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    if layer.isSpatial():
        layer.setCrs(crs if _stored_crs(layer) == stored_crs else known(layer.crs()))
    layer.updateExtents()


def _is_any_held(places: Iterable[Destination]) -> bool:
    return any(is_held(file) for place in places for file in written_files(place.file))


def _stored_crs(layer: QgsVectorLayer) -> Crs:
    return layer.dataProvider().crs() if layer.isValid() else Crs()


def _showing(project: QgsProject | None, places: Iterable[Destination]) -> list[QgsVectorLayer]:
    stored = [place for place in places if place.path or place.server]
    if project is None or not stored:
        return []
    layers = (layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer))
    return [layer for layer in layers if any(place.is_shown_by(layer) for place in stored)]
