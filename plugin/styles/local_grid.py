"""Without a CRS, QGIS takes the map for degrees, and its scale is nonsense. The map's width tells the zoom instead."""

from __future__ import annotations

from qgis.core import QgsRuleBasedLabeling, QgsRuleBasedRenderer, QgsSymbolLayer, QgsVectorLayer

from .symbols import OTHERWISE, by

USUAL_MAP_WIDTH = 0.3  # metres on the screen
_SCALE = f"coalesce(@map_extent_width / {USUAL_MAP_WIDTH}, 0)"


def zoom_by_width(layer: QgsVectorLayer) -> None:
    """Rewrite whatever a style shows only up to some scale."""
    renderer, labeling = layer.renderer(), layer.labeling()
    drawing = renderer.rootRule().children() if isinstance(renderer, QgsRuleBasedRenderer) else []
    naming = labeling.rootRule().children() if isinstance(labeling, QgsRuleBasedLabeling) else []
    for rule in (*drawing, *naming):
        if rule.minimumScale() and rule.filterExpression() != OTHERWISE:
            rule.setFilterExpression(f"({rule.filterExpression() or 'TRUE'}) AND {_SCALE} <= {rule.minimumScale()}")
        rule.setMinimumScale(0)
    for part in (part for rule in drawing for part in rule.symbol().symbolLayers()):
        shown = part.dataDefinedProperties().property(QgsSymbolLayer.Property.PropertyLayerEnabled).expressionString()
        if "@map_scale" in shown:
            part.setDataDefinedProperty(*by("LayerEnabled", shown.replace("@map_scale", _SCALE)))
