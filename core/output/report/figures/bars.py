"""The residuals of measurements that have no place on a map."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ....model.colours import AMBER, BLUE, INK, RED
from ....model.findings import Message
from ....model.table import Table
from ..composer import Composer
from ..document import RULE, SLATE, Figure
from .labels import shortened
from .svg import WIDTH, Canvas, round_below, text_width

HEIGHT, LEFT, TOP, BOTTOM = 240, 40, 14, 28
MOST_BARS = 300
_LOOKS = {"suspect": (Message("Suspect"), RED), "rejected": (Message("Rejected"), AMBER)}
_USUAL = (Message("Not suspect"), BLUE)
_CAPTIONS = {
    "nv": Message("Normalised residuals, in the order of the input."),
    "sv": Message("Studentised residuals, in the order of the input."),
}


def residual_bars(page: Composer, table: Table) -> Figure | None:
    field = next((name for name in _CAPTIONS if name in table and np.isfinite(table[name]).any()), None)
    if field is None:
        return None
    captions, values = [_CAPTIONS[field]], table[field]
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) > MOST_BARS:
        captions.append(Message("These are the largest {shown} of {count}.", shown=MOST_BARS, count=len(rows)))
        rows = np.sort(rows[np.argsort(-np.abs(values[rows]))[:MOST_BARS]])
    largest = max(np.abs(values[rows]).max(), 3.0)
    tick = round_below(largest / 2)
    ticks = math.ceil(largest / tick)
    zero, per_unit = (HEIGHT - BOTTOM + TOP) / 2, (HEIGHT - BOTTOM - TOP) / (2 * ticks * tick)
    sheet, step = Canvas(HEIGHT), (WIDTH - LEFT - 12) / len(rows)
    for number in range(-ticks, ticks + 1):
        y = zero - number * tick * per_unit
        sheet.lines([(LEFT, y, WIDTH - 12, y)], RULE if number else INK, 0.6)
        sheet.text(LEFT - 6, y + 3.5, f"{number * tick:g}", "end", SLATE)
    looks, free, names, statuses = {}, 0.0, table["name"], table["status"]
    for place, row in enumerate(rows):
        x, (title, colour) = LEFT + (place + 0.5) * step, _LOOKS.get(statuses[row], _USUAL)
        looks[colour] = title
        sheet.lines([(x, zero, x, zero - values[row] * per_unit)], colour, round(min(step * 0.7, 18), 1))
        name = shortened(names[row] or "")
        if free <= x - text_width(name) / 2 and x + text_width(name) / 2 < WIDTH:
            sheet.text(x, HEIGHT - 10, name, "middle")
            free = x + text_width(name) / 2 + 6
    sheet.legend = [(partial(_sample, sheet, colour), page.text(title)) for colour, title in looks.items()]
    return sheet.figure(" ".join(map(page.text, captions)))


def _sample(sheet: Canvas, colour: str, x: float, y: float) -> None:
    sheet.lines([(x - 5, y, x + 5, y)], colour, 9)
