"""Features into what a sink parameter names: a temporary layer, a table on a server, or the draft of a file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsWkbTypes,
)

from .companions import CONTAINERS
from .crs import crs_to_store
from .database import ServerTable
from .datasets import count_rows
from .destination import Destination, text_of
from .overwritten import beside_layers
from .presentation import Loaded, Presentation
from .safekeeping import Safekeeping
from .written import Contents, file_made, fill, name_for_qgis, not_written, require_count, require_rows, room_checked

_OPTIONS = {".fgb": ["SPATIAL_INDEX=NO"]}  # with an index, FlatGeobuf drops the rows without geometry


class Sinks:
    def __init__(
        self, algorithm: QgsProcessingAlgorithm, context: QgsProcessingContext, safekeeping: Safekeeping
    ) -> None:
        self._algorithm, self._context, self._safekeeping = algorithm, context, safekeeping
        self.places: dict[str, Destination] = {}  # of each layer that was opened, by its id

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        try:
            with self._safekeeping.all_or_nothing():
                yield
        except BaseException:
            for layer_id in self.places:
                self._load_as(layer_id, None)
            raise

    def write(self, name: str, value: Any, contents: Contents) -> str:
        """Return the id that the layer has once it is in place."""
        place = Destination.of_parameter(value, self._context)
        if place.is_stored:
            return self._write_draft(name, value, place, contents)
        if place.server and not place.appends:
            return self._write_on_server(name, value, place.server, contents)
        layer_id, count = self._fill(name, value, place, contents)
        if place.server:
            place.server.require_rows(count, str(place.server))
        elif place.is_virtual and "/vsistdout" not in place.spelling:
            require_rows(layer_id.partition("|")[0], place.table, count, place.file)
        elif (layer := self._context.temporaryLayerStore().mapLayer(layer_id)) is not None:
            require_count(layer.featureCount(), count, layer.name())
        return layer_id

    def present(
        self, layer_id: str, presentation: Presentation, context: QgsProcessingContext, loaded: Loaded | None = None
    ) -> None:
        """Storing a style opens the file as a layer, and in a model that happens in the background."""
        place = self.places[layer_id]
        has_style_file = place.is_stored and place.suffix not in CONTAINERS
        is_taken = has_style_file and self._safekeeping.belongs_to_input(place.file.with_suffix(".qml"))
        project = context.project() if place.path else None
        beside_layers(project, partial(presentation.attach, layer_id, context, loaded, not is_taken))

    def _write_draft(self, name: str, value: Any, place: Destination, contents: Contents) -> str:
        draft = self._safekeeping.draft_of(place)
        before = count_rows(draft, place.table) if place.appends and draft.exists() else 0
        with room_checked(draft, place.file):
            draft_id, count = self._fill(name, self._redirected(value, place, draft), place, contents)
        source, store = draft_id, self._context.temporaryLayerStore()
        if store.mapLayer(draft_id) is not None:  # to append to a table, QGIS opens it as a layer
            source = store.mapLayer(draft_id).source()
            store.removeMapLayer(draft_id)
        file, bar, rest = source.partition("|")
        made = file_made(file)
        require_rows(made, rest.removeprefix("layername="), before + count, place.file)
        final = place.spelling if made.name == draft.name else str(place.file.with_name(made.name))
        return self._renamed(draft_id, final + bar + rest)

    def _write_on_server(self, name: str, value: Any, table: ServerTable, contents: Contents) -> str:
        draft, text = self._safekeeping.on_servers.add(table), text_of(value, self._context)
        definition = _with_sink(value, text.replace(table.uri, draft.uri))
        draft_id, count = self._fill(name, definition, Destination(server=table), contents)
        draft.require_rows(count, str(table))
        return self._renamed(draft_id, text)

    def _renamed(self, draft_id: str, layer_id: str) -> str:
        self._load_as(draft_id, layer_id)
        self.places[layer_id] = self.places.pop(draft_id)
        return layer_id

    def _fill(self, name: str, value: Any, place: Destination, contents: Contents) -> tuple[str, int]:
        source = str(place.server or place.path or self._algorithm.parameterDefinition(name).description())
        wkb_type = QgsWkbTypes.Type.NoGeometry if place.suffix == ".dbf" else contents.wkb_type
        fields, crs = place.fitted(contents.fields), crs_to_store(contents.crs, place.suffix)
        try:
            sink, layer_id = self._algorithm.parameterAsSink(
                {name: value}, name, self._context, fields, wkb_type, crs, layerOptions=_OPTIONS.get(place.suffix, [])
            )
        except QgsProcessingException as error:
            if not place.is_stored:
                raise
            raise not_written(str(error).partition(": ")[2].strip(". \n"), source) from None
        self.places[layer_id] = place
        try:
            count = fill(sink, contents.batches, source)
        finally:
            del sink  # closes the file, also while a traceback holds this frame
        return str(layer_id), count

    def _redirected(self, value: Any, place: Destination, draft: Path) -> QgsProcessingOutputLayerDefinition:
        file, text = name_for_qgis(draft), text_of(value, self._context)
        if text.startswith("ogr:") or "|layername=" in text:
            file = table_uri(file, place.table, text)
        definition = _with_sink(value, file)
        options = dict(definition.createOptions)
        # Windows' own encoding turns the letters that it lacks into question marks.
        if str(options.get("fileEncoding") or "system").lower() == "system" and not place.appends:
            definition.createOptions = {**options, "fileEncoding": "UTF-8"}
        return definition

    def _load_as(self, layer_id: str, new_id: str | None) -> None:
        """Change what Processing loads into the project afterwards. None is nothing."""
        to_load = self._context.layersToLoadOnCompletion()
        if layer_id in to_load:
            details = to_load.pop(layer_id)
            self._context.setLayersToLoadOnCompletion({**to_load, new_id: details} if new_id else to_load)


def _with_sink(value: Any, sink: str) -> QgsProcessingOutputLayerDefinition:
    """Return the value of a sink parameter with another place, and the rest as it was."""
    is_definition = isinstance(value, QgsProcessingOutputLayerDefinition)
    definition = QgsProcessingOutputLayerDefinition(value if is_definition else "")
    definition.sink = QgsProperty.fromValue(sink)
    return definition


def table_uri(file: str, table: str, like: str = "") -> str:
    """Return how Processing names a table in a file. `like` is such a text, whose geometry column is kept."""
    uri = QgsDataSourceUri(like.removeprefix("ogr:") if like.startswith("ogr:") else "")
    uri.setDatabase(file)
    uri.setDataSource("", table, uri.geometryColumn() or "geom")
    return f"ogr:{uri.uri()}"
