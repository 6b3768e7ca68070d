"""Reads result layers back in the background, and tells whether they still hold what was written."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields, QgsProviderRegistry, QgsVectorLayer

from ...core.model.arrays import FloatArray, IntArray, int_range
from ...core.model.progress import Progress
from ...core.model.table import Table, text_column
from ..compat import is_null
from ..layers.destination import Destination
from ..layers.storage import new_layer

# The fields that a checksum covers. Stored projects rely on this list.
TELLING = ("east", "north", "height", "value", "residual", "nv", "conf_a", "d_east", "v_along", "factor")
REPORT_EVERY = 2000


class ResultLayer:
    """All saved features of a layer, whatever its filter. Make it on the main thread, and use it on any.

    It reads as the map does, through a feature source. A layer that another thread opened would share its connection
    with those of the project, and deadlock with their reload or commit.
    """

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.id, self.name, self.in_memory = layer.id(), layer.name(), layer.providerType() == "memory"
        self.place, self.storage = Destination.of_layer(layer), layer.storageType()
        is_filtered_file = layer.subsetString() and not self.in_memory
        whole = new_layer(whole_source(layer), self.name, layer.providerType()) if is_filtered_file else layer
        provider = whole.dataProvider()
        self.fields, self.wkb_type, self.encoding = QgsFields(provider.fields()), layer.wkbType(), provider.encoding()
        self.keys, self.count = provider.pkAttributeIndexes(), max(provider.featureCount(), 1)
        with unfiltered(whole):
            self._source = provider.featureSource()

    def features(self, request: QgsFeatureRequest, progress: Progress) -> Iterator[QgsFeature]:
        features = self._source.getFeatures(request)
        try:
            for done, feature in enumerate(features):
                if done % REPORT_EVERY == 0:
                    progress(min(done / self.count, 1))
                yield feature
        finally:
            features.close()

    def release(self) -> None:
        """Let go of the features. If those of a temporary layer were replaced, freeing them takes seconds."""
        self._source = None

    def read(self, texts: Sequence[str], numbers: Sequence[str], progress: Progress) -> tuple[Table, IntArray]:
        """Return those of the fields that the layer has, and the features' ids."""
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        request.setSubsetOfAttributes([name for name in (*texts, *numbers) if name in self.fields.names()], self.fields)
        names = [name for name in dict.fromkeys((*texts, *numbers)) if name in self.fields.names()]
        places = [self.fields.indexOf(name) for name in names]
        ids: list[int] = []
        columns: list[list[Any]] = [[] for _ in names]
        for feature in self.features(request, progress):
            ids.append(feature.id())
            for column, place in zip(columns, places):
                value = feature.attribute(place)
                column.append(None if is_null(value) else value)
        table = {name: text_column(each) if name in texts else _numbers(each) for name, each in zip(names, columns)}
        return Table({**table, "_row": int_range(len(ids))}), np.array(ids, np.int64)


def whole_source(layer: QgsVectorLayer) -> str:
    if layer.providerType() == "memory" or not layer.subsetString():
        return str(layer.source())
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(layer.providerType(), layer.source())
    return str(registry.encodeUri(layer.providerType(), {k: v for k, v in parts.items() if k not in ("subset", "sql")}))


@contextmanager
def unfiltered(layer: QgsVectorLayer) -> Iterator[None]:
    provider, subset = layer.dataProvider(), layer.subsetString()
    if subset:
        provider.setSubsetString("")
    try:
        yield
    finally:
        if subset:
            provider.setSubsetString(subset)


def own_telling(fields: Sequence[str]) -> list[str]:
    return [name for name in TELLING if name in fields]


def checksum(table: Table, fields: Sequence[str]) -> str:
    """`fields` are the result's own. Values count to four decimals, since a Shapefile stores them as text."""
    digest = hashlib.sha256(str(len(table)).encode())
    for name in own_telling(fields):
        if name in table:
            # The odd offset keeps round values away from the edges of the steps.
            steps = np.floor(np.asarray(table[name], float) * 1e4 + 0.31831)
            digest.update(np.where(np.isfinite(steps), steps, np.inf).astype("<f8").tobytes())
    return digest.hexdigest()[:32]


def _numbers(values: list[Any]) -> FloatArray:
    try:
        return np.array([None if value == "" else value for value in values], float)
    except (TypeError, ValueError):
        return np.full(len(values), np.nan)
