"""The vertices of many geometries as one array, read from their WKB and written back into it."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.model.arrays import BoolArray, FloatArray, IntArray, int_cumsum, int_range
from .geometry import Wkb

_POINT, _ARCS = 1, 8
_RUNS, _RINGS = (2, _ARCS), (3, 17)  # line and circular string; polygon and triangle. All others hold parts.
_HAS_Z = 0x80000000  # in the old "2.5D" types

Run = tuple[int, int, int, bool]  # offset, count and size of vertices that follow each other, and whether in arcs


class PackedGeometries:
    """The geometries are in this machine's byte order, as QGIS gives them."""

    def __init__(self, geometries: Sequence[Wkb]) -> None:
        self._data = b"".join(filter(None, geometries))
        self._ends = int_cumsum([len(wkb or b"") for wkb in geometries])
        runs: list[Run] = []
        end = 0
        while end < len(self._data):
            end = _find_runs(self._data, end, runs)
        self._runs = np.array(runs, np.int64).reshape(-1, 4)
        starts, counts, steps, _ = self._runs.T
        run = np.repeat(int_range(len(runs)), counts)
        within = int_range(len(run)) - (int_cumsum(counts) - counts)[run]
        offsets = (starts[run] + within * steps[run])[:, None] + [0, 8]
        located = np.isfinite(_numbers(self._data)[offsets]).all(axis=1)  # an empty point is NaN
        self._run, self._within, self._offsets = run[located], within[located], offsets[located]
        self.places: FloatArray = _numbers(self._data)[self._offsets]  # x and y
        self.geometry: IntArray = np.searchsorted(self._ends, self._offsets[:, 0], side="right")  # of each vertex

    def distinct(self) -> BoolArray:
        """Return which vertices do not repeat another of their geometry, as the last of a ring does."""
        keys = np.vstack([self.places.T, self.geometry])
        order = np.lexsort(keys)
        first = np.ones(len(order), bool)
        first[order[1:]] = np.diff(keys[:, order]).any(axis=0)
        return first

    def segments(self) -> tuple[IntArray, BoolArray]:
        """Return the first vertex of each segment, and whether that is an arc through the next to the third."""
        curved = self._runs[self._run, 3].astype(bool)
        last = int_range(len(curved)) + 1 + curved
        starts = np.flatnonzero(
            (np.append(self._run, [-1, -1])[last] == self._run) & ~(curved & (self._within % 2 > 0))
        )
        return starts, curved[starts]

    def at(self, places: FloatArray, between: Mapping[int, tuple[FloatArray, FloatArray]] | None = None) -> list[Wkb]:
        """Return the geometries with their vertices at these places.

        `between` replaces what lies between the ends of the segments that start at some vertices. It gives each new
        vertex's share of the way, by which Z and M are interpolated, and its place.
        """
        data = bytearray(self._data)
        _numbers(data)[self._offsets] = places
        ends = self._ends.tolist()
        starts = [0, *ends]
        geometries = [data[start:end] for start, end in zip(starts, ends)]
        for vertex, (shares, inserted) in sorted((between or {}).items(), reverse=True):  # so that offsets hold
            row = self.geometry[vertex]
            self._insert(geometries[row], starts[row], vertex, shares, inserted)
        return [bytes(wkb) or None for wkb in geometries]

    def _insert(self, wkb: bytearray, base: int, vertex: int, shares: FloatArray, places: FloatArray) -> None:
        run_start, _, step, curved = self._runs[self._run[vertex]].tolist()
        start = int(self._offsets[vertex, 0]) - base
        old = np.frombuffer(bytes(wkb[start : start + (2 + curved) * step])).reshape(2 + curved, -1)
        known = [0, _share_of_middle(old), 1] if curved else [0, 1]
        new = np.column_stack([places, *(np.interp(shares, known, values) for values in old.T[2:])])
        wkb[start + step : start + (1 + curved) * step] = new.tobytes()
        (count,) = struct.unpack_from("=I", wkb, run_start - base - 4)
        struct.pack_into("=I", wkb, run_start - base - 4, count + len(new) - curved)


def _share_of_middle(arc: FloatArray) -> float:
    """Each part of an arc is twice the angle at the vertex opposite."""
    start, middle, end = arc[:, 0] + 1j * arc[:, 1]
    first, second = np.abs(np.angle([(middle - end) * np.conj(start - end), (middle - start) * np.conj(end - start)]))
    return float(first / (first + second)) if first + second else 0.5


def _numbers(data: bytes | bytearray) -> Any:
    """Return a view with one number for every byte."""
    return np.ndarray((max(len(data) - 7, 0),), float, data, strides=(1,)) if data else np.zeros(0)


def _find_runs(data: bytes, start: int, runs: list[Run]) -> int:
    """Note the runs of one geometry, and return where it ends."""
    (code,) = struct.unpack_from("=I", data, start + 1)
    extras, kind = divmod(code & ~_HAS_Z, 1000)
    step = 8 * (2 + (extras + 1) // 2 + bool(code & _HAS_Z))
    if kind == _POINT:
        runs.append((start + 5, 1, step, False))
        return start + 5 + step
    parts, end = (1, start + 5) if kind in _RUNS else (struct.unpack_from("=I", data, start + 5)[0], start + 9)
    for _ in range(parts):
        if kind in _RUNS or kind in _RINGS:
            (count,) = struct.unpack_from("=I", data, end)
            runs.append((end + 4, count, step, kind == _ARCS))
            end += 4 + count * step
        else:
            end = _find_runs(data, end, runs)
    return int(end)
