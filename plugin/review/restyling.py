"""Keeps the style of a refreshed layer, and switches between the views."""

from __future__ import annotations

from qgis.core import QgsRuleBasedRenderer, QgsVectorLayer

from ..layers.crs import Crs
from ..layers.presentation import RANK, Presentation
from ..layers.write import Output
from ..styles.local_grid import zoom_by_width
from ..styles.symbols import Style

VIEW = "NetAdjust view"  # a second style of the layer, so that the user's own is kept
OWN_STYLE = "netadjust/own_style"
MAGNIFIED = ("ELLIPSES", "RELATIVE_ELLIPSES", "ERROR_FIGURE")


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


def follow_contents(layer: QgsVectorLayer, output: Output, crs: Crs) -> None:
    """Add the classes that have come to occur, and let the legend state the magnification. The rest stays."""
    set_view(layer, None)
    if output.style is None or not isinstance(layer.renderer(), QgsRuleBasedRenderer):
        return
    kept, labelled = layer.renderer().clone(), layer.labelsEnabled()
    labels = layer.labeling().clone() if layer.labeling() else None
    output.style(layer)
    if not crs.isValid():
        zoom_by_width(layer)
    fresh = [rule.clone() for rule in layer.renderer().rootRule().children()]
    own = {_subject(rule): rule for rule in kept.rootRule().children()}
    is_ours = not own or any(_subject(rule) in own for rule in fresh)
    for place, rule in enumerate(fresh if is_ours else ()):
        if _subject(rule) not in own:
            kept.rootRule().insertChild(min(place, len(kept.rootRule().children())), rule)
        elif output.name in MAGNIFIED:
            own[_subject(rule)].setLabel(rule.label())
    layer.setRenderer(kept)
    layer.setLabeling(labels)
    layer.setLabelsEnabled(labelled)


def renew_stored_style(layer: QgsVectorLayer, source: str, output: Output, crs: Crs, run: str) -> None:
    """The style in a file must not state the old magnification to whoever opens it next."""
    if output.style and layer.providerType() == "ogr":
        rank = int(layer.customProperty(RANK, 0))
        Presentation(output.style, output.table.fields, crs, run, rank).store_with_file(source)


def _subject(rule: QgsRuleBasedRenderer.Rule) -> str:
    """What a rule draws, apart from the zoom at which a local grid shows it. The legend's keys draw nothing."""
    condition = str(rule.filterExpression())
    drawn, zoom, _ = condition.partition(") AND coalesce(@map_extent_width")
    return str(rule.label()) if condition == "FALSE" else drawn[1:] if zoom else condition
