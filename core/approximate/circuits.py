"""A short, independent set of loops, and of lines between control points, as a surveyor would pick them."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ..model.arrays import BoolArray, FloatArray, IntArray
from .differences import components

MOST_VISITS = 2000  # of one search; past it, a longer circuit is taken


def circuits(start: IntArray, end: IntArray, length: FloatArray, control: BoolArray) -> Iterator[list[int]]:
    """Yield the points of each circuit. A loop ends where it starts. No two sections may join the same points.

    Working outwards from the control, each section that is not needed to reach a point closes one circuit, by the
    shortest way over the sections before it. As that section is in no earlier circuit, they are independent.
    """
    count = len(control)
    component = components(count, start, end)
    adrift = np.unique(component, return_index=True)[1][np.bincount(component, control) == 0]
    roots = np.append(np.flatnonzero(control), adrift)
    ends = np.append(start, np.full(len(roots), count, np.int64)), np.append(end, roots)
    graph = coo_matrix((np.append(length, np.ones(len(roots))), ends), (count + 1, count + 1)).tocsr()
    depth, parent = dijkstra(graph, directed=False, indices=count, return_predecessors=True)
    in_tree = (parent[start] == end) | (parent[end] == start)
    around = depth[start] + depth[end] - 2  # the way through the control
    order = np.lexsort((around + length, ~in_tree))
    parents, open_sections = parent.tolist(), dict[int, list[tuple[int, float]]]()
    for one, other, size, limit, needed in zip(
        *(part[order].tolist() for part in (start, end, length, around, in_tree))
    ):
        if not needed:
            way = _shortest(open_sections, one, other, limit * (1 + 1e-9))
            yield _tidy([*way, way[0]] if way else _through_roots(parents, one, other), control)
        open_sections.setdefault(one, []).append((other, size))
        open_sections.setdefault(other, []).append((one, size))


def _shortest(sections: dict[int, list[tuple[int, float]]], start: int, goal: int, limit: float) -> list[int]:
    queue, reached = [(0.0, start)], {start: 0.0}
    before: dict[int, int] = {}
    for _ in range(MOST_VISITS):
        if not queue:
            break
        distance, point = heapq.heappop(queue)
        if point == goal:
            way = [goal]
            while way[-1] != start:
                way.append(before[way[-1]])
            return way
        for neighbour, size in sections.get(point, ()):
            if distance + size <= limit and distance + size < reached.get(neighbour, math.inf):
                reached[neighbour], before[neighbour] = distance + size, point
                heapq.heappush(queue, (distance + size, neighbour))
    return []


def _through_roots(parents: list[int], one: int, other: int) -> list[int]:
    left, right = [one], [other]
    for way in (left, right):
        while parents[way[-1]] != len(parents) - 1:
            way.append(parents[way[-1]])
    while len(left) > 1 and len(right) > 1 and left[-2] == right[-2]:
        del left[-1], right[-1]
    return left[::-1] + right


def _tidy(points: list[int], control: BoolArray) -> list[int]:
    """Start a loop at its first control point, and run every circuit towards the earlier of two points."""
    if points[0] != points[-1]:
        return points if points[0] < points[-1] else points[::-1]
    first = points.index(min(points, key=lambda point: (not control[point], point)))
    points = points[first:-1] + points[: first + 1]
    return points if points[1] < points[-2] else points[::-1]
