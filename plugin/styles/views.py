"""Other ways to colour a result: by residual, by redundancy and by precision."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from qgis.core import QgsRuleBasedRenderer, QgsVectorLayer

from ...core.model.arrays import FloatArray
from ...core.model.colours import AMBER, GREY, INK, RED, SLATE
from ...core.model.findings import Message
from .ellipses import shown_number
from .symbols import label, line, marker, rule, set_labels, set_rules

GOOD_TO_BAD = ("#a9bccb", SLATE, AMBER, RED)
FINE_TO_COARSE = ("#e3edf7", "#9dbfe0", "#4a86c0", "#123f73")  # a rank is no fault, so none is red
WIDTHS = (0.2, 0.35, 0.8, 1.2)
ALL_NAMED = 500  # points
SIGMA = "coalesce(s_point, s_height)"


def view_residuals(layer: QgsVectorLayer, critical: float) -> None:
    limits = [limit for limit in (1, 2) if limit < critical] + [round(critical, 2)]
    _lines(layer, list(_classes("abs(nv)", limits, "|NV|")), "nv IS NULL")
    set_labels(layer, label("format_number(nv, 1)", "abs(nv) >= 2", along_line=True))


def view_redundancy(layer: QgsVectorLayer) -> None:
    _lines(layer, list(_classes("redundancy", (0.01, 0.1, 0.3), "r"))[::-1], "redundancy IS NULL")
    set_labels(layer, label("format_number(redundancy, 2)", "redundancy < 0.1", along_line=True))


def view_precision(layer: QgsVectorLayer, sigmas: FloatArray) -> None:
    """The classes part the better half, the next quarter and the worst tenth of the points."""
    known = sigmas[sigmas > 0]
    parts = np.percentile(known, (50, 75, 90)) if len(known) else [1.0]
    limits = sorted({round(float(part), 1 - math.floor(math.log10(part))) for part in parts})
    rules = [rule(Message("Not adjusted"), f"{SIGMA} IS NULL", marker("equilateral_triangle", 4, INK))]
    for step, (title, condition) in enumerate(_classes(SIGMA, limits, "σ", " mm")):
        rules.append(rule(title, condition, marker("circle", 2.4 + 0.7 * step, FINE_TO_COARSE[step], INK)))
    set_rules(layer, rules)
    worst = f"coalesce({SIGMA}, 0) >= {limits[-1]}"
    labels = [label(f"\"id\" || ' ±' || format_number({SIGMA}, 1)", worst, important=True, gap=2.4)]
    if layer.featureCount() <= ALL_NAMED:
        labels.append(label('"id"', f"NOT ({worst})", gap=2))
    set_labels(layer, *labels)


def _classes(value: str, limits: Sequence[float], name: str, unit: str = "") -> Iterator[tuple[Message, str]]:
    shown = [shown_number(limit) + unit for limit in limits]
    yield Message("{name} below {high}", name=name, high=shown[0]), f"{value} < {limits[0]}"
    for step in range(1, len(limits)):
        title = Message("{name} from {low} to {high}", name=name, low=shown[step - 1], high=shown[step])
        yield title, f"{value} >= {limits[step - 1]} AND {value} < {limits[step]}"
    yield Message("{name} from {low}", name=name, low=shown[-1]), f"{value} >= {limits[-1]}"


def _lines(layer: QgsVectorLayer, classes: Sequence[tuple[Message, str]], untested: str) -> None:
    rules: list[QgsRuleBasedRenderer.Rule] = [rule(Message("Without a value"), untested, line(GREY, 0.2, "dash"))]
    for (title, condition), colour, width in zip(classes, GOOD_TO_BAD[-len(classes) :], WIDTHS[-len(classes) :]):
        rules.append(rule(title, condition, line(colour, width)))
    set_rules(layer, rules)
