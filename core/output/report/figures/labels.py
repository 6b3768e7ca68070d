"""Finds room for the names of points."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....model.arrays import FloatArray, TextArray
from .svg import FONT_SIZE, WIDTH, text_width

LONGEST = 16  # letters
MARK = 4  # half the size of a point's symbol


def shortened(name: str) -> str:
    return name if len(name) <= LONGEST else name[: LONGEST - 1] + "…"


def placed_labels(
    names: TextArray, places: FloatArray, obstacles: FloatArray, height: float
) -> Iterator[tuple[float, float, str]]:
    """Yield the start of the baseline and the text of those names that find room. Earlier ones choose first."""
    taken = np.zeros((WIDTH, int(height)), bool)
    for x, y in obstacles.astype(np.int64).tolist():
        taken[max(x - MARK, 0) : x + MARK, max(y - MARK, 0) : y + MARK] = True
    for name, (x, y) in zip(map(shortened, names), places.astype(np.int64).tolist()):
        width = int(text_width(name)) + 2
        right, left, above, below = x + MARK + 1, x - MARK - 1 - width, y - MARK - FONT_SIZE, y + MARK
        middle, centre = y - FONT_SIZE // 2, x - width // 2
        corners = [
            (right, above),
            (left, above),
            (right, below),
            (left, below),
            (right + 2, middle),
            (left - 2, middle),
        ]
        for start, top in (*corners, (centre, above - 3), (centre, below + 2)):
            box = slice(start, start + width), slice(top, top + FONT_SIZE)
            inside = 1 < start < WIDTH - width - 1 and 1 < top < height - FONT_SIZE
            if inside and not taken[box].any():
                taken[box] = True
                yield start + 1, top + FONT_SIZE - 1.5, name
                break
