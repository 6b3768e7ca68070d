"""Finds wrong names from the hits of the sights, before any equation is linearised and bent by them.

All hits of one name should lie in one place, its home. A stray is explained by what lies where it landed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..approximate.groups import sums
from ..estimator.prepared_network import PreparedNetwork
from ..model.arrays import FloatArray, IntArray
from ..model.codes import Code
from ..model.network import HEIGHT, Network
from ..model.progress import Progress
from .causes.booking import are_side_shots, group_rows
from .causes.catalogue import CAUSES
from .causes.cause import Mistake
from .causes.eccentric_station import FURTHEST
from .causes.editing import unused_name, whole_setup, whole_sights
from .consensus import best_pose, join_figures, split_moved_setups
from .hits import GIVEN, GRID_FIGURE, SLACK, Hits, hits_in_grid, hits_of_setups

SAME_HEIGHT = 1.0  # m, in spite of a wrong target height
MOST_FIGURES = 300  # of a larger network, only those around the misfit are joined
MOST_IN_DOUBT = 0.3  # share of the names that recur. With more, the fault lies elsewhere
FEW_NAMES = 4


def find_wrong_names(prepared: PreparedNetwork, given: Network, progress: Progress) -> list[Mistake]:
    """`given` is the network as read, with the same points."""
    place, taken = prepared.start[:, :2] @ [1j, 1], set(given.points.ids)
    frames = join_figures(hits_in_grid(prepared), _around_misfit(hits_of_setups(prepared), place), progress)
    mistakes: list[Mistake] = []
    for frame in frames:
        if len(_names_in_doubt(frame)):
            mistakes += _Names(split_moved_setups(frame), prepared, given, taken).mistakes()
    return mistakes


def _around_misfit(hits: Hits, place: Any) -> Hits:
    """Return the figures that fit the start worst, and those next to them."""
    count = int(hits.figure.max(initial=-1)) + 1
    if count <= MOST_FIGURES:
        return hits
    station = np.zeros(count, complex)
    station[hits.figure[hits.is_station]] = place[hits.point[hits.is_station]]
    sight = np.nan_to_num(place[hits.point] - station[hits.figure])
    turn = np.exp(1j * np.angle(sums(hits.figure, sight * np.conj(hits.place), count)))
    miss = sums(hits.figure, np.abs(turn[hits.figure] * hits.place - sight) > hits.slack, count)
    chosen = np.argsort(-miss, kind="stable")[: min(np.count_nonzero(miss), MOST_FIGURES)]
    near = np.isin(hits.point, hits.point[np.isin(hits.figure, chosen)])
    return hits.take(np.isin(hits.figure, hits.figure[near]))


def _names_in_doubt(hits: Hits) -> IntArray:
    """Return the points whose hits do not all lie together."""
    points, first, owner = np.unique(hits.point, return_index=True, return_inverse=True)
    apart = np.abs(hits.place - hits.place[first][owner]) > hits.slack + hits.slack[first][owner]
    return points[np.unique(owner[apart])]


def _homes(hits: Hits, start: FloatArray) -> tuple[Any, FloatArray]:
    """Return each point's place and height in the frame of the hits: by one of them, or else by its start."""
    place, height = start[:, :2] @ [1j, 1], start[:, HEIGHT]
    own = hits.take(np.isfinite(place[hits.point]))
    pose = best_pose(place[own.point], own.place, own.height - height[own.point])
    home, level = (pose.turn * place + pose.shift, height + pose.lift) if pose else (place * np.nan, height * np.nan)
    home[hits.point], level[hits.point] = hits.place, hits.height
    return home, level


