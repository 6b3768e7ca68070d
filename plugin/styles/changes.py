"""What moving did: a mark in each changed feature, and an arrow at each point."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.model.colours import AMBER, BLUE, RED
from ...core.model.findings import Message
from ..translation import tr
from .symbols import label, marker, present, rule, set_labels, set_rules

STATUSES = {
    "ok": (Message("Moved"), BLUE),
    "was_invalid": (Message("Invalid before"), AMBER),
    "invalid": (Message("Now invalid"), RED),
}
ALIASES = {
    "layer": Message("Layer"),
    "feature": Message("Feature"),
    "vertices": Message("Vertices moved"),
    "added": Message("Vertices added"),
    "d_max": Message("Largest move [mm]"),
    "area_old": Message("Area before [m²]"),
    "area_new": Message("Area after [m²]"),
    "d_area": Message("Δ area [m²]"),
    "len_old": Message("Length before [m]"),
    "len_new": Message("Length after [m]"),
}
LABEL_SCALE = 2500


def style_changes(layer: QgsVectorLayer) -> None:
    occurring = present(layer, "status") | {"ok"}
    rules = [
        rule(title, f"status = '{status}'", marker("square", 1.8 if status == "ok" else 3, colour))
        for status, (title, colour) in STATUSES.items()
        if status in occurring
    ]
    set_rules(layer, rules)
    change = "if(d_area > 0, '+', '') || format_number(d_area, 2) || ' m²'"
    set_labels(layer, label(change, "abs(d_area) >= 0.005", BLUE, up_to_scale=LABEL_SCALE))
    for name, alias in ALIASES.items():
        layer.setFieldAlias(layer.fields().indexOf(name), tr(alias))
