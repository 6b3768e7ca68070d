"""Quiet styles for input layers, which lie beneath the results."""

from __future__ import annotations

from qgis.core import QgsSingleSymbolRenderer, QgsVectorLayer

from ...core.model.colours import GREY, INK, SLATE, WHITE
from ...core.model.findings import Message
from .points import NEW, ROLES
from .symbols import OTHERWISE, area, label, line, marker, rule, set_labels, set_rules


def style_given_points(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("circle", 1.6, SLATE)))


def style_given_sights(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line("#c3ccd4", 0.15)))


def style_parcels(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(area("#cdbb94", 0.25, 0.4)))


def style_drawn_points(layer: QgsVectorLayer) -> None:
    rules = [rule(Message("New point"), NEW, marker("circle", 1.7, WHITE, INK, 0.35))]
    set_rules(layer, rules + [rule(title, f"role = '{role}'", marker(*look)) for role, (title, look) in ROLES.items()])
    set_labels(layer, label('"id"', gap=1.8))


def style_drawn_sights(layer: QgsVectorLayer) -> None:
    disabled = rule(Message("Disabled"), '"enabled" = 0', line(GREY, 0.3, "dash"))
    set_rules(layer, [rule(Message("Used"), OTHERWISE, line(SLATE, 0.3)), disabled])
