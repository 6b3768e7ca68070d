"""Findings as halos on the points that they name, and closures as bands along their paths."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.model.colours import AMBER, BLUE, GREEN, RED
from ...core.model.findings import ERROR, INFO, WARNING, Message
from .symbols import OTHERWISE, label, line, marker, present, rule, set_labels, set_rules

SEVERITIES = {INFO: (Message("Note"), BLUE), WARNING: (Message("Warning"), AMBER), ERROR: (Message("Error"), RED)}


def style_findings(layer: QgsVectorLayer) -> None:
    occurring, rules = present(layer, "severity"), []
    for severity, (title, colour) in SEVERITIES.items():
        if severity in occurring or severity == WARNING:
            halo = marker("circle", 6, colour, colour)
            halo.setOpacity(0.35)
            rules.append(rule(title, f"severity = '{severity}'", halo))
            rules[-1].setActive(severity != INFO)
    set_rules(layer, rules)
    layer.setDisplayExpression('"message"')


def style_closures(layer: QgsVectorLayer) -> None:
    beyond = "abs(misclosure) > permitted"
    within_band, beyond_band = line(GREEN, 1.0), line(RED, 1.4)
    within_band.setOpacity(0.5)
    beyond_band.setOpacity(0.7)
    set_rules(
        layer,
        [
            rule(Message("Within the tolerance"), OTHERWISE, within_band),
            rule(Message("Beyond the tolerance"), beyond, beyond_band),
        ],
    )
    misclosure = "format_number(misclosure, 1) || ' ' || unit"
    set_labels(layer, label(misclosure, beyond, RED, important=True, along_line=True))
