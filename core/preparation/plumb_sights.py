"""Sights straight up or down. They have no bearing, and their zenith angle or level length has no derivative.

Each says that its ends have the same east and north, so two derived rows say that in its place.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, capped
from ..model.network import HEIGHT, Network
from ..model.projection import Frame
from ..model.rows import Observations, Provenance
from ..model.settings import Settings
from ..model.units import GON, MM
from ..observations import noise
from ..observations.catalogue import about_row, code_of

ZENITH, SLOPE, LEVEL = code_of("zenith"), code_of("slope_distance"), code_of("distance")
RISES = (code_of("height_difference"), code_of("vector", "dh"))
BEARINGS = (code_of("direction"), code_of("angle"), code_of("azimuth"))
COMPONENTS = (code_of("vector", "de"), code_of("vector", "dn"))
NEARLY_VERTICAL = np.sin(1 * GON)  # only such zenith angles are looked at more closely
SIGMAS = 3.0  # an offset from the plumb line within so many of its standard deviations has no bearing to speak of
LEAST_OFFSET = 0.2 * MM  # nor has one below this, however precise
FAR_FROM_PLUMB = 0.1  # offset over length, by the control, from which a zero is a slip and not a plumb sight


@dataclass(frozen=True)
class PlumbSights:
    sources: IntArray  # the zenith angles and zero lengths that say so
    sigma: FloatArray  # of each one's offset, in east and in north
    on_line: BoolArray  # all rows that sight along one of these lines


def find_plumb_sights(network: Network, settings: Settings, among: BoolArray) -> PlumbSights:
    """A zero may also stand for “not measured”. So a plumb sight needs a length, and nothing may contradict it."""
    observations = network.observations
    kind, value = observations.kind, observations.value
    zeniths = np.flatnonzero(among & (kind == ZENITH))
    with np.errstate(invalid="ignore"):
        vertical = np.abs(np.sin(value[zeniths])) < NEARLY_VERTICAL
    rows = np.append(zeniths[vertical], np.flatnonzero(among & (kind == LEVEL) & (value == 0)))
    if not len(rows):
        return PlumbSights(rows, np.zeros(0), np.zeros(len(kind), bool))

    line = _lines(observations.station, observations.target)

    def largest_along(others: BoolArray, values: FloatArray) -> FloatArray:
        lines, place = np.unique(line[rows], return_inverse=True)
        others = others & np.isin(line, lines)
        largest = np.zeros(len(lines))
        np.fmax.at(largest, np.searchsorted(lines, line[others]), values[others])
        return largest[place]

    length = largest_along(among & np.isin(kind, (SLOPE, *RISES)), np.abs(value))
    is_zenith = kind[rows] == ZENITH
    sigma = _offset_sigmas(observations.take(rows), length, settings)
    limit = np.maximum(SIGMAS * sigma, LEAST_OFFSET)
    offset = np.where(is_zenith, length * np.abs(np.sin(value[rows])), 0.0)
    plumb = (length > 0) & (offset <= limit) & ~(_apart(network, rows) > FAR_FROM_PLUMB * length)
    plumb &= largest_along(among & (kind == LEVEL), value) <= limit
    plumb &= is_zenith | (length * largest_along(among & (kind == ZENITH), np.abs(np.sin(value))) <= limit)
    # Noise can put one of several readings beyond the limit.
    plumb |= is_zenith & (offset <= SIGMAS * limit) & np.isin(line[rows], line[rows[plumb]])
    # A level length beside a zenith angle was computed from it.
    plumb &= is_zenith | ~np.isin(line[rows], line[rows[plumb & is_zenith]])

    order = np.argsort(rows[plumb])
    lines = line[rows[plumb]]
    on_line = _sight_along(observations, lines)
    # The offset that was read is real, but may point anywhere.
    return PlumbSights(rows[plumb][order], np.sqrt(sigma**2 + offset**2 / 2)[plumb][order], on_line)


def _lines(one: IntArray, other: IntArray) -> IntArray:
    return np.minimum(one, other).astype(np.int64) << 32 | np.maximum(one, other)


def _sight_along(observations: Observations, lines: IntArray) -> BoolArray:
    fore, back = (_lines(observations.station, end) for end in (observations.target, observations.backsight))
    return np.isin(fore, lines) | np.isin(back, lines)


def _offset_sigmas(rows: Observations, length: FloatArray, settings: Settings) -> FloatArray:
    """A zenith angle's error moves the target by s·σ. The instrument model adds the centring, as for a direction."""
    legs = noise.Legs(length)
    modelled = np.hypot(length * noise.zenith(settings, legs), settings.instrument.centring_mm * MM)
    by_angle = np.where(np.isnan(rows.sigma), modelled, length * rows.sigma)
    return np.where(rows.kind == ZENITH, by_angle, noise.complete(rows.sigma, noise.distance, settings, legs))


