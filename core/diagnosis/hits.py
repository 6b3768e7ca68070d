"""Where each sight alone puts its target, whatever that is called. This needs no adjustment.

The sights of a set-up form a rigid figure. It is laid onto the starting coordinates so that as many of its points as
possible fit, and neither a wrong target nor a wrong station can pull it away. A place is north + i·east.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..approximate.groups import Columns, median_angles, medians
from ..estimator.prepared_network import PreparedNetwork, RowStatus
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.grouping import number_in_order
from ..model.network import HEIGHT, PLANE
from ..model.progress import Progress
from ..model.units import wrap
from ..observations.catalogue import code_of
from .causes.booking import group_rows, number_sights
from .causes.eccentric_station import FURTHEST

# A hit is this near its point, in spite of a rough start and of lesser mistakes.
SLACK, SLACK_PER_METRE = 0.3, 2e-3
MOST_VOTERS = 25  # points of a figure, among whose pairs its pose is sought
MOST_FIGURES = 300  # that are fitted one by one; more are not spoilt by names
FIRM = 3  # points that must agree on a second pose within one set-up
NO_FIGURE = -1


@dataclass(frozen=True)
class Hits(Columns):
    """One row for each sight, station of a figure, and observed position."""

    point: IntArray  # as it is called
    place: Any
    height: FloatArray
    slack: FloatArray
    seen_from: Any  # NaN unless it is a sight
    figure: IntArray
    reading: IntArray  # the identity of its direction or east coordinate; -1 for a station

    @property
    def is_station(self) -> BoolArray:
        return self.reading < 0


@dataclass(frozen=True)
class _Polar(Columns):
    station: IntArray
    target: IntArray
    offset: Any  # on the set's own circle
    rise: FloatArray  # from mark to mark
    reading: IntArray
    figure: IntArray

    @property
    def slack(self) -> FloatArray:
        return SLACK + SLACK_PER_METRE * np.abs(self.offset)


class _Pose(NamedTuple):
    station: complex
    turn: complex
    agrees: BoolArray


def find_hits(prepared: PreparedNetwork, progress: Progress) -> Hits:
    """The start must have been computed, and not be a sketch. A figure whose pose is in doubt has no hits."""
    sights, place = _polar_sights(prepared), prepared.start[:, :2] @ [1j, 1]
    count = int(sights.figure.max(initial=-1)) + 1
    towards = np.angle((place[sights.target] - place[sights.station]) * np.conj(sights.offset))
    known = np.isfinite(towards)
    turn = np.exp(1j * median_angles(sights.figure[known], towards[known], np.ones(known.sum()), count))[sights.figure]
    origin, figure = place[sights.station], sights.figure.copy()

    mentions = np.bincount(sights.target, minlength=len(place))
    mentions += np.bincount(sights.station[np.unique(figure, return_index=True)[1]], minlength=len(place))
    is_tie = ((mentions > 1) | prepared.network.points.is_control()[:, PLANE]) & np.isfinite(place)
    astray = np.abs(origin + turn * sights.offset - place[sights.target]) > sights.slack
    rows = np.flatnonzero(np.isin(figure, np.unique(figure[astray])[:MOST_FIGURES]))
    for own in group_rows(rows, figure[rows]):
        progress.check()
        origin[own] = np.nan
        for part, pose in _poses(sights.take(own), place, is_tie):
            origin[own[part]], turn[own[part]], figure[own[part]] = pose.station, pose.turn, count
            count += 1

    heights = prepared.start[sights.target, HEIGHT] - sights.rise
    known = np.isfinite(heights)
    level = medians(figure[known], heights[known], np.ones(known.sum()), count)[figure]
    hit = origin + turn * sights.offset
    targets = Hits(sights.target, hit, level + sights.rise, sights.slack, origin, figure, sights.reading)
    nowhere, no_reading = np.full(len(figure), np.nan, complex), np.full(len(figure), -1)
    stations = Hits(sights.station, origin, level, np.full(len(figure), SLACK), nowhere, figure, no_reading)
    hits = targets.plus(stations.take(np.unique(figure, return_index=True)[1]), _positions(prepared))
    return hits.take(np.isfinite(hits.place))


def _polar_sights(prepared: PreparedNetwork) -> _Polar:
    """Sights that were set aside count too: one to its own station is the very sign of a wrong name."""
    observations = prepared.network.observations
    rows = np.flatnonzero((prepared.status <= RowStatus.SET_ASIDE.value) & observations.from_field())
    rows = rows[np.argsort(observations.identity[rows], kind="stable")]
    sight = number_sights(observations, rows)

    def row_of(name: str) -> IntArray:
        found, own = np.full(sight.max(initial=-1) + 1, -1), observations.kind[rows] == code_of(name)
        found[sight[own]] = rows[own]
        return found

    value = np.append(observations.value, np.nan)
    first, zenith, slope = row_of("direction"), np.abs(wrap(value[row_of("zenith")])), value[row_of("slope_distance")]
    level = np.where(np.isfinite(slope * zenith), slope * np.sin(zenith), value[row_of("distance")])
    lift = (observations.ht - observations.hi)[row_of("zenith")]
    with np.errstate(all="ignore"):
        rise = level / np.tan(zenith) - lift
    polar = (first >= 0) & (level > 0)
    first = first[polar]
    figure = number_in_order(observations.setup[first], observations.origin[first], observations.set[first])[0]
    offset = level[polar] * np.exp(1j * value[first])
    return _Polar(
        observations.station[first],
        observations.target[first],
        offset,
        rise[polar],
        observations.identity[first],
        figure,
    )


def _positions(prepared: PreparedNetwork) -> Hits:
    observations = prepared.network.observations
    measured = prepared.used & observations.from_field()
    east, north = (
        np.flatnonzero(measured & (observations.kind == code_of("position", axis))) for axis in ("east", "north")
    )
    if len(east) != len(north) or (observations.target[east] != observations.target[north]).any():
        east = north = east[:0]
    place, nothing = observations.value[north] + 1j * observations.value[east], np.full(len(east), np.nan)
    slack = np.maximum(FURTHEST / 2, 5 * prepared.sigma[east])  # a poor fix is no other point
    figure = np.full(len(east), NO_FIGURE)
    return Hits(observations.target[east], place, nothing, slack, nothing * 1j, figure, observations.identity[east])


def _poses(sights: _Polar, place: Any, is_tie: BoolArray) -> Iterator[tuple[slice, _Pose]]:
    """Yield the pose of a figure. It has two if the instrument was moved on under the old station's name."""
    points, offset = np.append(sights.target, sights.station[0]), np.append(sights.offset, 0)
    slack, voters = np.append(sights.slack, SLACK), is_tie[points]
    best = _best_pose(offset, place[points], slack, voters)
    if best is None:
        return
    other = _best_pose(offset, place[points], slack, voters & ~best.agrees)
    if other and other.agrees.sum() >= FIRM and abs(other.station - best.station) > FURTHEST:
        early, late = sorted((best, other), key=lambda pose: pose.agrees.argmax())
        split = int(late.agrees.argmax())
        if not early.agrees[split:-1].any():
            yield from ((slice(split), early), (slice(split, None), late))
            return
    rival = _best_pose(offset, place[points], slack, voters, unlike=best)
    if rival is None or rival.agrees.sum() < best.agrees.sum():
        yield slice(None), best


