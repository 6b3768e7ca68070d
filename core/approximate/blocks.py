"""What the observations fix without any coordinates: bundles of rays, and rigid blocks of points.

A bundle is all sets whose orientations are tied to each other, by a common line or by two common points. Taking
orientations from these ties, never from approximate coordinates, keeps errors from growing exponentially. A block is
all points that the legs (ray and length) of one bundle connect: polar points, traverses, chains of free stations.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.progress import Progress
from .differences import Links, ascending, components, distinct, solve
from .effort import Effort, Patience
from .evidence import GRID, NO_BEARING, Rays
from .groups import Columns, Index, line_key, matches, opposite_pairs, pairs_within

MERGING_ROUNDS = 12
NEIGHBOURS_COMPARED = 4  # blocks at one point; more would make a much-observed point quadratic
WEAKEST_TIE = 0.05  # radians


@dataclass(frozen=True)
class Members(Columns):
    block: IntArray
    point: IntArray
    place: Any  # north + i·east in the frame of the block's bundle
    slack: FloatArray


class Ties:
    """The plane observations, merged and indexed. The `set` of a ray is its bundle; GRID stays GRID."""

    def __init__(self, count: int, rays: Rays, lengths: Links, effort: Effort, progress: Progress) -> None:
        self.count, self.effort, self.progress = count, effort, progress
        self.mirror_patience, self.search_patience = Patience(effort), Patience(effort)
        self.lengths = distinct(ascending(lengths, lengths.value))
        links = _common_lines(rays.take(rays.slack < NO_BEARING)).plus(_common_points(self._polar_points(rays), None))
        for _ in range(MERGING_ROUNDS):
            rays = _merge(rays, links, progress)
            self._build_blocks(rays)
            links = _common_points(self.members, self.bundle_of_block)
            if not len(links):
                break
        rays = rays.take(~np.isin(line_key(rays.start, rays.end), self._ties_on_the_spot()))
        self.rays = rays = rays.take((np.bincount(rays.set)[rays.set] > 1) | (rays.set == GRID))
        self.bundle_count = int(max(rays.set.max(initial=GRID), self.bundle_of_block.max(initial=GRID))) + 1
        self._rays_at = Index(np.append(rays.start, rays.end), count)
        self._lengths_at = Index(np.append(self.lengths.start, self.lengths.end), count)
        self.degree = self._rays_at.counts + self._lengths_at.counts
        self.rays_of_bundle = Index(rays.set, self.bundle_count)
        self.blocks_of_bundle = Index(self.bundle_of_block, self.bundle_count)
        self.members_at = Index(self.members.point, count)
        self.members_of_block = Index(self.members.block, len(self.bundle_of_block))

    @cached_property
    def island(self) -> IntArray:
        """Return a number for each point, the same for all that observations connect."""
        start, end = np.append(self.rays.start, self.lengths.start), np.append(self.rays.end, self.lengths.end)
        return components(self.count, start, end)

    def rays_from(self, points: IntArray) -> Rays:
        """Return the rays at some points, turned to start there."""
        owner, side = self._rays_at.find(points)
        rays, back = self.rays.take(side % max(len(self.rays), 1)), side >= len(self.rays)
        end = np.where(back, rays.start, rays.end)
        return Rays(points[owner], end, rays.value + math.pi * back, rays.slack, rays.set)

    def lengths_from(self, points: IntArray) -> Links:
        owner, side = self._lengths_at.find(points)
        lengths = self.lengths.take(side % max(len(self.lengths), 1))
        return replace(lengths, start=points[owner], end=lengths.start + lengths.end - points[owner])

    def neighbours(self, points: IntArray) -> IntArray:
        return np.unique(np.append(self.rays_from(points).end, self.lengths_from(points).end))

    def _ties_on_the_spot(self) -> IntArray:
        """Return the lines of no length. Their legs hold blocks together, but their rays point nowhere."""
        return line_key(self.lengths.start, self.lengths.end)[self.lengths.value == 0]

    def _legs(self, rays: Rays) -> Rays:
        ray, row = matches(line_key(rays.start, rays.end), line_key(self.lengths.start, self.lengths.end))
        rays, lengths = rays.take(ray), self.lengths.take(row)
        slack = np.hypot(lengths.slack, lengths.value * rays.slack)
        return replace(rays, value=lengths.value * np.exp(1j * rays.value), slack=slack)

    def _polar_points(self, rays: Rays) -> Members:
        """Leave the stations out: through them one wrong direction would spoil several ties alike."""
        legs = self._legs(rays)
        legs = legs.take(legs.set != GRID)
        merged = distinct(Links(legs.set, legs.end, legs.value, legs.slack))
        return Members(merged.start, merged.end, merged.value, merged.slack)

    def _build_blocks(self, rays: Rays) -> None:
        legs = self._legs(rays)
        nodes, ends = np.unique(np.tile(legs.set, 2) << 32 | np.append(legs.start, legs.end), return_inverse=True)
        links = Links(ends[: len(legs)], ends[len(legs) :], legs.value, legs.slack)
        solution = solve(len(nodes), links, self.progress, smooth=False)
        slack = np.zeros(len(nodes))
        slack[links.start] = slack[links.end] = links.slack
        self.members = Members(solution.component, nodes & 0xFFFFFFFF, solution.values, slack)
        self.member_legs = solution.links  # between rows of `members`, without the blunders
        self.bundle_of_block = np.zeros(solution.component.max(initial=-1) + 1, np.int64)
        self.bundle_of_block[solution.component] = nodes >> 32


def _common_lines(rays: Rays) -> Links:
    """Return the differences of orientation between sets that sight along the same line."""
    key = line_key(rays.start, rays.end)
    order = np.lexsort((rays.start, key))
    one, other = (rays.take(order[rows]) for rows in pairs_within(key[order], 1))
    turn = one.value - other.value + math.pi * (one.start != other.start)
    return Links(one.set, other.set, turn, np.hypot(one.slack, other.slack))


def _common_points(members: Members, bundle_of_block: IntArray | None) -> Links:
    """Return the differences of orientation between blocks that share two points or more."""
    members = members.take(np.lexsort((members.block, members.point)))
    here, there = pairs_within(members.point, NEIGHBOURS_COMPARED)
    _, couple = np.unique(members.block[here] << 32 | members.block[there], return_inverse=True)
    order = np.argsort(couple, kind="stable")
    one, other = (order[rows] for rows in opposite_pairs(couple[order]))
    base, image = (members.place[side[one]] - members.place[side[other]] for side in (here, there))
    slack = np.sqrt(sum(members.slack[side[rows]] ** 2 for side in (here, there) for rows in (one, other)))
    start, end = members.block[here[one]], members.block[there[one]]
    if bundle_of_block is not None:
        start, end = bundle_of_block[start], bundle_of_block[end]
    good = (start != end) & (np.abs(np.abs(base) - np.abs(image)) < slack) & (slack < WEAKEST_TIE * np.abs(base))
    return Links(start[good], end[good], np.angle(base[good] / image[good]), slack[good] / np.abs(base[good]))


def _merge(rays: Rays, links: Links, progress: Progress) -> Rays:
    """Put linked sets into one, and average the rays that then repeat each other."""
    solution = solve(int(rays.set.max(initial=GRID)) + 1, links, progress, angular=True)
    bundle = solution.component[rays.set]  # components are numbered by their first node, so GRID keeps its number
    turn = solution.values[rays.set] - np.where(bundle == GRID, solution.values[GRID], 0.0)
    lines, line = np.unique(line_key(rays.start, rays.end), return_inverse=True)
    merged = distinct(Links(bundle, line, rays.value + turn + math.pi * (rays.start > rays.end), rays.slack), True)
    return Rays(lines[merged.end] >> 32, lines[merged.end] & 0xFFFFFFFF, merged.value, merged.slack, merged.start)