def _apart(network: Network, rows: IntArray) -> FloatArray:
    """Return the level length between control points; NaN for others."""
    points, observations = network.points, network.observations
    control = np.where(points.is_control(), points.coordinates, np.nan)[:, :HEIGHT]
    return np.hypot(*(control[observations.target[rows]] - control[observations.station[rows]]).T)


def replaced_rows(observations: Observations, sights: PlumbSights) -> BoolArray:
    """Return the rows along plumb lines that cannot be adjusted as they are."""
    replaced = sights.on_line.copy()
    replaced[replaced] = np.isin(observations.kind[replaced], (LEVEL, *BEARINGS))
    replaced[sights.sources] = True
    return replaced


def add_plumb_rows(network: Network, sights: PlumbSights, frame: Frame) -> Network:
    """Append the derived rows. Those of a sight that a review has switched off stay, disabled, as their source does."""
    if not len(sights.sources):
        return network
    observations, count = network.observations, len(sights.sources)
    derived = replace(
        observations.take(np.repeat(sights.sources, 2)),
        kind=np.tile(np.array(COMPONENTS, np.int8), count),
        booked_kind=np.tile(np.array(COMPONENTS[::-1] if frame.swapped else COMPONENTS, np.int8), count),
        value=np.zeros(2 * count),
        sigma=np.repeat(sights.sigma, 2),
        provenance=np.full(2 * count, Provenance.DERIVED, np.int8),
    )
    findings = capped(sights.sources[observations.enabled[sights.sources]], lambda row: _finding(network, row))
    return replace(
        network, observations=Observations.join([observations, derived]), findings=(*network.findings, *findings)
    )


def are_plumb_rows(observations: Observations) -> BoolArray:
    """Return the rows that were derived from plumb sights."""
    return observations.are(Provenance.DERIVED) & np.isin(observations.kind, COMPONENTS)


def bearings_on_plumb_lines(observations: Observations) -> BoolArray:
    """Return the directions, angles and azimuths that mean nothing."""
    derived = are_plumb_rows(observations)
    lines = _lines(observations.station[derived], observations.target[derived])
    return np.isin(observations.kind, BEARINGS) & _sight_along(observations, lines)


def _finding(network: Network, row: int) -> Finding:
    observations = network.observations
    station, target = network.points.names(observations.ends(row))
    message = Message(
        "The sight {station} → {target} is plumb, so both points have the same east and north. Two derived rows of "
        "the type “vector” say so, in place of its zenith angle, direction and horizontal distance.",
        station=station,
        target=target,
    )
    # Who sights straight up has no reason to book a direction.
    aimed = (observations.kind == BEARINGS[0]) & (observations.value != 0)
    aimed &= (observations.station == observations.station[row]) & (observations.target == observations.target[row])
    if observations.value[row] == 0 and aimed.any():
        message = Message("{plumb} If its zero stands for “not measured”, leave the value empty.", plumb=message)
        return about_row(network, row, Code.PLUMB_SIGHT, WARNING, message)
    return about_row(network, row, Code.PLUMB_SIGHT, INFO, message)
