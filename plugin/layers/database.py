"""What differs when a layer is on a PostGIS server."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsException,
    QgsProviderConnectionException,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.model.codes import Code
from ...core.model.findings import Message, failure

PROVIDER = "postgres"
_REFUSALS = (QgsProviderConnectionException, QgsException)  # QGIS 3.22 raises either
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

    def require_rows(self, count: int, source: str) -> None:
        """QGIS sends the last rows as it closes an output, and does not tell if the server refuses them."""
        try:
            stored = self.connection().executeSql(f"SELECT count(*) FROM {self.quoted()}")[0][0]  # nosec B608
        except _REFUSALS:
            stored = 0
        if stored < count:
            message = Message(
                "The output could not be written: the database took {stored} of {count} rows. The tab PostGIS of the "
                "log messages tells why.",
                stored=stored,
                count=count,
            )
            raise failure(Code.WRITE_FAILED, message, source=source)

    def draft(self) -> ServerTable:
        """Return a new table beside this one."""
        uri = QgsDataSourceUri(self.uri)
        uri.setTable(f"{self.name[:20]}_{os.urandom(4).hex()}")
        return self._of(uri.uri(False))

    def connection(self) -> Any:
        return QgsProviderRegistry.instance().providerMetadata(PROVIDER).createConnection(self.uri, {})

    def quoted(self) -> str:
        return ".".join(_quoted(name) for name in (self.schema, self.name) if name)


class ServerDrafts:
    """Tables are written under other names. One transaction in each database then gives them their own."""

    def __init__(self) -> None:
        self._places: dict[ServerTable, ServerTable] = {}  # of each draft

    def add(self, place: ServerTable) -> ServerTable:
        self._places[draft := place.draft()] = place
        return draft

    def put_in_place(self) -> None:
        by_database: dict[str, list[ServerTable]] = {}
        for draft in self._places:
            by_database.setdefault(QgsDataSourceUri(draft.uri).connectionInfo(False), []).append(draft)
        for drafts in by_database.values():
            try:
                drafts[0].connection().executeSql("; ".join(map(self._renaming, drafts)))
            except _REFUSALS as error:
                message = Message(
                    "The database does not replace this table: {reason}. Choose another name.",
                    reason=str(error).rpartition("ERROR:")[2].strip().partition("\n")[0],
                )
                tables = ", ".join(str(self._places[draft]) for draft in drafts)
                raise failure(Code.WRITE_FAILED, message, source=tables) from None

    def discard(self) -> None:
        for draft in self._places:
            with suppress(*_REFUSALS):  # the error that led here says more
                draft.connection().executeSql(f"DROP TABLE IF EXISTS {draft.quoted()}")

    def _renaming(self, draft: ServerTable) -> str:
        place = self._places[draft]
        return f"DROP TABLE IF EXISTS {place.quoted()}; ALTER TABLE {draft.quoted()} RENAME TO {_quoted(place.name)}"


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
