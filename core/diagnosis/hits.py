"""Where each sight alone puts its target, whatever that is called. A place is north + i·east."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..approximate.groups import Columns
from ..estimator.prepared_network import PreparedNetwork, RowStatus
from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum
from ..model.grouping import number_in_order
from ..model.network import EAST, HEIGHT, PLANE, known_parts
from ..model.units import wrap
from ..observations.catalogue import code_of
from .causes.booking import number_sights

# A hit is this near its point, in spite of a rough start and of lesser mistakes.
SLACK, SLACK_PER_METRE = 0.3, 2e-3
POOR_FIX = 1.0  # m; a position that is off by less is no other point
GRID_FIGURE = -1  # of given control and observed positions
STATION, GIVEN = -1, -2  # in place of a reading


@dataclass(frozen=True)
class Hits(Columns):
    """One row for each sight, station, control point and observed position. Each figure is rigid."""

    point: IntArray  # as it is called
    place: Any
    height: FloatArray
    slack: FloatArray
    seen_from: Any  # NaN unless it is a sight
    figure: IntArray
    reading: IntArray  # the identity of its direction or east coordinate, or STATION or GIVEN

    @property
    def is_station(self) -> BoolArray:
        return self.reading == STATION

    def move(self, turn: complex, shift: complex, lift: float) -> Hits:
        return replace(
            self, place=turn * self.place + shift, height=self.height + lift, seen_from=turn * self.seen_from + shift
        )


def hits_in_grid(prepared: PreparedNetwork) -> Hits:
    observations, points = prepared.network.observations, prepared.network.points
    measured = prepared.used & observations.from_field()
    east, north = (
        np.flatnonzero(measured & (observations.kind == code_of("position", axis))) for axis in ("east", "north")
    )
    if not np.array_equal(observations.target[east], observations.target[north]):
        east = north = east[:0]
    control = np.flatnonzero(points.is_control()[:, EAST] & known_parts(points.coordinates)[:, PLANE])
    place = np.append(
        observations.value[north] + 1j * observations.value[east], points.coordinates[control, :2] @ [1j, 1]
    )
    return Hits(
        np.append(observations.target[east], control),
        place,
        np.append(np.full(len(east), np.nan), points.coordinates[control, HEIGHT]),
        np.append(np.maximum(POOR_FIX, 5 * prepared.sigma[east]), np.full(len(control), SLACK)),
        place * np.nan,
        np.full(len(place), GRID_FIGURE, np.int64),
        np.append(observations.identity[east], np.full(len(control), GIVEN, np.int64)),
    )


def hits_of_setups(prepared: PreparedNetwork) -> Hits:
    """Each set-up is a figure in a frame of its own. Sights that were set aside count too."""
    observations = prepared.network.observations
    rows = np.flatnonzero((prepared.status <= RowStatus.SET_ASIDE.value) & observations.from_field())
    rows = rows[np.argsort(observations.identity[rows], kind="stable")]
    sight = number_sights(observations, rows)

    def row_of(name: str) -> IntArray:
        found, own = np.full(sight.max(initial=-1) + 1, -1, np.int64), observations.kind[rows] == code_of(name)
        found[sight[own]] = rows[own]
        return found

    value = np.append(observations.value, np.nan)
    first, zenith, slope = row_of("direction"), np.abs(wrap(value[row_of("zenith")])), value[row_of("slope_distance")]
    level = np.where(np.isfinite(slope * zenith), slope * np.sin(zenith), value[row_of("distance")])
    with np.errstate(all="ignore"):
        rise = level / np.tan(zenith) - (observations.ht - observations.hi)[row_of("zenith")]
    polar = (first >= 0) & (level > 0)
    first, level, rise = first[polar], level[polar], rise[polar]
    station, target = observations.station[first], observations.target[first]
    # A sight to its own station is the backsight of the next set-up, whose name was not entered.
    moves = int_cumsum(station == target)
    figure, firsts = number_in_order(
        observations.setup[first], observations.origin[first], observations.set[first], moves
    )
    place, origin = level * np.exp(1j * value[first]), np.zeros(len(first), complex)
    sights = Hits(target, place, rise, SLACK + SLACK_PER_METRE * level, origin, figure, observations.identity[first])
    return sights.plus(station_hits(station[firsts], origin[firsts], figure[firsts]))


def station_hits(point: IntArray, place: Any, figure: IntArray, height: float = 0.0) -> Hits:
    ones = np.ones(len(point))
    return Hits(
        point, place, height * ones, SLACK * ones, place * np.nan, figure, np.full(len(point), STATION, np.int64)
    )
