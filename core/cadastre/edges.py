"""Straight and circular edges between places, which are complex numbers: x + iy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray, int_cumsum, int_range

Places = Any  # an array of complex numbers
STRAIGHT = 1e-7  # radians
SAMPLES_AT_ONCE = 100_000


def as_complex(places: FloatArray) -> Places:
    return places[:, 0] + 1j * places[:, 1]


def as_pairs(places: Places) -> FloatArray:
    return np.column_stack([places.real, places.imag])


def sweep_through(start: Places, middle: Places, end: Places) -> FloatArray:
    """Return the angle by which an arc through three places turns left."""
    return 2 * np.angle((end - middle) * np.conj(middle - start))


@dataclass(frozen=True)
class Edges:
    """The same `sweep` between other ends gives a similar edge, so an arc keeps its shape when its ends move."""

    start: IntArray
    end: IntArray
    sweep: FloatArray  # 0 for a straight edge

    def __len__(self) -> int:
        return len(self.start)

    def take(self, rows: Any) -> Edges:
        return Edges(self.start[rows], self.end[rows], self.sweep[rows])

    def lengths(self, nodes: Places) -> FloatArray:
        return np.abs(nodes[self.end] - nodes[self.start]) / np.sinc(self.sweep / (2 * np.pi))

    def at(self, nodes: Places, share: Any) -> Places:
        """Return the place that lies a share of the way along each edge."""
        turns = self.sweep / (2 * np.pi)
        ratio = np.exp(0.5j * self.sweep * (share - 1)) * share * np.sinc(turns * share) / np.sinc(turns)
        return nodes[self.start] + (nodes[self.end] - nodes[self.start]) * ratio

    def locate(self, nodes: Places, places: Places) -> tuple[FloatArray, FloatArray]:
        """Return the share of the way along each edge, and the offset to its left. An edge of no length gives NaN."""
        chord = nodes[self.end] - nodes[self.start]
        with np.errstate(all="ignore"):
            ratio = (places - nodes[self.start]) / chord
            share, offset = ratio.real.copy(), ratio.imag * np.abs(chord)
            arcs = np.flatnonzero(np.abs(self.sweep) > STRAIGHT)
            sweep = self.sweep[arcs]
            from_centre = (1 + ratio[arcs] * np.expm1(1j * sweep)) * np.exp(-0.5j * sweep)  # 1 is the arc's middle
            share[arcs] = 0.5 + np.angle(from_centre) / sweep
            offset[arcs] = (1 - np.abs(from_centre)) * np.abs(chord[arcs]) / (2 * np.sin(sweep / 2))
        return share, offset


@dataclass(frozen=True)
class Contacts:
    """Pairs of a node and an edge that it lies on or beside."""

    node: IntArray
    edge: IntArray
    share: FloatArray
    offset: FloatArray

    def take(self, rows: Any) -> Contacts:
        return Contacts(self.node[rows], self.edge[rows], self.share[rows], self.offset[rows])


def contacts(nodes: Places, edges: Edges, reach: float) -> Contacts:
    """Return the nodes within reach of an edge and between its ends, ordered by edge."""
    from scipy.spatial import cKDTree

    lengths = edges.lengths(nodes)
    if not lengths.any():
        return Contacts(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))
    # Edges are sampled at equal steps, so that one radius finds what is near any of them.
    step = float(lengths[lengths > 0].mean()) / 2
    counts = np.ceil(lengths / step).astype(np.int64)
    sampled = np.repeat(int_range(len(edges)), counts)
    shares = (int_range(len(sampled)) - np.repeat(int_cumsum(counts) - counts, counts) + 0.5) / counts[sampled]
    tree, found = cKDTree(as_pairs(nodes), balanced_tree=False), []
    for first in range(0, len(sampled), SAMPLES_AT_ONCE):
        rows = slice(first, first + SAMPLES_AT_ONCE)
        samples = cKDTree(as_pairs(edges.take(sampled[rows]).at(nodes, shares[rows])), balanced_tree=False)
        near = samples.sparse_distance_matrix(tree, step / 2 + reach, output_type="ndarray")
        edge, node = sampled[rows][near["i"]], near["j"]
        others = (node != edges.start[edge]) & (node != edges.end[edge])
        edge, node = edge[others], node[others]
        share, offset = edges.take(edge).locate(nodes, nodes[node])
        found.append((edge * len(nodes) + node)[(np.abs(offset) <= reach) & (share > 0) & (share < 1)])
    edge, node = np.divmod(np.unique(np.concatenate(found)), len(nodes))
    return Contacts(node, edge, *edges.take(edge).locate(nodes, nodes[node]))
