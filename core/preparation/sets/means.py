"""Screens the readings of one set and takes their means."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean, median
from typing import Callable

from ...model.units import FULL_CIRCLE, GON, MGON
from .readings import Reading, ReadSet, set_levers, turned
from .rounds import by_round, level_exactly, level_robustly, middle, number_rounds
from .selection import DIRECTION, ZENITH

LIMIT = 6.0  # standard deviations of one reading, by which two may differ
ENOUGH_PAIRS = 3  # to tell the instrument's error from a wrong reading
UNKNOWN_ERROR = 10 * MGON  # allowed for where the pairs are fewer
LARGEST_ERROR = 0.25 * GON  # beyond this, faces do not differ by an error of the instrument
ENOUGH_DIFFERENCES = 8  # to let the scatter of the set widen the limit
MOST_WIDENING = 4.0


@dataclass
class Dispute:
    """Readings of one quantity that disagree. If no majority tells which is right, all are `wrong`."""

    series: list[Reading]
    wrong: list[Reading]
    difference: float
    mistaken_for: int | None = None  # the target that the wrong reading fits

    @property
    def decided(self) -> bool:
        return len(self.wrong) < len(self.series)


@dataclass
class TargetMean:
    series: list[Reading]
    weights: dict[Reading, float]  # of the readings that went in; they add up to one
    value: float = math.nan
    scatter: float = math.nan  # standard deviation of one reading


@dataclass
class SetMeans:
    means: list[TargetMean]
    disputes: list[Dispute]
    collimation: float
    index: float
    rounds: int


def reduce_set(read: ReadSet) -> SetMeans:
    number_rounds(read.of_kind(DIRECTION))
    disputes = _screen(read)
    index = _instrument_error(read, ZENITH)
    set_levers(read, index if math.isfinite(index) else 0.0)
    errors = {DIRECTION: _instrument_error(read, DIRECTION), ZENITH: index}
    _level(read, errors)
    level_exactly(read.of_kind(DIRECTION))
    means = [_mean(series) for series in read.series]
    for kind, error in errors.items():
        _count_unknowns([mean for mean in means if mean.series[0].kind == kind], kind, math.isfinite(error))
    rounds = len({reading.round for reading in read.readings})
    return SetMeans(means, disputes, errors[DIRECTION], errors[ZENITH], rounds)


def apart(first: Reading, second: Reading) -> float:
    difference = first.level - second.level
    return turned(difference) if first.kind == DIRECTION else difference


def _face_errors(read: ReadSet, kind: int) -> list[float]:
    """Return the collimation or index error that each pair of faces shows."""
    errors = []
    for series in read.series:
        if series[0].kind == kind:
            for own in by_round([reading for reading in series if not reading.rejected]):
                left, right = ([it for it in own if it.face == face] for face in (1, 2))
                errors += [turned(a.value - b.value) / (a.lever - b.lever) for a, b in zip(left, right)]
    return errors


def _instrument_error(read: ReadSet, kind: int) -> float:
    errors = _face_errors(read, kind)
    return fmean(errors) if errors else math.nan


def _level(read: ReadSet, errors: dict[int, float]) -> None:
    known = {kind: error for kind, error in errors.items() if math.isfinite(error)}
    for reading in read.readings:
        reading.level = reading.value - known.get(reading.kind, 0.0) * reading.lever
    level_robustly(read.of_kind(DIRECTION), known.get(DIRECTION, 0.0))


def _screen(read: ReadSet) -> list[Dispute]:
    errors = {}
    for kind in (DIRECTION, ZENITH):
        shown = [error for error in _face_errors(read, kind) if abs(error) < LARGEST_ERROR]
        if len(shown) >= ENOUGH_PAIRS:
            errors[kind] = median(shown)
    _level(read, errors)
    differences: dict[int, list[float]] = defaultdict(list)
    for series in read.series:
        differences[series[0].kind] += [abs(apart(a, b)) / a.expected for a, b in zip(series, series[1:])]
    # The median difference of two readings is about their standard deviation.
    widening = {
        kind: min(max(median(own), 1.0), MOST_WIDENING) if len(own) >= ENOUGH_DIFFERENCES else 1.0
        for kind, own in differences.items()
    }

    def agree(first: Reading, second: Reading) -> bool:
        allowance = 0.0 if first.kind in errors else UNKNOWN_ERROR * abs(first.lever - second.lever)
        return abs(apart(first, second)) <= LIMIT * widening[first.kind] * first.expected + allowance

    disputes = []
    for series in read.series:
        if len(series) > 1:
            centre = _central(series)
            right = [reading for reading in series if agree(reading, centre)]
            if len(right) < len(series):
                wrong = [it for it in series if it not in right] if 2 * len(right) > len(series) else series
                disputes.append(Dispute(series, wrong, max(abs(apart(reading, centre)) for reading in series)))
    _settle(read, disputes, agree)
    return disputes


def _central(series: list[Reading]) -> Reading:
    levels = [reading.level for reading in series]
    centre = middle(levels) if series[0].kind == DIRECTION else median(levels)
    return min(series, key=lambda it: abs(turned(it.level - centre) if it.kind == DIRECTION else it.level - centre))


def _settle(read: ReadSet, disputes: list[Dispute], agree: Callable[[Reading, Reading], bool]) -> None:
    """Reject what is wrong. A sight that went astray takes all its values with it."""
    sights = defaultdict(list)
    for reading in read.readings:
        sights[reading.pointing].append(reading)
    doubted = Counter(reading.pointing for dispute in disputes for reading in dispute.wrong)
    strays: dict[int, int] = {}
    for dispute in disputes:
        if dispute.series[0].kind == DIRECTION:
            for reading in dispute.wrong:
                for other in read.of_kind(DIRECTION):
                    if other.target != reading.target and other.pointing not in doubted and agree(reading, other):
                        theirs = {it.kind: it for it in sights[other.pointing]}
                        own = [it for it in sights[reading.pointing] if it.kind in theirs and it.kind != ZENITH]
                        if all(agree(it, theirs[it.kind]) for it in own):
                            strays[reading.pointing] = other.target
    for dispute in disputes:
        astray = [reading for reading in dispute.wrong if reading.pointing in strays]
        rest = [reading for reading in dispute.series if reading not in astray]
        if astray and rest and all(agree(reading, rest[0]) for reading in rest):
            dispute.wrong, dispute.mistaken_for = astray, strays[astray[0].pointing]
        for reading in dispute.wrong:
            whole = reading.kind == DIRECTION or doubted[reading.pointing] > 1
            for spoilt in sights[reading.pointing] if whole else [reading]:
                spoilt.rejected = True


def _mean(series: list[Reading]) -> TargetMean:
    """Both faces weigh the same, however often each was read, so that the instrument's errors cancel."""
    kept = [reading for reading in series if not reading.rejected]
    if not kept:
        return TargetMean(series, {})
    counts = Counter(reading.face if reading.lever else 0 for reading in kept)
    weights = {it: 1 / (len(counts) * counts[it.face if it.lever else 0]) for it in kept}
    offsets = [apart(reading, kept[0]) for reading in kept]
    offset = math.fsum(weights[reading] * own for reading, own in zip(kept, offsets))
    mean = TargetMean(series, weights, kept[0].level + offset)
    if kept[0].kind == DIRECTION:
        mean.value %= FULL_CIRCLE
    if len(kept) > 1:
        mean.scatter = math.sqrt(math.fsum((own - offset) ** 2 for own in offsets) / (len(kept) - 1))
    return mean


def _count_unknowns(means: list[TargetMean], kind: int, with_error: bool) -> None:
    """The zeros of the rounds and the instrument's error were fitted too, which makes the scatter look smaller."""
    surplus = sum(len(mean.weights) - 1 for mean in means if mean.weights)
    rounds = {reading.round for mean in means for reading in mean.weights}
    redundancy = surplus - with_error - (len(rounds) - 1 if kind == DIRECTION else 0)
    for mean in means:
        mean.scatter *= math.sqrt(surplus / redundancy) if redundancy > 0 and surplus else math.nan
