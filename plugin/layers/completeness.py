"""Makes sure that all features of a layer arrive.

When a file is cut short or a server fails, QGIS just ends the features. Without its control points, a network would
pass all the same.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Callable

from qgis.core import (
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFields,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .complaints import gdal_failures, gdal_reports
from .storage import BROKE_OFF, VIRTUAL, Storage, new_layer, too_few

SMALL = 100_000  # features; up to these, the whole layer is checked even if only a part is used
_AT_A_TIME = 200
_LOOKED_UP = (QgsFields.FieldOrigin.OriginJoin, QgsFields.FieldOrigin.OriginExpression)

Features = Callable[[QgsFeatureRequest], QgsFeatureIterator]


@dataclass(frozen=True)
class Part:
    """Some features of a layer, and what is known beforehand of their number."""

    features: Features
    ids: Collection[int] | None = None
    limit: int = -1  # none
    is_filtered: bool = False

    def due(self, existing: int) -> int:
        """Return how many must arrive, if so many of the `ids`, or else of the layer's features, exist."""
        if self.is_filtered:
            return 0
        return existing if self.limit < 0 else min(existing, self.limit)


class CheckedLayer:
    """Make it on the layer's thread. Then any thread may read it, and gets an error in place of too few features."""

    def __init__(self, layer: QgsVectorLayer, fed: Collection[str] = ()) -> None:
        """`fed` has the ids of the layers that take values from this one."""
        self.source = QgsVectorLayerFeatureSource(layer)
        self._storage = Storage(layer)
        edits = None if layer.dataProvider().transaction() else layer.editBuffer()  # a transaction stores them at once
        self._unsaved = len(edits.addedFeatures()) - len(edits.deletedFeatureIds()) if edits else 0
        fields = layer.fields()
        self._looks_up = layer.providerType() == VIRTUAL
        self._looks_up |= any(fields.fieldOrigin(index) in _LOOKED_UP for index in range(len(fields)))
        fed = {*fed, layer.id()}
        self._held = _feeders(layer)  # nothing else holds those that a virtual layer embeds
        self._feeders = [CheckedLayer(each, fed) for each in self._held if each.id() not in fed]
        self._confirmed_count: int | None = None

    def whole(self, request: QgsFeatureRequest) -> Iterator[QgsFeature]:
        self._require_foundations()
        reading = _Reading(self.source.getFeatures, request)
        yield from reading
        if reading.complaint and self._looks_up:
            self._all_ids()  # GDAL also complains of a look-up that QGIS then does by itself
            reading.complaint = None
        self._require_whole(reading)

    def part(self, part: Part, request: QgsFeatureRequest) -> Iterator[QgsFeature]:
        """A selection from a layer that was shown in part lacks the rest, so the whole has to be sound."""
        self._require_foundations()
        reading = _Reading(part.features, request)
        yield from reading
        count = self._storage.count + self._unsaved
        is_small = count <= SMALL and not self._storage.follows_the_map
        is_short = reading.count < part.due(count if part.ids is None else len(part.ids))
        if reading.broke_off and part.is_filtered:
            raise self._storage.refusal(BROKE_OFF, reading.count)
        if is_small or is_short or reading.complaint:
            existing = self._all_ids()
            due = part.due(len(existing if part.ids is None else existing.intersection(part.ids)))
            if reading.count < due:
                raise self._storage.refusal(too_few(reading.count, due), reading.count)

    def _all_ids(self) -> set[int]:
        reading = _Reading(self.source.getFeatures, QgsFeatureRequest().setNoAttributes())
        ids = {feature.id() for feature in reading}
        self._require_whole(reading)
        return ids

    def _require_foundations(self) -> None:
        if damage := self._storage.damage():
            raise self._storage.refusal(damage, 0)
        for feeder in self._feeders:
            if feeder._confirmed_count is None:
                feeder._require_foundations()
                feeder._all_ids()

    def _require_whole(self, reading: _Reading) -> None:
        reason = reading.complaint or (BROKE_OFF if reading.broke_off else None)
        if reason is None and reading.count != self._confirmed_count:
            reason = self._storage.shortfall(reading.count - self._unsaved)
        if reason:
            raise self._storage.refusal(reason, reading.count)
        self._confirmed_count = reading.count


class _Reading:
    """One pass over features. Afterwards, it tells how that went."""

    def __init__(self, features: Features, request: QgsFeatureRequest) -> None:
        self._features, self._request = features, request
        self.count = 0
        self.complaint: Message | None = None  # of GDAL
        self.broke_off = False

    def __iter__(self) -> Iterator[QgsFeature]:
        with gdal_failures() as at_opening:
            iterator = self._features(self._request)
        while True:
            # In batches, so that the caller's own work never runs under the handler.
            with gdal_failures() as failures:
                batch = list(islice(iterator, _AT_A_TIME))
            self.count += len(batch)
            if not self.count:  # otherwise the opening has succeeded, whatever was said
                failures += at_opening
            self.complaint = self.complaint or next(map(gdal_reports, failures), None)
            yield from batch
            if len(batch) < _AT_A_TIME:
                break
        self.broke_off = not iterator.isValid()


def all_feeders(layer: QgsVectorLayer) -> list[QgsVectorLayer]:
    """Return the layers that this one takes values from, directly or through others."""
    found = [layer]
    for each in found:
        found += [feeder for feeder in _feeders(each) if feeder not in found]
    return found[1:]


def _feeders(layer: QgsVectorLayer) -> list[QgsVectorLayer]:
    """Return the layers that are joined to this one, or that its query reads."""
    for_labels = layer.auxiliaryLayer().id() if layer.auxiliaryLayer() else None
    feeders = [join.joinLayer() for join in layer.vectorJoins() if join.joinLayerId() != for_labels]
    if layer.providerType() == VIRTUAL:
        feeders += _queried(layer)
    if not all(each is not None and each.isValid() for each in feeders):
        message = Message(
            "The layer takes values from another one, which cannot be opened. Repair that layer, or remove the join "
            "under Layer Properties › Joins."
        )
        raise failure(Code.UNREADABLE_FILE, message, source=layer.name())
    return feeders


def _queried(layer: QgsVectorLayer) -> Iterator[QgsVectorLayer | None]:
    definition = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(layer.source().encode()))
    project = QgsProject.instance()  # the only one in which QGIS looks
    for table in definition.sourceLayers():
        if table.isReferenced():
            yield project.mapLayer(table.reference())
        else:
            yield new_layer(table.source(), table.name(), table.provider())
    declared = {table.name().lower() for table in definition.sourceLayers()}
    for other in project.mapLayers().values():
        if isinstance(other, QgsVectorLayer) and other.name().lower() not in declared:
            names = "|".join(map(re.escape, (other.name(), other.id())))
            if re.search(rf"(\bfrom|\bjoin|,)[\s(]*[\"`\[']?({names})(?![\w.])", definition.query(), re.IGNORECASE):
                yield other
