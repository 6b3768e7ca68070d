"""The readings of one set, each with its face and its value as it would read in face I."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from ...model.arrays import IntArray
from ...model.network import Network
from ...model.rows import Surface
from ...model.settings import Settings
from ...model.units import FULL_CIRCLE, MGON, MM
from ...observations.catalogue import KINDS
from ...observations.noise import Legs, complete
from .selection import DIRECTION, DISTANCES, OPPOSITE, RISE, ZENITH, stated_faces

USUAL_SIGHT = 100.0  # m, where no distance was measured
POINTING = 0.5 * MM  # on the target, beside the instrument's own precision
LEAST_LEVELLING_SIGMA = 0.2 * MM
SMALLEST_SIGMA = 1e-12  # keeps a weight finite where the instrument model gives zero
STEEPEST = 0.05  # sine of the zenith angle, beyond which the effect of collimation is not followed


@dataclass(eq=False)
class Reading:
    row: int
    line: int
    pointing: int  # the same for the values of one sight
    kind: int
    target: int
    value: float
    face: int  # 1 or 2; 0 for a length that was read without an angle
    lever: float = 0.0  # how much of the instrument's error is in the value
    expected: float = 0.0  # by how much it may be off: its standard deviation, with a floor
    sigma: float = 1.0  # that weighs it. All are equal unless the input gives some for this kind in this set
    has_sigma: bool = False  # whether the input gives one
    round: int = 0
    level: float = 0.0  # the value less the zero of its round and the instrument's error
    rejected: bool = False


@dataclass
class ReadSet:
    readings: list[Reading]
    series: list[list[Reading]] = field(default_factory=list)  # the readings of one quantity each
    faces_assumed: bool = False
    doubtful: set[int] = field(default_factory=set)  # targets whose direction may be half a turn off

    def of_kind(self, kind: int) -> list[Reading]:
        return [reading for reading in self.readings if reading.kind == kind]


def weighted_mean(values: Sequence[float], sigmas: Sequence[float]) -> float:
    weights = [sigma**-2 for sigma in sigmas]
    return math.fsum(weight * value for weight, value in zip(weights, values)) / math.fsum(weights)


def turned(angle: float) -> float:
    """Return the equal angle nearest to zero."""
    return math.remainder(angle, FULL_CIRCLE)


def read_set(network: Network, rows: IntArray, settings: Settings) -> ReadSet:
    observations, faces = network.observations, stated_faces(network, rows)
    names = ("origin", "line", "kind", "target", "value", "hi", "ht", "group", "surface")
    read = ReadSet([])
    series: dict[tuple[float, ...], list[Reading]] = defaultdict(list)
    columns = zip(rows.tolist(), faces, *(getattr(observations, name)[rows].tolist() for name in names))
    pointing, place = 0, (-1, -1, -1)
    kinds: set[int] = set()
    for row, face, origin, line, kind, target, value, hi, ht, group, surface in columns:
        # A line holds one sight, except in XML without line breaks.
        if place != (origin, line, target) or kind in kinds:
            pointing, place, kinds = pointing + 1, (origin, line, target), set()
        kinds.add(kind)
        read.readings.append(Reading(row, line, pointing, kind, target, value, face))
        quantity = (kind, target, surface == Surface.GRID)
        series[quantity if kind == DIRECTION else (*quantity, hi, ht, group)].append(read.readings[-1])
    read.series = list(series.values())
    joined = _join_single_values(read)

    zeniths = {reading.pointing: reading.value for reading in read.of_kind(ZENITH)}
    for reading in read.readings:
        if reading.pointing in zeniths:
            reading.face = 2 if math.pi < zeniths[reading.pointing] < FULL_CIRCLE else 1
    directions = [own for own in read.series if own[0].kind == DIRECTION]
    read.doubtful = {own[0].target for own in directions if all(it.face == 2 and it in joined for it in own)}
    untold = [own for own in directions if not any(reading.face for reading in own)]
    read.faces_assumed = _tell_faces(directions)
    if any(reading.face == 2 for own in untold for reading in own):
        # Only a target read in the first pass, and again in the other face, is surely read in face I first.
        turning = min((it.row for it in read.of_kind(DIRECTION) if it.face == 2), default=math.inf)
        read.doubtful |= {own[0].target for own in untold if own[0].row > turning or len(own) == 1}
    for reading in read.readings:
        sign = -1.0 if reading.face == 2 else 1.0
        if reading.kind == ZENITH:
            reading.value, reading.lever = FULL_CIRCLE - reading.value if sign < 0 else reading.value, sign
        elif reading.kind == DIRECTION:
            reading.value -= math.pi if sign < 0 else 0.0
    set_levers(read, index=0.0)
    _expect(read, observations.length[rows], observations.sigma[rows], settings)
    return read


def _join_single_values(read: ReadSet) -> set[Reading]:
    """With one value to a row, a target's n-th direction, zenith angle and distance are one sight. Return these."""
    values = Counter(reading.pointing for reading in read.readings)
    singles = [reading for reading in read.readings if values[reading.pointing] == 1]
    seen: Counter[tuple[int, int]] = Counter()
    sights: dict[tuple[int, int], int] = {}
    for reading in singles:
        seen[reading.target, reading.kind] += 1
        reading.pointing = sights.setdefault((reading.target, seen[reading.target, reading.kind]), reading.pointing)
    return set(singles)


