"""Finds where a local frame lies from any ties to the grid: the two-point problems, and blocks on one known point."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.units import FULL_CIRCLE, wrap
from .frame import CLEARLY_BETTER, SCALE_SLACK, Frame, penalty
from .groups import least

STARTS = 48
STEPS = 40
MOST_TIES = 40  # of each sort


class PoseSearch:
    """A pose is the shift (north, east) of the frame's centre, its rotation and the logarithm of its scale."""

    def __init__(self, grid: Frame, local: Frame, points: IntArray) -> None:
        """`points` are those that only the local frame has."""
        self._grid, self._local = grid, local
        self._common = np.flatnonzero(local.located & grid.located)[:MOST_TIES]
        rays, lengths = grid.ties.rays_from(points), grid.ties.lengths_from(points)
        inner = rays.take(local.located[rays.end])
        outer = rays.take(np.flatnonzero(grid.located[rays.end] & ~local.located[rays.end])[:MOST_TIES])
        inner = inner.take(np.isfinite(grid.turn[inner.set]) | np.isin(inner.set, outer.set))
        longest = least(inner.set, -np.abs(local.place[inner.end] - local.place[inner.start]))
        self._rays = outer.plus(inner.take(longest[:MOST_TIES]))
        outward = grid.located[lengths.end] & ~local.located[lengths.end]
        self._lengths = lengths.take(np.flatnonzero(outward)[:MOST_TIES])
        self._anchors = grid.place[np.concatenate([self._common, outer.end, self._lengths.end])]
        self._centre = local.place[local.located].mean()
        self._radius = max(float(np.abs(local.place[local.located] - self._centre).max()), 1e-3)
        self.tied = len(self._anchors) > 0
        self.has_more_than_a_point = len(self._anchors) > 1

    def transformed(self, poses: FloatArray, points: IntArray) -> Any:
        factor = np.exp(np.clip(poses[:, 3], -20, 20) + 1j * poses[:, 2])
        return (poses[:, 0] + 1j * poses[:, 1])[:, None] + factor[:, None] * (self._local.place[points] - self._centre)

    def solutions(self) -> tuple[FloatArray, bool]:
        """Return the best pose, followed by a clearly different one that is as good, and whether they are isolated."""
        random, middle = np.random.default_rng(0), self._anchors.mean()
        extent = float(np.abs(self._anchors - middle).max()) + self._lengths.value.max(initial=0)
        extent = max(extent, self._radius)
        poses = np.zeros((STARTS, 4))
        poses[:, :2] = [middle.real, middle.imag] + extent * random.normal(size=(STARTS, 2))
        poses[1:, 2] = random.uniform(0, FULL_CIRCLE, STARTS - 1)
        units = np.array([extent, extent, 1.0, 1.0])[: 3 if self._local.scaled else 4]
        if not self._local.scaled and len(self._anchors) > 1:
            poses[:, 3] = np.log(extent / self._radius) + random.uniform(-2, 0.5, STARTS)
        damping, misfits = np.full(STARTS, 1e-3), self._misfits(poses)
        for _ in range(STEPS):  # Levenberg and Marquardt, from all starts at once
            design = self._design(poses, units)
            normal = design.transpose(0, 2, 1) @ design
            ridge = (damping * np.trace(normal, axis1=1, axis2=2) + 1e-12)[:, None, None] * np.eye(len(units))
            moved = poses.copy()
            step = np.linalg.solve(normal + ridge, design.transpose(0, 2, 1) @ misfits[:, :, None])
            moved[:, : len(units)] -= units * step[:, :, 0]
            after = self._misfits(moved)
            better = (after**2).sum(axis=1) < (misfits**2).sum(axis=1)
            poses[better], misfits[better] = moved[better], after[better]
            damping = np.clip(damping * np.where(better, 0.1, 10), 1e-13, 1e3)
        cost = penalty(misfits).sum(axis=1)
        best = int(np.argmin(cost))
        stiffness = np.linalg.svd(self._design(poses[[best]], units)[0], compute_uv=False)
        isolated = len(stiffness) == len(units) and stiffness[-1] > 3
        apart = np.abs(np.column_stack([(poses - poses[best])[:, :2] / extent, wrap(poses[:, 2] - poses[best, 2])]))
        rivals = (cost < cost[best] + CLEARLY_BETTER) & (apart.max(axis=1) > 4 / max(stiffness[-1], 1e-9) + 0.01)
        return poses[[best, *np.flatnonzero(rivals)[:1]]], bool(isolated)

    def _design(self, poses: FloatArray, units: FloatArray) -> FloatArray:
        steps = 1e-6 * units[:, None] * np.eye(4)[: len(units)]
        shifted = (poses + np.concatenate([steps, -steps])[:, None]).reshape(-1, 4)
        ahead, behind = self._misfits(shifted).reshape(2, len(units), len(poses), -1)
        return ((ahead - behind) / 2e-6).transpose(1, 2, 0)

    def _misfits(self, poses: FloatArray) -> FloatArray:
        grid, rays, lengths = self._grid, self._rays, self._lengths
        gap = self.transformed(poses, self._common) - grid.place[self._common]
        gap /= grid.slack[self._common] + 0.05
        span = np.abs(self.transformed(poses, lengths.start) - grid.place[lengths.end])
        stretch = (span - lengths.value) / (lengths.slack + grid.slack[lengths.end] + SCALE_SLACK * lengths.value)
        end = np.where(self._local.located[rays.end], self.transformed(poses, rays.end), grid.place[rays.end])
        turns = np.exp(1j * (np.angle(end - self.transformed(poses, rays.start)) - rays.value))
        mean = np.angle(turns @ (rays.set[:, None] == rays.set))
        turn = np.where(np.isnan(grid.turn[rays.set]), mean, grid.turn[rays.set])
        return np.hstack([gap.real, gap.imag, stretch, wrap(np.angle(turns) - turn) / (3 * rays.slack)])
