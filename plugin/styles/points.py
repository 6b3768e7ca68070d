"""Points by role, with a ring around those that need attention."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsVectorLayer

from ...core.model.colours import AMBER, BLUE, GREY, INK, PURPLE, RED, WHITE
from ...core.model.findings import Message
from .symbols import NONE, label, marker, present, rule, set_labels, set_rules

ROLES: dict[str, tuple[Message, Any]] = {
    "datum": (Message("Datum point"), ("diamond", 3.2, BLUE)),
    "weighted": (Message("Weighted control"), ("equilateral_triangle", 4.4, WHITE, INK, 0.45)),
    "fixed": (Message("Fixed control"), ("equilateral_triangle", 5.0, INK)),
}
NEW = "coalesce(role, '') NOT IN ('datum', 'weighted', 'fixed')"
RINGS = {
    "unused": (Message("Not observed"), GREY),
    "uncontrolled": (Message("Uncontrolled"), PURPLE),
    "imprecise": (Message("Beyond the tolerance"), AMBER),
    "undetermined": (Message("Undetermined"), AMBER),
    "suspect": (Message("Moved or in doubt"), RED),
}


def style_points(layer: QgsVectorLayer, detail_scale: float = 0) -> None:
    """Beyond the scale 1:`detail_scale`, only control and the points that need attention show."""
    roles, statuses = present(layer, "role"), present(layer, "status")
    rules = [rule(Message("New point"), NEW, marker("circle", 1.7, WHITE, INK, 0.35), detail_scale)]
    rules += [rule(title, f"role = '{role}'", marker(*look)) for role, (title, look) in ROLES.items() if role in roles]
    for status, (title, colour) in RINGS.items():
        if status in statuses:
            shape = "square" if status == "undetermined" else "circle"
            rules.append(rule(title, f"status = '{status}'", marker(shape, 4.4, NONE, colour, 0.55)))
    set_rules(layer, rules)
    set_labels(layer, label('"id"', gap=1.8, up_to_scale=detail_scale / 2))
