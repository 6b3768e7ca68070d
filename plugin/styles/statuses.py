"""Colours and digits for a table that has no map to show it on."""

from __future__ import annotations

from qgis.core import QgsConditionalStyle, QgsEditorWidgetSetup, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.model.colours import INK

BACKGROUNDS = {"suspect": "#f9d0d0", "rejected": "#fce8c3", "dependent": "#fce8c3"}
_VALUES = ("mean", "adjusted")
_FINE = (
    "diff diff_net permitted residual s_mean s_prior s_post s_adjusted s_residual sigma0 ratio spread"
    " redundancy nv sv mdb"
)
DIGITS = {**dict.fromkeys(_VALUES, 6), **dict.fromkeys(_FINE.split(), 2)}


def style_rows(layer: QgsVectorLayer) -> None:
    """Only the display is rounded, and only where it is known to be in mm, mgon or arc seconds."""
    styles = [QgsConditionalStyle(f"status = '{status}'") for status in BACKGROUNDS]
    for style, colour in zip(styles, BACKGROUNDS.values()):
        style.setBackgroundColor(QColor(colour))
        style.setTextColor(QColor(INK))
    layer.conditionalStyles().setRowStyles(styles)
    names = layer.fields().names()
    if "unit" in names and all(isinstance(unit, str) for unit in layer.uniqueValues(names.index("unit"))):
        for name in DIGITS.keys() & set(names):
            setup = {"Precision": DIGITS[name], "Min": -1e15, "Max": 1e15, "AllowNull": True, "Style": "SpinBox"}
            layer.setEditorWidgetSetup(names.index(name), QgsEditorWidgetSetup("Range", setup))
