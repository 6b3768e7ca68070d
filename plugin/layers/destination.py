"""Where an output goes, and what must not be overwritten by it."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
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
    QgsVectorLayer,
)

from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from ..compat import is_text
from .database import ServerTable

SHAPEFILE_NAME_LIMIT = 10
SHAPEFILE_TEXT_LIMIT = 254


@dataclass(frozen=True)
class Destination:
    """A whole file, a `table` within one, a table on a `server`, or none of them (memory)."""

    path: Path | None = None
    table: str = ""
    appends: bool = False
    server: ServerTable | None = None

    @classmethod
    def of_parameter(cls, value: Any, context: QgsProcessingContext) -> Destination:
        appends = False
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, appends = value.sink, value.useRemapping()
        text = value.valueAsString(context.expressionContext())[0] if isinstance(value, QgsProperty) else str(value)
        if text.startswith("ogr:"):
            uri = QgsDataSourceUri(text[len("ogr:") :])
            return cls(Path(uri.database()).resolve(), uri.table(), appends)
        if not text or text == "TEMPORARY_OUTPUT" or re.match(r"\w{2,}:", text):
            return cls(appends=appends, server=ServerTable.of_output(text))
        file, _, table = text.partition("|layername=")
        path = Path(file).resolve()
        return cls(path if path.suffix else path.with_suffix(f".{context.preferredVectorFormat()}"), table, appends)

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer) -> Destination:
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        if not parts.get("path"):
            return cls(server=ServerTable.of_layer(layer))
        path, table = Path(parts["path"]).resolve(), str(parts.get("layerName") or "")
        if not table and layer.storageType() == "GPKG":
            from osgeo import ogr

            container = ogr.Open(str(path))
            table = container.GetLayer(int(parts.get("layerId") or 0)).GetName() if container else ""
        return cls(path, table)

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    @property
    def name_limit(self) -> int | None:
        return SHAPEFILE_NAME_LIMIT if self.suffix in (".shp", ".dbf") else None

    def overwrites(self, other: Destination) -> bool:
        if self.server and other.server:
            return self.server.may_be(other.server)
        if self.path is None or self.path != other.path:
            return False
        return not self.table or not other.table or self.table.lower() == other.table.lower()

    def fitted(self, fields: QgsFields) -> QgsFields:
        """QGIS asks a Shapefile for wider texts than it can hold, which gives a warning for each field."""
        fitted = QgsFields()
        for field in map(QgsField, fields):
            if self.name_limit and is_text(field) and not 0 < field.length() <= SHAPEFILE_TEXT_LIMIT:
                field.setLength(SHAPEFILE_TEXT_LIMIT)
            fitted.append(field)
        return fitted

    def require_writable(self, makes_folders: bool) -> None:
        """Stop before the work, rather than after it."""
        path = self.path
        if path is None or path.as_posix().startswith("/vsi", len(path.drive)):  # GDAL's virtual files
            return
        folder = next((folder for folder in path.parents if os.access(folder, os.F_OK)), None)
        if folder is None or not folder.is_dir() or (folder != path.parent and not makes_folders):
            message = Message(
                "The folder {folder} does not exist. Create it, or choose another.", folder=str(path.parent)
            )
            raise failure(Code.UNWRITABLE_FILE, message, source=str(path))
        exists = os.access(path, os.F_OK)  # Path.exists raises in a folder that is barred
        if exists and path.is_dir() and self.suffix != ".gdb":
            raise unwritable(path, os.strerror(errno.EISDIR))
        if not os.access(path if exists else folder, os.W_OK):
            raise unwritable(path, os.strerror(errno.EACCES))


def unwritable(path: Path | str, reason: str | None) -> NetAdjustError:
    message = Message("The file cannot be written: {reason}.", reason=reason)
    return failure(Code.UNWRITABLE_FILE, message, source=str(path))


def refuse_overwriting(outputs: Mapping[str, Destination], inputs: Iterable[Destination]) -> None:
    """Stop if an output, keyed by its title, would replace an input or another output."""
    given = list(inputs)
    earlier: list[Destination] = []
    for title, output in outputs.items():
        if any(map(output.overwrites, given)):
            message = Message("“{output}” would overwrite an input. Choose another file or table.", output=title)
            raise failure(Code.OUTPUT_OVERWRITES, message, source=str(output.server or output.path))
        if any(map(output.overwrites, earlier)):
            message = Message(
                "“{output}” would overwrite another output. Give each its own file, or its own table with "
                "“Save to GeoPackage”.",
                output=title,
            )
            raise failure(Code.OUTPUT_OVERWRITES, message, source=str(output.server or output.path))
        earlier.append(output)
