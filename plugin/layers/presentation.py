"""Brings style, aliases and CRS to a written layer, wherever it is opened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, ClassVar

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer

from ...core.model.fields import FIELDS
from ...core.model.findings import Message
from ..compat import save_style_in_database
from ..styles.following import follow_contents
from ..styles.local_grid import zoom_by_width
from ..styles.statuses import style_rows
from ..styles.symbols import Style
from ..translation import tr
from .companions import CONTAINERS
from .crs import Crs
from .destination import Destination
from .overwritten import reopen

STYLE_NAME = "NetAdjust"
RUN, RANK, KIND = "netadjust/run", "netadjust/rank", "netadjust/kind"  # custom properties of a result layer
Loaded = Callable[[QgsVectorLayer], None]


@dataclass(frozen=True)
class Presentation:
    style: Style | None
    own_fields: Sequence[str]
    crs: Crs
    run: str  # the same for all outputs of one run
    rank: int  # 0 is the top of the map

    def attach(
        self, layer_id: str, context: QgsProcessingContext, loaded: Loaded | None = None, stores_style: bool = True
    ) -> None:
        if scratch := context.temporaryLayerStore().mapLayer(layer_id):
            self.apply(scratch)
        elif self.style and stores_style:
            self.store_with_file(layer_id)
        if context.willLoadLayerOnCompletion(layer_id):
            details = context.layerToLoadOnCompletionDetails(layer_id)
            details.setPostProcessor(_OnLoad(self, loaded))
            if hasattr(details, "layerSortKey"):  # from QGIS 3.32
                details.layerSortKey = 100 - self.rank

    def apply(self, layer: QgsVectorLayer) -> None:
        if not self.crs.isValid():
            layer.setCrs(self.crs)  # QGIS takes a new layer without a CRS to be in degrees
        if not self.follow(layer):
            self._style_anew(layer)
        layer.setCustomProperty(RUN, self.run)
        layer.setCustomProperty(RANK, self.rank)

    def follow(self, layer: QgsVectorLayer) -> bool:
        """Return whether the layer has shown a result of this kind. If so, what the user made of its style is kept."""
        if layer.customProperty(KIND) != self._kind:
            return False
        follow_contents(layer, self.style, not self.crs.isValid())
        return True

    @property
    def _kind(self) -> str:
        return " ".join(self.own_fields)

    def _style_anew(self, layer: QgsVectorLayer) -> None:
        titles = {name: field.title for name, field in FIELDS.items()}
        if {"count", "unknowns"} & set(self.own_fields):  # a row is a group or a whole fit, not one observation
            titles["redundancy"] = Message("Redundancy")
        for name in self.own_fields:
            if name in titles:
                layer.setFieldAlias(layer.fields().indexOf(name), tr(titles[name]))
        if self.style and layer.isSpatial():
            self.style(layer)
            if not self.crs.isValid():
                zoom_by_width(layer)
        if not layer.isSpatial() and {"status", "unit"} <= set(self.own_fields):
            style_rows(layer)  # after the aliases, which in QGIS 3.22 make a field forget its digits
        if self.own_fields:
            layer.setCustomProperty(KIND, self._kind)

    def store_with_file(self, source: str) -> None:
        """Make this the file's default style, unless the user keeps one of their own there."""
        path = Path(source.partition("|")[0])
        if not path.is_file():
            return
        layer = QgsVectorLayer(source, "", "ogr", QgsVectorLayer.LayerOptions(False))
        if not layer.isValid() or not layer.isSpatial():
            return
        self.apply(layer)
        if path.suffix.lower() in CONTAINERS:
            count, ids, names, *_ = layer.listStylesInDatabase()
            stored = dict(zip(names[: max(count, 0)], ids))
            if STYLE_NAME in stored:  # else QGIS would ask in a dialog
                layer.deleteStyleFromDatabase(stored.pop(STYLE_NAME))
            save_style_in_database(layer, STYLE_NAME, as_default=not stored)
        else:
            beside = path.with_suffix(".qml")
            if not beside.exists() or RUN.encode() in beside.read_bytes():
                layer.saveNamedStyle(str(beside))


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    # QGIS calls the Python method only as long as Python holds the object.
    waiting: ClassVar[set[_OnLoad]] = set()

    def __init__(self, presentation: Presentation, loaded: Loaded | None) -> None:
        super().__init__()
        self._presentation, self._loaded = presentation, loaded
        self.waiting.add(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: QgsProcessingContext, _feedback: Any) -> None:
        self.waiting.discard(self)
        reopen(context.project(), [Destination.of_layer(layer)])  # QGIS hands over a layer that it has loaded before
        self._presentation.apply(layer)
        layer.triggerRepaint()
        root = context.project().layerTreeRoot() if context.project() else None
        if root is not None and root.findLayer(layer) is not None:  # later versions add the entry afterwards
            _sort_into_place(layer, root)
            root.findLayer(layer).setExpanded(False)  # or the view would not notice
            root.findLayer(layer).setExpanded(True)
        loaded, self._loaded = self._loaded, None  # it may hold a whole solution
        if loaded:
            loaded(layer)


def _sort_into_place(layer: QgsVectorLayer, root: Any) -> None:
    """Move the layer below those of its run that belong above it. QGIS before 3.32 loads outputs in any order."""
    node, rank = root.findLayer(layer), layer.customProperty(RANK)
    parent = node.parent()
    siblings = parent.children()
    start = place = siblings.index(node)
    for index, sibling in enumerate(siblings[start + 1 :], start + 1):  # a model's other steps may lie between
        other = sibling.layer() if hasattr(sibling, "layer") else None
        if other is None or other.customProperty(RUN) != layer.customProperty(RUN):
            continue
        if int(other.customProperty(RANK)) <= rank:
            place = index
    if place != start:
        parent.insertChildNode(place + 1, node.clone())
        parent.removeChildNode(node)
