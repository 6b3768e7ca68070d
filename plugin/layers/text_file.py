"""The text file behind a layer. QGIS turns 007 into 7, and stumbles over UTF-16, code pages and title rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from qgis.core import QgsFeatureRequest, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...core.formats.delimited import read_delimited
from ...core.formats.tables import RawTable, ReadOptions
from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure, some_of
from ..compat import is_text, plain_value

_KEEP_IN_URI = ("type", "delimiter", "quote", "escape", "skipLines", "useHeader", "trimFields", "skipEmptyFields")
_UNDECODED = "\ufffd"


@dataclass(frozen=True)
class DelimitedFile:
    path: Path
    provider: str = ""  # none if QGIS cannot open the file
    untyped_uri: str = ""  # opens the same rows under the same feature ids, with every cell as text
    encoding: str = ""
    names: Sequence[str] = ()  # of the columns, as QGIS sees them
    typed: Mapping[int, str] = field(
        default_factory=dict
    )  # the layer's fields that QGIS has converted, and their columns
    edited: frozenset[tuple[int, int]] = frozenset()  # feature and field
    whole: bool = True  # no rows are left out
    plain: bool = True  # nothing is added: no geometry, edits or further fields
    laid_out_by_hand: bool = False

    @classmethod
    def behind(cls, layer: QgsVectorLayer, whole: bool) -> DelimitedFile | None:
        provider, fields = layer.providerType(), layer.fields()
        if provider != "delimitedtext" and not (provider == "ogr" and layer.storageType() == "CSV"):
            return None
        parts = QgsProviderRegistry.instance().decodeUri(provider, layer.source())
        if not Path(parts.get("path") or "").is_file():
            return None
        stored, encoding = layer.dataProvider().fields().names(), layer.dataProvider().encoding()
        if provider == "ogr":
            kept = [option for option in parts.get("openOptions") or () if not option.startswith("AUTODETECT")]
            uri, by_hand, hidden = "|option:".join([parts["path"], *kept]), False, ""
        else:
            url = QUrl.fromEncoded(layer.source().encode())
            query = QUrlQuery(url)
            encoding, hidden = query.queryItemValue("encoding"), query.queryItemValue("wktField")
            by_hand = _is_laid_out_by_hand(query)
            uri = _untyped(url)
        changes = layer.editBuffer().changedAttributeValues() if layer.editBuffer() else {}
        columns = {
            index: stored[fields.fieldOriginIndex(index)]
            for index in range(len(fields))
            if fields.fieldOrigin(index) == fields.FieldOrigin.OriginProvider
        }
        return cls(
            Path(parts["path"]),
            provider,
            uri,
            encoding,
            [*stored, hidden],
            {index: name for index, name in columns.items() if not is_text(fields[index])},
            frozenset((feature, index) for feature, changed in changes.items() for index in changed),
            whole and not layer.subsetString(),
            not (layer.isSpatial() or layer.isModified() or len(fields) != len(stored)),
            by_hand,
        )

    def own_reading(self, options: ReadOptions) -> RawTable | None:
        """Return the whole file as NetAdjust reads it, or None if only the layer knows how."""
        if self.laid_out_by_hand:
            return None
        table = read_delimited(self.path, replace(options, encoding=options.encoding or self._chosen_encoding()))
        return table if len(table.headers) > 1 or not self.provider else None

    def corrected(self, seen: RawTable, own: RawTable | None) -> RawTable:
        """Return the layer's rows with the file's true text, or raise if the layer does not show the file rightly."""
        names = {name.strip().casefold() for name in self.names}
        if own is not None and any(header and header.casefold() not in names for header in own.headers):
            raise self._misread()
        if any(isinstance(cell, str) and _UNDECODED in cell for column in seen.columns for cell in column):
            raise self._misread()
        untyped = QgsVectorLayer(self.untyped_uri, "", self.provider, QgsVectorLayer.LayerOptions(False))
        if not untyped.isValid():
            raise self._misread()
        if self.provider == "ogr":
            untyped.setProviderEncoding(self.encoding)
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        rows = {feature.id(): feature.attributes() for feature in untyped.getFeatures(request)}
        if own is not None and len(rows) < len(own):
            raise self._misread()
        if self.whole and self.provider == "delimitedtext":
            self._require_all(np.setdiff1d(list(rows), seen.lines).tolist())
        columns = list(seen.columns)
        for index, name in self.typed.items():
            column = untyped.fields().indexOf(name)
            if column < 0:
                raise self._misread()
            columns[index] = [
                plain_value(rows[feature][column]) if feature in rows and (feature, index) not in self.edited else value
                for feature, value in zip(seen.lines.tolist(), seen.columns[index])
            ]
        return replace(seen, columns=columns, delimiter=own.delimiter if own is not None else "")

    def _chosen_encoding(self) -> str | None:
        """Return the layer's encoding, unless it is only QGIS's default."""
        return None if self.encoding.upper() in ("", "UTF-8", "SYSTEM") else self.encoding

    def _require_all(self, missing: list[int]) -> None:
        if missing:
            message = Message(
                "QGIS has left these lines out of the layer, because it cannot read their coordinates: {lines}. "
                "Correct them, or add the file again without geometry.",
                lines=some_of(missing),
            )
            raise failure(Code.LAYER_MISREAD, message, source=self.path.name)

    def _misread(self) -> NetAdjustError:
        message = Message(
            "The layer does not show this file correctly: its encoding, delimiter or rows are wrong. Add it again "
            "with Layer › Add Layer › Add Delimited Text Layer and set these, or use the whole file, without "
            "geometry, selection, filter or unsaved edits."
        )
        return failure(Code.LAYER_MISREAD, message, source=self.path.name)


def _is_laid_out_by_hand(query: QUrlQuery) -> bool:
    return (
        query.queryItemValue("useHeader").lower() in ("no", "false")
        or query.queryItemValue("type") in ("regexp", "whitespace")
        or query.queryItemValue("skipLines") not in ("", "0")
    )


def _untyped(url: QUrl) -> str:
    address, _, query = bytes(url.toEncoded()).decode().partition("?")
    kept = [item for item in query.split("&") if item.partition("=")[0] in (*_KEEP_IN_URI, "encoding")]
    return f"{address}?{'&'.join([*kept, 'detectTypes=no', 'geomType=none'])}"
