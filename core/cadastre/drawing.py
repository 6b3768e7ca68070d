"""The vertices of all features as one net, in which a shared vertex or edge exists once."""

from __future__ import annotations

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from .edges import Contacts, Edges, Places, as_complex, sweep_through

NO_NODE = -1


class Drawing:
    def __init__(self, vertices: FloatArray, starts: IntArray, curved: BoolArray) -> None:
        """A segment runs from each vertex in `starts` to the next, or if it is curved, through that to the third."""
        self.nodes, self.vertex_of, self.node_of = np.unique(
            as_complex(vertices), return_index=True, return_inverse=True
        )
        first, last = self.node_of[starts], self.node_of[starts + 1 + curved]
        middle = np.where(curved, self.node_of[starts + 1], NO_NODE)
        self.backwards = first > last  # for each segment: whether it runs against its edge
        start, end = np.minimum(first, last), np.maximum(first, last)
        _, self.segment_of, self.edge_of = np.unique(
            start * len(self.nodes) + end + 1j * middle, return_index=True, return_inverse=True
        )
        start, end, self.middle = (each[self.segment_of] for each in (start, end, middle))
        # A full circle has no chord to hang a shape on.
        self._circles = (self.middle != NO_NODE) & (start == end) & (self.middle != start)
        self._arcs = (self.middle != NO_NODE) & (start != end) & (self.middle != start) & (self.middle != end)
        sweep = sweep_through(self.nodes[start], self.nodes[self.middle], self.nodes[end])
        self.edges = Edges(start, end, np.where(self._arcs, sweep, 0))

    def junctions(self, near: Contacts, tolerance: float) -> Contacts:
        """Return the nodes that lie on an edge clear of its ends, and the middle vertices of arcs."""
        lengths = self.edges.take(near.edge).lengths(self.nodes)
        clear = np.minimum(near.share, 1 - near.share) * lengths > tolerance
        on = near.take(clear & (np.abs(near.offset) <= tolerance) & (near.node != self.middle[near.edge]))
        arcs = np.flatnonzero(self._arcs)
        node, edge = np.append(on.node, self.middle[arcs]), np.append(on.edge, arcs)
        found = Contacts(node, edge, *self.edges.take(edge).locate(self.nodes, self.nodes[node]))
        return found.take(np.lexsort((found.share, found.edge)))

    def as_drawn(self, pieces: Edges, edge: IntArray, places: Places) -> Edges:
        """Return pieces of these edges, with each whole arc running through the new place of its middle vertex."""
        whole = self._arcs[edge] & (pieces.start == self.edges.start[edge]) & (pieces.end == self.edges.end[edge])
        sweep = sweep_through(places[pieces.start], places[self.middle[edge]], places[pieces.end])
        return Edges(pieces.start, pieces.end, np.where(whole, sweep, pieces.sweep))

    def circles(self) -> tuple[IntArray, IntArray]:
        """Return the start of each full circle, and the node opposite."""
        return self.edges.start[self._circles], self.middle[self._circles]