class _Names:
    def __init__(self, hits: Hits, prepared: PreparedNetwork, given: Network, taken: set[str]) -> None:
        self._hits, self._given, self._ids, self._taken = hits, given, given.points.ids, taken
        self._home, self._height = _homes(hits, prepared.start)
        self._count = np.bincount(hits.point, minlength=len(self._home))
        self._is_side_shot = are_side_shots(prepared)
        self._is_control = np.bincount(hits.point, hits.reading == GIVEN, len(self._home)) > 0
        in_doubt = _names_in_doubt(hits)
        too_many = len(in_doubt) > max(FEW_NAMES, MOST_IN_DOUBT * np.count_nonzero(self._count > 1))
        rows = np.flatnonzero(np.isin(hits.point, in_doubt) & (not too_many))
        self._places = {int(hits.point[own[0]]): self._cluster(own) for own in group_rows(rows, hits.point[rows])}
        self._support: dict[int, int] = {}  # how many hits lie at each home
        self._strays: list[IntArray] = []
        for _ in range(2):  # where a name has two places alike, the other homes decide
            self._strays = [stray for point in self._places for stray in self._settle(point)]

    def mistakes(self) -> Iterator[Mistake]:
        hits, used = self._hits, set[int]()
        for stray in self._strays:
            point, landed_on = int(hits.point[stray[0]]), self._landed_on(stray)
            if used.intersection(stray.tolist()):
                continue
            if (partner := self._partner(stray, landed_on)) is not None:
                used.add(partner)
                yield self._mistake(Code.SWAPPED_TARGETS, [*stray, partner], point, self._ids[hits.point[partner]])
            elif self._is_one_value_off(stray):
                continue
            elif landed_on is not None:
                sights, stations = stray[~hits.is_station[stray]], stray[hits.is_station[stray]]
                yield from (self._mistake(Code.WRONG_STATION, [one], point, self._ids[landed_on]) for one in stations)
                if len(sights):
                    yield self._mistake(Code.WRONG_TARGET, sights, point, self._ids[landed_on])
            elif len(backsights := self._sights_to_own_name(stray)):
                meant = int(hits.point[backsights[0]])
                yield self._mistake(Code.WRONG_TARGET, backsights, meant, self._ids[point])
                yield self._mistake(Code.WRONG_STATION, stray, point, self._ids[meant])
            elif (
                self._support[point] > self._is_control[point]
                and abs(hits.place[stray[0]] - self._home[point]) > FURTHEST
            ):
                yield self._split(stray, point)

    def _cluster(self, rows: IntArray) -> list[IntArray]:
        hits, clusters = self._hits, []
        while len(rows):
            near = np.abs(hits.place[rows] - hits.place[rows[0]]) <= hits.slack[rows] + hits.slack[rows[0]]
            clusters.append(rows[near])
            rows = rows[~near]
        return clusters

    def _settle(self, point: int) -> list[IntArray]:
        """Choose a name's home and return its strays. Control is at home where it is given."""
        hits, clusters = self._hits, self._places[point]

        def claim(own: IntArray) -> tuple[object, ...]:
            is_given = (hits.reading[own] == GIVEN).any()
            may_be_swapped = any(len(self._beside(own, hits.place[other[0]])) for other in clusters)
            is_alone, is_occupied = self._landed_on(own) is None, hits.is_station[own].any()
            return is_given, len(own), not may_be_swapped, is_alone, is_occupied, -hits.reading[own].min()

        home = max(clusters, key=claim)
        self._home[point], self._height[point] = hits.place[home].mean(), hits.height[home[0]]
        self._support[point] = len(home)
        return [own for own in clusters if own is not home]

    def _landed_on(self, stray: IntArray) -> int | None:
        hits, first = self._hits, stray[0]
        distance = np.abs(self._home - hits.place[first])
        distance[np.isnan(distance) | (np.abs(self._height - hits.height[first]) > SAME_HEIGHT)] = np.inf
        distance[hits.point[first]] = np.inf
        nearest = int(np.argmin(distance))
        return nearest if distance[nearest] <= hits.slack[first] + SLACK else None

    def _partner(self, stray: IntArray, landed_on: int | None) -> int | None:
        """Return the sight of the same set-up that hits this one's target, if this one hits that one's."""
        for other in self._beside(stray, self._home[self._hits.point[stray[0]]]):
            named = self._hits.point[other]
            is_side_shot = self._count[named] == 1 and self._is_side_shot[named]  # so it lies wherever it was hit
            if named == landed_on or (is_side_shot and landed_on is None):
                return int(other)
        return None

    def _beside(self, sight: IntArray, place: Any) -> IntArray:
        """Return the sights that hit a place from the set-up of a single sight, under another name."""
        hits, first = self._hits, sight[0]
        if len(sight) > 1 or hits.reading[first] < 0:
            return sight[:0]
        others = np.flatnonzero(
            (hits.figure == hits.figure[first]) & (hits.reading >= 0) & (hits.point != hits.point[first])
        )
        return others[np.abs(hits.place[others] - place) <= hits.slack[others]]

    def _sights_to_own_name(self, stray: IntArray) -> IntArray:
        """Return the sights of a stray station that hit its home, if their target is known by them alone.

        Then station and backsight were exchanged.
        """
        hits, first = self._hits, stray[0]
        is_home = np.abs(hits.place - self._home[hits.point[first]]) <= hits.slack
        sights = np.flatnonzero((hits.figure == hits.figure[first]) & (hits.reading >= 0) & is_home)
        is_exchange = len(stray) == 1 and hits.is_station[first] and len(sights) and not np.ptp(hits.point[sights])
        return sights if is_exchange and self._count[hits.point[sights[0]]] == len(sights) else sights[:0]

    def _is_one_value_off(self, stray: IntArray) -> bool:
        """Tell whether a single direction or length, in this sight or the only other, would explain the miss."""
        hits, point = self._hits, int(self._hits.point[stray[0]])
        if len(stray) == 1 and self._differs_in_one_value(stray[0], self._home[point]):
            return True
        others = [own for own in self._places[point] if own is not stray]
        alone = not self._is_control[point] and len(others) == 1 and len(others[0]) == 1
        return alone and self._differs_in_one_value(others[0][0], hits.place[stray[0]])

    def _differs_in_one_value(self, hit: int, place: Any) -> bool:
        hits = self._hits
        if hits.reading[hit] < 0:
            return False
        if hits.figure[hit] == GRID_FIGURE:  # a position, with a mistyped east or north
            miss = hits.place[hit] - place
            return bool(min(abs(miss.real), abs(miss.imag)) < SLACK / 2)
        measured, wanted = hits.place[hit] - hits.seen_from[hit], place - hits.seen_from[hit]
        slack = min(hits.slack[hit], SLACK + abs(wanted) / 500)
        across = abs(np.angle(measured * np.conj(wanted))) * abs(wanted)
        return bool(abs(wanted) > SLACK and min(abs(abs(measured) - abs(wanted)), across) < slack)

    def _split(self, stray: IntArray, point: int) -> Mistake:
        """Explain a stray that landed on no known point."""
        hits, name = self._hits, unused_name(self._ids[point], self._taken)
        self._taken.add(name)
        if len(stray) > 1 or self._support[point] < 2:
            code = Code.NAME_REUSED
        else:
            code = Code.WRONG_STATION if hits.is_station[stray[0]] else Code.WRONG_TARGET
        return self._mistake(code, stray, point, name, abs(hits.place[stray[0]] - self._home[point]))

    def _mistake(self, code: str, rows: Any, written: int, meant: str, apart: float = np.nan) -> Mistake:
        hits = self._hits
        own = hits.take(np.array(rows, np.int64))
        of_stations = hits.reading[np.isin(hits.figure, own.figure[own.is_station]) & ~hits.is_station]
        readings = whole_sights(self._given.observations, own.reading[~own.is_station])
        if len(of_stations):
            readings = np.union1d(readings, whole_setup(self._given.observations, of_stations))
        mistake = Mistake(CAUSES[code], readings, (self._ids[written], meant), np.array([apart, np.nan]))
        if self._support.get(written, np.inf) > np.count_nonzero(own.point == written) or self._is_control[written]:
            return mistake
        # No majority says which of its two places the name means.
        return replace(
            mistake,
            doubtful=np.array([point for point, name in enumerate(self._ids) if name in mistake.names], np.int64),
        )
