"""Names the resected stations that lie on or near the circle through their targets."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ..estimator.prepared_network import PreparedNetwork
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, capped, some_of
from ..model.network import EAST, NORTH, PLANE, Role
from ..model.rows import NO_POINT, Observations
from ..observations.catalogue import code_of, per_row
from .groups import Index

# Share by which an angle at the station may differ from the same one on the circle. The position is then about twenty
# times weaker than the angles would make it elsewhere.
NEAR = 0.05
MOST_TARGETS = 8  # more do not lie on one circle by chance


def danger_circles(prepared: PreparedNetwork) -> list[Finding]:
    """It needs no place for the station: on the circle, it sees two targets at the same angle as any third does."""
    rows, count = prepared.network.observations, len(prepared.role)
    angles = prepared.used & ((rows.kind == code_of("direction")) | (rows.kind == code_of("angle")))
    resected = (np.bincount(rows.station[angles], minlength=count) > 1) & (prepared.role[:, PLANE] == Role.NEW)
    if resected.any():
        resected &= np.bincount(rows.target[angles], minlength=count) == 0
    if not resected.any():
        return []
    from .pieces import polar_points

    rows = rows.take(prepared.used & per_row(rows, lambda kind: EAST in kind.axes, bool))
    # Neither zenith angles nor the points that follow from a station hold it.
    place = prepared.start[:, NORTH] + 1j * prepared.start[:, EAST]
    idle = (polar_points(rows, count) & (prepared.role[:, PLANE] == Role.NEW)) | np.isnan(place)
    own = np.append(resected, False)[rows.station]
    rows = rows.take((rows.kind != code_of("zenith")) & ~(own & idle[rows.target]))
    angles = (rows.kind == code_of("direction")) | (rows.kind == code_of("angle"))
    others = np.append(rows.ends(~angles), rows.ends(angles)[:, 1:])
    resected[others[others != NO_POINT]] = False
    rows = rows.take(angles)
    at = Index(rows.station, count)
    targets = {
        station: _targets_on_the_circle(rows.take(at.find(np.array([station], np.int64))[1]), place)
        for station in np.flatnonzero(resected).tolist()
    }
    stations = np.array([station for station, found in targets.items() if len(found)], np.int64)
    return capped(stations, lambda station: _finding(prepared, station, targets[station], np.isnan(place)))


def _targets_on_the_circle(rows: Observations, place: FloatArray) -> IntArray:
    """Return the targets of one station's rows, or none if it is off their circle."""
    targets = np.setdiff1d(rows.ends()[:, 1:], [NO_POINT])
    if not 3 <= len(targets) <= MOST_TARGETS:
        return targets[:0]
    is_angle = rows.backsight != NO_POINT
    angles = list(zip(rows.backsight[is_angle], rows.target[is_angle], rows.value[is_angle]))
    for one, other in combinations(np.flatnonzero(~is_angle), 2):
        if rows.set[one] == rows.set[other] and rows.target[one] != rows.target[other]:
            angles.append((rows.target[one], rows.target[other], rows.value[other] - rows.value[one]))
    for left, right, angle in angles:
        third = place[np.setdiff1d(targets, [left, right])]
        inscribed = np.angle((place[right] - third) * np.conj(place[left] - third))
        if not (np.abs(np.sin(angle - inscribed)) <= NEAR * max(abs(np.sin(angle)), NEAR)).all():
            return targets[:0]
    return targets if angles else targets[:0]


def _finding(prepared: PreparedNetwork, station: int, targets: IntArray, lost: BoolArray) -> Finding:
    points = prepared.network.points
    values = {"name": points.ids[station], "targets": some_of(points.names(targets))}
    if lost[station]:
        message = Message(
            "Station {name} is set aside: it lies on or near the circle through its targets {targets} (the danger "
            "circle), where angles do not fix it. Measure a distance, or sight a point off that circle.",
            **values,
        )
    else:
        message = Message(
            "Station {name} lies near the circle through its targets {targets} (the danger circle), where angles "
            "barely fix it. Measure a distance, or sight a point off that circle.",
            **values,
        )
    return Finding(
        Code.DANGER_CIRCLE, WARNING, message, (points.ids[station],), prepared.network.source_of_point(station)
    )
