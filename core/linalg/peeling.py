"""The first part of the ordering: nodes with few neighbours, of which no two touch, can be eliminated all at once.

In a survey these are the detail points, and the benchmarks along a levelling line: most of the network.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..model.arrays import IntArray

WIDEST_BORDER = 12  # unknowns
LARGEST_NODE = 4
ROUNDS = 6
FEWEST = 200  # nodes, below which a round costs more than it saves

Edges = tuple[IntArray, IntArray]


def peel(edges: Edges, sizes: IntArray) -> tuple[list[IntArray], Edges]:
    """Return the nodes of each round, and the edges among the rest, with those that elimination adds."""
    count = len(sizes)
    first, second = edges
    left = np.ones(count, bool)
    rounds: list[IntArray] = []
    chance = np.random.default_rng(0).uniform(size=count)
    for _ in range(ROUNDS):
        border = np.bincount(first, sizes[second], count) + np.bincount(second, sizes[first], count)
        degree = np.bincount(first, minlength=count) + np.bincount(second, minlength=count)
        # With up to three neighbours, elimination adds no more edges than it removes.
        chosen = left & (border <= WIDEST_BORDER) & (degree <= 3) & (sizes <= LARGEST_NODE)
        rivals = chosen[first] & chosen[second]
        one, other, cost = first[rivals], second[rivals], border + chance
        chosen[np.where(cost[one] > cost[other], one, other)] = False
        if chosen.sum() < max(FEWEST, left.sum() / 20):
            break
        rounds.append(np.flatnonzero(chosen))
        left &= ~chosen
        first, second = _without((first, second), chosen)
    return rounds, (first, second)


def _without(edges: Edges, gone: IntArray) -> Edges:
    """Join the neighbours of each node that is gone."""
    first, second = edges
    shape, flipped, kept = (len(gone), len(gone)), gone[second], ~gone[first] & ~gone[second]
    centre, end = np.where(flipped, second, first)[~kept], np.where(flipped, first, second)[~kept]
    stars = sparse.coo_matrix((np.ones(len(centre), bool), (centre, end)), shape).tocsr()
    rest = sparse.coo_matrix((np.ones(kept.sum(), bool), (first[kept], second[kept])), shape).tocsr()
    graph = stars.T.tocsr() @ stars + rest
    upper = sparse.triu(graph, 1, format="coo")
    return upper.row, upper.col
