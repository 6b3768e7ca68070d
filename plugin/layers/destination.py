"""Where an output goes, and what must not be overwritten by it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsField,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...core.formats.writers.access import is_same_file, is_stream, require_writable
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ..compat import is_null, is_text
from .companions import CONTAINERS, beside, read_files, written_files
from .database import ServerTable
from .datasets import table_at

SHAPEFILE_NAME_LIMIT = 10
SHAPEFILE_TEXT_LIMIT = 254
HOLD_TABLES = (*CONTAINERS, ".gdb", ".xlsx", ".ods")
TEMPORARY = "TEMPORARY_OUTPUT"


@dataclass(frozen=True)
class Destination:
    """A whole file, a `table` within one, a table on a `server`, or none of them (memory)."""

    path: Path | None = None
    table: str = ""
    appends: bool = False
    server: ServerTable | None = None
    spelling: str = field(default="", compare=False)  # of the path, as the user gave it
    feeders: tuple[Destination, ...] = field(default=(), compare=False)  # of an input, through joins or a query

    @classmethod
    def of_parameter(cls, value: Any, context: QgsProcessingContext) -> Destination:
        """For a layer. Its file gets the ending that QGIS would add."""
        text = text_of(value, context)
        appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
        if text.startswith("ogr:"):
            uri = QgsDataSourceUri(text[len("ogr:") :])
            file, table = uri.database(), uri.table()
        elif not text or text == TEMPORARY or re.match(r"\w{2,}:", text):
            return cls(appends=appends, server=ServerTable.of_output(text))
        else:
            file, _, table = text.partition("|layername=")
        if not Path(file).suffix:
            file += f".{context.preferredVectorFormat()}"
        elif not QgsVectorFileWriter.driverForExtension(Path(file).suffix):
            file += ".gpkg"
        path = Path(file).resolve()
        if appends and not table and path.suffix.lower() == ".gpkg":
            table = table_at(path, 0)
        return cls(path, table, appends, spelling=file)

    @classmethod
    def of_file(cls, name: str | Path, default_ending: str = "") -> Destination:
        """For a report or another file that is no layer."""
        if name == TEMPORARY:
            return cls()
        spelling = f"{name}.{default_ending}" if default_ending and not Path(name).suffix else str(name)
        return cls(Path(spelling).resolve(), spelling=spelling)

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer) -> Destination:
        place = cls._named_by(layer)
        if place.path and not place.table and layer.isValid() and layer.storageType() == "GPKG":
            return cls(place.path, table_at(place.path, int(_parts(layer).get("layerId") or 0)))
        return place

    @classmethod
    def _named_by(cls, layer: QgsVectorLayer) -> Destination:
        parts = _parts(layer)
        if not parts.get("path"):
            return cls(server=ServerTable.of_layer(layer))
        # Following the links of a layer that is unavailable could wait for a server.
        path = Path(os.path.realpath(parts["path"])) if layer.isValid() else Path(parts["path"]).absolute()
        return cls(path, str(parts.get("layerName") or ""))

    @property
    def file(self) -> Path:
        if self.path is None:
            raise ValueError("not a file")
        return self.path

    @property
    def is_virtual(self) -> bool:
        """Whether it is one of GDAL's virtual files."""
        return self.path is not None and self.path.as_posix().startswith("/vsi", len(self.path.drive))

    @property
    def is_stored(self) -> bool:
        """Whether it is a file on a disk, which can be replaced."""
        return self.path is not None and not self.is_virtual and not is_stream(self.path)

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    @property
    def name_limit(self) -> int | None:
        return SHAPEFILE_NAME_LIMIT if self.suffix in (".shp", ".dbf") else None

    def read_files(self) -> list[Path]:
        return read_files(self.file, self.table) if self.is_stored else []

    def overwrites(self, other: Destination) -> bool:
        """`other` is an input, or what a layer shows."""
        if self.server and other.server:
            return self.server.may_be(other.server)
        if self.path is None or other.path is None:
            return False
        if self.path == other.path or is_same_file(self.path, other.path):
            return self._shares_table(other)
        existing = [file for file in written_files(self.path) if os.access(file, os.F_OK)]
        return bool(existing) and any(is_same_file(*pair) for pair in product(existing, other.read_files()))

    def collides_with(self, other: Destination) -> bool:
        """`other` is an output too. Neither need exist yet, and most disks take upper and lower case for the same."""
        if self.path is None or other.path is None:
            return self.overwrites(other)
        if str(self.path).lower() == str(other.path).lower():
            return self.path != other.path or self._shares_table(other)
        own, theirs = ({str(file).lower() for file in written_files(path)} for path in (self.path, other.path))
        return bool(own & theirs)

    def is_shown_by(self, layer: QgsVectorLayer) -> bool:
        """No file is opened for a layer that lies elsewhere: it may be zipped, gone or far away."""
        named = Destination._named_by(layer)
        if self.path and named.path and self.path.parent not in (named.path.parent, named.path):
            return False
        return self.overwrites(named) and (not self.table or self.overwrites(Destination.of_layer(layer)))

    def _shares_table(self, other: Destination) -> bool:
        if not self.table or not other.table or self.suffix not in HOLD_TABLES:
            return True
        return self.table.lower() == other.table.lower()

    def fitted(self, fields: QgsFields) -> QgsFields:
        """QGIS asks a Shapefile for wider texts than it can hold, which gives a warning for each field."""
        fitted = QgsFields()
        for column in map(QgsField, fields):
            if self.name_limit and is_text(column) and not 0 < column.length() <= SHAPEFILE_TEXT_LIMIT:
                column.setLength(SHAPEFILE_TEXT_LIMIT)
            fitted.append(column)
        return fitted

    def require_writable(self, makes_folders: bool) -> None:
        """Stop before the work, rather than after it."""
        if not self.is_stored:
            return
        require_writable(self.file, makes_folders, may_be_folder=self.suffix == ".gdb")
        for companion in filter(Path.exists, written_files(self.file)[1:]):
            require_writable(companion)
        if self.suffix == ".dbf" and any(map(Path.exists, beside(self.file, [".shp"]))):
            message = Message("This file holds the attributes of the Shapefile beside it. Choose another name.")
            raise failure(Code.OUTPUT_OVERWRITES, message, source=str(self.path))


def text_of(value: Any, context: QgsProcessingContext) -> str:
    """Return what an output parameter names. For a blank cell, batch mode passes a definition that names nothing."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    return "" if is_null(value) or not value or not str(value).strip() else str(value)


def _parts(layer: QgsVectorLayer) -> dict[str, Any]:
    return dict(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()))


def refuse_overwriting(outputs: Mapping[str, Destination], inputs: Iterable[Destination]) -> None:
    """Stop if an output, keyed by its title, would replace an input or another output."""
    given = list(inputs)
    earlier: list[Destination] = []
    for title, output in outputs.items():
        if any(map(output.overwrites, given)):
            message = Message("“{output}” would overwrite an input. Choose another file or table.", output=title)
            raise failure(Code.OUTPUT_OVERWRITES, message, source=str(output.server or output.path))
        if any(map(output.collides_with, earlier)):
            message = Message(
                "“{output}” would overwrite another output. Give each its own file, or its own table with "
                "“Save to GeoPackage”.",
                output=title,
            )
            raise failure(Code.OUTPUT_OVERWRITES, message, source=str(output.server or output.path))
        earlier.append(output)
