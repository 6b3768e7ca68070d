"""Where the points of some rows stand, for given coordinates, and how long their sights are."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.network import EAST, HEIGHT
from ..model.rows import Observations
from .catalogue import by_kind
from .kind import Geometry, Kind
from .parameter import Parameter


def geometry(
    observations: Observations,
    kind: Kind,
    rows: IntArray,
    coordinates: FloatArray,
    parameters: Mapping[Parameter, FloatArray] | None = None,
) -> Geometry:
    """`parameters` has the value of each nuisance parameter for these rows."""
    parameters = parameters or {}
    ends = {role: coordinates.take(getattr(observations, role)[rows], axis=0) for role in kind.roles}
    above = {"station": observations.hi[rows], "target": observations.ht[rows]}
    for parameter, values in parameters.items():
        if parameter.raises:
            above[parameter.raises] = above[parameter.raises] + values
        elif parameter.shifts is not None:
            ends["station"][:, parameter.shifts] += values
    return Geometry(
        ends.get("station"),
        ends.get("target"),
        ends.get("backsight"),
        above["station"],
        above["target"],
        observations.value[rows],
        parameters,
    )


def sight_lengths(observations: Observations, coordinates: FloatArray, shortest: bool = False) -> FloatArray:
    """Return the length from station to target, as far as the row's kind involves the plane; else NaN.

    With `shortest`: the horizontal length of the shorter leg, which must not vanish.
    """
    lengths = np.full(len(observations), np.nan)
    for kind, rows in by_kind(observations):
        if "station" not in kind.roles or EAST not in kind.axes:
            continue
        station, target = observations.station[rows], observations.target[rows]
        length = _horizontal_lengths(coordinates, station, target)
        if HEIGHT in kind.axes and not (shortest and kind.angular):
            rise = coordinates[target, HEIGHT] - coordinates[station, HEIGHT]
            length = np.hypot(length, rise + observations.ht[rows] - observations.hi[rows])
        if shortest and "backsight" in kind.roles:
            length = np.minimum(length, backsight_lengths(observations, rows, coordinates))
        lengths[rows] = length
    return lengths


def backsight_lengths(observations: Observations, rows: IntArray, coordinates: FloatArray) -> FloatArray:
    """Return the horizontal length from station to backsight, for rows that have one."""
    return _horizontal_lengths(coordinates, observations.station[rows], observations.backsight[rows])


def _horizontal_lengths(coordinates: FloatArray, start: IntArray, end: IntArray) -> FloatArray:
    east, north = (axis.take(end) - axis.take(start) for axis in coordinates[:, :HEIGHT].T.copy())
    return np.sqrt(east * east + north * north)
