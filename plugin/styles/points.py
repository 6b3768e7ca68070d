"""Points by role, with a ring around those that need attention."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.model.findings import Message
from .symbols import (
    AMBER,
    BLUE,
    GREY,
    INK,
    NONE,
    PURPLE,
    RED,
    WHITE,
    label,
    marker,
    present,
    rule,
    set_labels,
    set_rules,
)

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
    "suspect": (Message("Seems to have moved"), RED),
}
ALWAYS_LABELLED = 500
LABEL_ROOM = 0.006  # metres on the screen between neighbours


def style_points(layer: QgsVectorLayer, spacing: float = math.nan) -> None:
    """In a large network, names appear once points `spacing` metres apart have room for them."""
    roles, statuses = present(layer, "role"), present(layer, "status")
    rules = [rule(Message("New point"), NEW, marker("circle", 1.7, WHITE, INK, 0.35))]
    rules += [rule(title, f"role = '{role}'", marker(*look)) for role, (title, look) in ROLES.items() if role in roles]
    for status, (title, colour) in RINGS.items():
        if status in statuses:
            shape = "square" if status == "undetermined" else "circle"
            rules.append(rule(title, f"status = '{status}'", marker(shape, 4.4, NONE, colour, 0.55)))
    set_rules(layer, rules)
    crowded = layer.featureCount() > ALWAYS_LABELLED and spacing > 0
    set_labels(layer, label('"id"', gap=1.8, up_to_scale=spacing / LABEL_ROOM if crowded else 0))
