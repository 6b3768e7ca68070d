"""The symbols, rules and labels that the styles are made of. Sizes are in millimetres."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Callable

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...core.model.colours import INK, WHITE
from ...core.model.findings import Message
from ..translation import tr

Style = Callable[[QgsVectorLayer], None]

NONE = "0,0,0,0"
OTHERWISE = "ELSE"


def marker(shape: str, size: float, fill: str, outline: str = WHITE, width: float = 0.25) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple(
        _texts(name=shape, size=size, color=fill, outline_color=outline, outline_width=width)
    )


def line(colour: str, width: float, pattern: str = "solid") -> QgsLineSymbol:
    return QgsLineSymbol.createSimple(_texts(color=colour, width=width, line_style=pattern, capstyle="flat"))


def area(colour: str, opacity: float, width: float = 0.3) -> QgsFillSymbol:
    fill = ",".join(map(str, (*QColor(colour).getRgb()[:3], round(255 * opacity))))
    return QgsFillSymbol.createSimple(_texts(color=fill, outline_color=colour, outline_width=width))


def by(trait: str, expression: str) -> tuple[Any, QgsProperty]:
    """Return the arguments with which a symbol layer takes a trait, such as "StrokeWidth", from an expression."""
    return getattr(QgsSymbolLayer.Property, f"Property{trait}"), QgsProperty.fromExpression(expression)


def rule(title: Message, condition: str, symbol: QgsSymbol, up_to_scale: float = 0) -> QgsRuleBasedRenderer.Rule:
    """Beyond the scale 1:`up_to_scale`, the rule draws nothing."""
    return QgsRuleBasedRenderer.Rule(symbol, 0, round(up_to_scale), condition, tr(title))


def set_rules(layer: QgsVectorLayer, rules: Iterable[QgsRuleBasedRenderer.Rule]) -> None:
    """Draw with these rules, later ones on top of earlier ones."""
    root = QgsRuleBasedRenderer.Rule(None)
    for level, child in enumerate(rules):
        for part in child.symbol().symbolLayers():
            part.setRenderingPass(level)
        root.appendChild(child)
    layer.setRenderer(QgsRuleBasedRenderer(root))


def label(
    expression: str,
    condition: str = "",
    colour: str = INK,
    size: float = 8.5,
    *,
    important: bool = False,
    along_line: bool = False,
    gap: float = 1.2,
    up_to_scale: float = 0,
) -> QgsRuleBasedLabeling.Rule:
    """Return a label with a halo; `size` is in points. Beyond the scale 1:`up_to_scale` it is hidden."""
    text = QgsTextFormat()
    font = text.font()
    font.setBold(important)
    text.setFont(font)
    text.setSize(size)
    text.setColor(QColor(colour))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.7)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(text)
    settings.priority, settings.dist = 10 if important else 5, gap
    settings.obstacleSettings().setIsObstacle(False)
    if along_line:
        settings.placement = QgsPalLayerSettings.Placement.Line
    return QgsRuleBasedLabeling.Rule(settings, 0, up_to_scale, condition)


def at_place(text: QgsRuleBasedLabeling.Rule, point: str, centred: bool = False) -> QgsRuleBasedLabeling.Rule:
    """Put a label beside, or on, the point that an expression gives."""
    settings = text.settings()
    settings.geometryGenerator, settings.geometryGeneratorEnabled = point, True
    settings.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    placements = QgsPalLayerSettings.Placement
    settings.placement = placements.OverPoint if centred else placements.AroundPoint
    return text


def set_labels(layer: QgsVectorLayer, *labels: QgsRuleBasedLabeling.Rule) -> None:
    root = QgsRuleBasedLabeling.Rule(None)
    for child in labels:
        root.appendChild(child)
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def present(layer: QgsVectorLayer, field: str) -> set[Any]:
    """Return the texts that occur in a field, so that the legend can leave out the rest."""
    return {value for value in layer.uniqueValues(layer.fields().indexOf(field)) if isinstance(value, str)}


def _texts(**properties: Any) -> dict[str, str]:
    return {name: str(value) for name, value in properties.items()}
