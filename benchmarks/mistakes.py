"""Plants surveyors' mistakes in a simulated town, and measures what naming them costs. Prints the figures as JSON.

Usage: python -m netadjust.benchmarks.mistakes searching FOLDER
       python -m netadjust.benchmarks.mistakes naming POINTS SEED MISTAKES
"""

from __future__ import annotations

import csv
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable
from unittest import mock

import numpy as np

from ..api import NetAdjustError, Settings, adjust, read_files
from ..core.diagnosis import naming, procedure
from ..core.diagnosis.rescue import reach_solution
from ..core.output import blame
from . import shapes
from .engine import timed

Sight = dict[str, Any]
TURNS = 3


def _add(sights: list[Sight], column: str, error: float) -> None:
    for sight in sights:
        sight[column] += error


def _off_centre(sights: list[Sight]) -> None:
    """The instrument stands 6 cm behind its mark, as seen from the circle's zero."""
    for sight in sights:
        level = sight["sd"] * np.sin(sight["v"] * shapes.GON) * np.exp(1j * sight["hz"] * shapes.GON) + 0.06
        up = sight["sd"] * np.cos(sight["v"] * shapes.GON)
        hz, v = np.angle(level) / shapes.GON % 400, np.arctan2(abs(level), up) / shapes.GON
        sight.update(hz=hz, v=v, sd=np.hypot(abs(level), up))


def _swap(sights: list[Sight]) -> None:
    sights[0]["target"], sights[1]["target"] = sights[1]["target"], sights[0]["target"]


# Each spoils the sights of one set-up, under the code that names it.
MISTAKES: dict[str, Callable[[list[Sight]], None]] = {
    "instrument_height": lambda sights: _add(sights, "hi", 0.1),
    "prism_constant": lambda sights: _add(sights, "sd", 0.0344),
    "circle_moved": lambda sights: _add(sights[len(sights) // 2 :], "hz", 0.2),
    "eccentric_station": _off_centre,
    "swapped_targets": _swap,
    "target_height": lambda sights: _add(sights[:1], "ht", 0.3),
    "blunder": lambda sights: _add(sights[:1], "sd", 9 * sights[0]["sd"]),
}


def _write_job(folder: Path, count: int, seed: int, codes: list[str]) -> tuple[list[Path], list[tuple[str, str]]]:
    """Return the files of a town in space without approximate coordinates, and each mistake with one of its points."""
    rng = np.random.default_rng(seed)
    layout = shapes.town_3d(count, rng)
    files = [folder / "points.csv", folder / "book.csv"]
    shapes.write_points(layout, rng, files[0], approximations=False)
    sigmas = {
        "s_hz": shapes.SIGMAS["direction"],
        "s_sd": shapes.SIGMAS["slope_distance"],
        "s_v": shapes.SIGMAS["zenith"],
    }
    sights: list[Sight] = [
        {"station": f"P{station}", "target": f"P{target}", "hz": hz, "sd": sd, "v": v, "hi": 1.5, "ht": 1.5, **sigmas}
        for (station, target), (hz, sd, v) in zip(layout.sights.tolist(), shapes.measured(layout, rng).tolist())
    ]
    planted = []
    for code, station in zip(codes, rng.choice(layout.station_count, len(codes), replace=False)):
        own = [sights[row] for row in np.flatnonzero(layout.sights[:, 0] == station)]
        MISTAKES[code](own)
        planted.append((code, own[0]["target" if code == "swapped_targets" else "station"]))
    with files[1].open("w", newline="") as file:
        writer = csv.DictWriter(file, list(sights[0]))
        writer.writeheader()
        writer.writerows(sights)
    return files, planted


def name(count: str, seed: str, codes: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        files, planted = _write_job(Path(folder), int(count), int(seed), codes.split())
        network = read_files(files)
    started = time.process_time()
    try:
        findings = adjust(network, Settings(outliers="snoop")).findings
    except NetAdjustError as error:
        findings = list(error.findings)
    seconds = time.process_time() - started
    blaming = [(each.code.replace("rejected", "blunder"), each.points) for each in findings if each.remedy]
    named = sum(any(code == said and point in points for said, points in blaming) for code, point in planted)
    return {"seconds": seconds, "named": named, "others": len(blaming) - named, "rows": len(network.observations)}


def _without_causes(_job: Any, remedied: Any, look: Any, progress: Any) -> naming.Named:
    return naming.Named(remedied, reach_solution(look, progress), None)


def search(folder: str) -> dict[str, Any]:
    """Take turns between the whole engine, and one that only looks for single blunders and moved control."""
    network = read_files([Path(folder) / "points.csv", Path(folder) / "observations.csv"])
    whole, plain = [], []
    for _ in range(TURNS):
        whole.append(timed(lambda: adjust(network))[0])
        no_causes = mock.patch.object(procedure, "name_mistakes", _without_causes)
        with no_causes, mock.patch.object(blame, "find_doubts", lambda *_: ()):
            plain.append(timed(lambda: adjust(network))[0])
    return {"whole": min(whole), "plain": min(plain)}


if __name__ == "__main__":
    print(json.dumps(search(sys.argv[2]) if sys.argv[1] == "searching" else name(*sys.argv[2:])))
