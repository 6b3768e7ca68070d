"""Nested dissection: cut the graph in halves, again and again, and eliminate each cut after its halves.

All parts of one level are cut together, so the Python loop runs once per level.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..model.arrays import FloatArray, IntArray, Sparse, int_cumsum, int_range
from ..model.progress import SILENT, Progress
from .peeling import Edges, peel

LEAF_UNKNOWNS = 96


@dataclass(frozen=True)
class Order:
    """Unknowns are numbered level by level, and then front by front. A level holds one unknown of each of its nodes."""

    node: IntArray  # of each unknown
    level_sizes: IntArray
    front_sizes: IntArray

    def with_root(self, count: int, node: int) -> Order:
        """Return the order with a last front, for unknowns that are tied to everything."""
        fronts = np.append(self.front_sizes, count) if count else self.front_sizes
        return Order(np.append(self.node, np.full(count, node, np.int64)), self.level_sizes, fronts)


def elimination_order(edges: Edges, sizes: IntArray, positions: FloatArray, progress: Progress = SILENT) -> Order:
    """`sizes` counts each node's unknowns. `positions` is (nodes, 2), NaN where a node has none."""
    progress.check()
    rounds, (first, second) = peel(edges, sizes)
    levels = [nodes[sizes[nodes] > step] for nodes in rounds for step in range(sizes[nodes].max())]
    left = np.ones(len(sizes), bool)
    for nodes in rounds:
        left[nodes] = False
    rest, number = np.flatnonzero(left), int_cumsum(left) - 1
    order, front_sizes = dissect((number[first], number[second]), sizes[rest], positions[rest], progress)
    node = np.concatenate([*levels, np.repeat(rest[order], sizes[rest[order]])])
    return Order(node, np.array([len(level) for level in levels], np.int64), front_sizes)


def dissect(
    edges: Edges, sizes: IntArray, positions: FloatArray, progress: Progress = SILENT
) -> tuple[IntArray, IntArray]:
    """Return the nodes in elimination order, and the number of unknowns in each front."""
    count = len(sizes)
    depth = max(int(np.ceil(np.log2(max(sizes.sum(), 1) / LEAF_UNKNOWNS))), 0)
    first, second = edges
    positions = _completed(positions, first, second) if depth else None
    part = np.zeros(count, np.int64)  # the path from the root, one bit a level
    level = np.full(count, depth, np.int64)
    open_nodes = int_range(count)
    for current in range(depth):
        progress.check()
        if positions is None:
            key = _rank_by_graph_levels(count, first, second)[open_nodes]
        else:
            key = _place_along_longer_side(positions[open_nodes], part[open_nodes])
        open_nodes = open_nodes[np.argsort(part[open_nodes] + key)]
        part[open_nodes] = 2 * part[open_nodes] + _in_second_half(part[open_nodes], sizes[open_nodes])
        crossing = part[first] != part[second]
        one, other = first[crossing], second[crossing]
        flipped = part[one] > part[other]
        separator = _smallest_cover(np.where(flipped, other, one), np.where(flipped, one, other))
        # The last two cuts share a front: a small front costs more in Python than in arithmetic.
        raised = int(0 < current == depth - 1)
        level[separator], part[separator] = current - raised, part[separator] >> (1 + raised)
        still_open = level == depth
        open_nodes = open_nodes[still_open[open_nodes]]
        kept = still_open[first] & still_open[second]
        first, second = first[kept], second[kept]
        if not len(open_nodes):
            break
    # A front follows the last leaf below it, and the fronts between.
    front = ((part + 1) << (depth - level)) * (depth + 1) + depth - level
    # Along a separator, neighbours get consecutive numbers, so that the borders below it are few long runs.
    by_place = int_range(count) if positions is None else np.argsort(positions @ [1.0, 0.99])
    order = by_place[np.argsort(front[by_place], kind="stable")]
    unknowns = np.bincount(np.unique(front, return_inverse=True)[1], sizes).astype(np.int64)
    return order, unknowns[unknowns > 0]


