"""Locates a few points that are determined only together, and form no rigid figure of their own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from .differences import components
from .figure import Grade, PlaneFigure
from .groups import Index
from .intersection import assess
from .local_frames import Placement
from .orienting import orient
from .search import length_misfits, ray_misfits, solutions

MOST_POINTS = 8
MOST_RAYS = 60
STARTS = 200
SLACK = 0.1


def knots(grid: PlaneFigure) -> Iterator[Placement]:
    ties = grid.ties
    loose = ~grid.located & (ties.degree > 1)
    rays, lengths = ties.rays_from(np.flatnonzero(loose)), ties.lengths_from(np.flatnonzero(loose))
    inner, free = loose[np.append(rays.end, lengths.end)], np.isnan(grid.turn[rays.set])
    # Points also depend on each other through a bundle that is not yet oriented.
    start = np.append(np.append(rays.start, lengths.start)[inner], rays.start[free])
    end = np.append(np.append(rays.end, lengths.end)[inner], ties.count + rays.set[free])
    knot = components(ties.count + ties.bundle_count, start, end)[: ties.count]
    index = Index(knot, knot.max() + 1)
    for number in np.flatnonzero((index.counts > 1) & (index.counts <= MOST_POINTS))[:, None]:
        ties.progress.check()
        points = index.find(number)[1]
        if ties.search_patience and not grid.located[points].any() and (placement := _solve(grid, points)):
            yield placement


def _solve(grid: PlaneFigure, points: IntArray) -> Placement | None:
    def counted(rows: Any) -> Any:
        return rows.take(grid.located[rows.end] | (np.isin(rows.end, points) & (rows.start < rows.end)))

    rays, lengths = counted(grid.ties.rays_from(points)), counted(grid.ties.lengths_from(points))
    ends = np.append(rays.end, lengths.end)
    anchors = grid.place[ends[grid.located[ends]]]
    unknowns = 2 * len(points) + np.isnan(grid.turn[np.unique(rays.set)]).sum()
    if not len(anchors) or len(ends) < unknowns or len(rays) > MOST_RAYS:
        return None
    middle = anchors.mean()
    extent = np.abs(anchors - middle).max() + lengths.value.max(initial=0)

    def places(values: FloatArray) -> Any:
        return middle + extent * (values[:, ::2] + 1j * values[:, 1::2])

    def misfits(values: FloatArray) -> FloatArray:
        found = places(values)

        def sights(rows: Any) -> Any:
            start, end = (np.searchsorted(points, side) % len(points) for side in (rows.start, rows.end))
            return np.where(grid.located[rows.end], grid.place[rows.end], found[:, end]) - found[:, start]

        return np.hstack([ray_misfits(grid, rays, sights(rays)), length_misfits(grid, lengths, sights(lengths))])

    values, firm = solutions(misfits, places, np.random.default_rng(0).normal(size=(STARTS, 2 * len(points))))
    fits = firm and np.abs(misfits(values[:1])).max() < 3
    grid.ties.search_patience.note(fits and len(values) == 1)
    if not fits:
        return None
    found = places(values)
    if len(found) > 1:
        return Placement(points, found[0], SLACK, found[1])
    # The search may have missed a mirror image that a closed solution finds.
    trial = grid.copy()
    trial.put(points, found[0], SLACK)
    orient(trial, np.unique(rays.set[np.isnan(grid.turn[rays.set])]), force=True)
    assess(trial, points)
    unique = trial.grade[points] != Grade.MIRRORED
    return Placement(points[unique], found[0][unique], SLACK) if unique.any() else None
