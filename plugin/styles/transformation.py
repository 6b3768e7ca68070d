"""Transformed points, and the residuals of the common ones as arrows."""

from __future__ import annotations

from qgis.core import QgsLineSymbol, QgsMarkerLineSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QLocale

from ...core.model.colours import AMBER, GREEN, GREY, INK, RED, WHITE
from ...core.model.findings import Message
from .symbols import NONE, OTHERWISE, label, line, marker, present, rule, set_labels, set_rules

DOUBTED = {
    "disabled": (Message("Left out by you"), GREY),
    "rejected": (Message("Rejected"), AMBER),
    "suspect": (Message("Suspect"), RED),
}


def style_transformed_points(layer: QgsVectorLayer, detail_scale: float = 0) -> None:
    rules = [
        rule(Message("Transformed point"), "role = 'new'", marker("circle", 1.7, WHITE, INK, 0.35), detail_scale),
        rule(Message("Common point"), "role = 'common'", marker("equilateral_triangle", 4.0, WHITE, INK, 0.45)),
    ]
    for status in filter(present(layer, "status").__contains__, DOUBTED):
        title, colour = DOUBTED[status]
        rules.append(rule(title, f"status = '{status}'", marker("circle", 5.6, NONE, colour, 0.55)))
    set_rules(layer, rules)
    set_labels(layer, label('"id"', gap=2.2, up_to_scale=detail_scale / 2))


def style_vectors(layer: QgsVectorLayer, magnification: float) -> None:
    title = Message("Magnified {factor} ×", factor=QLocale().toString(float(magnification), "g", 10))
    rules = [rule(title, OTHERWISE, _arrow(GREEN))]
    for status in filter(present(layer, "status").__contains__, DOUBTED):
        title, colour = DOUBTED[status]
        rules.append(rule(title, f"status = '{status}'", _arrow(colour)))
    set_rules(layer, rules)
    doubted = "status IN ('suspect', 'rejected')"
    set_labels(layer, label("format_number(d_point, 1) || ' mm'", doubted, RED, important=True, along_line=True))


def _arrow(colour: str) -> QgsLineSymbol:
    head = QgsMarkerLineSymbolLayer.create({"placement": "lastvertex"})
    head.setSubSymbol(marker("filled_arrowhead", 3.6, colour, colour))
    symbol = line(colour, 0.5)
    symbol.appendSymbolLayer(head)
    return symbol
