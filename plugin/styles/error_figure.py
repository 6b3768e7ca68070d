"""The error figure: a ray from each adjusted point to where a station alone would put it."""

from __future__ import annotations

from qgis.core import QgsMarkerLineSymbolLayer, QgsVectorLayer

from ...core.model.colours import BROWN
from ...core.model.findings import Message
from .ellipses import shown_number
from .symbols import at_place, label, line, marker, present, rule, set_labels, set_rules


def style_error_figure(layer: QgsVectorLayer, magnification: float, label_scale: float, detail_scale: float) -> None:
    """Stations are named up to the scale 1:`label_scale`."""
    factor, fixes, rules = shown_number(magnification), present(layer, "fixes"), []
    if "point" in fixes:
        ray, dot = line(BROWN, 0.35), QgsMarkerLineSymbolLayer.create({"placement": "lastvertex"})
        dot.setSubSymbol(marker("circle", 1.5, BROWN))
        ray.appendSymbolLayer(dot)
        title = Message("A station's own point, {factor} ×", factor=factor)
        rules.append(rule(title, "fixes = 'point'", ray, detail_scale))
    if fixes - {"point"}:
        title = Message("A station's line of position, {factor} ×", factor=factor)
        rules.append(rule(title, "fixes != 'point'", line(BROWN, 0.25), detail_scale))
    set_rules(layer, rules)
    station = label("station", colour=BROWN, size=7, gap=0.8, up_to_scale=label_scale)
    set_labels(layer, at_place(station, "end_point(geometry_n($geometry, 1))"))
