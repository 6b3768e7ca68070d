"""Replaces the features of result layers: of all of them, or of none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsMemoryProviderUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.progress import SILENT, Progress
from ...core.model.table import CHUNK
from ..layers.destination import SHAPEFILE_NAME_LIMIT
from ..layers.write import Output, features_of
from .contents import REPORT_EVERY, ResultLayer, checksum, own_telling, unfiltered, whole_source
from .stored import StoredOutput

SHAPEFILE = "ESRI Shapefile"
FILES = ("GPKG", SHAPEFILE)


def showing(project: QgsProject, layer: QgsVectorLayer) -> list[QgsVectorLayer]:
    """Return the layer, and the others in the project that show the same table."""
    if layer.providerType() == "memory":
        return [layer]
    others = (each for each in project.mapLayers().values() if isinstance(each, QgsVectorLayer) and each is not layer)
    return [layer, *(other for other in others if whole_source(other) == whole_source(layer))]


def require_writable(project: QgsProject, layer: QgsVectorLayer) -> None:
    if not layer.isValid():
        message = Message("The layer “{name}” is unavailable. Repair or remove it.", name=layer.name())
    elif layer.providerType() != "memory" and layer.storageType() not in FILES:
        message = Message(
            "The layer “{name}” cannot be refreshed: only temporary layers, GeoPackages and Shapefiles can. Remove "
            "it, or choose More › Adjust into New Layers.",
            name=layer.name(),
        )
    elif editing := [each.name() for each in showing(project, layer) if each.isEditable()]:
        message = Message("The layer “{name}” is being edited. Stop editing it, and try again.", name=editing[0])
    else:
        return
    raise failure(Code.NOT_REFRESHED, message)


def altered(name: str) -> Message:
    return Message(
        "The layer “{name}” does not hold this result: it was edited or overwritten, or the project was not saved "
        "after the last step. It is left as it is. Remove it, or choose More › Adjust into New Layers.",
        name=name,
    )


class Replacement:
    """One layer's way from old features to new ones. Only `swap` is for the main thread."""

    def __init__(self, layer: ResultLayer, stored: StoredOutput, output: Output) -> None:
        self.layer, self.stored, self.output = layer, stored, output
        self._old: list[QgsFeature] = []
        self._target: QgsVectorLayer | None = None

    def verify(self, progress: Progress) -> None:
        layer, own, names = self.layer, self.stored.own_fields, self.layer.fields.names()
        added = [name for place, name in enumerate(names) if name not in self.stored.fields and place not in layer.keys]
        if layer.in_memory:
            table, _ = layer.read(added, own_telling(own), progress)
            if not len(table):
                return  # as a temporary layer is after reopening its project
        else:
            self._old = list(layer.features(QgsFeatureRequest(), progress))
            table, _ = layer.table_of(self._old, added, own_telling(own))
        if checksum(table, own) != self.stored.checksum:
            raise failure(Code.NOT_REFRESHED, altered(layer.name))
        for name in added:
            if any(value is not None for value in table[name]):
                message = Message(
                    "Refreshing the layer “{name}” would lose the values in your field “{field}”. Remove the layer "
                    "or the field, or choose More › Adjust into New Layers.",
                    name=layer.name,
                    field=name,
                )
                raise failure(Code.NOT_REFRESHED, message)

    def add_new(self, progress: Progress) -> None:
        """A file keeps its old features meanwhile. A temporary layer gets a successor."""
        layer = self.layer
        if layer.in_memory:
            target = QgsMemoryProviderUtils.createMemoryLayer("", layer.fields, layer.wkb_type)
        else:
            target = layer.opened()
        self._target = target
        for features in self._new_features(progress):
            self._require(target.isValid() and target.dataProvider().addFeatures(features)[0])

    def delete_old(self) -> None:
        if self._target is not None and not self.layer.in_memory and self._old:
            self._require(self._target.dataProvider().deleteFeatures([feature.id() for feature in self._old]))

    def restore(self) -> None:
        if self._target is None or self.layer.in_memory or not self._target.isValid():
            return
        provider, ids = self._target.dataProvider(), _ids(self._target)
        old = [feature.id() for feature in self._old]
        if len(ids) >= len(old) and self._holds_old():
            provider.deleteFeatures(sorted(set(ids) - set(old)))
        elif provider.deleteFeatures(ids):
            for start in range(0, len(self._old), CHUNK):
                provider.addFeatures(self._old[start : start + CHUNK])

    def close(self) -> None:
        while self._old:
            del self._old[-REPORT_EVERY:]  # in one go, this would hold up the main thread
        if self._target is not None and self.layer.in_memory:
            self._target.moveToThread(QCoreApplication.instance().thread())
        else:
            self._target = None

    def swap(self, layer: QgsVectorLayer) -> None:
        """Let a layer of the project show the new features."""
        layer.removeSelection()
        provider = layer.dataProvider()
        if self._target is not None:
            with unfiltered(layer):
                if provider.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent:
                    provider.deleteFeatures(_ids(layer))
                    provider.addFeatures(list(self._target.getFeatures()))
                else:
                    provider.handlePostCloneOperations(self._target.dataProvider())  # shares them, and so takes no time
        layer.reload()
        layer.updateExtents()

    def _holds_old(self) -> bool:
        """Not by the ids alone, because a Shapefile numbers its features anew."""
        first = (feature.attributes() for feature in self.layer.features(QgsFeatureRequest(), SILENT))
        return all(feature.attributes() == attributes for feature, attributes in zip(self._old, first))

    def _new_features(self, progress: Progress) -> Iterator[list[QgsFeature]]:
        output, layer, done = self.output, self.layer, 0
        limit = SHAPEFILE_NAME_LIMIT if layer.storage == SHAPEFILE else None
        carried = [field.name() for field in output.carried.fields(output.table.fields, limit)]
        for rows in output.table.chunks():
            progress(done / len(output.table))
            done += len(rows)
            columns = dict(
                zip((*rows.fields, *carried), (*map(rows.values, rows.fields), *output.carried.columns(rows)))
            )
            ordered = [columns.get(name) or [None] * len(rows) for name in layer.fields.names()]
            yield features_of(ordered, output.shapes.of(rows), layer.fields)

    def _require(self, succeeded: bool) -> None:
        if not succeeded:
            provider = self._target.dataProvider() if self._target is not None else None
            message = Message(
                "The layer “{name}” could not be written, so all layers stay as they were. Check that its file is "
                "not locked or read-only. {reason}",
                name=self.layer.name,
                reason=" ".join(provider.errors()[:1]) if provider is not None else "",
            )
            raise failure(Code.WRITE_FAILED, message)


def rewrite(replacements: Sequence[Replacement], progress: Progress) -> None:
    """Do the part that takes time, in the background. Once old features are deleted, it no longer stops."""
    share = 1 / max(len(replacements), 1)
    try:
        for step, each in enumerate(replacements):
            each.verify(progress.part(0, 0.3).part(step * share, (step + 1) * share))
        for step, each in enumerate(replacements):
            each.add_new(progress.part(0.3, 0.9).part(step * share, (step + 1) * share))
        progress(0.9)
        for each in replacements:
            each.delete_old()
    except Exception:
        for each in replacements:
            each.restore()
        raise
    finally:
        for each in replacements:
            each.close()


def _ids(layer: QgsVectorLayer) -> list[int]:
    request = QgsFeatureRequest().setNoAttributes().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    return [feature.id() for feature in layer.dataProvider().getFeatures(request)]
