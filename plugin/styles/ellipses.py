"""Confidence ellipses, with their level and magnification in the legend."""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QLocale

from ...core.model.colours import AMBER
from ...core.model.findings import Message
from .symbols import area, present, rule, set_rules


def style_ellipses(
    layer: QgsVectorLayer, colour: str, confidence: float, magnification: float, detail_scale: float = 0
) -> None:
    title = Message(
        "Magnified {factor} ×, {percent} % confidence",
        percent=shown_number(100 * confidence),
        factor=shown_number(magnification),
    )
    rules = [rule(title, "status IS NOT 'imprecise'", area(colour, 0.2), detail_scale)]
    if "imprecise" in present(layer, "status"):
        rules.append(rule(Message("Beyond the tolerance"), "status = 'imprecise'", area(AMBER, 0.35)))
    set_rules(layer, rules)


def shown_number(number: float) -> str:
    return str(QLocale().toString(float(number), "g", 10))
