"""Recognises longitude and latitude that were given as east and north of a local grid."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..model.arrays import BoolArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message
from ..model.network import EAST, HEIGHT, Network
from ..observations.catalogue import per_row

WIDEST = 1.0  # degrees; no survey in a local grid spans more, and few span less than that many metres
TOO_LONG = 20.0  # times the extent of the points, for the usual sight or else for their distance from the origin


def check_for_degrees(network: Network, used: BoolArray) -> Iterator[Finding]:
    given = network.points.coordinates[:, :HEIGHT]
    given = given[np.isfinite(given).all(axis=1) & given.any(axis=1)]  # 0, 0 is a placeholder
    if network.projection or len(given) < 2:
        return
    extent, largest = float(np.hypot(*np.ptp(given, axis=0))), np.abs(given).max(axis=0)
    if not 0 < extent < WIDEST or largest.max() > 360 or largest.min() > 90:
        return
    rows = network.observations
    in_plane = used & per_row(rows, lambda kind: EAST in kind.axes and "station" in kind.roles, bool)
    lengths = np.abs(rows.value[in_plane & per_row(rows, lambda kind: not kind.angular, bool)])
    lengths = lengths[lengths > 0]
    if in_plane.any() and (np.median(lengths) if len(lengths) else largest.max()) > TOO_LONG * extent:
        message = Message(
            "East and north look like longitude and latitude: all given points lie within {extent:.4f} of each "
            "other, but are taken as metres. Transform them to a projected CRS.",
            extent=extent,
        )
        yield Finding(Code.LOOKS_LIKE_DEGREES, WARNING, message)
