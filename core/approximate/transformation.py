"""Joins blocks by transformation: polar points, free stations, and traverses with or without orientation."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from .figure import SCALE_SLACK, PlaneFigure
from .groups import NONE, least, median_angles, medians, opposite_pairs, sums

FIRM_ROTATION = 0.01  # radians; common points that give less yield to the bundle's orientation


def rotations(
    group: IntArray, local: Any, place: Any, slack: FloatArray, size: int, scaled: bool = True
) -> tuple[Any, BoolArray, FloatArray]:
    """Return each group's rotation and scale as a complex factor, whether the lengths agree, and the angle's slack."""
    centre = sums(group, local, size) / np.maximum(np.bincount(group, minlength=size), 1)
    order = np.lexsort((np.angle(local - centre[group]), group))  # so that the pairs span long bases
    one, other = (order[rows] for rows in opposite_pairs(group[order]))
    apart = (local[one] != local[other]) & (place[one] != place[other])
    one, other = one[apart], other[apart]
    base, owner = place[one] - place[other], group[one]
    factor, play = base / (local[one] - local[other]), (slack[one] + slack[other]) / np.abs(base)
    fits = (np.abs(np.abs(factor) - 1) < play + SCALE_SLACK) | (not scaled)
    weight = np.where(fits, 1.0, 1e-3) / np.sqrt(play)
    scale = medians(owner, np.abs(factor), weight, size)
    if scaled:
        scale = np.clip(scale, 1 - SCALE_SLACK, 1 + SCALE_SLACK)
    turn = median_angles(owner, np.angle(factor), weight, size)
    return scale * np.exp(1j * turn), sums(owner, fits, size) > 0, medians(owner, play, weight, size)


def shifts(group: IntArray, offset: Any, slack: FloatArray, size: int) -> Any:
    """Return the offset of each group that lies nearest to its median."""
    weight = 1 / slack
    middle = medians(group, offset.real, weight, size) + 1j * medians(group, offset.imag, weight, size)
    nearest = least(group, np.abs(offset - middle[group]))
    middle[group[nearest]] = offset[nearest]
    return middle


def join_blocks(frame: PlaneFigure, blocks: IntArray, force: bool = False) -> tuple[IntArray, IntArray]:
    """Join what can be joined, and return the points placed and the bundles oriented by it."""
    ties, blocks = frame.ties, blocks[np.isnan(frame.block_factor[blocks])]
    if not len(blocks) or not frame.scaled:
        return NONE, NONE
    owner, rows = ties.members_of_block.find(blocks)
    members, bundles, size = ties.members.take(rows), ties.bundle_of_block[blocks], len(blocks)
    held = frame.located[members.point]
    group, common = owner[held], members.take(held)
    place, slack = frame.place[common.point], frame.slack[common.point] + common.slack
    fitted, agrees, play = rotations(group, common.place, place, slack, size)
    oriented = np.isfinite(frame.turn[bundles])
    by_points = np.where(oriented, agrees & (play < FIRM_ROTATION), agrees | force)
    factor = np.where(by_points, fitted, np.exp(1j * frame.turn[bundles]))
    ready = np.isfinite(factor) & (np.bincount(group, minlength=size) > 0)
    if frame.border is not None:
        ready &= sums(owner, ~frame.border[members.point], size) > 0
    frame.block_disputed[blocks] = np.isfinite(fitted) & ~ready & (not force)
    frame.block_factor[blocks[ready]] = factor[ready]
    turned = np.flatnonzero(ready & ~oriented)
    turned = turned[least(bundles[turned], play[turned])]
    frame.turn[bundles[turned]], frame.turn_disputed[bundles[turned]] = np.angle(factor[turned]), False

    shift = shifts(group, place - np.where(ready, factor, 0)[group] * common.place, slack, size)
    inherited = medians(group, frame.slack[common.point], 1 / slack, size)
    new = np.flatnonzero(ready[owner] & ~held)
    new = new[least(members.point[new], members.slack[new] + inherited[owner[new]])]
    places = factor[owner[new]] * members.place[new] + shift[owner[new]]
    frame.put(members.point[new], places, np.maximum(members.slack[new], inherited[owner[new]]))
    return members.point[new], bundles[turned]
