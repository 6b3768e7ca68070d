"""Finds the sets that have anything to reduce, on whole columns: most networks have none."""

from __future__ import annotations

import math

import numpy as np

from ...model.arrays import BoolArray, IntArray
from ...model.network import Network
from ...model.origins import FinalOrigin, RawOrigin
from ...model.rows import Observations
from ...model.units import FULL_CIRCLE, GON, wrap
from ...observations.catalogue import code_of

DIRECTION, ZENITH, RISE = code_of("direction"), code_of("zenith"), code_of("height_difference")
DISTANCES = (code_of("slope_distance"), code_of("distance"))
OPPOSITE = 0.5 * GON  # how near to half a turn two directions lie if they are the two faces


def sets_to_reduce(network: Network, plumb: BoolArray) -> list[IntArray]:
    """Return the rows of each set that has a face II reading or, in an instrument's file, a repeated one."""
    observations = network.observations
    raw = np.array([isinstance(it, RawOrigin) for it in network.origins] + [False])[observations.origin]
    booked = ~raw & np.array([not isinstance(it, FinalOrigin) for it in network.origins] + [False])[observations.origin]
    usable = (raw | booked) & observations.enabled & np.isfinite(observations.value)
    usable &= ~(observations.sigma <= 0)  # it can weigh nothing, and the input checks will name it
    usable &= ~(plumb & np.isin(observations.kind, (DIRECTION, ZENITH)))  # straight up or down, there are no faces
    for blocks in network.blocks:
        usable[blocks.rows] = False
    if not usable.any():
        return []
    kind = observations.kind
    is_direction = usable & (kind == DIRECTION)
    second_face = (kind == ZENITH) & (observations.value > math.pi) & (observations.value < FULL_CIRCLE)
    reasons = [np.flatnonzero(usable & second_face)]
    earlier, later = _repeats(observations, is_direction & booked)
    reasons.append(later[np.abs(wrap(observations.value[later] - observations.value[earlier] - math.pi)) < OPPOSITE])
    if raw.any():
        rows = np.flatnonzero(is_direction & raw)
        reasons.append(rows[np.array(stated_faces(network, rows), np.int64) == 2])
        reasons += [
            _repeats(observations, usable & raw & (kind == it))[1] for it in (DIRECTION, ZENITH, RISE, *DISTANCES)
        ]
    reason = np.concatenate(reasons)
    if not len(reason):
        return []

    # Levelled sections in a table are no part of a total station's set.
    usable &= np.isin(kind, (DIRECTION, ZENITH, *DISTANCES)) | (kind == RISE) & (raw | np.isnan(observations.length))
    key = _set_key(observations, slice(None))
    rows = np.flatnonzero(usable & np.isin(key, key[reason]))
    rows = rows[np.argsort(key[rows], kind="stable")]
    return sorted(np.split(rows, np.flatnonzero(np.diff(key[rows])) + 1), key=lambda own: own[0]) if len(rows) else []


def stated_faces(network: Network, rows: IntArray) -> list[int]:
    """Return 1 or 2 for the rows whose record states the face, and 0 for the others."""
    places = zip(network.observations.origin[rows].tolist(), network.observations.line[rows].tolist())
    faces = [origin.faces if isinstance(origin, RawOrigin) else {} for origin in network.origins]
    return [faces[origin].get(line, 0) for origin, line in places]


def _set_key(observations: Observations, rows: IntArray) -> IntArray:
    return observations.station[rows].astype(np.int64) << 32 | observations.set[rows]


def _repeats(observations: Observations, among: BoolArray) -> tuple[IntArray, IntArray]:
    """Return the rows that follow each other with the same set and target."""
    rows = np.flatnonzero(among)
    key, target = _set_key(observations, rows), observations.target[rows]
    order = np.lexsort((target, key))
    same = (np.diff(key[order]) == 0) & (np.diff(target[order]) == 0)
    return rows[order[:-1][same]], rows[order[1:][same]]
