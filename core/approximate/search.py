"""Solves a few equations that have no closed solution, from many starts at once."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ..model.arrays import FloatArray, int_range
from ..model.units import wrap
from .differences import Links
from .evidence import Rays
from .figure import CLEARLY_BETTER, SCALE_SLACK, PlaneFigure, penalty

STEPS = 40
STEP = 1e-6  # of the numerical derivatives
SETTLED = 1e-4  # share of the squared misfits by which a last step changes them
RIDGE = 0.05  # least rise of the penalty between two solutions
FIRM = 3.0  # least misfit, in slacks, that a change of the whole figure must cause


def solutions(
    misfits: Callable[[FloatArray], FloatArray], places: Callable[[FloatArray], Any], starts: FloatArray
) -> tuple[FloatArray, bool]:
    """Return the best parameters, then any others that fit as well, and whether the best are determined at all.

    Parameters are rows, scaled to the size of the figure. `places` turns them into positions, to tell solutions apart.
    """
    values, damping, misfit = starts.copy(), np.full(len(starts), 1e-3), misfits(starts)
    size = starts.shape[1]

    going = int_range(len(starts))
    for _ in range(STEPS):  # Levenberg and Marquardt
        design = transposed_design(misfits, values[going])
        normal = design @ design.transpose(0, 2, 1)
        ridge = (damping[going] * np.trace(normal, axis1=1, axis2=2) + 1e-12)[:, None, None] * np.eye(size)
        moved = values[going] - np.linalg.solve(normal + ridge, design @ misfit[going, :, None])[:, :, 0]
        after, before = misfits(moved), (misfit[going] ** 2).sum(axis=1)
        gain = before - (after**2).sum(axis=1)
        better = gain > 0
        values[going[better]], misfit[going[better]] = moved[better], after[better]
        settled = (np.abs(gain) < SETTLED * (before + SETTLED)) & ((damping[going] < 1e-7) | ~better)
        damping[going] = np.clip(damping[going] * np.where(better, 0.1, 10), 1e-13, 1e3)
        going = going[~settled]
        if not len(going):
            break
    cost = np.nan_to_num(penalty(misfit).sum(axis=1), nan=np.inf)
    best = int(np.argmin(cost))
    singular_values = np.linalg.svd(transposed_design(misfits, values[[best]])[0], compute_uv=False)
    if len(singular_values) < size or singular_values[-1] < FIRM:
        return values[[best]], False
    # Another solution has worse ones between itself and the best.
    found = places(values)
    apart = np.abs(found - found[best]).max(axis=1) > 0.5
    between = ~(penalty(misfits((values + values[best]) / 2)).sum(axis=1) < cost + RIDGE)
    rivals = np.flatnonzero((cost < cost[best] + CLEARLY_BETTER) & apart & between)
    return values[[best, *rivals[:1]]], True


def transposed_design(misfits: Callable[[FloatArray], FloatArray], at: FloatArray) -> FloatArray:
    size = at.shape[1]
    shifted = at + STEP * np.concatenate([np.eye(size), -np.eye(size)])[:, None]
    ahead, behind = misfits(shifted.reshape(-1, size)).reshape(2, size, len(at), -1)
    return np.nan_to_num((ahead - behind) / (2 * STEP)).transpose(1, 0, 2)


def ray_misfits(grid: PlaneFigure, rays: Rays, sights: Any) -> FloatArray:
    """`sights` has a row for each try. Bundles that the grid has not oriented take their mean orientation."""
    turns = np.exp(1j * (np.angle(sights) - rays.value))
    turn = np.where(
        np.isnan(grid.turn[rays.set]), np.angle(turns @ (rays.set[:, None] == rays.set)), grid.turn[rays.set]
    )
    # A sight that shrinks to nothing would fit any angle.
    collapsed = np.abs(sights) < 1e-3 * np.abs(sights).max(axis=1, keepdims=True, initial=0)
    return np.where(collapsed, np.pi, wrap(np.angle(turns) - turn)) / (3 * rays.slack)


def length_misfits(grid: PlaneFigure, lengths: Links, sights: Any) -> FloatArray:
    return (np.abs(sights) - lengths.value) / (lengths.slack + grid.slack[lengths.end] + SCALE_SLACK * lengths.value)