def set_levers(read: ReadSet, index: float) -> None:
    """The collimation error grows in a direction as the sight gets steeper."""
    zeniths = {reading.pointing: reading.value - index * reading.lever for reading in read.of_kind(ZENITH)}
    for reading in read.of_kind(DIRECTION):
        sine = abs(math.sin(zeniths.get(reading.pointing, math.pi / 2)))
        reading.lever = (-1.0 if reading.face == 2 else 1.0) / max(sine, STEEPEST)


def _tell_faces(series: list[list[Reading]]) -> bool:
    """Give each direction without a zenith angle its face. Return whether that needed an assumption."""
    flips = any(abs(turned(b.value - a.value - math.pi)) < OPPOSITE for own in series for a, b in zip(own, own[1:]))
    assumed = False
    for own in series:
        for index, reading in enumerate(own):
            if reading.face:
                continue
            if not index:
                reading.face, assumed = 1, assumed or flips
                continue
            before = own[index - 1]
            step = abs(turned(reading.value - before.value))
            if step < OPPOSITE:
                reading.face = before.face
            elif step > math.pi - OPPOSITE or (flips and index % 2):
                reading.face = 3 - before.face
            else:  # the circle was shifted, so a round begins
                reading.face = own[0].face
    return assumed


def _expect(read: ReadSet, levelled: IntArray, given: IntArray, settings: Settings) -> None:
    lengths = defaultdict(list)
    for reading in read.readings:
        if reading.kind in DISTANCES and reading.value > 0:
            lengths[reading.target].append(reading.value)
    reach = {target: median(own) for target, own in lengths.items()}
    sight = np.array([reach.get(reading.target, USUAL_SIGHT) for reading in read.readings])
    kinds = np.array([reading.kind for reading in read.readings], np.int64)
    modelled, weighing = np.zeros(len(kinds)), np.ones(len(kinds))
    for kind in set(kinds.tolist()):
        own = kinds == kind
        modelled[own] = complete(np.nan, KINDS[kind].noise, settings, Legs(sight[own], levelled=levelled[own]))
        if np.isfinite(given[own]).any():
            weighing[own] = np.maximum(np.where(np.isnan(given), modelled, given)[own], SMALLEST_SIGMA)
    floor = np.where(kinds == RISE, LEAST_LEVELLING_SIGMA, POINTING)
    floor = np.where(np.isin(kinds, (DIRECTION, ZENITH)), np.hypot(POINTING / sight, 0.3 * MGON), floor)
    expected = np.hypot(np.fmax(modelled, given), floor)
    for reading, *sigmas in zip(read.readings, expected.tolist(), weighing.tolist(), np.isfinite(given).tolist()):
        reading.expected, reading.sigma, reading.has_sigma = sigmas
    # The model of a direction needs the length of its sight. Without one, its other readings give the best σ.
    for series in read.series:
        stated = [reading.sigma for reading in series if reading.has_sigma]
        if stated and series[0].kind == DIRECTION and series[0].target not in reach:
            for reading in series:
                reading.sigma = reading.sigma if reading.has_sigma else max(stated)
