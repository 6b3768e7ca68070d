"""Reduces every kind of observation to the primitives of `Evidence`. A new kind needs one entry in `_REDUCTIONS`."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Callable

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.network import Network
from ..model.rows import Observations
from ..model.units import MGON, wrap
from ..observations.catalogue import by_kind
from ..observations.kind import Kind
from .differences import Links
from .evidence import GRID, Evidence, SpaceSights
from .groups import ranks
from .ties import add_ties

# Errors below these do no harm to a start, whatever the sigmas say.
ANGLE_SLACK = 20 * MGON
LENGTH_SLACK = 0.02
SLACK_PER_METRE = 1e-4
SIGMAS = 4.0


def gather(network: Network, used: BoolArray, slack_is_sigma: bool = False) -> Evidence:
    evidence = Evidence()
    parts: dict[str, dict[str, Observations]] = {}
    for kind, rows in by_kind(network.observations, used):
        part = network.observations.take(rows)
        station, target = part.station.astype(np.int64), part.target.astype(np.int64)
        slack = part.sigma if slack_is_sigma else slack_of(kind, part.value, part.sigma)
        parts.setdefault(kind.name, {})[kind.component] = replace(part, station=station, target=target, sigma=slack)
    for name, components in parts.items():
        if name in _REDUCTIONS:
            _REDUCTIONS[name](evidence, components)
    _combine_sights(evidence)
    add_ties(evidence, {name: rows[""] for name, rows in parts.items() if "" in rows}, network.points.coordinates)
    return evidence


def slack_of(kind: Kind, value: FloatArray, sigma: FloatArray) -> FloatArray:
    """Return the largest error of each row that is not yet a blunder."""
    floor = ANGLE_SLACK if kind.angular else LENGTH_SLACK
    if kind.name != "position" and not kind.angular:
        floor = floor + SLACK_PER_METRE * np.abs(value)
    return np.fmax(SIGMAS * np.where(np.isfinite(sigma), sigma, 0.0), floor)


# In the rows below, `sigma` holds the slack.
Parts = dict[str, Observations]


def _links(rows: Observations, value: FloatArray) -> Links:
    return Links(rows.station, rows.target, value, rows.sigma)


def _sights(rows: Observations, value: FloatArray) -> SpaceSights:
    return SpaceSights(rows.station, rows.target, value, rows.sigma, rows.ht - rows.hi)


def _add_rays(evidence: Evidence, rows: Observations, sets: IntArray) -> None:
    evidence.add_rays(rows.station, rows.target, rows.value, rows.sigma, sets)


def _directions(evidence: Evidence, parts: Parts) -> None:
    _add_rays(evidence, parts[""], evidence.new_sets(parts[""].station << 32 | parts[""].set))


def _angles(evidence: Evidence, parts: Parts) -> None:
    rows = parts[""]
    sets = evidence.new_sets(int_range(len(rows)))
    rows = replace(rows, sigma=rows.sigma / math.sqrt(2))
    _add_rays(evidence, rows, sets)
    _add_rays(evidence, replace(rows, target=rows.backsight, value=np.zeros(len(rows))), sets)


def _azimuths(evidence: Evidence, parts: Parts) -> None:
    _add_rays(evidence, parts[""], np.full(len(parts[""]), GRID, np.int64))


def _distances(evidence: Evidence, parts: Parts) -> None:
    evidence.lengths = evidence.lengths.plus(_links(parts[""], np.abs(parts[""].value)))


def _slope_distances(evidence: Evidence, parts: Parts) -> None:
    rows = parts[""]
    evidence.slopes = evidence.slopes.plus(_sights(rows, np.abs(rows.value)))


def _zeniths(evidence: Evidence, parts: Parts) -> None:
    rows = parts[""]
    evidence.zeniths = evidence.zeniths.plus(_sights(rows, np.abs(wrap(rows.value))))


def _height_differences(evidence: Evidence, parts: Parts) -> None:
    rows = parts[""]
    evidence.rises = evidence.rises.plus(_links(rows, rows.value - rows.ht + rows.hi))


def _vectors(evidence: Evidence, parts: Parts) -> None:
    if "dh" in parts:
        _height_differences(evidence, {"": parts["dh"]})
    if "de" in parts and "dn" in parts:
        east, north = parts["de"], parts["dn"]
        one, other = _partners(east.station << 32 | east.target, north.station << 32 | north.target)
        east, north = east.take(one), north.take(other)
        offset, slack = north.value + 1j * east.value, np.hypot(east.sigma, north.sigma)
        evidence.add_legs(east.station, east.target, offset, slack, np.full(len(east), GRID, np.int64))


def _local_offsets(evidence: Evidence, parts: Parts) -> None:
    if "dy" in parts and "dx" in parts:
        y, x = parts["dy"], parts["dx"]
        keys = np.column_stack([np.append(getattr(y, name), getattr(x, name)) for name in ("station", "target", "set")])
        sights = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        one, other = _partners(sights[: len(y)], sights[len(y) :])
        y, x = y.take(one), x.take(other)
        sets = evidence.new_sets(y.station << 32 | y.set)
        evidence.add_legs(y.station, y.target, x.value + 1j * y.value, np.hypot(y.sigma, x.sigma), sets)


def _positions(evidence: Evidence, parts: Parts) -> None:
    for name, rows in parts.items():
        axis = np.full(len(rows), ("east", "north", "height").index(name), np.int64)
        value = rows.value - rows.ht if name == "height" else rows.value
        evidence.positions = evidence.positions.plus(Links(axis, rows.target, value, rows.sigma))


_REDUCTIONS: dict[str, Callable[[Evidence, Parts], None]] = {
    "direction": _directions,
    "angle": _angles,
    "azimuth": _azimuths,
    "distance": _distances,
    "slope_distance": _slope_distances,
    "zenith": _zeniths,
    "height_difference": _height_differences,
    "vector": _vectors,
    "position": _positions,
    "local_offset": _local_offsets,
    "tape": _distances,
}


def _partners(keys: IntArray, among: IntArray) -> tuple[IntArray, IntArray]:
    """Pair the n-th row of each key with the n-th of the same key, or with its last if there are fewer."""
    order, other_order = np.argsort(keys, kind="stable"), np.argsort(among, kind="stable")
    low, high = (np.searchsorted(among[other_order], keys[order], side) for side in ("left", "right"))
    found = high > low
    return order[found], other_order[np.minimum(low + ranks(keys[order]), high - 1)[found]]


def _combine_sights(evidence: Evidence) -> None:
    """Turn slope distances with a zenith angle on the same line into lengths and rises."""
    slopes, zeniths = evidence.slopes, evidence.zeniths
    one, other = _partners(slopes.start << 32 | slopes.end, zeniths.start << 32 | zeniths.end)
    alone = np.setdiff1d(int_range(len(slopes)), one)
    back, opposite = _partners(slopes.start[alone] << 32 | slopes.end[alone], zeniths.end << 32 | zeniths.start)
    turned = zeniths.take(opposite)
    angle = zeniths.take(other).plus(replace(turned, value=math.pi - turned.value, lift=-turned.lift))
    slope = slopes.take(np.append(one, alone[back]))
    # The two may have been taken to different heights above the marks.
    sine, cosine, gap = np.sin(angle.value), np.cos(angle.value), slope.lift - angle.lift
    along = np.sqrt(np.maximum(slope.value**2 - (gap * sine) ** 2, 0)) - gap * cosine
    across = slope.value * angle.slack
    level = Links(slope.start, slope.end, np.abs(along * sine), np.hypot(slope.slack, across * cosine))
    rise = Links(slope.start, slope.end, along * cosine - angle.lift, np.hypot(slope.slack, across * sine))
    evidence.lengths, evidence.rises = evidence.lengths.plus(level), evidence.rises.plus(rise)
    evidence.slopes = slopes.take(np.delete(alone, back))
    evidence.zeniths = zeniths.take(np.setdiff1d(int_range(len(zeniths)), np.append(other, opposite)))
