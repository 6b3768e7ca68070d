"""Keeps a vertex that lies on another feature's edge on it.

A vertex that is free to move slides with the edge, which stays straight or circular. Where it is not free, the edge
bends there.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from .drawing import Drawing
from .edges import Contacts, Edges, Places

SLACK = 1e-6  # in the unit of the coordinates
STRETCH = 1.1  # an offset from an edge grows with the edge
PULL = 1e-12  # towards a node's own shift; it decides where arcs hang only on each other


class Pieces:
    """Edges cut at their bends, in the order of the edges."""

    def __init__(self, edges: Edges, bends: Contacts) -> None:
        edge = np.append(int_range(len(edges)), bends.edge)
        begins = np.append(np.zeros(len(edges)), bends.share)
        order = np.lexsort((begins, edge))
        self.edge, self.begins, start = edge[order], begins[order], np.append(edges.start, bends.node)[order]
        last = np.diff(self.edge, append=-1) != 0
        self.ends = np.where(last, 1, np.roll(self.begins, -1))
        end = np.where(last, edges.end[self.edge], np.roll(start, -1))
        self.edges = Edges(start, end, edges.sweep[self.edge] * (self.ends - self.begins))

    def beside(self, pairs: Contacts) -> Edges:
        rows = np.searchsorted(self.edge + 1j * self.begins, pairs.edge + 1j * pairs.share, side="right") - 1
        return self.edges.take(rows)


@dataclass(frozen=True)
class Settled:
    places: Places  # of the nodes
    pieces: Pieces
    bends: Contacts  # that need a new vertex


def settle(drawing: Drawing, junctions: Contacts, wanted: Places, held: BoolArray) -> Settled:
    """Nodes that are held, or lie on no edge, go where they are wanted."""
    nodes, bent = drawing.nodes, held[junctions.node]
    while True:
        hanging = junctions.take(~bent)
        hosts = Pieces(drawing.edges, junctions.take(bent)).beside(hanging)
        places = _slid(nodes, wanted, hanging.node, hosts)
        # A node on two edges that cross can follow only one of them.
        torn = _left(hosts, hanging.node, nodes, places)
        if not torn.any():
            break
        bent[np.flatnonzero(~bent)[torn]] = True
    start, opposite = drawing.circles()
    free = ~held[opposite] & ~np.isin(opposite, junctions.node)
    places[opposite[free]] = nodes[opposite[free]] + (places - nodes)[start[free]]

    bends = junctions.take(bent)
    needed = _left(drawing.edges.take(bends.edge), bends.node, nodes, places)
    # An arc can follow its own middle vertex, as long as nothing else lies on it.
    shared = junctions.edge[junctions.node != drawing.middle[junctions.edge]]
    bends = bends.take(np.isin(bends.edge, np.intersect1d(bends.edge[needed], shared)))
    return Settled(places, Pieces(drawing.edges, bends), bends)


def vertices_between(drawing: Drawing, settled: Settled) -> dict[int, tuple[FloatArray, Places]]:
    """Return the share of the way, and the place, of the vertices between the ends of each edge that bends."""
    pieces, places, found = settled.pieces, settled.places, {}
    bending = np.unique(settled.bends.edge)
    ranges = np.searchsorted(pieces.edge, [bending, bending + 1]).tolist()
    middles, ends = pieces.edges.at(places, 0.5), places[pieces.edges.end]
    long = ends != places[pieces.edges.start]  # several vertices may have landed on one point
    for edge, first, stop in zip(bending.tolist(), *ranges):
        rows = first + np.flatnonzero(long[first:stop])
        if len(rows) < 2:
            continue
        shares, between = pieces.ends[rows], ends[rows]
        if drawing.middle[edge] >= 0:
            shares = np.column_stack([(pieces.begins[rows] + shares) / 2, shares]).ravel()
            between = np.column_stack([middles[rows], between]).ravel()
        found[edge] = shares[:-1], between[:-1]
    return found


def _left(edges: Edges, node: IntArray, before: Places, after: Places) -> BoolArray:
    """Whether each node has left its edge."""
    (_, was), (share, now) = edges.locate(before, before[node]), edges.locate(after, after[node])
    return (np.abs(now) > STRETCH * np.abs(was) + SLACK) | (np.abs(share - 0.5) > 0.5 + SLACK)


def _slid(nodes: Places, wanted: Places, hanging: IntArray, hosts: Edges) -> Places:
    """Each node keeps its place relative to the ends of its longest host. Those may hang too, even on each other."""
    from scipy.sparse import coo_matrix, identity
    from scipy.sparse.linalg import spsolve

    places = wanted.copy()
    if not len(hanging):
        return places
    longest = np.argsort(-hosts.lengths(nodes), kind="stable")
    node, chosen = np.unique(hanging[longest], return_index=True)
    host = hosts.take(longest[chosen])
    ratio = (nodes[node] - nodes[host.start]) / (nodes[host.end] - nodes[host.start])
    cells = np.tile(int_range(len(node)), 2), np.append(host.start, host.end)
    follows = coo_matrix((np.append(1 - ratio, ratio), cells), (len(node), len(nodes))).tocsr()
    shifts = wanted - nodes
    own, shifts[node] = shifts[node], 0
    system = (1 + PULL) * identity(len(node)) - follows[:, node]
    places[node] = nodes[node] + spsolve(system.tocsc(), follows @ shifts + PULL * own)
    return places
