"""Extends a frame wave by wave, always by the most certain step that is open."""

from __future__ import annotations

import math

import numpy as np

from ..model.arrays import IntArray
from .figure import CLEARLY_BETTER, Grade, PlaneFigure
from .groups import NONE
from .intersection import assess
from .orienting import orient
from .refinement import refine
from .transformation import join_blocks

TRIAL_WAVES = 4
TRIAL_DEPTH = 3  # mirror choices that are tried in combination
HARMLESS = 0.5  # rise of the penalty, below which a choice has met no contradiction
WAVES_BETWEEN_FITS = 6
# Where observations contradict each other for longer than this, going point by point saves nothing.
CAREFUL_WAVES, CAREFUL_WAVES_PER_POINT = 6, 0.05
MOST_SINGLE_STEPS = 500  # with more points waiting, several are taken at once


def grow(frame: PlaneFigure, fresh: IntArray, turned: IntArray = NONE, waves: float = math.inf) -> IntArray:
    """Locate all that follows from the `fresh` points and `turned` bundles, and return the points added.

    With a limit on the waves it is a trial, which leaves mirror choices and disputes open.
    """
    added, recent, trial = [NONE], [], waves < math.inf
    contradictions = 0
    while waves > 0:
        waves -= 1
        frame.ties.effort.steps += 1
        frame.ties.progress.check()
        by_blocks, awake = _follow_blocks(frame, fresh, turned)
        assess(frame, awake)
        waiting = frame.grade[frame.grade > int(Grade.NOT)]
        contradictions += bool(len(waiting) and np.mean(waiting == int(Grade.CONTRADICTED)) > 1 / 3)
        hopeless = contradictions > CAREFUL_WAVES + frame.ties.count * CAREFUL_WAVES_PER_POINT
        fresh, turned = _place_best(frame, trial or hopeless), NONE
        if not len(fresh) and not trial:
            fresh, turned = _force_disputes(frame)
            if not len(fresh) + len(turned):
                fresh = _decide_mirror(frame)
        added += [by_blocks, fresh]
        if not len(fresh) + len(turned):
            break
        recent.append(fresh)
        if len(recent) % WAVES_BETWEEN_FITS == 0 and not trial:
            refine(frame, np.concatenate(recent[-3 * WAVES_BETWEEN_FITS :]))
    return np.concatenate(added)


def _follow_blocks(frame: PlaneFigure, fresh: IntArray, turned: IntArray) -> tuple[IntArray, IntArray]:
    """Join blocks and orient bundles while that leads on. Return the points placed, and those with new loci."""
    ties, placed, awake = frame.ties, [NONE], [NONE]
    while len(fresh) + len(turned):
        ties.progress.check()
        blocks = np.append(ties.members.block[ties.members_at.find(fresh)[1]], ties.blocks_of_bundle.find(turned)[1])
        joined, by_joining = join_blocks(frame, np.unique(blocks))
        placed.append(joined)
        rays, lengths = ties.rays_from(fresh), ties.lengths_from(fresh)
        start, end = np.append(rays.start, lengths.start), np.append(rays.end, lengths.end)
        awake.append(end if frame.border is None else end[~(frame.border[start] & frame.border[end])])
        rows = ties.rays_of_bundle.find(turned)[1]
        start, end = ties.rays.start[rows], ties.rays.end[rows]
        useful = True if frame.border is None else ~(frame.border[start] & frame.border[end])
        awake += [start[frame.located[end] & useful], end[frame.located[start] & useful]]
        bundles = np.unique(rays.set[frame.located[rays.end] & np.isnan(frame.turn[rays.set])])
        fresh, turned = joined, np.append(by_joining, orient(frame, bundles) if len(bundles) else NONE)
    points = np.concatenate(awake)
    return np.concatenate(placed), np.unique(points[~frame.located[points]])


def _place_best(frame: PlaneFigure, together: bool) -> IntArray:
    for grade in (Grade.CHECKED, Grade.UNCHECKED, Grade.WEAK, Grade.CONTRADICTED):
        points = np.flatnonzero(frame.grade == int(grade))
        if len(points):
            if grade != Grade.CHECKED and not together:
                points = _least_risk(frame, points)
            frame.put(points, frame.candidates[points, 0], frame.slack[points])
            return points
    return NONE


def _least_risk(frame: PlaneFigure, points: IntArray) -> IntArray:
    """Pick the points that nothing more can check, and one other: what follows from it may check the rest."""
    rays, lengths = frame.ties.rays_from(points), frame.ties.lengths_from(points)
    leading = np.unique(np.append(rays.start[~frame.located[rays.end]], lengths.start[~frame.located[lengths.end]]))
    chosen = np.argsort(frame.slack[leading])[: 1 + len(leading) // MOST_SINGLE_STEPS]
    return np.append(np.setdiff1d(points, leading), leading[chosen])


def _force_disputes(frame: PlaneFigure) -> tuple[IntArray, IntArray]:
    """Nothing more will come to settle them, so take the likelier side."""
    turned = orient(frame, np.flatnonzero(frame.turn_disputed), force=True)
    return (NONE, turned) if len(turned) else join_blocks(frame, np.flatnonzero(frame.block_disputed), force=True)


def _decide_mirror(frame: PlaneFigure) -> IntArray:
    """Place one point whose mirror image leads to contradictions further on."""
    for point in np.flatnonzero(frame.grade == int(Grade.MIRRORED))[:, None]:
        frame.grade[point] = Grade.UNDECIDABLE
        if not frame.ties.mirror_patience or frame.located[frame.ties.neighbours(point)].all():
            continue
        since = frame.ties.effort.steps
        trials = [_Trial(frame, point, side, NONE) for side in (0, 1)]
        for depth in (1, TRIAL_DEPTH):
            costs = [trial.outlook(depth) for trial in trials]
            if abs(costs[0] - costs[1]) > 2 * CLEARLY_BETTER:
                frame.put(point, frame.candidates[point, np.argmin(costs)], frame.slack[point])
                frame.ties.mirror_patience.note(True, since)
                return point
        frame.ties.mirror_patience.note(False, since)
    return NONE


class _Trial:
    """What follows from putting a point on one side, after the `earlier` points of other trials."""

    def __init__(self, frame: PlaneFigure, point: IntArray, side: int, earlier: IntArray) -> None:
        self._frame = trial = frame.copy()
        trial.put(point, frame.candidates[point, side], frame.slack[point])
        self._placed = np.concatenate([earlier, point, grow(trial, point, waves=TRIAL_WAVES)])
        self._penalty = trial.penalty_at(self._placed)

    def outlook(self, depth: int, to_beat: float = math.inf) -> float:
        """Return the least penalty that can follow. Further choices only add to it, so most need not be tried."""
        if depth == 1 or self._penalty >= to_beat:
            return self._penalty
        frame, near = self._frame, self._frame.ties.neighbours(self._placed)
        near = near[frame.grade[near] >= Grade.MIRRORED]
        if not len(near):
            return self._penalty
        following, least = near[[np.argmax(frame.ties.degree[near])]], math.inf
        for side in (0, 1):
            least = min(least, _Trial(frame, following, side, self._placed).outlook(depth - 1, least))
            if least < self._penalty + HARMLESS:
                break
        return least
