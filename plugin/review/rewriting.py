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
from ...core.model.progress import Progress
from ..layers.crs import Crs
from ..layers.destination import SHAPEFILE_NAME_LIMIT, Destination
from ..layers.overwritten import announce_new_features
from ..layers.safekeeping import Safekeeping
from ..layers.write import Output, chunks_of, features_of
from ..layers.written import Contents, fill, require_count, write_new_file
from .contents import ResultLayer, checksum, own_telling, unfiltered, whole_source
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
        place = Destination.of_layer(layer)
        place.require_writable(makes_folders=False)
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
        self._successor: QgsVectorLayer | None = None

    def verify(self, progress: Progress) -> None:
        layer, own, names = self.layer, self.stored.own_fields, self.layer.fields.names()
        added = [name for place, name in enumerate(names) if name not in self.stored.fields and place not in layer.keys]
        table, _ = layer.read(added, own_telling(own), progress)
        if layer.in_memory and not len(table):
            return  # as a temporary layer is after reopening its project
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

    def draft(self, safekeeping: Safekeeping, progress: Progress) -> None:
        """A file gets a draft, and a temporary layer a successor."""
        layer = self.layer
        if layer.in_memory:
            successor = QgsMemoryProviderUtils.createMemoryLayer("", layer.fields, layer.wkb_type)
            fill(successor.dataProvider(), self._new_features(progress), layer.name)
            require_count(successor.dataProvider().featureCount(), len(self.output.table), layer.name)
            successor.moveToThread(QCoreApplication.instance().thread())
            self._successor = successor
        else:
            layer.release()  # or Windows would not replace the file
            contents = Contents(layer.fields, layer.wkb_type, Crs(), self._new_features(progress))
            write_new_file(safekeeping.draft_of(layer.place, refill=True), layer.place, contents, layer.encoding)

    def swap(self, layer: QgsVectorLayer) -> None:
        """Let a layer of the project show the new features."""
        layer.removeSelection()
        provider = layer.dataProvider()
        if self._successor is not None:
            with unfiltered(layer):
                if provider.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent:
                    provider.deleteFeatures(_ids(layer))
                    provider.addFeatures(list(self._successor.getFeatures()))
                else:
                    provider.handlePostCloneOperations(self._successor.dataProvider())  # shares them, in no time
        layer.reload()
        announce_new_features(layer)

    def _new_features(self, progress: Progress) -> Iterator[list[QgsFeature]]:
        output, layer = self.output, self.layer
        limit = SHAPEFILE_NAME_LIMIT if layer.storage == SHAPEFILE else None
        carried = [field.name() for field in output.carried.fields(output.table.fields, limit)]
        for rows in chunks_of(output.table, progress):
            columns = dict(
                zip((*rows.fields, *carried), (*map(rows.values, rows.fields), *output.carried.columns(rows)))
            )
            ordered = [columns.get(name) or [None] * len(rows) for name in layer.fields.names()]
            yield features_of(ordered, output.shapes.of(rows), layer.fields)


def rewrite(project: QgsProject, replacements: Sequence[Replacement], progress: Progress) -> None:
    """Do the part that takes time, in the background."""
    share, safekeeping = 1 / max(len(replacements), 1), Safekeeping(project, progress=progress)
    with safekeeping.all_or_nothing():
        for step, each in enumerate(replacements):
            each.verify(progress.part(0, 0.2).part(step * share, (step + 1) * share))
        for step, each in enumerate(replacements):
            each.draft(safekeeping, progress.part(0.2, 0.8).part(step * share, (step + 1) * share))
        progress(0.8)
        safekeeping.put_in_place()


def _ids(layer: QgsVectorLayer) -> list[int]:
    request = QgsFeatureRequest().setNoAttributes().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    return [feature.id() for feature in layer.dataProvider().getFeatures(request)]
