"""A sheet to draw on. It uses neither CSS nor clipping, which Qt's renderer lacks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from typing import Any, Callable

from ....model.arrays import FloatArray
from ....model.colours import INK, WHITE
from ..document import RULE, Figure, printable

WIDTH = 720  # four to the millimetre on A4
FONT_SIZE = 10
LETTER_WIDTH = 0.57 * FONT_SIZE
LINE_HEIGHT = 16

Sample = Callable[[float, float], None]  # draws a legend's symbol around a place


class Canvas:
    def __init__(self, height: float) -> None:
        self.height = height
        self.legend: list[tuple[Sample, str]] = []
        self._parts: list[str] = []
        self.shape("rect", x=0.5, y=0.5, width=WIDTH - 1, height=height - 1, fill=WHITE, stroke=RULE)

    def shape(self, tag: str, text: str = "", **attributes: Any) -> None:
        written = " ".join(
            f'{name.replace("_", "-")}="{f"{value:.1f}" if isinstance(value, float) else escape(str(value))}"'
            for name, value in attributes.items()
            if value is not None
        )
        self._parts.append(f"<{tag} {written}>{escape(printable(text))}</{tag}>")

    def lines(
        self, ends: FloatArray | Sequence[Sequence[float]], colour: str, width: float, dashes: str | None = None
    ) -> None:
        """Each row of `ends` is x and y of the start, and of the end."""
        if len(ends):
            path = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*row) for row in ends)
            self.shape("path", d=path, fill="none", stroke=colour, stroke_width=str(width), stroke_dasharray=dashes)

    def polygon(self, x: float, y: float, corners: Sequence[tuple[float, float]], fill: str, stroke: str = INK) -> None:
        points = " ".join(f"{x + right:.1f},{y + down:.1f}" for right, down in corners)
        self.shape("polygon", points=points, fill=fill, stroke=stroke, stroke_width=0.9)

    def text(self, x: float, y: float, text: str, anchor: str = "start", colour: str = INK, halo: bool = False) -> None:
        place = {"x": float(x), "y": float(y), "text_anchor": None if anchor == "start" else anchor}
        if halo:
            width = text_width(text) * 0.95
            self.shape("rect", x=float(x), y=y - 8.0, width=width, height=9, rx=2, fill=WHITE, fill_opacity="0.7")
        self.shape("text", text, **place, fill=colour)

    def figure(self, caption: str) -> Figure:
        """Set the legend below the drawing, and close it."""
        x, y = 4.0, self.height + LINE_HEIGHT * 0.8
        for sample, title in self.legend:
            width = 26 + text_width(title) + 8
            if x + width > WIDTH and x > 4:
                x, y = 4.0, y + LINE_HEIGHT
            sample(x + 10, y)
            self.text(x + 24, y + 3.5, title)
            x += width
        height = math.ceil(y + LINE_HEIGHT * 0.6) if self.legend else self.height
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-size="{FONT_SIZE}" '
            f'font-family="Arial">{"".join(self._parts)}</svg>'
        )
        return Figure(svg, WIDTH, height, caption)


def text_width(text: str) -> float:
    return LETTER_WIDTH * len(text)


def round_below(value: float) -> float:
    """Return the greatest of 1, 2, 5, 10, 20 … and their tenths that is not above the value."""
    decade = 10.0 ** math.floor(math.log10(value))
    return max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= value)
