"""Derived quantities, as lines or parcels, labelled with their value and standard deviation."""

from __future__ import annotations

from qgis.core import QgsVectorLayer, QgsWkbTypes

from ...core.model.colours import BROWN, GREY, INK, RED
from ...core.model.findings import Message
from .observations import position_mark
from .symbols import area, at_place, by, label, line, present, rule, set_labels, set_rules

CLASSES = {
    "ok": (Message("Quantity"), INK),
    "datum_dependent": (Message("Depends on the datum"), BROWN),
    "undetermined": (Message("Undetermined"), GREY),
    "imprecise": (Message("Misses its required precision"), RED),
    "suspect": (Message("From a failed adjustment"), RED),
}
ALWAYS_LABELLED = 200
LABELS_UP_TO_SCALE = 2000
TEXT = """name || coalesce('\\n' || if(
    type = 'area',
    format_number(value, 2) || ' ± ' || format_number(sigma, 2) || ' ' || replace(unit, '2', '²'),
    coalesce(format_number(value, if(unit = 'mm', 3, 4)) || ', ', '') || 'σ ' || format_number(sigma, 1) || ' ' || unit
), '')"""


def style_quantities(layer: QgsVectorLayer) -> None:
    filled = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    statuses, rules = present(layer, "status"), []
    for status, (title, colour) in CLASSES.items():
        if status in statuses:
            symbol = area(colour, 0.05 if status == "ok" else 0.25) if filled else line(colour, 0.8)
            if not filled:
                symbol.symbolLayer(0).setDataDefinedProperty(*by("StrokeWidth", "if(type = 'area', 0.2, 0.8)"))
                symbol.appendSymbolLayer(position_mark(colour))
            rules.append(rule(title, f"status = '{status}'", symbol))
    set_rules(layer, rules)
    scale = LABELS_UP_TO_SCALE if layer.featureCount() > ALWAYS_LABELLED else 0
    inside = "point_on_surface($geometry)" if filled else "centroid($geometry)"
    set_labels(
        layer,
        label(TEXT, "type NOT IN ('area', 'position')", important=True, along_line=True, up_to_scale=scale),
        at_place(label(TEXT, "type = 'position'", important=True, up_to_scale=scale), "centroid($geometry)"),
        at_place(label(TEXT, "type = 'area'", size=7.5, up_to_scale=scale), inside, centred=True),
    )
    layer.setDisplayExpression('"name"')
