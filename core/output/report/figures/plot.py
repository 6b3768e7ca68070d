"""A map of points, with what is drawn between and around them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ....model.arrays import BoolArray, FloatArray, IntArray, TextArray
from ....model.colours import AMBER, BLUE, GREEN, GREY, INK, PURPLE, RED, WHITE
from ....model.findings import Message
from ..composer import Composer
from ..document import Figure
from .labels import placed_labels
from .svg import WIDTH, Canvas, Sample, round_below

HEIGHT, FOOT, MARGIN = 480, 36, 38  # the scale bars stand in the foot
CROWDED = 400  # points
NAMED_IN_A_CROWD = 16
MOST_LINES = 12_000
CELL = 40  # in a crowd, one ellipse is drawn for a square of this size
USUAL_SIZE, LARGEST_SIZE = (9.0, 22.0), 36.0  # of a half axis or an arrow
HIDDEN = 3.0  # a shorter bar lies behind its point

_TRIANGLE, _DIAMOND = ((0, -6.0), (5.2, 3), (-5.2, 3)), ((0, -4.5), (4.5, 0), (0, 4.5), (-4.5, 0))
_ROLES = {
    "new": (Message("New point"), None, WHITE),
    "datum": (Message("Datum point"), _DIAMOND, BLUE),
    "weighted": (Message("Weighted control"), _TRIANGLE, WHITE),
    "released": (Message("Released control"), _TRIANGLE, WHITE),
    "fixed": (Message("Fixed control"), _TRIANGLE, INK),
    "common": (Message("Common point"), _TRIANGLE, INK),
}
_RINGS = {
    "unused": (Message("Not observed"), GREY),
    "uncontrolled": (Message("Uncontrolled"), PURPLE),
    "imprecise": (Message("Beyond the tolerance"), AMBER),
    "undetermined": (Message("Undetermined"), AMBER),
    "rejected": (Message("Rejected"), AMBER),
    "released": (Message("Released"), RED),
    "suspect": (Message("Moved or in doubt"), RED),
}


class Plot:
    """`places` are to the right and up, in any unit, and NaN where a point has none. Sizes are in mm."""

    def __init__(self, page: Composer, places: FloatArray) -> None:
        self.page, self.sheet = page, Canvas(HEIGHT)
        self.placed = np.isfinite(places).all(axis=1)
        low, high = places[self.placed].min(axis=0), places[self.placed].max(axis=0)
        room = np.array([WIDTH - 2 * MARGIN - 30, HEIGHT - FOOT - 2 * MARGIN], float)
        self.scale = 1 / (((high - low) / room).max() or 1.0)
        self.at = (places - (low + high) / 2) * self.scale * [1, -1] + [WIDTH / 2 - 8, (HEIGHT - FOOT) / 2]
        self.crowded = self.placed.sum() > CROWDED
        self.remarks: list[Message] = []
        self._per_mm = 0.0
        if self.crowded:  # below all else
            rows = self._spread(np.flatnonzero(self.placed), 4)
            self.sheet.lines([(x - 0.4, y, x + 0.4, y) for x, y in self.at[rows].tolist()], GREY, 0.8)

    def lines(self, edges: IntArray, title: Message, colour: str, width: float, dashes: str | None = None) -> None:
        """An edge from a point to itself, such as an observed position, is a square around it."""
        ends = self.at[np.sort(edges[self.placed[edges].all(axis=1)], axis=1)].reshape(-1, 4)
        if not len(ends):
            return
        grain = 0.1
        while len(ends := _distinct(ends, grain)) > MOST_LINES:
            grain = max(grain * 1.5, 2.0)
        alone = (ends[:, :2] == ends[:, 2:]).all(axis=1)
        self.sheet.lines(ends[~alone], colour, width, dashes)
        if width > 1 or not self.crowded:
            for x, y in ends[alone, :2].tolist():
                self.sheet.shape("rect", x=x - 5, y=y - 5, width=10, height=10, fill="none", stroke=colour)
        self._explain(lambda x, y: self.sheet.lines([(x - 9, y, x + 9, y)], colour, max(width, 0.8), dashes), title)

    def highlight(self, points: IntArray, title: Message) -> None:
        self._mark(points[self.placed[points]], partial(self._ring, RED), title)

    def magnify(self, sizes: FloatArray) -> None:
        """Choose one magnification for ellipses, bars and arrows, at which most stay clear of their neighbours."""
        from scipy.spatial import cKDTree

        sizes, at = sizes[sizes > 1e-4], self.at[self.placed]
        if not len(sizes):
            return
        spacing = 0.0 if self.crowded else np.median(cKDTree(at).query(at, k=2)[0][:, 1])
        usual = np.clip(0.5 * spacing, *USUAL_SIZE) / np.percentile(sizes, 90)
        self._per_mm = float(max(min(usual, LARGEST_SIZE / sizes.max()), usual / 2))

    def ellipses(self, major: FloatArray, minor: FloatArray, bearing: FloatArray, title: Message) -> None:
        """`bearing` is in radians, clockwise from the top of the sheet."""

        def draw(x: float, y: float, a: float = 8.0, b: float = 4.5, turn: float = 1.2, cut: bool = False) -> None:
            self.sheet.shape(
                "ellipse",
                rx=max(b, 0.3),
                ry=max(a, 0.3),
                transform=f"translate({x:.1f} {y:.1f}) rotate({math.degrees(turn):.1f})",
                fill=BLUE,
                fill_opacity="0.12",
                stroke=BLUE,
                stroke_width=0.9,
                stroke_dasharray="3 2" if cut else None,
            )

        rows = self._chosen(major)
        for row in rows:
            factor = min(self._per_mm, LARGEST_SIZE / major[row])
            x, y = self.at[row]
            draw(x, y, major[row] * factor, minor[row] * factor, bearing[row], self._too_large(major[row]))
        if len(rows):
            self._explain(draw, title)

    def bars(self, sizes: FloatArray, title: Message) -> None:
        def draw(x: float, y: float, size: float = 6.0, cut: bool = False) -> None:
            caps = [] if cut else [(x - 2.5, y + end, x + 2.5, y + end) for end in (-size, size)]
            self.sheet.lines([(x, y - size, x, y + size), *caps], GREEN, 1.3, "3 2" if cut else None)

        rows = self._chosen(sizes) if (sizes * self._per_mm > HIDDEN).any() else []
        for row in rows:
            x, y = self.at[row]
            draw(x, y, min(sizes[row] * self._per_mm, LARGEST_SIZE), self._too_large(sizes[row]))
        if len(rows):
            self._explain(draw, title)

    def arrows(self, shifts: FloatArray, title: Message, colour: str) -> None:
        def draw(x: float, y: float, step: complex, cut: bool = False) -> None:
            tip = complex(x, y) + step
            self.sheet.lines([(x, y, tip.real, tip.imag)], colour, 1.4, "3 2" if cut else None)
            head = [-step / abs(step) * min(6, abs(step)) * side for side in (0, 1 + 0.4j, 1 - 0.4j)]
            self.sheet.polygon(tip.real, tip.imag, [(each.real, each.imag) for each in head], colour, colour)

        right, up = shifts.T
        sizes = np.hypot(right, up)
        rows = self._chosen(sizes)
        for row in rows:
            step = complex(right[row], -up[row]) * min(self._per_mm, LARGEST_SIZE / sizes[row])
            x, y = self.at[row]
            draw(x, y, step, self._too_large(sizes[row]))
        if len(rows):
            self._explain(lambda x, y: draw(x - 8, y, 16), title)

    def points(self, names: TextArray, roles: TextArray, statuses: TextArray, noted: BoolArray) -> None:
        """In a crowd, only control and the points that need attention are marked. `noted` are labelled first."""
        marked = np.zeros(len(roles), bool)
        for role, (title, corners, fill) in _ROLES.items():
            rows = self._spread(np.flatnonzero(self.placed & (roles == role)), CELL)
            if role != "new" or not self.crowded:
                self._mark(rows, partial(self._symbol, corners, fill), title)
                marked[rows] = True
        for status, (title, colour) in _RINGS.items():
            if self.crowded and status in ("unused", "uncontrolled"):
                continue
            rows = self._spread(np.flatnonzero(self.placed & (statuses == status)), 8)
            self._mark(rows, partial(self._ring, colour), title)
            marked[rows] = True
            if colour in (RED, AMBER):
                noted = noted | (statuses == status)
        rows = np.flatnonzero(marked | (noted & self.placed))
        rows = rows[np.lexsort((roles[rows] == "new", ~noted[rows]))]
        if self.crowded:
            rows = rows[:NAMED_IN_A_CROWD]
        labels = list(placed_labels(names[rows], self.at[rows], self.at[rows], HEIGHT - FOOT))
        for x, y, text in labels:
            self.sheet.text(x, y, text, halo=True)
        if len(labels) < self.placed.sum():
            self.remarks.append(
                Message("Points named: {named} of {count}.", named=len(labels), count=self.placed.sum())
            )
        if missing := int((~self.placed).sum()):
            self.remarks.append(Message("Points that have no position and are not drawn: {count}.", count=missing))

    def map_scale(self, unit: str) -> None:
        """Draw the scale bar of the map, and the arrow to grid north."""
        length = round_below(150 / self.scale)
        self._scale_bar(16, length * self.scale, Message("Map: {length:.10g} {unit}", length=length, unit=unit), INK)
        self.sheet.polygon(WIDTH - 20, 40, ((0, -14), (5, 10), (0, 5), (-5, 10)), INK)
        self.sheet.text(WIDTH - 20, 20, self.page.text(Message("N")), "middle")

    def figure(self) -> Figure:
        if self._per_mm:
            size = round_below(110 / self._per_mm)
            title = Message("Errors, magnified: {size:.10g} mm", size=size)
            self._scale_bar(WIDTH / 2, size * self._per_mm, title, BLUE)
        return self.sheet.figure(" ".join(dict.fromkeys(map(self.page.text, self.remarks))))

    def _scale_bar(self, x: float, length: float, title: Message, colour: str) -> None:
        y = HEIGHT - 17.0
        for start, fill in ((x, colour), (x + length / 2, WHITE)):
            self.sheet.shape("rect", x=float(start), y=y, width=length / 2, height=4, fill=fill, stroke=colour)
        self.sheet.text(x + length + 8, y + 5.5, self.page.text(title), colour=colour)

    def _too_large(self, size: float) -> bool:
        if cut := bool(size * self._per_mm > LARGEST_SIZE * 1.001):
            self.remarks.append(Message("Dashed error symbols are too large to be drawn to scale."))
        return cut

    def _chosen(self, sizes: FloatArray) -> IntArray:
        rows = np.flatnonzero(self.placed & (sizes * self._per_mm > 0))
        chosen = self._spread(rows[np.argsort(-sizes[rows], kind="stable")], CELL)
        if len(chosen) < len(rows):
            self.remarks.append(Message("Of errors that lie close together, only the largest is drawn."))
        return chosen

    def _spread(self, rows: IntArray, cell: float) -> IntArray:
        """Keep all of a few rows, and of many the first in each square."""
        if len(rows) <= CROWDED:
            return rows
        return rows[np.unique((self.at[rows] // cell) @ [WIDTH, 1], return_index=True)[1]]

    def _mark(self, rows: IntArray, draw: partial[None], title: Message) -> None:
        for x, y in self.at[rows].tolist():
            draw(x, y)
        if len(rows):
            self._explain(draw, title)

    def _symbol(self, corners: Sequence[tuple[float, float]] | None, fill: str, x: float, y: float) -> None:
        if corners:
            size = 0.6 if self.crowded else 1.0
            self.sheet.polygon(x, y, [(right * size, down * size) for right, down in corners], fill)
        else:
            self.sheet.shape("circle", cx=x, cy=y, r=2.0, fill=fill, stroke=INK, stroke_width=0.9)

    def _ring(self, colour: str, x: float, y: float) -> None:
        self.sheet.shape("circle", cx=x, cy=y, r=7, fill="none", stroke=colour, stroke_width=1.4)

    def _explain(self, sample: Sample, title: Message) -> None:
        self.sheet.legend.append((sample, self.page.text(title)))


def _distinct(ends: FloatArray, grain: float) -> FloatArray:
    """Keep one of the lines whose ends fall into the same squares."""
    keys = (ends // grain).astype(np.int64) @ (1 << np.array([42, 28, 14, 0], np.int64))
    return ends[np.unique(keys, return_index=True)[1]]
