"""Time and memory against the size of the network, as SVG with logarithmic axes."""

from __future__ import annotations

import math
from collections.abc import Iterator

Curves = dict[str, list[tuple[int, float, float]]]  # by program: points, seconds, megabytes
COLOURS = ("#1b6ca8", "#c8501e")
WIDTH, HEIGHT, LEFT, TOP = 300, 220, 60, 35
POINTS = (3, 6)  # powers of ten


def plot(curves: Curves) -> str:
    panels = [*_panel(curves, 1, "Seconds", (-1, 2), 0), *_panel(curves, 2, "Peak memory in MB", (1, 4), 400)]
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 300" font-family="sans-serif" font-size="12">',
            '<rect width="800" height="300" fill="white"/>',
            *panels,
            "</svg>\n",
        ]
    )


def _panel(curves: Curves, column: int, title: str, powers: tuple[int, int], shift: int) -> Iterator[str]:
    def across(power: float) -> float:
        return round(shift + LEFT + WIDTH * (power - POINTS[0]) / (POINTS[1] - POINTS[0]), 1)

    def down(power: float) -> float:
        return round(TOP + HEIGHT * (powers[1] - power) / (powers[1] - powers[0]), 1)

    yield f'<text x="{across(POINTS[0])}" y="20" font-weight="bold">{title}</text>'
    yield f'<text x="{across(sum(POINTS) / 2)}" y="292" text-anchor="middle">Points of the simulated town</text>'
    for power in range(POINTS[0], POINTS[1] + 1):
        yield f'<path d="M{across(power)} {TOP}v{HEIGHT}" stroke="#ddd"/>'
        yield f'<text x="{across(power)}" y="{TOP + HEIGHT + 16}" text-anchor="middle">{10**power:,}</text>'
    for power in range(powers[0], powers[1] + 1):
        yield f'<path d="M{across(POINTS[0])} {down(power)}h{WIDTH}" stroke="#ddd"/>'
        yield f'<text x="{across(POINTS[0]) - 6}" y="{down(power) + 4}" text-anchor="end">{10**power:,}</text>'
    for colour, (name, runs) in zip(COLOURS, curves.items()):
        places = [(across(math.log10(run[0])), down(math.log10(run[column]))) for run in runs]
        if places:
            line = " ".join(f"{x},{y}" for x, y in places)
            yield f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>'
            yield from (f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>' for x, y in places)
            x, y = places[len(places) // 2]
            yield f'<text x="{x + 10}" y="{y + 14}" fill="{colour}">{name}</text>'
