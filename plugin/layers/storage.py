"""What holds a layer's features, and whether it has more of them than were read.

A layer's own count does not tell: it may be stale, estimated or unknown, or include deleted records. So in doubt, the
source is opened anew and asked again.
"""

from __future__ import annotations

import re
from itertools import islice
from pathlib import Path

from qgis.core import QgsDataSourceUri, QgsFeatureRequest, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication

from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from ..main_thread import on_main_thread
from .complaints import has_errors, logged
from .damage import shapefile_damage, spreadsheet_damage

VIRTUAL = "virtual"
SPREADSHEETS = ("XLSX", "ODS")
_FILES = ("ogr", "spatialite", "delimitedtext", "gpx")
_DATABASES = ("postgres", "mssql", "oracle", "hana")
_DOWNLOADS = ("WFS", "OAPIF")  # QGIS keeps what came, even of a download that failed
_LOG_TABS = {"postgres": "PostGIS", "spatialite": "SpatiaLite", "mssql": "MSSQL", "oracle": "Oracle"}
_SHARING = ("GPKG", "SQLite")
_IN_THE_PROJECT = ("memory", VIRTUAL)

BROKE_OFF = Message("the reading broke off")
_GONE = Message("its source cannot be read any more")
_LIMITED = Message("the server's limit on the number of features is reached")


def too_few(count: int, expected: int) -> Message:
    return Message("{count} of {expected} features arrived", count=count, expected=expected)


def new_layer(uri: str, name: str, provider: str) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True  # or QGIS would ask for the CRS of a local grid
    return QgsVectorLayer(uri, name, provider, options)


class Storage:
    """Make it on the layer's thread. Then any thread may ask it. Unsaved edits are not counted."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        provider = layer.dataProvider()
        self._name, self._uri, self._provider = layer.name(), layer.source(), layer.providerType()
        self._format = layer.storageType()
        self.count: int = provider.featureCount()
        if self._provider == VIRTUAL:  # it reads other layers, so only this thread may open it anew
            self.count = new_layer(self._uri, "", VIRTUAL).featureCount()
        self._is_estimated = self._provider in _DATABASES and QgsDataSourceUri(self._uri).useEstimatedMetadata()
        # Another connection does not see what a transaction has changed.
        self._can_reopen = self._provider not in _IN_THE_PROJECT and provider.transaction() is None
        self._had_errors = self._provider in _DOWNLOADS and has_errors(layer)
        self.follows_the_map = bool(re.search(r"restrictToRequestBBOX='?1", self._uri))

    def damage(self) -> Message | None:
        """Return what is wrong with the files, as far as reading would not show it."""
        if self._format not in ("ESRI Shapefile", *SPREADSHEETS):
            return None
        parts = QgsProviderRegistry.instance().decodeUri(self._provider, self._uri)
        path = Path(parts["path"])
        if self._format in SPREADSHEETS:
            sheet = parts.get("layerName") or int(parts.get("layerId") or 0)
            return None if parts.get("vsiPrefix") else spreadsheet_damage(path, sheet)
        return shapefile_damage(path / f"{parts.get('layerName')}.shp" if path.is_dir() else path)

    def shortfall(self, read: int) -> Message | None:
        """Return why so many features are not all, or None if they are."""
        if self._provider in _DOWNLOADS:
            return self._shortfall_of_download(read)
        if self._provider in _FILES and 0 < self.count <= read:
            return None
        at_least = min(self.count, 1) if self._is_estimated else self.count
        count = self._recount_safely() if self._can_reopen else at_least
        if count is None:
            return None if 0 < self.count == read else _GONE
        return too_few(read, count) if read < count else None

    def refusal(self, reason: Message, read: int) -> NetAdjustError:
        if self._provider in _DATABASES:
            message = Message(
                "The database gave {count} features, which is fewer than the layer has. Check the connection, refresh "
                "the map (F5), and run again.",
                count=read,
            )
        elif self._provider in (*_FILES, *_IN_THE_PROJECT):
            message = Message(
                "The layer cannot be read in full: {reason}. Its file is damaged or out of reach. Copy or export the "
                "file again, and add the layer anew.",
                reason=reason,
            )
        else:
            message = Message(
                "The server did not give the whole layer: {reason}. Refresh the map (F5), and run again. If the number "
                "of features is limited, filter the layer, or export the features that you need to a file.",
                reason=reason,
            )
        return failure(Code.UNREADABLE_FILE, message, source=self._name)

    def _recount_safely(self) -> int | None:
        """A layer of a GeoPackage shares its connection with those of the project, and so needs their thread."""
        counts: list[int | None] = []
        if self._format in _SHARING and on_main_thread(lambda: counts.append(self._recount())):
            return counts[0]
        return self._recount()

    def _recount(self) -> int | None:
        uri = self._uri
        if self._is_estimated:
            exact = QgsDataSourceUri(uri)
            exact.setUseEstimatedMetadata(False)
            uri = exact.uri(False)
        layer = new_layer(uri, "", self._provider)
        if not layer.isValid():
            return None
        # With a filter, these count their rows, and do not quote a note that may be stale. A FlatGeobuf's is binding.
        if self._provider in ("ogr", "spatialite") and self._format != "FlatGeobuf" and not layer.subsetString():
            layer.setSubsetString("1 = 1")
        count = int(layer.featureCount())
        if count > 0:
            return count
        with logged() as log:  # a database also says 0 if it cannot count
            count = _counted(layer)
        failed = has_errors(layer) or any(tab == _LOG_TABS.get(self._provider) for _, tab in log)
        return None if failed else count

    def _shortfall_of_download(self, read: int) -> Message | None:
        """A layer's errors outlast a refresh, and its count may be that of its cache. Only a new download tells."""
        uri = re.sub(r"\bmaxNumFeatures='\d+'", "", self._uri)
        if "url='" in uri:
            uri = f"hideDownloadProgressDialog='1' {uri}"
        layer = new_layer(uri, "", self._provider)
        if layer.isValid() and (stated := layer.featureCount()) > read:
            return too_few(read, stated)
        with logged() as log:
            again = _counted(layer, read + 1) if layer.isValid() else 0
        if again > read:
            return BROKE_OFF
        if layer.isValid() and not has_errors(layer):
            return _LIMITED if _limit_is_reached(log, uri) else None
        # The server fails now. That does no harm if all had come before.
        had_come = again < read == self.count and not self._had_errors
        return None if had_come else BROKE_OFF


def _limit_is_reached(log: list[tuple[str, str]], uri: str) -> bool:
    """That a server has given as many features as it ever does, QGIS tells only in its log."""
    wording = QCoreApplication.translate("QObject", "%1: The download limit has been reached.")
    pattern = re.compile("(.+?)".join(map(re.escape, wording.split("%1"))))
    return any(found[1] in uri for found in (pattern.match(text) for text, _ in log) if found)


def _counted(layer: QgsVectorLayer, at_most: int | None = None) -> int:
    return sum(1 for _ in islice(layer.getFeatures(QgsFeatureRequest().setNoAttributes()), at_most))
