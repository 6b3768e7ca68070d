"""Seeded simulated networks to measure with. Each shape writes points.csv and observations.csv."""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy.spatial import cKDTree

GON = np.pi / 200
SIGMAS = {"direction": 0.5, "zenith": 0.8, "distance": 2.0, "slope_distance": 2.0, "height_difference": 0.7}
ROUGHNESS = 0.03  # m, of the approximate coordinates


@dataclass(frozen=True)
class Layout:
    truth: Any  # (points, 3)
    fixed: Any
    sights: Any  # (sights, 2) station and target
    kinds: tuple[str, ...]
    station_count: int


def _surveyed(stations: Any, count: int, rng: Any, fixed: Any, kinds: tuple[str, ...]) -> Layout:
    """Each station sights its five nearest, and each boundary mark is sighted from its two nearest stations."""
    marks = count - len(stations)
    away = rng.uniform(8, 45, marks) * np.exp(2j * np.pi * rng.uniform(size=marks))
    plane = np.vstack([stations, stations[rng.integers(len(stations), size=marks)] + away.view(float).reshape(-1, 2)])
    tree = cKDTree(stations)
    between = np.column_stack([np.repeat(np.arange(len(stations)), 5), tree.query(stations, 6)[1][:, 1:].ravel()])
    to_marks = np.column_stack(
        [tree.query(plane[len(stations) :], 2)[1].ravel(), np.repeat(np.arange(len(stations), count), 2)]
    )
    sights = np.vstack([between, to_marks])
    heights = 200 + 15 * np.sin(plane / 400).sum(axis=1) + rng.uniform(-1, 1, count)
    truth = np.column_stack([plane + 10_000, heights])
    return Layout(truth, fixed, sights[np.argsort(sights[:, 0], kind="stable")], kinds, len(stations))


def _block(count: int, rng: Any) -> Any:
    side = int(np.ceil(np.sqrt(count)))
    return np.column_stack(np.divmod(np.arange(count), side)) * 120.0 + rng.uniform(-35, 35, (count, 2))


def town(count: int, rng: Any, kinds: tuple[str, ...] = ("direction", "distance")) -> Layout:
    """A quarter of the points are stations about 120 m apart, and one station in 25 is fixed."""
    stations = count // 4
    return _surveyed(
        _block(stations, rng), count, rng, rng.choice(stations, max(stations // 25, 3), replace=False), kinds
    )


def town_3d(count: int, rng: Any) -> Layout:
    return town(count, rng, ("direction", "slope_distance", "zenith"))


def corridor(count: int, rng: Any) -> Layout:
    """Stations on both sides of a winding line, with a fixed one every 1.5 km."""
    number = np.arange(count // 4)
    along = 60.0 * number + rng.uniform(-15, 15, len(number))
    stations = np.column_stack([along, 2000 * np.sin(along / 5000) + 50 * (number % 2)])
    return _surveyed(stations, count, rng, number[::25], ("direction", "distance"))


def levelling(count: int, rng: Any) -> Layout:
    """Lines of five sections between the junctions of a grid. The benchmarks have no position."""
    side = int(np.sqrt(count / 9))
    junction = np.arange(side * side).reshape(side, side)
    start, end = np.append(junction[1:], junction[:, 1:]), np.append(junction[:-1], junction[:, :-1])
    lines = np.column_stack([start, junction.size + np.arange(4 * len(start)).reshape(-1, 4), end])
    truth = np.full((lines.max() + 1, 3), np.nan)
    truth[:, 2] = rng.uniform(100, 130, len(truth))
    sights = np.column_stack([lines[:, :-1].ravel(), lines[:, 1:].ravel()])
    return Layout(truth, junction.ravel()[::50], sights, ("height_difference",), junction.size)


# Each with the options that it is adjusted with.
SHAPES: dict[str, tuple[Callable[[int, Any], Layout], dict[str, bool]]] = {
    "town": (town, {}),
    "town in 3D": (town_3d, {}),
    "levelling": (levelling, {}),
    "corridor": (corridor, {}),
    "free with scale": (town, {"free": True, "scale": True}),
}


def write(
    shape: str, count: int, folder: Path, seed: int = 1, approximations: bool = True, blunders: int = 0
) -> list[Path]:
    """Blunders are 3 to 30 cm, in distances between stations. Their lines go to blunders.txt."""
    rng = np.random.default_rng(seed)
    layout = SHAPES[shape][0](count, rng)
    folder.mkdir(parents=True, exist_ok=True)
    files = [folder / "points.csv", folder / "observations.csv"]
    write_points(layout, rng, files[0], approximations)
    values = measured(layout, rng)
    spoiled = rng.choice(np.flatnonzero(layout.sights[:, 1] < layout.station_count), blunders, replace=False)
    values[spoiled, -1] += rng.uniform(0.03, 0.3, blunders) * rng.choice([-1, 1], blunders)
    (folder / "blunders.txt").write_text(" ".join(str((sight + 1) * len(layout.kinds) + 1) for sight in spoiled))
    with files[1].open("w") as file:
        file.write("type,station,target,value,sigma\n")
        for (station, target), row in zip(layout.sights.tolist(), values.tolist()):
            file.writelines(
                f"{kind},P{station},P{target},{value:.6f},{SIGMAS[kind]}\n" for kind, value in zip(layout.kinds, row)
            )
    return files


def write_points(layout: Layout, rng: Any, path: Path, approximations: bool) -> None:
    given = layout.truth + rng.normal(0, ROUGHNESS, layout.truth.shape) * (1 if approximations else np.nan)
    given[layout.fixed] = layout.truth[layout.fixed]
    if layout.kinds == ("direction", "distance"):
        given[:, 2] = np.nan
    fixed = set(layout.fixed.tolist())
    with path.open("w") as file:
        file.write("id,east,north,height,role\n")
        for number, (east, north, height) in enumerate(given.tolist()):
            place = f"{east:.5f},{north:.5f},{height:.5f}".replace("nan", "")
            file.write(f"P{number},{place},{'fixed' if number in fixed else 'new'}\n")


def measured(layout: Layout, rng: Any) -> Any:
    station, target = layout.sights.T
    east, north, up = (layout.truth[target] - layout.truth[station]).T
    level = np.hypot(east, north)
    exact = {
        "direction": (np.arctan2(east, north) / GON - rng.uniform(0, 400, len(layout.truth))[station]) % 400,
        "zenith": np.arctan2(level, up) / GON,
        "distance": level,
        "slope_distance": np.hypot(level, up),
        "height_difference": up,
    }
    return np.column_stack([exact[kind] + rng.normal(0, SIGMAS[kind] / 1000, len(up)) for kind in layout.kinds])


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]), **json.loads(sys.argv[4]))
