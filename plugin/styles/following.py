"""Keeps the style of a layer whose result is replaced, and switches between the views."""

from __future__ import annotations

from qgis.core import QgsRuleBasedRenderer, QgsVectorLayer

from .local_grid import zoom_by_width
from .symbols import Style

VIEW = "NetAdjust view"  # a second style of the layer, so that the user's own is kept
OWN_STYLE = "netadjust/own_style"


def set_view(layer: QgsVectorLayer, style: Style | None) -> None:
    """Without a style, the layer gets its own back."""
    styles = layer.styleManager()
    if styles.currentStyle() == VIEW:
        styles.setCurrentStyle(layer.customProperty(OWN_STYLE))
    styles.removeStyle(VIEW)
    if style:
        layer.setCustomProperty(OWN_STYLE, styles.currentStyle())
        styles.addStyleFromLayer(VIEW)
        styles.setCurrentStyle(VIEW)
        style(layer)
    layer.triggerRepaint()


def follow_contents(layer: QgsVectorLayer, style: Style | None, is_local: bool) -> None:
    """Add the classes that have come to occur, and renew the legend's numbers, such as the magnification."""
    set_view(layer, None)
    if style is None or not isinstance(layer.renderer(), QgsRuleBasedRenderer):
        return
    kept, labelled = layer.renderer().clone(), layer.labelsEnabled()
    labels = layer.labeling().clone() if layer.labeling() else None
    style(layer)
    if is_local:
        zoom_by_width(layer)
    fresh = [rule.clone() for rule in layer.renderer().rootRule().children()]
    own = {_subject(rule): rule for rule in kept.rootRule().children()}
    is_ours = not own or any(_subject(rule) in own for rule in fresh)
    for place, rule in enumerate(fresh if is_ours else ()):
        if _subject(rule) not in own:
            kept.rootRule().insertChild(min(place, len(kept.rootRule().children())), rule)
        elif any(map(str.isdigit, rule.label())):
            own[_subject(rule)].setLabel(rule.label())
    layer.setRenderer(kept)
    layer.setLabeling(labels)
    layer.setLabelsEnabled(labelled)


def _subject(rule: QgsRuleBasedRenderer.Rule) -> str:
    """What a rule draws, apart from the zoom at which a local grid shows it. The legend's keys draw nothing."""
    condition = str(rule.filterExpression())
    drawn, zoom, _ = condition.partition(") AND coalesce(@map_extent_width")
    return str(rule.label()) if condition == "FALSE" else drawn[1:] if zoom else condition
