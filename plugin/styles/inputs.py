"""Quiet styles for input layers, which lie beneath the results."""

from __future__ import annotations

from qgis.core import QgsSingleSymbolRenderer, QgsVectorLayer

from .symbols import SLATE, area, line, marker


def style_given_points(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("circle", 1.6, SLATE)))


def style_given_sights(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line("#c3ccd4", 0.15)))


def style_parcels(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(area("#cdbb94", 0.25, 0.4)))
