"""Confidence ellipses, with their level and magnification in the legend."""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QLocale

from ...core.model.findings import Message
from .symbols import AMBER, OTHERWISE, area, present, rule, set_rules


def style_ellipses(
    layer: QgsVectorLayer, colour: str, confidence: float, magnification: float, detail_scale: float = 0
) -> None:
    title = Message(
        "Magnified {factor} ×, {percent} % confidence", percent=_shown(100 * confidence), factor=_shown(magnification)
    )
    rules = [rule(title, OTHERWISE, area(colour, 0.2), detail_scale)]
    if "imprecise" in present(layer, "status"):
        rules.append(rule(Message("Beyond the tolerance"), "status = 'imprecise'", area(AMBER, 0.35)))
    set_rules(layer, rules)


def _shown(number: float) -> str:
    return str(QLocale().toString(float(number), "g", 10))
