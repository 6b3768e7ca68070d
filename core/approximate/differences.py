"""Values at the nodes of a graph from differences along its links, some of which are blunders.

Heights, orientations and plane positions (as complex numbers) are all found this way. A link is trusted once it lies
on a loop that closes; the values follow a spanning tree of trusted links, and least squares then removes the seams.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, diags
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum, int_range
from ..model.progress import Progress
from ..model.units import wrap
from .groups import Columns, firsts, line_key, sums

TREES_TRIED = 8
SEARCHES = 3
TIE_BREAK = 1e-3  # versions of scipy choose differently among paths of equal cost
UNTRUSTED = 1e8  # cost of a link that no loop confirms, in units of a confirmed one
OUTVOTED = 100 * UNTRUSTED
REWEIGHTINGS = 2


@dataclass(frozen=True)
class Links(Columns):
    start: IntArray
    end: IntArray
    value: Any
    slack: FloatArray  # the largest error that is not yet a blunder


@dataclass(frozen=True)
class NodeValues:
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
    group, kept = int_cumsum(first) - 1, links.take(first)
    offset, weight = links.value - kept.value[group], links.slack**-2.0
    total = sums(group, weight, len(kept))
    mean = sums(group, weight * (wrap(offset) if angular else offset), len(kept)) / total
    return Links(kept.start, kept.end, kept.value + mean, total**-0.5)


def ascending(links: Links, reverse: Any) -> Links:
    """Turn each link to start at its lower node. `reverse` holds the values for the opposite sense."""
    low, high = np.minimum(links.start, links.end), np.maximum(links.start, links.end)
    return Links(low, high, np.where(links.start > links.end, reverse, links.value), links.slack)


def components(count: int, start: IntArray, end: IntArray) -> IntArray:
    graph = coo_matrix((np.ones(len(start), bool), (start, end)), (count, count)).tocsr()
    return connected_components(graph, directed=False)[1].astype(np.int64)


def solve(count: int, links: Links, progress: Progress, angular: bool = False, smooth: bool = True) -> NodeValues:
    links = links.take(links.start != links.end)
    links = distinct(ascending(links, -links.value), angular)
    component = components(count, links.start, links.end)
    if not len(links):
        return NodeValues(np.zeros(count, links.value.dtype), component, links)
    roots = count - 1 - np.unique(component[::-1], return_index=True)[1]
    tree = _best_tree(count, roots, links, angular, progress)
    values, links = tree.values, links.take(tree.agrees)
    if smooth and len(links) > count - len(roots):
        free = np.ones(count, bool)
        free[roots] = False
        values = values + corrections(replace(links, value=tree.misfit[tree.agrees]), free, progress)
    return NodeValues(values, component, links)


def corrections(misfits: Links, free: BoolArray, progress: Progress) -> Any:
    """Return the changes of the free nodes that best absorb the misfits. Every component needs a node that is held."""
    rows = int_range(len(misfits))
    signs = (np.repeat([-1.0, 1.0], len(rows)), (np.tile(rows, 2), np.concatenate([misfits.start, misfits.end])))
    design = coo_matrix(signs, (len(rows), len(free))).tocsr()[:, np.flatnonzero(free)]
    change = np.zeros(len(free), misfits.value.dtype)
    slack = np.clip(misfits.slack, *np.median(misfits.slack) * np.array([1e-3, 1e3]))
    weight = slack**-2.0
    for _ in range(1 + REWEIGHTINGS):
        progress.check()
        factor = factorise(design.T @ diags(weight) @ design)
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


def factorise(normal: Any) -> Any:
    return splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


class _Tree:
    """The tree of cheapest paths from the roots, the values along it, and how each link fits them."""

    def __init__(self, count: int, roots: IntArray, links: Links, cost: FloatArray, angular: bool) -> None:
        self._links = links
        key = line_key(links.start, links.end)  # ascending, as the links are distinct
        first = firsts(key)
        cheapest = np.flatnonzero(cost == np.minimum.reduceat(cost, np.flatnonzero(first))[int_cumsum(first) - 1])
        usable = cheapest[firsts(key[cheapest])]
        ends = np.append(links.start[usable], np.full(len(roots), count, np.int64)), np.append(links.end[usable], roots)
        graph = coo_matrix((np.append(cost[usable], np.ones(len(roots))), ends), (count + 1, count + 1)).tocsr()
        parent = dijkstra(graph, directed=False, indices=count, return_predecessors=True)[1].astype(np.int64)
        parent[count] = count
        self._children = children = np.flatnonzero(parent != count)
        self.branches = usable[np.searchsorted(key[usable], line_key(children, parent[children]))]
        values, variance = np.zeros(count + 1, links.value.dtype), np.zeros(count + 1)
        values[children] = np.where(links.end[self.branches] == children, 1.0, -1.0) * links.value[self.branches]
        variance[children] = links.slack[self.branches] ** 2
        self._ancestors, self._depth = [], (parent != count).astype(np.int64)
        while (parent != count).any():  # each pass doubles the length of the paths summed
            self._ancestors.append(parent)
            self._depth = self._depth + self._depth[parent]
            values, variance, parent = values + values[parent], variance + variance[parent], parent[parent]
        misfit = links.value - (values[links.end] - values[links.start])
        self.values, self.misfit = values[:count], wrap(misfit) if angular else misfit
        self.agrees = np.abs(self.misfit) ** 2 <= variance[links.start] + variance[links.end] + links.slack**2

    def loops_through_branches(self, closers: BoolArray) -> FloatArray:
        """Count, for each branch, the loops through it that some links outside the tree close."""
        one, other = self._links.start[closers], self._links.end[closers]
        size = len(self._depth)
        loops = sums(one, None, size) + sums(other, None, size) - 2 * sums(self._forks(one, other), None, size)
        for ancestor in self._ancestors:
            loops += sums(ancestor, loops, size)
        return loops[self._children]

    def has_seam(self) -> bool:
        """Two blunders of one size can hold a whole region askew. Then links that meet disagree along its border."""
        misfits = self._links.take(~self.agrees)
        shared = np.bincount(np.append(misfits.start, misfits.end)) > 1
        return bool((shared[misfits.start] & shared[misfits.end]).any())

    def _forks(self, one: IntArray, other: IntArray) -> IntArray:
        """Return where the paths from the root to two nodes part."""
        gap = self._depth[one] - self._depth[other]
        low, high = np.where(gap > 0, one, other), np.where(gap > 0, other, one)
        for power, ancestor in enumerate(self._ancestors):
            low = np.where(np.abs(gap) >> power & 1, ancestor[low], low)
        for ancestor in reversed(self._ancestors):
            apart = ancestor[low] != ancestor[high]
            low, high = np.where(apart, ancestor[low], low), np.where(apart, ancestor[high], high)
        return np.where(low == high, low, self._ancestors[0][low])


def _best_tree(count: int, roots: IntArray, links: Links, angular: bool, progress: Progress) -> _Tree:
    generator = np.random.default_rng(0)
    precision = links.slack / np.median(links.slack) * (1 + TIE_BREAK * generator.random(len(links)))
    best = _searched(count, roots, links, precision, angular, generator, progress)
    for _ in range(SEARCHES - 1):
        if not best.has_seam():
            break
        shuffled = precision * generator.uniform(0.1, 1, len(links))
        other = _searched(count, roots, links, shuffled, angular, generator, progress)
        best = max(best, other, key=lambda candidate: candidate.agrees.sum())
    return best


def _searched(
    count: int, roots: IntArray, links: Links, precision: FloatArray, angular: bool, generator: Any, progress: Progress
) -> _Tree:
    """Return the best of some trees, each of which avoids the links that the last ones cast doubt on."""
    best = tree = _Tree(count, roots, links, precision, angular)
    if tree.agrees.all():
        return tree
    trusted, tries, strikes, idle = np.zeros(len(links), bool), np.zeros(len(links)), np.zeros(len(links)), 0
    for remaining in reversed(range(TREES_TRIED)):
        progress.check()
        closing = tree.agrees.copy()
        closing[tree.branches] = False
        supporters = tree.loops_through_branches(closing)
        # Two blunders of one size close a loop too; then more loops speak against them than for them.
        vouched = (supporters > 0) | trusted[tree.branches]
        outvoted = tree.branches[vouched & (tree.loops_through_branches(~tree.agrees) > 2 * supporters + 1)]
        closing[tree.branches] = supporters > 0
        idle = 0 if (closing & ~trusted).any() or len(outvoted) else idle + 1
        trusted |= closing
        tries[tree.branches] += 1
        strikes[outvoted] += 1
        # The last tree settles what no loop can by precision; the others try each doubtful link in turn.
        last, chance = idle == 2 or not remaining, generator.random(len(links))
        doubt = UNTRUSTED * (precision * (1 + 0.01 * chance) if last else 1 + tries + chance)
        tree = _Tree(count, roots, links, np.where(trusted, precision, doubt) + OUTVOTED * strikes, angular)
        best = max(tree, best, key=lambda candidate: candidate.agrees.sum())
        if last:
            break
    return best
