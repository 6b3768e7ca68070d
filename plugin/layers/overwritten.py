"""Layers of the project that show a file or table which a run writes anew."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Callable

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QCoreApplication, QEvent
from qgis.PyQt.QtWidgets import QApplication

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
        with ExitStack() as stack:
            if _is_any_held(places):
                stack.enter_context(_maps_stopped())
            for layer in _showing(project, places):
                stack.enter_context(_closed(layer))
            if _is_any_held(places):
                # Layers that are gone keep their connections until the event loop turns, and a script has none.
                QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            action()

    may_be_open = places and (_has_layers(project) or _is_any_held(places))
    if not (may_be_open and on_main_thread(closing, progress)):
        action()


def beside_layers(project: QgsProject | None, action: Callable[[], None], progress: Progress = SILENT) -> None:
    """For an action that looks at the project's layers, or opens one of their files as a layer."""
    if not (_has_layers(project) and on_main_thread(action, progress)):
        action()


def reopen(
    project: QgsProject | None, places: Iterable[Destination], then: Callable[[QgsVectorLayer], object] | None = None
) -> None:
    """A layer keeps the fields, count, CRS and geometry type that it found when it was opened."""
    stored = [place for place in places if place.path or place.server]

    def reopening() -> None:
        for layer in _showing(project, stored):
            layer.removeSelection()
            layer.reload()  # also closes the connections that QGIS pools
            if not layer.isEditable():
                _open(layer, layer.source())
            if then:
                then(layer)

    if stored and _has_layers(project):
        on_main_thread(reopening)


def announce_new_features(layer: QgsVectorLayer) -> None:
    layer.updateExtents()
    layer.updatedFields.emit()  # on nothing else do layers that join this one drop the values that they have cached


@contextmanager
def _maps_stopped() -> Iterator[None]:
    """A map holds the files that it is drawing."""
    windows = QApplication.topLevelWidgets()
    maps = [each for window in windows for each in (window, *window.findChildren(QgsMapCanvas))]
    maps = [each for each in maps if isinstance(each, QgsMapCanvas)]
    for each in maps:
        each.stopRendering()
    try:
        yield
    finally:
        for each in maps:
            each.refresh()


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
        _open(layer, source)
        if _stored_crs(layer) == stored_crs:
            layer.setCrs(crs)  # the user may have set another


def _open(layer: QgsVectorLayer, source: str) -> None:
    layer.setDataSource(source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    layer.setCrs(known(layer.crs()))
    announce_new_features(layer)


def _has_layers(project: QgsProject | None) -> bool:
    return project is not None and project.count() > 0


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
