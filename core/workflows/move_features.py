"""Moving drawn features: from old vertices and adjusted points to new vertices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cadastre.drawing import Drawing
from ..cadastre.edges import Contacts, as_complex, as_pairs, contacts
from ..cadastre.junctions import Settled, settle, vertices_between
from ..cadastre.moved_points import Matches, MovedPoints, Spot, carried_shifts
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.progress import SILENT, Progress
from ..model.rows import NO_POINT

WATCHED = 2.0  # m from an edge, at most, within which a vertex is checked for changing sides


@dataclass(frozen=True)
class Rules:
    """Lengths are in metres."""

    snap: float = 0.01
    carry: bool = False
    reach: float = 100.0
    edge_tolerance: float = 0.002
    large_move: float = 0.5


@dataclass(frozen=True)
class Displacement:
    places: FloatArray  # of the vertices
    point: IntArray  # that each vertex has landed on, or NO_POINT
    # For each segment that bends: the share of the way, and the place, of all vertices now between its ends.
    between: dict[int, tuple[FloatArray, FloatArray]]
    crossings: IntArray  # rows of a vertex, and a segment that it is now on the other side of
    spots: list[Spot]


def displace(
    vertices: FloatArray,
    starts: IntArray,
    curved: BoolArray,
    points: MovedPoints,
    rules: Rules,
    progress: Progress = SILENT,
) -> Displacement:
    """The first three are those of a `Drawing`. A vertex that has no reason to move keeps every digit."""
    drawing = Drawing(vertices, starts, curved)
    progress(0.1)
    nodes, tolerance = drawing.nodes, rules.edge_tolerance / points.unit
    matches = Matches(nodes, points, rules.snap)
    held = matches.point != NO_POINT
    wanted = nodes + carried_shifts(nodes, points, rules.reach) if rules.carry else nodes.copy()
    wanted[held] = as_complex(points.new)[matches.point[held]]
    progress(0.4)
    watched = min(2 * float(np.abs(wanted - nodes).max()), WATCHED / points.unit)
    near = contacts(nodes, drawing.edges, tolerance + watched)
    progress(0.8)
    settled = settle(drawing, drawing.junctions(near, tolerance), wanted, held)
    crossed = _crossed(drawing, settled, near, tolerance)
    return Displacement(
        as_pairs(settled.places[drawing.node_of]),
        matches.point[drawing.node_of],
        _by_segment(drawing, settled),
        np.column_stack([drawing.vertex_of[crossed.node], drawing.segment_of[crossed.edge]]),
        list(matches.doubts(rules.large_move, rules.carry)),
    )


def _by_segment(drawing: Drawing, settled: Settled) -> dict[int, tuple[FloatArray, FloatArray]]:
    by_edge, found = vertices_between(drawing, settled), {}
    for segment in np.flatnonzero(np.isin(drawing.edge_of, list(by_edge))).tolist():
        shares, places = by_edge[drawing.edge_of[segment]]
        if drawing.backwards[segment]:
            shares, places = 1 - shares[::-1], places[::-1]
        found[segment] = shares, as_pairs(places)
    return found


def _crossed(drawing: Drawing, settled: Settled, near: Contacts, tolerance: float) -> Contacts:
    beside = near.take(np.abs(near.offset) > tolerance)
    share, offset = drawing.as_drawn(settled.pieces.beside(beside), beside.edge, settled.places).locate(
        settled.places, settled.places[beside.node]
    )
    return beside.take((offset * np.sign(beside.offset) < -tolerance) & (share > 0) & (share < 1))