def _best_pose(
    offset: Any, place: Any, slack: FloatArray, voters: BoolArray, unlike: _Pose | None = None
) -> _Pose | None:
    """Try the pose that each pair of points gives, and fit the one with the most support to those that agree."""
    tried = np.flatnonzero(voters)
    tried = tried[np.unique(np.linspace(0, len(tried) - 1, min(len(tried), MOST_VOTERS)).astype(np.int64))]
    one, other = (tried[side] for side in np.triu_indices(len(tried), 1))
    base, image = offset[other] - offset[one], place[other] - place[one]
    usable = (np.abs(np.abs(base) - np.abs(image)) < slack[one] + slack[other]) & (np.abs(base) > 5 * SLACK)
    if unlike:
        usable &= ~(unlike.agrees[one] & unlike.agrees[other])
    if not usable.any():
        return None
    one, other, turn = one[usable], other[usable], np.exp(1j * np.angle(image[usable] * np.conj(base[usable])))
    station = (place[one] + place[other] - turn * (offset[one] + offset[other])) / 2
    miss = np.where(voters, np.abs(station[:, None] + turn[:, None] * offset - place) / slack, np.inf)
    agrees = miss[np.argmin(np.minimum(miss, 1.0).sum(axis=1))] < 1
    if agrees.sum() < 2:
        return None
    own, given = offset[agrees], place[agrees]
    rotation = np.exp(1j * np.angle(np.vdot(own - own.mean(), given - given.mean())))
    return _Pose(given.mean() - rotation * own.mean(), rotation, agrees)
