"""What differs when a layer is on a PostGIS server."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProviderConnectionException,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.model.codes import Code
from ...core.model.findings import Message, failure

PROVIDER = "postgres"
_OUTPUT = re.compile(r"postgres://|postgis:")


@dataclass(frozen=True)
class ServerTable:
    database: str  # empty if a service file names it
    schema: str
    name: str
    uri: str = field(repr=False)  # it may hold a password

    @classmethod
    def of_output(cls, text: str) -> ServerTable | None:
        prefix = _OUTPUT.match(text)
        return cls._of(text[prefix.end() :]) if prefix else None

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer) -> ServerTable | None:
        return cls._of(layer.source()) if layer.providerType() == PROVIDER else None

    @classmethod
    def _of(cls, text: str) -> ServerTable:
        uri = QgsDataSourceUri(text)
        return cls(uri.database(), uri.schema(), uri.table(), text)

    def __str__(self) -> str:
        return ".".join(filter(None, (self.schema, self.name)))

    def may_be(self, other: ServerTable) -> bool:
        """A server has many names, so it is not compared. What is left open may be the same."""
        pairs = (self.database, other.database), (self.schema, other.schema)
        return self.name == other.name and all(own == theirs or not (own and theirs) for own, theirs in pairs)

    def require_rows(self, count: int) -> None:
        """QGIS sends the last rows as it closes an output, and does not tell if the server refuses them."""
        try:
            stored = self._connection().executeSql(f"SELECT count(*) FROM {self._quoted()}")[0][0]  # nosec B608
        except QgsProviderConnectionException:
            stored = 0
        if stored < count:
            message = Message(
                "The output could not be written: the database took {stored} of {count} rows. The tab PostGIS of the "
                "log messages tells why.",
                stored=stored,
                count=count,
            )
            raise failure(Code.WRITE_FAILED, message, source=str(self))

    def drop(self) -> None:
        try:
            connection = self._connection()
            connection.dropVectorTable(self.schema or connection.executeSql("SELECT current_schema()")[0][0], self.name)
        except QgsProviderConnectionException:
            message = Message("The run failed, and this unfinished table could not be removed. Delete it.")
            raise failure(Code.WRITE_FAILED, message, source=str(self)) from None

    def _connection(self) -> Any:
        return QgsProviderRegistry.instance().providerMetadata(PROVIDER).createConnection(self.uri, {})

    def _quoted(self) -> str:
        return ".".join('"{}"'.format(name.replace('"', '""')) for name in (self.schema, self.name) if name)
