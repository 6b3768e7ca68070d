"""Finds the traverses in a network, between control points and as closed rings, and computes them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, int_range
from ..model.units import wrap
from .circuits import circuits
from .evidence import GRID, Evidence
from .groups import Index, line_key, sums

GRID_NORTH = -1  # stands for a target
Angle = tuple[float, float]  # value and variance


@dataclass(frozen=True)
class Traverse:
    """Variances are the squares of what the evidence holds as slack."""

    points: list[int]
    lengths: FloatArray
    length_variances: FloatArray
    bends: FloatArray  # at each point but the last; the first is the bearing of the first leg
    bend_variances: FloatArray  # one more, for the closing angle
    span: complex  # from the first point to the last, by their coordinates
    span_variance: float  # along one axis
    angle_misclosure: float  # NaN without an orientation at both ends
    oriented: bool  # False: only the length of `span` can be compared

    def legs(self, correction: Any = 0.0) -> Any:
        return self.lengths * np.exp(1j * np.cumsum(self.bends + correction, dtype=float))


class Traverses:
    def __init__(self, evidence: Evidence, control: Any, control_variance: FloatArray, ends: Any = False) -> None:
        """`control` holds north + i·east, NaN for other points. Traverses also stop at `ends`, without a span."""
        self._rays, self._control, self._control_variance = evidence.rays, control, control_variance
        self._rays_at = Index(evidence.rays.start, len(control))
        self._stations: dict[int, dict[int, dict[int, Angle]]] = {}
        self._known_targets: dict[int, list[tuple[int, float, float]]] = {}
        self._held = np.isfinite(control) | ends
        lengths = evidence.lengths
        keys, line = np.unique(line_key(lengths.start, lengths.end), return_inverse=True)
        weight = sums(line, lengths.slack**-2.0, len(keys))
        mean = sums(line, lengths.value * lengths.slack**-2.0, len(keys)) / weight
        low, high = keys >> 32, keys & 0xFFFFFFFF
        sighted = (self._rays.start << 32 | self._rays.end)[self._rays.set != GRID]
        forth, back = np.isin(keys, sighted), np.isin(high << 32 | low, sighted)
        leg = (forth | self._held[low]) & (back | self._held[high]) & (forth | back) & (mean > 0)
        self._keys, self._lengths, self._variances = keys[leg], mean[leg], 1 / weight[leg]
        self.legs_at = np.bincount(np.append(low[leg], high[leg]), minlength=len(control))

    def __iter__(self) -> Iterator[Traverse]:
        for points in circuits(self._keys >> 32, self._keys & 0xFFFFFFFF, self._lengths, self._held):
            traverse = self._ring(points) if points[0] == points[-1] else self._line(points)
            if traverse:
                yield traverse

    def _line(self, points: list[int]) -> Traverse | None:
        start, end = self._bearing(points[0], points[1]), self._bearing(points[-1], points[-2])
        if end and not start:
            points, start, end = points[::-1], end, None
        span = self._control[points[-1]] - self._control[points[0]]
        return self._compute_traverse(points, start, end, span, self._control_variance[[points[0], points[-1]]].sum())

    def _ring(self, points: list[int]) -> Traverse | None:
        corners = zip(points, [points[-2], *points], points[1:])
        gaps = [place for place, corner in enumerate(corners) if not self._angle(*corner)]
        if gaps:  # one angle may be missing, at the start
            points = points[gaps[0] : -1] + points[: gaps[0] + 1]
        return self._compute_traverse(points, (0.0, 0.0), self._angle(points[0], points[1], points[-2]), 0j, 0.0)

    def _compute_traverse(
        self, points: list[int], start: Angle | None, end: Angle | None, span: complex, span_variance: float
    ) -> Traverse | None:
        """`start` and `end` are the bearings from each end point into the traverse."""
        angles = [self._angle(*corner) for corner in zip(points[1:-1], points, points[2:])]
        if not all(angles):
            return None
        values, variances = np.array([start or (0.0, 0.0), *angles, end or (np.nan, 0.0)]).T
        bends = values[:-1] - math.pi * (int_range(len(points) - 1) > 0)
        rows = np.searchsorted(self._keys, line_key(np.array(points[:-1], np.int64), np.array(points[1:], np.int64)))
        misclosure = float(wrap(bends.sum() + math.pi - values[-1]))
        legs = self._lengths[rows], self._variances[rows]
        return Traverse(points, *legs, bends, variances, span, span_variance, misclosure, start is not None)

    def _bearing(self, station: int, target: int) -> Angle | None:
        """Return the bearing from a control point, by its best sight to another or by an azimuth."""
        for other, bearing, variance in self._references(station):
            if other != target and (angle := self._angle(station, other, target)):
                return bearing + angle[0], variance + angle[1]
        return None

    def _references(self, station: int) -> list[tuple[int, float, float]]:
        """Return the targets whose bearings are known, with these and their variances: north, then the furthest."""
        if station not in self._known_targets:
            found = []
            for other in {other for readings in self._sets(station).values() for other in readings}:
                if other == GRID_NORTH:
                    found.append((-math.inf, other, 0.0, 0.0))
                elif (reach := abs(sight := self._control[other] - self._control[station])) > 0:
                    variance = self._control_variance[[station, other]].sum() / reach**2
                    found.append((-reach, other, np.angle(sight), variance))
            self._known_targets[station] = [each[1:] for each in sorted(found)]
        return self._known_targets[station]

    def _angle(self, station: int, back: int, fore: int) -> Angle | None:
        """Return the mean over all sets with both targets; failing that, a sum of adjoining angles."""
        sets = self._sets(station).values()
        direct = [
            (readings[fore][0] - readings[back][0], readings[fore][1] + readings[back][1])
            for readings in sets
            if back in readings and fore in readings
        ]
        if direct:
            return _mean(direct)
        reached, queue = {back: (0.0, 0.0)}, deque([back])
        while queue and fore not in reached:
            via = queue.popleft()
            for readings in (readings for readings in sets if via in readings):
                for target in readings.keys() - reached.keys():
                    (value, variance), here, there = reached[via], readings[via], readings[target]
                    reached[target] = value + there[0] - here[0], variance + there[1] + here[1]
                    queue.append(target)
        return reached.get(fore)

    def _sets(self, station: int) -> dict[int, dict[int, Angle]]:
        if station not in self._stations:
            rays = self._rays.take(self._rays_at.find(np.array([station], np.int64))[1])
            sets: dict[int, dict[int, list[Angle]]] = {}
            for number, target, value, slack in zip(
                *(c.tolist() for c in (rays.set, rays.end, rays.value, rays.slack))
            ):
                sets.setdefault(number, {}).setdefault(target, []).append((value, slack**2))
            means = {key: {target: _mean(all_) for target, all_ in readings.items()} for key, readings in sets.items()}
            if GRID in means:
                means[GRID][GRID_NORTH] = 0.0, 0.0
            self._stations[station] = means
        return self._stations[station]


def _mean(angles: list[Angle]) -> Angle:
    if len(angles) == 1:
        return angles[0]
    first, weight = angles[0][0], sum(1 / variance for _, variance in angles)
    offset = sum(math.remainder(value - first, math.tau) / variance for value, variance in angles)
    return first + offset / weight, 1 / weight
