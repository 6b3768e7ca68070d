"""Cuts small pieces out of a network: a few points to search for, with every row that can speak about them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.rows import NO_POINT, Observations
from ..observations.catalogue import code_of, per_row
from ..observations.kind import THREE_POINTS
from ..observations.parameters.orientation import ORIENTATION
from ..observations.scopes import find_sharing
from .groups import Index, ranks

MOST_POINTS = 10  # beyond this, random starts rarely find a solution
MOST_ROWS = 60  # at which a piece stops growing
ORIENTING_ROWS = 4  # of one set, between points that are held
NO_SET = -1
_POLAR_KINDS = ("direction", "distance", "slope_distance", "zenith")


class Piece(NamedTuple):
    points: IntArray
    free: BoolArray  # (points, 3) the coordinates that are searched for
    rows: IntArray
    whole: bool  # False if more rows lead from it to other open points


def polar_points(rows: Observations, count: int) -> BoolArray:
    """Mark the points that hang on one station by one direction and one sight. They tell nothing about the others."""
    ends = rows.ends()
    mentions = np.bincount(ends[ends != NO_POINT], minlength=count)
    sighted = [rows.kind == code_of(name) for name in _POLAR_KINDS]
    directions, level, slope, zenith = (np.bincount(rows.target[these], minlength=count) for these in sighted)
    station = np.full(count + 1, NO_POINT, np.int64)
    station[rows.target] = rows.station
    polar = (directions == 1) & (level + slope > 0) & (mentions == directions + level + slope + zenith)
    polar &= (slope == 0) | (zenith > 0)
    polar[rows.target[station[rows.target] != rows.station]] = False
    return polar


class Mesh:
    """Which rows tie which points. Where `free` is passed, it marks (points, 3) the coordinates that may move."""

    def __init__(self, rows: Observations, count: int) -> None:
        self.rows, self.count = rows, count
        has_role = per_row(rows, lambda kind: [role in kind.roles for role in THREE_POINTS], bool)
        self.ends = np.where(has_role, rows.ends(), NO_POINT).astype(np.int64)
        axes = per_row(rows, lambda kind: [axis in kind.axes for axis in range(3)], bool)
        self.needs = has_role[:, :, None] & axes[:, None, :]  # (rows, role, axis)
        sharing = find_sharing(rows, ORIENTATION)
        self.set = np.full(len(rows), NO_SET, np.int64)
        self.set[sharing.involved] = np.unique(sharing.key[sharing.involved], return_inverse=True)[1]
        self._at = Index(self.ends.ravel() % (count + 1), count + 1)
        self._of_set = Index(self.set + 1, self.set.max(initial=NO_SET) + 2)

    def touching(self, marked: BoolArray, rows: IntArray | slice = slice(None)) -> BoolArray:
        """Return (rows, role): where a row needs one of the marked coordinates."""
        return (marked[self.ends[rows]] & self.needs[rows]).any(axis=2)

    def rows_at(self, points: IntArray) -> IntArray:
        return np.unique(self._at.find(points)[1] // 3)

    def single_points(self, free: BoolArray, unknown: BoolArray, among: BoolArray) -> Iterator[Piece]:
        """Yield each point that has enough rows to located points alone."""
        waiting = self.touching(unknown)
        alone = waiting & (np.count_nonzero(waiting, axis=1) == 1)[:, None]
        counts = np.bincount(self.ends[alone], minlength=self.count)
        for point in np.flatnonzero(among & np.where(free[:, 0], counts >= 2, counts >= 1))[:, None]:
            yield self._piece(point, free, unknown)

    def pieces(self, seeds: IntArray, free: BoolArray, unknown: BoolArray) -> Iterator[Piece]:
        """Yield a piece around each seed that no earlier one holds. Outside it, only `unknown` coordinates lack."""
        covered = np.zeros(self.count, bool)
        oriented = np.zeros(len(self._of_set.counts), bool)
        oriented[self.set[~self.touching(free).any(axis=1)]] = True
        oriented[NO_SET] = True
        for seed in seeds.tolist():
            if not covered[seed]:
                points = self._grown(seed, free, oriented)
                covered[points] = True
                yield self._piece(points, free, unknown)

    def _grown(self, seed: int, free: BoolArray, oriented: BoolArray) -> IntArray:
        """Keep adding the neighbour that completes the most rows."""
        points = np.array([seed], np.int64)
        while len(points) < MOST_POINTS:
            rows = self.rows_at(points)
            rows = rows[(self.touching(free, rows) & np.isin(self.ends[rows], points)).any(axis=1)]
            # Points also depend on each other through a set that is not yet oriented.
            sets = np.unique(self.set[rows])
            near = np.append(rows, self._of_set.find(sets[~oriented[sets]] + 1)[1])
            candidates = np.setdiff1d(self.ends[near][self.touching(free, near)], points)
            if not len(candidates) or len(rows) > MOST_ROWS:
                break
            theirs = self.rows_at(candidates)
            waiting = self.touching(free, theirs) & ~np.isin(self.ends[theirs], points)
            row, role = np.nonzero(waiting & np.isin(self.ends[theirs], candidates))
            gain = np.bincount(
                np.searchsorted(candidates, self.ends[theirs[row], role]),
                np.count_nonzero(waiting, axis=1)[row] ** -3.0,
            )
            points = np.append(points, candidates[np.argmax(gain)])
        return np.sort(points)

    def _piece(self, points: IntArray, free: BoolArray, unknown: BoolArray) -> Piece:
        def sorted_out(rows: IntArray) -> tuple[IntArray, IntArray]:
            inside = np.isin(self.ends[rows], points)
            ends = self.ends[rows]
            usable = ~(self.needs[rows] & unknown[ends] & ~(inside[:, :, None] & free[ends])).any(axis=(1, 2))
            moving = (self.touching(free, rows) & inside).any(axis=1)
            return rows[usable & moving], rows[usable & ~moving]

        near = self.rows_at(points)
        rows = sorted_out(near)[0]
        whole = len(rows) == (self.touching(free, near) & np.isin(self.ends[near], points)).any(axis=1).sum()
        sets = np.unique(self.set[rows])
        if (sets != NO_SET).any():
            held = sorted_out(self._of_set.find(sets[sets != NO_SET] + 1)[1])[1]
            rows = np.append(rows, held[ranks(self.set[held]) < ORIENTING_ROWS])
        return Piece(points, free[points], rows, bool(whole))