def _graph(count: int, first: IntArray, second: IntArray) -> Sparse:
    return sparse.coo_matrix((np.ones(len(first)), (first, second)), shape=(count, count)).tocsr()


def _completed(positions: FloatArray, first: IntArray, second: IntArray) -> FloatArray | None:
    """Put nodes without a position onto their nearest neighbour with one; None if too few have one."""
    placed = np.isfinite(positions).all(axis=1)
    if placed.all():
        return positions
    if placed.mean() < 0.8:
        return None
    graph = _graph(len(positions), first, second)
    nearest = csgraph.dijkstra(
        graph, directed=False, indices=np.flatnonzero(placed), min_only=True, return_predecessors=True
    )[2]
    return positions[nearest] if (nearest >= 0).all() else None


def _runs(part: IntArray) -> tuple[IntArray, IntArray]:
    starts = np.flatnonzero(np.diff(part, prepend=-1))
    return starts, np.diff(starts, append=len(part))


def _place_along_longer_side(positions: FloatArray, part: IntArray) -> FloatArray:
    """Return each node's place in its part, from 0 to below 1. The nodes come sorted by part."""
    starts, lengths = _runs(part)
    low = np.minimum.reduceat(positions, starts)
    extent = np.maximum.reduceat(positions, starts) - low
    tall = np.repeat(extent[:, 1] > extent[:, 0], lengths)
    offset = positions - np.repeat(low, lengths, axis=0)
    return np.where(tall, offset[:, 1], offset[:, 0]) / np.repeat(2 * extent.max(axis=1) + 1, lengths)


def _rank_by_graph_levels(count: int, first: IntArray, second: IntArray) -> FloatArray:
    """Rank the nodes, from 0 to below 1, piece by piece and by their distance from a far end of their piece."""
    pieces, piece = csgraph.connected_components(_graph(count, first, second), directed=False)
    tails, heads = np.concatenate([first, second]), np.concatenate([second, first])
    seeds = np.empty(pieces, np.int64)
    order = int_range(count)
    for _ in range(2):
        seeds[piece[order]] = order  # the last one visited wins
        order = _reached(count, tails, heads, seeds)
    rank = np.empty(count)
    rank[order[np.argsort(piece[order], kind="stable")]] = int_range(count) / count
    return rank


def _reached(count: int, tails: IntArray, heads: IntArray, seeds: IntArray) -> IntArray:
    """Return the nodes that arcs lead to from any seed, nearest first."""
    graph = _graph(
        count + 1, np.concatenate([tails, np.full(len(seeds), count, np.int64)]), np.concatenate([heads, seeds])
    )
    return csgraph.breadth_first_order(graph, count, return_predecessors=False)[1:]


def _in_second_half(part: IntArray, sizes: IntArray) -> IntArray:
    starts, lengths = _runs(part)
    before = int_cumsum(sizes) - sizes
    middle = before[starts] + np.add.reduceat(sizes, starts) / 2
    return before + sizes / 2 > np.repeat(middle, lengths)


def _smallest_cover(left: IntArray, right: IntArray) -> IntArray:
    """Return the fewest nodes that touch every edge of a bipartite graph (König's theorem)."""
    if not len(left):
        return left
    nodes, local = np.unique(np.concatenate([left, right]), return_inverse=True)
    count = len(nodes)
    left, right = np.split(local, 2)
    partner = csgraph.maximum_bipartite_matching(_graph(count, left, right), perm_type="column")
    is_left = np.zeros(count, bool)
    is_left[left] = True
    matched = np.flatnonzero(partner >= 0)
    tails, heads = np.concatenate([left, partner[matched]]), np.concatenate([right, matched])
    reached = np.zeros(count, bool)
    reached[_reached(count, tails, heads, np.flatnonzero(is_left & (partner < 0)))] = True
    return nodes[is_left != reached]
