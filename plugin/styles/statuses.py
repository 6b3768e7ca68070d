"""Colours for the rows of a table that has no map to show them on."""

from __future__ import annotations

from qgis.core import QgsConditionalStyle, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from .symbols import INK

BACKGROUNDS = {"suspect": "#f9d0d0", "rejected": "#fce8c3", "dependent": "#fce8c3"}


def style_rows(layer: QgsVectorLayer) -> None:
    styles = [QgsConditionalStyle(f"status = '{status}'") for status in BACKGROUNDS]
    for style, colour in zip(styles, BACKGROUNDS.values()):
        style.setBackgroundColor(QColor(colour))
        style.setTextColor(QColor(INK))
    layer.conditionalStyles().setRowStyles(styles)
