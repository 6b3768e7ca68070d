"""Write the simulated surveys in stations/ and ties/. Both lie in a local grid."""

from __future__ import annotations

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

Rows = Iterator[list[Any]]
# A place is north + i·east, so that its angle is a bearing.
STATION_PLACES = {
    **{"A": 1000 + 1000j, "B": 1006 + 1150j, "C": 1098 + 1138j, "D": 1092 + 1008j},
    **{"S1": 1030 + 1036j, "S2": 1024 + 1112j, "S3": 1082 + 1078j, "11": 1050 + 1074j, "12": 1064 + 1114j},
}
STATION_SIGHTS = {"S1": "A D S2 S3 11 12", "S2": "B C S1 11 12", "S3": "C D S1 11 12"}
TIE_PLACES = {
    **{"A": 100 + 100j, "B": 104 + 152j, "G1": 124 + 104j, "G2": 129 + 145j, "G3": 126.5 + 124.5j},
    **{"H1": 108 + 116j, "H2": 111 + 134j, "H3": 120 + 132.5j, "H4": 117 + 114.5j},
}
ON_THE_LINE = ("H1", "H2", "G1", "G2")
TAPES = "H1-H2 H2-H3 H3-H4 H4-H1 A-H1 B-H2 G1-G3 G3-G2 G1-H4 G2-H3 G3-H3 G3-H4 B-G2 A-G1"
BLUNDER = {"G2-H3": 0.07}  # metres


def points(places: dict[str, complex], fixed: str) -> Rows:
    yield ["id", "east", "north", "role"]
    for name, place in places.items():
        yield [name, place.imag, place.real, "fixed"] if name in fixed.split() else [name, "", "", "new"]


def local_offsets() -> Rows:
    """Measured with NetAdjust's default precision, in frames that are oriented to about 0.1 gon."""
    random = np.random.default_rng(4)
    yield ["station", "target", "dy", "dx"]
    for station, targets in STATION_SIGHTS.items():
        orientation = random.normal(0, 0.0015)
        for target in targets.split():
            sight = STATION_PLACES[target] - STATION_PLACES[station]
            along = random.normal(0, 0.002 + 2e-6 * abs(sight))
            across = random.normal(0, np.hypot(abs(sight) * np.pi / 200_000, 0.0005))
            measured = sight * (1 + (along + 1j * across) / abs(sight)) * np.exp(-1j * orientation)
            yield [station, target, f"{measured.imag:.4f}", f"{measured.real:.4f}"]


def ties() -> Rows:
    """Read to the centimetre, with errors of 7 mm."""
    random, at = np.random.default_rng(1), TIE_PLACES

    def read(length: float) -> str:
        return f"{length + random.normal(0, 0.007):.2f}"

    yield ["type", "station", "target", "backsight", "value"]
    for name in ON_THE_LINE:
        local = (at[name] - at["A"]) * np.exp(-1j * np.angle(at["B"] - at["A"]))
        yield ["chainage", "A", name, "B", read(local.real)]
        yield ["offset", "A", name, "B", read(local.imag)]
    for tape in TAPES.split():
        start, end = tape.split("-")
        yield ["tape", start, end, "", read(abs(at[end] - at[start]) + BLUNDER.get(tape, 0))]
    yield from (["right_angle", *corner.split(), ""] for corner in ("H1 H2 H4", "H2 H3 H1", "H3 H4 H2"))
    yield ["collinear", "G3", "G2", "G1", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parent)
    folder = parser.parse_args().folder
    for name, rows in {
        "stations/points.csv": points(STATION_PLACES, "A B C D"),
        "stations/observations.csv": local_offsets(),
        "ties/points.csv": points(TIE_PLACES, "A B"),
        "ties/observations.csv": ties(),
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
