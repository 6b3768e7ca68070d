"""Orients bundles on rays between located points."""

from __future__ import annotations

import numpy as np

from ..model.arrays import IntArray
from ..model.units import wrap
from .figure import PlaneFigure
from .groups import median_angles, sums


def orient(frame: PlaneFigure, bundles: IntArray, force: bool = False) -> IntArray:
    """Return those of the bundles that got an orientation. Without a majority one waits, unless forced."""
    owner, rows = frame.ties.rays_of_bundle.find(bundles)
    rays = frame.ties.rays.take(rows)
    usable = np.abs(frame.place[rays.end] - frame.place[rays.start]) > 0
    owner, (turns, slack) = owner[usable], frame.turns_of(rays.take(usable))
    # The root keeps one long sight from outvoting several short ones.
    turn = median_angles(owner, turns, slack**-0.5, len(bundles))
    agrees = np.abs(wrap(turns - turn[owner])) < 2 * slack
    found = np.isfinite(turn)
    accepted = found & (force | (sums(owner, agrees - 0.5, len(bundles)) > 0))
    frame.turn[bundles[accepted]] = turn[accepted]
    frame.turn_disputed[bundles] = found & ~accepted
    return bundles[accepted]
