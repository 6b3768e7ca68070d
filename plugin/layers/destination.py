"""Where an output goes, and what must not be overwritten by it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...core.model.findings import Message, failure
from .database import ServerTable

SHAPEFILE_NAME_LIMIT = 10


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

    def discard(self) -> None:
        """Remove an unfinished output. Rows that were there before, and other tables in its file, stay."""
        if self.server and not self.appends:
            self.server.drop()
        if self.path is None or self.appends:
            return
        if self.table:
            connection = QgsProviderRegistry.instance().providerMetadata("ogr").createConnection(str(self.path), {})
            connection.dropVectorTable("", self.table)
        elif self.suffix == ".shp":
            QgsVectorFileWriter.deleteShapeFile(str(self.path))
        else:
            self.path.unlink(missing_ok=True)


def refuse_overwriting(outputs: Mapping[str, Destination], inputs: Iterable[Destination]) -> None:
    """Stop if an output, keyed by its title, would replace an input or another output."""
    given = list(inputs)
    earlier: list[Destination] = []
    for title, output in outputs.items():
        if any(map(output.overwrites, given)):
            message = Message("“{output}” would overwrite an input. Choose another file or table.", output=title)
            raise failure("output_overwrites", message, source=str(output.server or output.path))
        if any(map(output.overwrites, earlier)):
            message = Message(
                "“{output}” would overwrite another output. Give each its own file, or its own table with "
                "“Save to GeoPackage”.",
                output=title,
            )
            raise failure("output_overwrites", message, source=str(output.server or output.path))
        earlier.append(output)
