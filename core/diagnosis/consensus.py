"""Joins the figures of set-ups wherever their common points agree, the best supported first.

This needs no coordinates. Starting coordinates would not do, since a wrong name can lead them astray as well.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..approximate.groups import matches
from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.progress import Progress
from .causes.booking import group_rows
from .causes.eccentric_station import FURTHEST
from .hits import GRID_FIGURE, SLACK, SLACK_PER_METRE, Hits, station_hits

MOST_VOTERS = 25  # common points, among whose pairs a pose is sought
SHORTEST_BASE = 5 * SLACK
FIRM = 3  # points that must agree on a second pose within one set-up


class Pose(NamedTuple):
    """Takes a place z to turn·z + shift."""

    turn: complex
    shift: complex
    lift: float
    agrees: BoolArray

    @property
    def support(self) -> int:
        return int(self.agrees.sum())


def join_figures(grid: Hits, setups: Hits, progress: Progress) -> list[Hits]:
    """Return frames, within each of which the hits can be compared. The first is the grid."""
    rows = int_range(len(setups))
    frames = dict(enumerate([grid, *map(setups.take, group_rows(rows, setups.figure))]))
    holders: dict[int, set[int]] = defaultdict(set)
    # −support; whether it is apart from the grid, which has more names to tell a wrong pose by; the two frames;
    # whether the support is more than a count of names.
    queue: list[tuple[int, bool, int, int, bool]] = []
    following, in_grid = len(frames), 0

    def enter(number: int) -> None:
        points = np.unique(frames[number].point).tolist()
        for other, common in Counter(other for point in points for other in holders[point] if other in frames).items():
            if common > 1:
                heapq.heappush(queue, (-common, in_grid not in (other, number), other, number, False))
        for point in points:
            holders[point] = {number, *(other for other in holders[point] if other in frames)}

    for number in frames:
        enter(number)
    while queue:
        progress.check()
        support, is_apart, kept, moved, is_fitted = heapq.heappop(queue)
        if moved == in_grid:
            kept, moved = moved, kept
        pose = fit_frames(frames[moved], frames[kept]) if kept in frames and moved in frames else None
        if pose and pose.support < -support and not is_fitted:
            heapq.heappush(queue, (-pose.support, is_apart, kept, moved, True))
        elif pose:
            frames[following] = frames.pop(kept).plus(frames.pop(moved).move(*pose[:3]))
            in_grid = following if kept == in_grid else in_grid
            enter(following)
            following += 1
    return [frames.pop(in_grid), *frames.values()]


def fit_frames(own: Hits, other: Hits) -> Pose | None:
    """Return the pose that lays most points of one frame onto their namesakes, unless another pose does as well."""
    one, namesake = _pairs(own, other)
    places = own.place[one], other.place[namesake], other.height[namesake] - own.height[one]
    best = best_pose(*places)
    if best is None or best.agrees.all():
        return best
    rival = best_pose(*places, unlike=best)
    poses = [_or_half_turned(pose, *places[:2]) for pose in (best, rival) if pose]
    if len(poses) == 2 and poses[0].support == poses[1].support:
        return None
    return max(poses, key=lambda pose: pose.support)


def _or_half_turned(pose: Pose, own: Any, wanted: Any) -> Pose:
    """Two points also agree if their names are exchanged, with the figure turned half round. Only a third can tell."""
    if pose.support != 2:
        return pose
    middle = wanted[pose.agrees].mean()
    turned = 2 * middle - (pose.turn * own + pose.shift)
    fits = np.abs(turned - wanted) < SLACK + SLACK_PER_METRE * np.abs(wanted - middle)
    return Pose(-pose.turn, 2 * middle - pose.shift, pose.lift, pose.agrees | fits) if fits.any() else pose


def split_moved_setups(frame: Hits) -> Hits:
    """Make a figure of their own of the first or last sights of a set-up, if they fit together from another place."""
    sights = np.flatnonzero((frame.figure != GRID_FIGURE) & ~frame.is_station)
    for rows in group_rows(sights, frame.figure[sights]):
        own, others = frame.take(rows), frame.take(frame.figure != frame.figure[rows[0]])
        one, namesake = matches(own.point, others.point)
        fits = np.abs(own.place[one] - others.place[namesake]) < own.slack[one] + others.slack[namesake]
        good = np.unique(one[fits])
        for part in (slice(good.min()), slice(good.max() + 1, None)) if 0 < len(good) <= len(set(one)) - FIRM else ():
            pose = fit_frames(own.take(part), others) if len(rows[part]) >= FIRM else None
            if pose and pose.support >= FIRM and abs((pose.turn - 1) * own.seen_from[0] + pose.shift) > FURTHEST:
                frame = _split(frame, rows[part], pose)
    return frame


def _split(frame: Hits, rows: IntArray, pose: Pose) -> Hits:
    station = frame.take(frame.is_station & (frame.figure == frame.figure[rows[0]]))
    figure = np.full(len(rows), frame.figure.max() + 1, np.int64)
    moved = replace(frame.take(rows), figure=figure).move(*pose[:3])
    again = station_hits(station.point, moved.seen_from[:1], figure[:1], station.height[0] + pose.lift)
    columns = {name: column.copy() for name, column in vars(frame).items()}
    for name, column in vars(moved).items():
        columns[name][rows] = column
    return Hits(**columns).plus(again)


def _pairs(own: Hits, other: Hits) -> tuple[IntArray, IntArray]:
    """Pair the hits of each common name. Of those that lie together, one stands for all."""
    common = np.intersect1d(own.point, other.point)
    distinct = [np.array(list(_distinct(frame, common)), np.int64) for frame in (own, other)]
    one, namesake = matches(own.point[distinct[0]], other.point[distinct[1]])
    return distinct[0][one], distinct[1][namesake]


def _distinct(frame: Hits, points: IntArray) -> Iterator[int]:
    seen: dict[int, list[complex]] = defaultdict(list)
    rows = np.flatnonzero(np.isin(frame.point, points))
    for row, point, place, slack in zip(
        *(column.tolist() for column in (rows, frame.point[rows], frame.place[rows], frame.slack[rows]))
    ):
        if all(abs(place - other) > 2 * slack for other in seen[point]):
            seen[point].append(place)
            yield row


def best_pose(own: Any, wanted: Any, rises: FloatArray, unlike: Pose | None = None) -> Pose | None:
    """Try the pose that each pair of points gives, and fit the one with the most support to those that agree."""
    tried = np.unique(np.linspace(0, len(own) - 1, min(len(own), MOST_VOTERS)).astype(np.int64))
    one, other = (tried[side] for side in np.nonzero(tried[:, None] < tried))
    base, image = own[other] - own[one], wanted[other] - wanted[one]
    usable = (np.abs(np.abs(base) - np.abs(image)) < SLACK + SLACK_PER_METRE * np.abs(base)) & (
        np.abs(base) > SHORTEST_BASE
    )
    if unlike:
        usable &= ~(unlike.agrees[one] & unlike.agrees[other])
    if not usable.any():
        return None
    one, other, turn = one[usable], other[usable], np.exp(1j * np.angle(image[usable] * np.conj(base[usable])))
    from_middle = own - (own[one] + own[other])[:, None] / 2
    miss = np.abs(turn[:, None] * from_middle - wanted + (wanted[one] + wanted[other])[:, None] / 2)
    miss /= SLACK + SLACK_PER_METRE * np.abs(from_middle)
    agrees = miss[np.argmin(np.minimum(miss, 1.0).sum(axis=1))] < 1
    if agrees.sum() < 2:
        return None
    own, wanted, rises = own[agrees], wanted[agrees], rises[agrees & np.isfinite(rises)]
    rotation = np.exp(1j * np.angle(np.vdot(own - own.mean(), wanted - wanted.mean())))
    return Pose(
        rotation, wanted.mean() - rotation * own.mean(), float(np.median(rises)) if len(rises) else np.nan, agrees
    )
