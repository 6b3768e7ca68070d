"""Finds where a local frame lies from any ties to the grid: the two-point problems, and blocks on one known point."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.units import FULL_CIRCLE
from .figure import PlaneFigure
from .groups import least
from .search import length_misfits, ray_misfits, solutions, transposed_design

STARTS = 48
MOST_TIES = 40  # of each sort
RAYS_PER_STEP = 4000  # that take as long as one step of `Effort`


class PoseSearch:
    """A pose is the shift (north, east) of the frame's centre, its rotation and, if it has none, its scale."""

    def __init__(self, grid: PlaneFigure, local: PlaneFigure, points: IntArray) -> None:
        """`points` are those that only the local frame has."""
        self._grid, self._local, self._points = grid, local, points
        self._common = np.flatnonzero(local.located & grid.located)[:MOST_TIES]
        rays, lengths = grid.ties.rays_from(points), grid.ties.lengths_from(points)
        inner = rays.take(local.located[rays.end])
        outer = rays.take(np.flatnonzero(grid.located[rays.end] & ~local.located[rays.end])[:MOST_TIES])
        inner = inner.take(np.isfinite(grid.turn[inner.set]) | np.isin(inner.set, outer.set))
        longest = least(inner.set, -np.abs(local.place[inner.end] - local.place[inner.start]))
        self._rays = outer.plus(inner.take(longest[:MOST_TIES]))
        outward = grid.located[lengths.end] & ~local.located[lengths.end]
        self._lengths = lengths.take(np.flatnonzero(outward)[:MOST_TIES])
        self.anchors = grid.place[np.concatenate([self._common, outer.end, self._lengths.end])]
        self._centre = local.place[local.located].mean()
        self._radius = max(float(np.abs(local.place[local.located] - self._centre).max()), 1e-3)
        self._middle = self.anchors.mean() if len(self.anchors) else 0j
        reach = np.abs(self.anchors - self._middle).max(initial=0) + self._lengths.value.max(initial=0)
        self._extent = max(reach, self._radius) if local.scaled or not reach else reach

    def may_be_firm(self) -> bool:
        """Tell whether the ties hold the frame in a pose of no special kind."""
        design = transposed_design(self._misfits, self._starts()[:3])
        return bool(np.linalg.matrix_rank(design, tol=1e-3).max() == design.shape[1]) if design.size else False

    def places(self) -> tuple[Any, bool]:
        """Return a row of positions for each solution, and whether the ties hold the frame."""
        sample = self._points[:: 1 + len(self._points) // MOST_TIES]
        poses, firm = solutions(self._misfits, lambda poses: self._moved(poses, sample), self._starts())
        return self._moved(poses, self._points), firm

    def _starts(self) -> FloatArray:
        generator = np.random.default_rng(0)
        starts = [*generator.normal(size=(2, STARTS)), generator.uniform(0, FULL_CIRCLE, STARTS)]
        if not self._local.scaled:
            starts.append(np.log(self._extent / self._radius) + generator.uniform(-2, 0.5, STARTS))
        return np.column_stack(starts)

    def _moved(self, poses: FloatArray, points: IntArray) -> Any:
        factor = np.exp(1j * poses[:, 2:3] + (0 if self._local.scaled else np.clip(poses[:, 3:], -20, 20)))
        shift = self._middle + self._extent * (poses[:, :1] + 1j * poses[:, 1:2])
        return shift + factor * (self._local.place[points] - self._centre)

    def _misfits(self, poses: FloatArray) -> FloatArray:
        grid, rays, lengths = self._grid, self._rays, self._lengths
        grid.ties.effort.steps += 0.25 + len(poses) * len(rays) / RAYS_PER_STEP
        gap = (self._moved(poses, self._common) - grid.place[self._common]) / (grid.slack[self._common] + 0.05)
        stretch = length_misfits(grid, lengths, self._moved(poses, lengths.start) - grid.place[lengths.end])
        end = np.where(self._local.located[rays.end], self._moved(poses, rays.end), grid.place[rays.end])
        return np.hstack([gap.real, gap.imag, stretch, ray_misfits(grid, rays, end - self._moved(poses, rays.start))])
