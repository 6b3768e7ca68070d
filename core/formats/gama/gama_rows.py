"""The observations of a file, collected in compact columns."""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from itertools import count

import numpy as np

from ...model.arrays import FloatArray, IntArray
from ...model.builder import NetworkBuilder
from ...model.rows import Surface
from ...model.units import FULL_CIRCLE
from ...observations.catalogue import KINDS

_FIELDS = (
    "kind",
    "station",
    "target",
    "backsight",
    "value",
    "stdev",
    "unit",
    "sign",
    "hi",
    "ht",
    "length",
    "set",
    "line",
)
_STDEV, _SIGN = _FIELDS.index("stdev"), _FIELDS.index("sign")


class GamaRows:
    def __init__(self) -> None:
        self.names: dict[str, int] = defaultdict(count().__next__)
        self.set_number = 0  # of the <obs> being read, counted from 1
        self.blocks: dict[int, list[tuple[IntArray, FloatArray]]] = defaultdict(list)  # by size
        self._cells = array("d")

    def __len__(self) -> int:
        return len(self._cells) // len(_FIELDS)

    def add(
        self,
        kind: int,
        ends: tuple[str, str, str],
        value: float,
        stdev: float,
        unit: float,
        sign: float,
        line: int,
        hi: float = 0.0,
        ht: float = 0.0,
        length: float = math.nan,
    ) -> None:
        """`stdev` is in `unit`, as is the row's part of a <cov-mat>. `sign` turns `value` into our frame."""
        station, target, backsight = map(self.names.__getitem__, ends)
        self._cells.extend(
            (kind, station, target, backsight, value, stdev, unit, sign, hi, ht, length, self.set_number, line)
        )

    def signs(self, first: int) -> FloatArray:
        return np.array(self._cells[first * len(_FIELDS) + _SIGN :: len(_FIELDS)])

    def set_stdevs(self, first: int, stdevs: FloatArray) -> None:
        self._cells[first * len(_FIELDS) + _STDEV :: len(_FIELDS)] = array("d", stdevs)

    def without_stdev(self) -> IntArray:
        """Return the lines of the rows that have no standard deviation."""
        columns = self._columns()
        return columns["line"][np.isnan(columns["stdev"])].astype(np.int64)

    def hand_over(self, builder: NetworkBuilder, origin: int) -> None:
        columns = self._columns()
        kind, sets = columns["kind"].astype(np.int64), columns["set"].astype(np.int64)
        points = builder.points(list(self.names))
        value = columns["value"] * columns["sign"] + 0.0
        value[np.array([each.angular for each in KINDS])[kind] & (columns["sign"] < 0)] %= FULL_CIRCLE
        # Sets must not share their orientations with those of another file.
        prefix = f"obs {origin + 1}." if origin else "obs "
        labels = builder.labels(["", *(f"{prefix}{number + 1}" for number in range(sets.max(initial=0)))])
        numbers = builder.add(
            kind=kind,
            value=value,
            sigma=columns["stdev"] * columns["unit"],
            set=labels[sets],
            origin=origin,
            surface=Surface.GRID,
            **{role: points[columns[role].astype(np.int64)] for role in ("station", "target", "backsight")},
            **{name: columns[name] for name in ("hi", "ht", "length", "line")},
        )
        for blocks in self.blocks.values():
            rows, correlations = zip(*blocks)
            builder.correlate(numbers[np.array(rows, np.int64)], np.array(correlations))

    def _columns(self) -> dict[str, FloatArray]:
        return dict(zip(_FIELDS, np.asarray(self._cells).reshape(-1, len(_FIELDS)).T))
