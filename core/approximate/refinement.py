"""Least-squares fits that keep errors from piling up, and leave blunders alone."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix, identity

from ..model.arrays import BoolArray, IntArray, int_range
from ..model.units import wrap
from .differences import Links, components, corrections, factorise
from .evidence import GRID
from .figure import PlaneFigure
from .groups import medians

GROSS = 10.0  # times the usual misfit


def refine(frame: PlaneFigure, points: IntArray) -> None:
    """Fit the latest intersected points together. One after another, each would amplify the errors of the last."""
    if not len(points):
        return
    rays, lengths = frame.ties.rays_from(points), frame.ties.lengths_from(points)
    rays = rays.take(frame.located[rays.end] & np.isfinite(frame.turn[rays.set]))
    lengths = lengths.take(frame.located[lengths.end] & frame.scaled)
    start, end = np.append(rays.start, lengths.start), np.append(rays.end, lengths.end)
    sight = frame.place[end] - frame.place[start]
    span, count = np.maximum(np.abs(sight), 1e-6), len(rays)
    turn = wrap(rays.value + frame.turn[rays.set] - np.angle(sight[:count]))
    misfit = np.append(turn * span[:count], lengths.value - span[count:])
    slack = np.append(rays.slack * span[:count], lengths.slack) + 0.01
    if not len(misfit):
        return
    excess = np.abs(misfit) / slack
    root = 1 / (slack * (1 + (excess / max(1.0, GROSS * np.median(excess))) ** 2))
    normal = sight / span * np.where(int_range(len(span)) < count, 1j, 1) * root
    # A bundle that was oriented on these very points turns with them.
    bundles, bundle = np.unique(rays.set, return_inverse=True)
    free = (np.bincount(bundle, minlength=len(bundles)) >= frame.ties.rays_of_bundle.counts[bundles] / 2) & (
        bundles != GRID
    )
    order = np.argsort(points)
    rows, columns, values = (
        [int_range(count)],
        [2 * len(points) + bundle],
        [-(span * root)[:count] * free[bundle] / 100],
    )
    for ends, sign in ((start, -1), (end, 1)):
        at = order[np.minimum(np.searchsorted(points[order], ends), len(points) - 1)]
        moving = np.flatnonzero(points[at] == ends)
        rows += [moving, moving]
        columns += [2 * at[moving], 2 * at[moving] + 1]
        values += [sign * normal[moving].real, sign * normal[moving].imag]
    size = 2 * len(points) + len(bundles)
    cells = np.concatenate(rows), np.concatenate(columns)
    design = coo_matrix((np.concatenate(values), cells), (len(span), size)).tocsr()
    damping = identity(size) * 1e-5 * np.median(slack) ** -2.0
    change = factorise(design.T @ design + damping).solve(design.T @ (misfit * root))
    frame.place[points] += change[: 2 * len(points) : 2] + 1j * change[1 : 2 * len(points) : 2]
    frame.turn[bundles] += change[2 * len(points) :] / 100


def relax(frame: PlaneFigure, given: BoolArray) -> None:
    """Spread the misclosures of all joined blocks along their legs, so that neighbours fit each other."""
    members, legs = frame.ties.members, frame.ties.member_legs
    block = members.block[legs.start]
    start, end = members.point[legs.start], members.point[legs.end]
    misfit = legs.value * frame.block_factor[block] - (frame.place[end] - frame.place[start])
    usable = np.isfinite(misfit) & ~(given[start] & given[end])
    if not usable.any():
        return
    links, block = Links(start, end, misfit, legs.slack).take(usable), block[usable]
    # Legs to a given point show how far the block has drifted there; far more than elsewhere is a blunder.
    size, tied = len(frame.block_factor), given[links.start] | given[links.end]
    gap = np.abs(links.value)
    usual = np.nan_to_num(medians(block[tied], gap[tied], np.ones(tied.sum()), size))
    reach = np.sqrt(np.bincount(block, links.slack**2, size))
    reach = np.minimum(reach, 20 * links.slack.mean())
    allowed = GROSS * usual[block] + reach[block] + frame.slack[links.start] + frame.slack[links.end]
    links = links.take(gap <= allowed)
    if not len(links):
        return
    component = components(len(given), links.start, links.end)
    free = ~given
    adrift = np.bincount(component, given) == 0
    free[np.unique(component, return_index=True)[1][adrift]] = False
    if free.any():
        frame.place += corrections(links, free, frame.ties.progress)
