"""Where the grid frame is stuck: builds a part of the network in a frame of its own, and moves it into place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from ..model.arrays import BoolArray, IntArray, int_range
from .figure import CLEARLY_BETTER, Grade, PlaneFigure
from .gathering import LENGTH_SLACK
from .groups import NONE, line_key, matches
from .growth import grow
from .islands import adrift
from .pose import PoseSearch
from .repair import repair
from .transformation import rotations, shifts

ASSUMED_LENGTH = 100.0  # of the first ray, where no length is measured
SEEDS_DRAWN_FROM = 200


@dataclass(frozen=True)
class Placement:
    """Positions in the grid for the points of a local frame."""

    points: IntArray
    place: Any
    slack: Any
    rival: Any = None  # other positions that fit as well
    firm: bool = True  # False if the ties leave it free to turn or slide
    tied: bool = True  # False if it lies anywhere
    searched: bool = False  # True if no closed solution gave it, so that another may have been missed


def placements(grid: PlaneFigure, among: BoolArray, loose: bool) -> Iterator[Placement]:
    """Yield the parts that can be built from some points. The caller may extend the grid frame in between.

    Parts that nothing fixes get a place only with `loose`.
    """
    ties, untied = grid.ties, adrift(grid)
    begun = np.zeros(ties.count, bool)  # islands
    covered = {True: np.zeros(grid.ties.count, bool), False: np.zeros(grid.ties.count, bool)}
    for start, end, length, scaled in _seeds(grid):
        done = covered[scaled]
        if not among[start] or ((done[start] or grid.located[start]) and (done[end] or grid.located[end])):
            continue
        # The first part of an island is needed; any other is a trial.
        needed = untied[start] and not begun[ties.island[start]]
        if not needed and not (ties.effort and (ties.search_patience or not grid.grade[[start, end]].any())):
            continue
        since, begun[ties.island[start]] = ties.effort.steps, True
        frames = _built(grid, np.array([start, end], np.int64), length, scaled)
        done |= frames[0].located
        if frames[0].located.sum() > 2:
            covered[False] |= frames[0].located & np.isfinite(frames[0].block_factor).any()
        placement = _best(grid, frames, loose)
        if not needed:
            ties.search_patience.note(placement.firm and placement.rival is None, since)
        yield placement


def placement_afresh(grid: PlaneFigure, attempt: int) -> Placement | None:
    """Build as much as possible without any known point, from another line at each attempt, and then fit it."""
    blank = PlaneFigure(grid.ties)
    seeds = list(islice(_seeds(blank), SEEDS_DRAWN_FROM))
    if not seeds:
        return None
    start, end, length, scaled = seeds[np.random.default_rng(attempt).integers(len(seeds))]
    return _best(grid, _built(blank, np.array([start, end], np.int64), length, scaled), loose=False)


def _seeds(grid: PlaneFigure) -> Iterator[tuple[int, int, float, bool]]:
    """Yield the lines to start from: first those in large blocks and between well connected points."""
    ties = grid.ties
    size = np.zeros(ties.count)
    np.maximum.at(size, ties.members.point, ties.members_of_block.counts[ties.members.block])
    measured = matches(line_key(ties.rays.start, ties.rays.end), line_key(ties.lengths.start, ties.lengths.end))[0]
    for lines, scaled in (
        (ties.lengths, True),
        (ties.rays.take(np.setdiff1d(int_range(len(ties.rays)), measured)), False),
    ):
        ends = np.array([lines.start, lines.end])
        new = ~grid.located[ends]
        # A point that has only located neighbours gains nothing from another frame.
        linked = np.zeros(ties.count, bool)
        for rows in (ties.lengths, ties.rays):
            both = ~grid.located[rows.start] & ~grid.located[rows.end]
            linked[rows.start[both]] = linked[rows.end[both]] = True
        worthwhile = (new & (linked[ends] | (size[ends] > 2))).any(axis=0) & ((lines.value > 0) | (not scaled))
        worthwhile &= (ties.degree[ends].min(axis=0) > 1) | (new.all(axis=0) & scaled)
        order = np.lexsort((-ties.degree[ends].min(axis=0), -size[ends].min(axis=0)))
        for row in order[worthwhile[order]].tolist():
            yield lines.start[row], lines.end[row], lines.value[row] if scaled else ASSUMED_LENGTH, scaled


def _built(grid: PlaneFigure, ends: IntArray, length: float, scaled: bool) -> list[PlaneFigure]:
    """Return the frame that grows from one line; two if distances alone leave its handedness open."""
    frame = PlaneFigure(grid.ties, scaled, grid.located.copy())
    frame.put(ends, [0, length], LENGTH_SLACK)
    grow(frame, ends)
    waiting = np.flatnonzero(frame.grade >= Grade.MIRRORED)
    if frame.located.sum() == 2 and len(waiting):
        point = waiting[[np.argmax(np.abs(frame.candidates[waiting, 0].imag) * grid.ties.degree[waiting])]]
        frames = [frame, frame.copy()]
        for side, choice in enumerate(frames):
            choice.grade[waiting] = Grade.MIRRORED
            choice.put(point, choice.candidates[point, side], choice.slack[point])
            grow(choice, point)
        return frames
    if not scaled:
        _take_scale(frame)
    return [frame]


def _take_scale(frame: PlaneFigure) -> None:
    points = np.flatnonzero(frame.located)
    lengths = frame.ties.lengths_from(points)
    ratio = lengths.value / np.abs(frame.place[lengths.end] - frame.place[lengths.start])
    ratio = ratio[np.isfinite(ratio) & (ratio > 0)]
    if len(ratio):
        frame.place *= np.median(ratio)
        frame.slack *= np.median(ratio)
        frame.scaled = True
        grow(frame, points, np.flatnonzero(np.isfinite(frame.turn)))


def _best(grid: PlaneFigure, frames: list[PlaneFigure], loose: bool) -> Placement:
    for frame in frames:
        repair(frame, frame.located)
    options = [_placed(grid, frame, loose) for frame in frames]
    if len(options) == 1 or not (loose or any(option.firm or not option.tied for option in options)):
        return options[0]
    costs = []
    for option in options:
        trial = grid.copy()
        trial.put(option.points, option.place, option.slack)
        more = grow(trial, option.points, waves=2) if option.firm else NONE
        costs.append(trial.penalty_at(np.append(option.points, more)))
    best, other = (options[side] for side in np.argsort(costs))
    if best.firm and abs(costs[0] - costs[1]) < 2 * CLEARLY_BETTER and np.array_equal(best.points, other.points):
        return Placement(best.points, best.place, best.slack, other.place)
    return best


def _placed(grid: PlaneFigure, local: PlaneFigure, loose: bool) -> Placement:
    points, common = np.flatnonzero(local.located & ~grid.located), np.flatnonzero(local.located & grid.located)
    group, slack = np.zeros(len(common), np.int64), grid.slack[common] + local.slack[common]
    factor = rotations(group, local.place[common], grid.place[common], slack, 1, local.scaled)[0][0]
    own = np.maximum(local.slack[points], np.median(grid.slack[common]) if len(common) else 0.0)
    if np.isfinite(factor):
        shift = shifts(group, grid.place[common] - factor * local.place[common], slack, 1)[0]
        return Placement(points, factor * local.place[points] + shift, own * (1 if local.scaled else abs(factor)))
    search = PoseSearch(grid, local, points)
    if not len(search.anchors):
        return Placement(points, _north_up(grid, local) * local.place[points], own, firm=False, tied=False)
    if len(search.anchors) == len(common) == 1:
        offsets = _north_up(grid, local) * (local.place[points] - local.place[common[0]])
        oriented = bool(np.isfinite(grid.turn - local.turn).any())
        return Placement(points, grid.place[common[0]] + offsets, own, firm=oriented and local.scaled)
    if not loose and not search.may_be_firm():
        return Placement(points, np.full(len(points), np.nan, complex), own, firm=False)
    places, firm = search.places()
    return Placement(points, places[0], own, places[1] if len(places) > 1 else None, firm, searched=True)


def _north_up(grid: PlaneFigure, local: PlaneFigure) -> complex:
    """Return the rotation that azimuths and vectors call for, or none."""
    turns = grid.turn - local.turn
    turns = turns[np.isfinite(turns)]
    return complex(np.exp(1j * turns[0])) if len(turns) else 1 + 0j
