"""The points at the ends of line features."""

from __future__ import annotations

import numpy as np

from ...model.arrays import BoolArray, IntArray
from ...model.codes import Code
from ...model.findings import Message
from ...model.network import Points
from ...model.rows import NO_POINT
from .sheet import Sheet

EXACT = 1e-4  # m; an end this near was snapped to its point, however near the next one is


def snap_ends(sheet: Sheet, points: Points, end: int, found: IntArray) -> BoolArray:
    """Fill the gaps in `found` with the points at the first (0) or last (1) vertex. Return the rows that had one."""
    from scipy.spatial import cKDTree

    places = np.asarray(sheet.table.line_ends, float)[:, end]
    drawn = (found == NO_POINT) & np.isfinite(places).all(axis=1)
    rows = np.flatnonzero(drawn)
    located = np.flatnonzero(np.isfinite(points.coordinates[:, :2]).all(axis=1))
    distance, nearest = np.full((len(sheet), 2), np.inf), np.full((len(sheet), 2), NO_POINT, np.int64)
    if len(located) and len(rows):
        distance[rows], index = cKDTree(points.coordinates[located, :2]).query(places[rows], k=2)
        nearest[rows] = np.append(located, NO_POINT)[index]
    reach = np.where(distance[:, :1] <= EXACT, EXACT, sheet.options.snap)
    within = np.count_nonzero(distance <= reach, axis=1)
    sheet.reject(
        drawn & (within == 0),
        Code.LINE_END,
        lambda row: Message(
            "No point lies within {reach:g} m of the line's end at {east:.3f}, {north:.3f}. "
            "Snap the line to a point, or fill in station and target.",
            reach=sheet.options.snap,
            east=places[row, 0],
            north=places[row, 1],
        ),
    )
    sheet.reject(
        within > 1,
        Code.LINE_END,
        lambda row: Message(
            "The points {names} both lie at the line's end. Fill in station and target.",
            names=list(points.names(nearest[row])),
        ),
    )
    found[within == 1] = nearest[within == 1, 0]
    return drawn
