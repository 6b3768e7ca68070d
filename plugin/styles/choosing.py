"""A legend in which the user ticks the quantity to see, since the figures of several would hide each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

from qgis.core import QgsExpression, QgsRuleBasedRenderer, QgsSymbol

from ...core.model.findings import Message
from .symbols import rule

LISTED = 20


def quantity_rules(names: Sequence[str], symbol: Callable[[], QgsSymbol]) -> list[QgsRuleBasedRenderer.Rule]:
    """Return a rule for each of the first quantities, and one for all others. Only the first is ticked."""
    quoted = [QgsExpression.quotedString(name) for name in names[:LISTED]]
    rules = [rule(Message("{name}", name=name), f"quantity = {text}", symbol()) for name, text in zip(names, quoted)]
    if len(names) > LISTED:
        title = Message("The {count} others (filter the layer for one)", count=len(names) - LISTED)
        rules.append(rule(title, f"quantity NOT IN ({', '.join(quoted)})", symbol()))
    for later in rules[1:]:
        later.setActive(False)
    return rules
