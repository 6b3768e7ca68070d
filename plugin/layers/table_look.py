"""Styles a written table without geometry, after its aliases are set."""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer

from ..styles.statuses import style_rows


def style_table(layer_id: str, context: QgsProcessingContext) -> None:
    if scratch := context.temporaryLayerStore().mapLayer(layer_id):
        _style(scratch)
    if context.willLoadLayerOnCompletion(layer_id):
        details = context.layerToLoadOnCompletionDetails(layer_id)
        if details.postProcessor():
            details.setPostProcessor(_Afterwards(details.postProcessor().postProcessLayer))


def _style(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial() and "status" in layer.fields().names():
        style_rows(layer)


class _Afterwards(QgsProcessingLayerPostProcessorInterface):
    """In QGIS 3.22, setting an alias makes a field forget its digits."""

    waiting: ClassVar[set[_Afterwards]] = set()  # QGIS calls the method only as long as Python holds the object

    def __init__(self, first: Any) -> None:
        super().__init__()
        self._first = first
        self.waiting.add(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: Any) -> None:
        self.waiting.discard(self)
        self._first(layer, context, feedback)
        _style(layer)
