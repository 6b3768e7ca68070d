"""The changes that remedies make to a network as read. The user's input stays as it is."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import count

import numpy as np

from ...model.arrays import IntArray
from ...model.network import Network, Points, Role
from ...model.origins import NO_ORIGIN
from ...model.rows import NO_POINT, Observations, Provenance
from ...observations.catalogue import per_row
from .booking import number_sights


def whole_sights(observations: Observations, readings: IntArray) -> IntArray:
    """Return the readings with all others of the same sights."""
    rows = np.flatnonzero(observations.from_field() & np.isin(observations.setup, observations.setup[readings]))
    sight = number_sights(observations, rows)
    return rows[np.isin(sight, sight[np.isin(rows, readings)])]


def whole_setup(observations: Observations, readings: IntArray) -> IntArray:
    """Return the readings with all others of their visit to the station, such as directions without a distance.

    If other whole sights come before or after them, only those between them belong to it.
    """
    first = readings[0]
    same = [column == column[first] for column in (observations.setup, observations.origin, observations.set)]
    rows = np.flatnonzero(observations.from_field() & np.logical_and.reduce(same))
    sight = number_sights(observations, rows)
    own = sight[np.isin(rows, readings)]
    whole = np.intersect1d(
        *(
            sight[per_row(observations, trait)[rows]]
            for trait in (lambda kind: kind.angular, lambda kind: kind.positive)
        )
    )
    low = own.min() if (whole < own.min()).any() else 0
    high = whole[whole > own.max()].min(initial=sight.max() + 1)
    return rows[(sight >= low) & (sight < high)]


def unused_name(name: str, taken: Collection[str]) -> str:
    return next(other for other in (f"{name} ({number})" for number in count(2)) if other not in taken)


def rename(network: Network, readings: IntArray, role: str, name: str) -> Network:
    """Give the station or target of some rows, and of their taped heights, another name. A new one adds a point."""
    if not len(readings):
        return network
    if name not in network.points.ids:
        network = replace(network, points=_add_point(network.points, name))
    observations = network.observations
    points = getattr(observations, role).copy()
    place = observations.origin.astype(np.int64) << 40 | observations.line
    priors = observations.are(Provenance.PRIOR) & np.isin(place, place[readings]) & (points != NO_POINT)
    points[readings] = points[priors] = network.points.ids.index(name)
    return network.with_rows(**{role: points})


def open_new_set(network: Network, readings: IntArray) -> Network:
    labels = network.observations.set.copy()
    label = unused_name(network.labels[labels[readings[0]]] or "1", network.labels)
    labels[readings] = len(network.labels)
    return replace(network.with_rows(set=labels), labels=(*network.labels, label))


def reverse_signs(network: Network, readings: IntArray) -> Network:
    value = network.observations.value.copy()
    value[readings] *= -1
    return network.with_rows(value=value)


def _add_point(points: Points, name: str) -> Points:
    unknown = {"coordinates": np.nan, "role": Role.NEW, "sigma": np.nan, "origin": NO_ORIGIN, "line": 0}
    columns = {}
    for field, value in unknown.items():
        column = getattr(points, field)
        columns[field] = np.vstack([column, np.full((1, column.shape[1]), value, column.dtype)])
    return Points([*points.ids, name], **columns)
