"""Moves the points that a blunder has misplaced, once all their neighbours are there to outvote it."""

from __future__ import annotations

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.units import wrap
from .figure import Grade, PlaneFigure
from .intersection import assess

ROUNDS = 3


def misfitting(frame: PlaneFigure, points: IntArray) -> IntArray:
    """Return each of the points once for every observation that does not fit there."""
    rays, lengths = frame.ties.rays_from(points), frame.ties.lengths_from(points)
    turns, slack = frame.turns_of(rays)
    askew = np.abs(wrap(turns - frame.turn[rays.set])) > 3 * slack
    return np.append(rays.start[askew], lengths.start[(np.abs(frame.length_misfits(lengths)) > 2) & frame.scaled])


def repair(frame: PlaneFigure, movable: BoolArray) -> None:
    points = np.flatnonzero(movable & frame.located)
    for _ in range(ROUNDS):
        points = np.unique(misfitting(frame, points))
        slack = frame.slack[points]
        frame.ties.effort.steps += 1
        assess(frame, points)
        moved = np.abs(frame.candidates[points, 0] - frame.place[points]) > 3 * frame.slack[points]
        moved = points[moved & (frame.grade[points] == Grade.CHECKED)]
        frame.grade[points], frame.slack[points] = Grade.NOT, slack
        if not len(moved):
            return
        frame.place[moved] = frame.candidates[moved, 0]
