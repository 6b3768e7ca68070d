"""Values at the nodes of a graph from differences along its links, some of which are blunders.

Heights, orientations and plane positions (as complex numbers) are all found this way. A link is trusted once it lies
on a loop that closes; the values follow a spanning tree of trusted links, and least squares then removes the seams.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.progress import Progress
from ..model.units import wrap
from .groups import Columns, firsts, line_key, sums

TREES_TRIED = 8
UNTRUSTED = 1e8  # cost of a link that no loop confirms, in units of a confirmed one
REWEIGHTINGS = 2


@dataclass(frozen=True)
class Links(Columns):
    start: IntArray
    end: IntArray
    value: Any
    slack: FloatArray  # the largest error that is not yet a blunder


@dataclass(frozen=True)
class Solution:
    values: Any  # zero at the last node of each component
    component: IntArray
    links: Links  # those that agree with the values


def distinct(links: Links, angular: bool = False) -> Links:
    """Average repetitions that agree. Those that do not stay apart, for the rest of the network to decide."""
    key = links.start.astype(np.int64) << 32 | links.end
    order = np.lexsort(((wrap(links.value) if angular else links.value).real, key))
    links = links.take(order)
    step = np.diff(links.value)
    first = firsts(key[order])
    first[1:] |= np.abs(wrap(step) if angular else step) > links.slack[1:] + links.slack[:-1]
    group, kept = np.cumsum(first) - 1, links.take(first)
    offset, weight = links.value - kept.value[group], links.slack**-2.0
    total = sums(group, weight, len(kept))
    mean = sums(group, weight * (wrap(offset) if angular else offset), len(kept)) / total
    return Links(kept.start, kept.end, kept.value + mean, total**-0.5)


def ascending(links: Links, reverse: Any) -> Links:
    """Turn each link to start at its lower node. `reverse` holds the values for the opposite sense."""
    low, high = np.minimum(links.start, links.end), np.maximum(links.start, links.end)
    return Links(low, high, np.where(links.start > links.end, reverse, links.value), links.slack)


def components(count: int, start: IntArray, end: IntArray) -> IntArray:
    graph = csr_matrix((np.ones(len(start), bool), (start, end)), (count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def solve(count: int, links: Links, progress: Progress, angular: bool = False, smooth: bool = True) -> Solution:
    links = links.take(links.start != links.end)
    links = distinct(ascending(links, -links.value), angular)
    component = components(count, links.start, links.end)
    if not len(links):
        return Solution(np.zeros(count, links.value.dtype), component, links)
    roots = count - 1 - np.unique(component[::-1], return_index=True)[1]
    random = np.random.default_rng(0)
    cost = links.slack / np.median(links.slack)
    tree = _Tree(count, roots, links, cost, angular)
    if not tree.agrees.all():
        trusted, tries, idle = tree.on_closing_loops(random), np.zeros(len(links)), 0
        for _ in range(TREES_TRIED):
            progress.check()
            tries[tree.branches] += 1
            doubt = UNTRUSTED * (1 + tries + random.random(len(links)))
            tree = _Tree(count, roots, links, np.where(trusted, cost, doubt), angular)
            gained = tree.on_closing_loops(random) & ~trusted
            trusted |= gained
            idle = 0 if gained.any() else idle + 1
            if idle == 2:
                break
        doubt = UNTRUSTED * cost * (1 + 0.01 * random.random(len(links)))
        tree = _Tree(count, roots, links, np.where(trusted, cost, doubt), angular)
    values, links = tree.values, links.take(tree.agrees)
    if smooth and len(links) > count - len(roots):
        free = np.ones(count, bool)
        free[roots] = False
        values = values + corrections(replace(links, value=tree.misfit[tree.agrees]), free, progress)
    return Solution(values, component, links)


def corrections(misfits: Links, free: BoolArray, progress: Progress) -> Any:
    """Return the changes of the free nodes that best absorb the misfits. Every component needs a node that is held."""
    rows = np.arange(len(misfits))
    signs = (np.repeat([-1.0, 1.0], len(rows)), (np.tile(rows, 2), np.concatenate([misfits.start, misfits.end])))
    design = csr_matrix(signs, (len(rows), len(free)))[:, np.flatnonzero(free)]
    change = np.zeros(len(free), misfits.value.dtype)
    slack = np.clip(misfits.slack, *np.median(misfits.slack) * np.array([1e-3, 1e3]))
    weight = slack**-2.0
    for _ in range(1 + REWEIGHTINGS):
        progress.check()
        factor = factorised(design.T @ diags(weight) @ design)
        right = design.T @ (weight * misfits.value)
        change[free] = factor.solve(np.ascontiguousarray(right.real))
        if np.iscomplexobj(right):
            change[free] += 1j * factor.solve(np.ascontiguousarray(right.imag))
        excess = np.abs(misfits.value - design @ change[free]) / slack
        excess /= max(1.0, 3 * np.median(excess))
        if excess.max() <= 1:
            break
        weight = (slack * np.clip(excess, 1, 1e3)) ** -2.0
    return change


def factorised(normal: Any) -> Any:
    return splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


class _Tree:
    """The tree of cheapest paths from the roots, the values along it, and how each link fits them."""

    def __init__(self, count: int, roots: IntArray, links: Links, cost: FloatArray, angular: bool) -> None:
        self._links = links
        key = line_key(links.start, links.end)  # ascending, as the links are distinct
        first = firsts(key)
        cheapest = np.flatnonzero(cost == np.minimum.reduceat(cost, np.flatnonzero(first))[np.cumsum(first) - 1])
        usable = cheapest[firsts(key[cheapest])]
        ends = np.append(links.start[usable], np.full(len(roots), count)), np.append(links.end[usable], roots)
        graph = csr_matrix((np.append(cost[usable], np.ones(len(roots))), ends), (count + 1, count + 1))
        parent = dijkstra(graph, directed=False, indices=count, return_predecessors=True)[1].astype(np.int64)
        parent[count] = count
        self._children = children = np.flatnonzero(parent != count)
        self.branches = usable[np.searchsorted(key[usable], line_key(children, parent[children]))]
        values, variance = np.zeros(count + 1, links.value.dtype), np.zeros(count + 1)
        values[children] = np.where(links.end[self.branches] == children, 1, -1) * links.value[self.branches]
        variance[children] = links.slack[self.branches] ** 2
        self._ancestors = []
        while (parent != count).any():  # each pass doubles the length of the paths summed
            self._ancestors.append(parent)
            values, variance, parent = values + values[parent], variance + variance[parent], parent[parent]
        misfit = links.value - (values[links.end] - values[links.start])
        self.values, self.misfit = values[:count], wrap(misfit) if angular else misfit
        self.agrees = np.abs(self.misfit) ** 2 <= variance[links.start] + variance[links.end] + links.slack**2
        self._size = count + 1

    def on_closing_loops(self, random: Any) -> BoolArray:
        """Send a random flow round each loop that closes, and see which branches carry some."""
        closing = self.agrees.copy()
        closing[self.branches] = False
        flow = closing * random.integers(1, 2**28, len(closing))
        carried = sums(self._links.end, flow, self._size) - sums(self._links.start, flow, self._size)
        for ancestor in self._ancestors:
            carried += sums(ancestor, carried, self._size)
        closing[self.branches] = carried[self._children] != 0
        return closing
