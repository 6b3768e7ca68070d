"""Write the example in town/: a simulated cadastral survey of two blocks of parcels, with one blunder.

Directions and lengths are those of geodesics, the lengths at the height of the ground. At 181 km from the central
meridian, UTM's scale and that height cancel to within 2 ppm. The geoid is taken to lie on the ellipsoid.
"""

from __future__ import annotations

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

SEED = 3
GRID = CRS.from_epsg(25832)
SOUTH_WEST = np.array([680_750.0, 5_950_200.0])
EARTH_RADIUS = 6_384_000.0
BLUNDER = {("103", "106"): 0.018}  # metres, on a distance

CONTROL = {"TP1": (-12, 178), "TP2": (296, 196), "TP3": (318, 8), "TP4": (4, -10)}
STATIONS = {
    "101": (44, 84),
    "102": (112, 93),
    "103": (178, 97),
    "104": (258, 108),
    "105": (92, 172),
    "106": (196, 184),
    "107": (110, 10),
    "108": (216, 20),
}
BENCHMARKS = {"BM1": (-4, 92), "BM2": (312, 104)}
# Each block is a row of parcels between two lines of boundary marks.
BLOCKS = (
    (
        [(62, 108), (104, 114), (148, 118), (198, 122), (240, 128)],
        [(56, 148), (112, 154), (146, 160), (204, 160), (236, 166)],
    ),
    ([(66, 28), (122, 34), (160, 34), (202, 42), (252, 44)], [(68, 66), (124, 72), (160, 74), (204, 78), (246, 86)]),
)
SIGHTS = (
    "TP1-101 TP1-105 TP4-101 TP4-107 TP2-104 TP2-106 TP3-104 TP3-108 "
    "101-102 102-103 103-104 105-106 107-108 102-105 103-106 102-107 103-108"
)
LEVELLING = ("BM1 101 102 103 104 BM2", "102 105 106 103", "102 107 108 103")
SEEN_ONCE = "215"  # a boundary mark that nothing checks


class Town:
    """The true points, and what an instrument of NetAdjust's default precision measures between them."""

    def __init__(self) -> None:
        self.random = np.random.default_rng(SEED)
        corners = [corner for block in BLOCKS for line in block for corner in line]
        self.marks = {str(201 + number): corner for number, corner in enumerate(corners)}
        local = {**CONTROL, **STATIONS, **BENCHMARKS, **self.marks}
        self.place = {name: (SOUTH_WEST + at + self.random.uniform(-1, 1, 2)).round(3) for name, at in local.items()}
        self.height = {name: round(9 + at[0] / 110 + self.random.uniform(0, 1), 3) for name, at in local.items()}
        self.to_geographic = Transformer.from_crs(GRID, GRID.geodetic_crs, always_xy=True).transform

    def sight(self, station: str, target: str) -> tuple[float, float]:
        """Return the true azimuth in gon and the true horizontal length on the ground."""
        ends = (*self.to_geographic(*self.place[station]), *self.to_geographic(*self.place[target]))
        azimuth, _, length = GRID.get_geod().inv(*ends)
        return azimuth / 0.9, length * (1 + (self.height[station] + self.height[target]) / 2 / EARTH_RADIUS)

    def targets(self) -> dict[str, list[str]]:
        seen: dict[str, list[str]] = {name: [] for name in STATIONS}
        for first, second in (sight.split("-") for sight in SIGHTS.split()):
            seen[second].append(first)
            seen.get(first, []).append(second)
        for mark in self.marks:
            nearest = sorted((self.sight(station, mark)[1], station) for station in STATIONS)
            for _, station in nearest[: 1 if mark == SEEN_ONCE else 2]:
                seen[station].append(mark)
        return seen

    def points(self) -> Iterator[list[Any]]:
        yield ["id", "east", "north", "height", "role", "role_height", "marking"]
        for name, place in self.place.items():
            if name in CONTROL:
                yield [name, *(f"{value:.3f}" for value in place), "", "fixed", "new", "pillar"]
            elif name in BENCHMARKS:
                yield [name, *place.round(1), f"{self.height[name]:.3f}", "new", "fixed", "wall bolt"]
            else:
                yield [name, *place.round(1), "", "new", "new", "nail" if name in STATIONS else "boundary stone"]

    def observations(self) -> Iterator[list[Any]]:
        yield ["type", "station", "target", "value", "length", "enabled"]
        for station, targets in self.targets().items():
            zero = self.random.uniform(0, 400)
            for target in targets:
                azimuth, length = self.sight(station, target)
                direction = azimuth - zero + self.random.normal(0, np.hypot(0.001, 0.0005 / length * 200 / np.pi))
                length += self.random.normal(0, 0.002 + 2e-6 * length)
                length += BLUNDER.get((station, target), 0)
                yield ["direction", station, target, f"{direction % 400:.4f}", "", 1]
                yield ["distance", station, target, f"{length:.4f}", "", 1]
        for run in map(str.split, LEVELLING):
            for start, end in zip(run, run[1:]):
                length = round(1.15 * self.sight(start, end)[1])
                rise = self.height[end] - self.height[start] + self.random.normal(0, 0.001 * np.sqrt(length / 1000))
                yield ["height_difference", start, end, f"{rise:.4f}", length, 1]

    def parcels(self) -> Iterator[list[Any]]:
        yield ["name", "wkt"]
        mark_at = {corner: name for name, corner in self.marks.items()}
        for block, (south, north) in enumerate(BLOCKS, 17):
            for west in range(len(south) - 1):
                corners = (south[west], south[west + 1], north[west + 1], north[west], south[west])
                ring = ", ".join("{:.1f} {:.1f}".format(*self.place[mark_at[corner]].round(1)) for corner in corners)
                yield [f"{block}/{west + 1}", f"POLYGON (({ring}))"]

    def truth(self) -> Iterator[list[Any]]:
        yield ["id", "east", "north", "height"]
        yield from ([name, *place, self.height[name]] for name, place in self.place.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parent / "town")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    town = Town()
    for table in (town.points, town.observations, town.parcels, town.truth):
        with (folder / f"{table.__name__}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(table())


if __name__ == "__main__":
    main()
