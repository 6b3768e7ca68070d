"""Finds the marks that serve only for orientation, and gives each its stand-in position."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.marks import NOMINAL_RANGE, Marks
from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, parts_of
from ..estimator.starting_values import starting_state
from ..estimator.unknowns import find_parameter_unknowns
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, Finding, Message, capped
from ..model.network import HEIGHT, PLANE, VERTICAL, Role
from ..observations.azimuth import bearing
from ..observations.catalogue import by_kind, code_of
from ..observations.parameters.orientation import ORIENTATION

DIRECTION, ANGLE, AZIMUTH, ZENITH = (code_of(name) for name in ("direction", "angle", "azimuth", "zenith"))
STEEP = 0.05  # cosine of the flattest zenith angle that gives a range to a known height
OTHERWISE = -2  # in place of a station: the row does more than sight the point


def find_marks(prepared: PreparedNetwork) -> Marks:
    """Return the points that one station alone sights, by an azimuth and by a direction or angle, without a length."""
    observations, count = prepared.network.observations, len(prepared.role)
    if AZIMUTH not in observations.kinds_present:
        return Marks()
    with_azimuth = np.zeros(count + 1, bool)  # NO_POINT indexes the last one
    with_azimuth[observations.ends(prepared.active & (observations.kind == AZIMUTH))[:, :2]] = True
    active = (
        with_azimuth[observations.station] | with_azimuth[observations.target] | with_azimuth[observations.backsight]
    )
    active &= prepared.active
    ranging = _ranging_zeniths(prepared, active)
    lowest, highest = np.full(count, count, np.int64), np.full(count, OTHERWISE, np.int64)
    for kind, rows in by_kind(observations, active):
        if PLANE not in parts_of(kind):
            continue
        for role in kind.roles:
            if role == "station":  # an azimuth may be booked from the mark
                seen_from = observations.target[rows] if kind.name == "azimuth" else OTHERWISE
            else:
                only_sights = np.isin(observations.kind[rows], (DIRECTION, ANGLE, AZIMUTH, ZENITH)) & ~ranging[rows]
                seen_from = np.where(only_sights, observations.station[rows], OTHERWISE)
            np.minimum.at(lowest, getattr(observations, role)[rows], seen_from)
            np.maximum.at(highest, getattr(observations, role)[rows], seen_from)
    is_mark = (lowest == highest) & (lowest != OTHERWISE) & (prepared.role[:, PLANE] != Role.FIXED)
    for kinds in ([AZIMUTH], [DIRECTION, ANGLE]):
        is_mark &= observation_counts(prepared.network, active & np.isin(observations.kind, kinds))[:, PLANE] > 0
    return Marks(np.flatnonzero(is_mark), lowest[is_mark])


def marks_among(prepared: PreparedNetwork, loose: BoolArray) -> IntArray:
    """Return the points with loose parts that are marks once the others are set aside: they lost a second station."""
    azimuths = prepared.active & (prepared.network.observations.kind == AZIMUTH)
    with_azimuth = observation_counts(prepared.network, azimuths)[:, [PLANE]] > 0
    if not (loose & with_azimuth).any():
        return np.zeros(0, np.int64)
    found = find_marks(prepared.set_parts_aside(loose & ~with_azimuth))
    return np.setdiff1d(found.point[loose[found.point, PLANE] & ~loose[found.station, PLANE]], prepared.marks.point)


def _ranging_zeniths(prepared: PreparedNetwork, active: BoolArray) -> BoolArray:
    observations = prepared.network.observations
    zeniths = active & (observations.kind == ZENITH)
    has_height = observation_counts(prepared.network, active & ~zeniths)[:, VERTICAL] > 0
    has_height |= prepared.role[:, VERTICAL] == Role.FIXED
    return zeniths & has_height[observations.target] & (np.abs(np.cos(observations.value)) > STEEP)


def accept_marks(prepared: PreparedNetwork, marks: Marks) -> PreparedNetwork:
    """Return the network with these marks. Without a range, a zenith angle to one says nothing."""
    if not (len(marks.point) or len(prepared.marks.point)):
        return prepared
    return replace(prepared, marks=marks).set_rows_aside(_zeniths_to(prepared, marks))


def _zeniths_to(prepared: PreparedNetwork, marks: Marks) -> BoolArray:
    observations = prepared.network.observations
    return (observations.kind == ZENITH) & np.isin(observations.target, marks.point)


def place_marks(prepared: PreparedNetwork) -> PreparedNetwork:
    """Start each mark on its azimuth. If that was rejected, it may be far off, and the other sights say where."""
    marks, observations = prepared.marks, prepared.network.observations
    if not len(marks.point):
        return prepared
    start = marks.hide(prepared.start)
    rows = np.flatnonzero(prepared.active & np.isin(observations.ends(), marks.point).any(axis=1))
    rows = rows[np.lexsort((observations.kind[rows] != AZIMUTH, ~prepared.used[rows]))]
    bearings = _bearings_to_ends(prepared, start)[rows].ravel()
    known = np.isfinite(bearings)
    points, first = np.unique(observations.ends(rows).ravel()[known], return_index=True)
    towards = np.full(len(start) + 1, np.nan)  # NO_POINT indexes the last one
    towards[points] = bearings[known][first]
    sights = NOMINAL_RANGE * np.column_stack([np.sin(towards[marks.point]), np.cos(towards[marks.point])])
    start[marks.point, :HEIGHT] = start[marks.station, :HEIGHT] + sights
    return prepared if np.array_equal(start, prepared.start, equal_nan=True) else replace(prepared, start=start)


def _bearings_to_ends(prepared: PreparedNetwork, start: FloatArray) -> FloatArray:
    """Return the bearing that each row gives to its station, target and backsight, were that a mark; else NaN."""
    observations = prepared.network.observations
    kind, value = observations.kind, observations.value
    sets = find_parameter_unknowns(prepared, ORIENTATION)
    state = starting_state(observations, prepared.used, start, {ORIENTATION: sets})
    with np.errstate(all="ignore"):
        fore, back = (
            bearing(start[observations.station], start[end])[0] for end in (observations.target, observations.backsight)
        )
    zero = np.select(
        [kind == AZIMUTH, kind == DIRECTION, kind == ANGLE],
        [0.0, sets.by_row(state.parameters[ORIENTATION], np.nan), back],
        np.nan,
    )
    return np.column_stack(
        [np.where(kind == AZIMUTH, value + np.pi, np.nan), zero + value, np.where(kind == ANGLE, fore - value, np.nan)]
    )


def mark_findings(prepared: PreparedNetwork) -> list[Finding]:
    marks, network = prepared.marks, prepared.network
    if not len(marks.point):
        return []
    with_zenith = network.observations.target[_zeniths_to(prepared, marks) & (prepared.status == RowStatus.SET_ASIDE)]

    def finding(place: int) -> Finding:
        mark, station = network.points.names([marks.point[place], marks.station[place]])
        if marks.point[place] in with_zenith:
            message = Message(
                "The azimuth to {mark} orients station {station}. The distance to {mark} is not known, so it gets no "
                "coordinates, and its zenith angles are not used. To locate it, add a distance.",
                mark=mark,
                station=station,
            )
        else:
            message = Message(
                "The azimuth to {mark} orients station {station}. The distance to {mark} is not known, so it gets no "
                "coordinates. To locate it, add a distance.",
                mark=mark,
                station=station,
            )
        return Finding(Code.RANGE_OPEN, INFO, message, (mark, station))

    return capped(range(len(marks.point)), finding)
