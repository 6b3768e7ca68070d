"""Screens the readings of one set and takes their means."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean, median
from typing import Callable, NamedTuple

from ...model.units import FULL_CIRCLE, GON, MGON
from .readings import Reading, ReadSet, set_levers, turned, weighted_mean
from .rounds import by_round, level_exactly, level_robustly, middle, number_rounds
from .selection import DIRECTION, ZENITH

LIMIT = 6.0  # standard deviations of one reading, by which two may differ
ENOUGH_PAIRS = 3  # to tell the instrument's error from a wrong reading
UNKNOWN_ERROR = 10 * MGON  # allowed for where the pairs are fewer
LARGEST_ERROR = 0.25 * GON  # beyond this, faces do not differ by an error of the instrument
ENOUGH_DIFFERENCES = 8  # to let the scatter of the set widen the limit
MOST_WIDENING = 4.0
AS_PRECISE = 2.0  # readings whose standard deviations differ by less may stand for each other
BALANCED = 1e-9  # rounding in the difference of the weights of two faces


class FacePair(NamedTuple):
    left: Reading
    right: Reading

    @property
    def error(self) -> float:
        """Return the collimation or index error that it shows."""
        return turned(self.left.value - self.right.value) / (self.left.lever - self.right.lever)

    @property
    def sigma(self) -> float:
        return math.hypot(self.left.sigma, self.right.sigma)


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
    sigma: float = math.nan  # from those that the input gives; NaN leaves it to the noise model
    scatter: float = math.nan  # standard deviation of one reading of average weight
    scatter_gain: float = 1.0  # that of the mean over that of such a reading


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
    pairs = {kind: _face_pairs(read, kind) for kind in (DIRECTION, ZENITH)}
    index = _instrument_error(pairs[ZENITH])
    set_levers(read, index if math.isfinite(index) else 0.0)
    errors = {DIRECTION: _instrument_error(pairs[DIRECTION]), ZENITH: index}
    _level(read, errors)
    level_exactly(read.of_kind(DIRECTION))
    means = [_mean(series, pairs.get(series[0].kind, [])) for series in read.series]
    for kind, error in errors.items():
        _count_unknowns([mean for mean in means if mean.series[0].kind == kind], kind, math.isfinite(error))
    rounds = len({reading.round for reading in read.readings})
    return SetMeans(means, disputes, errors[DIRECTION], errors[ZENITH], rounds)


def apart(first: Reading, second: Reading) -> float:
    difference = first.level - second.level
    return turned(difference) if first.kind == DIRECTION else difference


def _face_pairs(read: ReadSet, kind: int) -> list[FacePair]:
    pairs: list[FacePair] = []
    for series in read.series:
        if series[0].kind == kind:
            for own in by_round([reading for reading in series if not reading.rejected]):
                left, right = ([it for it in own if it.face == face] for face in (1, 2))
                pairs += map(FacePair, left, right)
    return pairs


def _instrument_error(pairs: list[FacePair]) -> float:
    """Return the collimation or index error that the pairs show together."""
    return weighted_mean([pair.error for pair in pairs], [pair.sigma for pair in pairs]) if pairs else math.nan


def _level(read: ReadSet, errors: dict[int, float]) -> None:
    known = {kind: error for kind, error in errors.items() if math.isfinite(error)}
    for reading in read.readings:
        reading.level = reading.value - known.get(reading.kind, 0.0) * reading.lever
    level_robustly(read.of_kind(DIRECTION), known.get(DIRECTION, 0.0))


def _screen(read: ReadSet) -> list[Dispute]:
    errors = {}
    for kind in (DIRECTION, ZENITH):
        shown = [pair.error for pair in _face_pairs(read, kind) if abs(pair.error) < LARGEST_ERROR]
        if len(shown) >= ENOUGH_PAIRS:
            errors[kind] = median(shown)
    _level(read, errors)
    differences: dict[int, list[float]] = defaultdict(list)
    for series in read.series:
        differences[series[0].kind] += [abs(apart(a, b)) / _expected(a, b) for a, b in zip(series, series[1:])]
    # The median difference of two readings is about their standard deviation.
    widening = {
        kind: min(max(median(own), 1.0), MOST_WIDENING) if len(own) >= ENOUGH_DIFFERENCES else 1.0
        for kind, own in differences.items()
    }

    def agree(first: Reading, second: Reading) -> bool:
        allowance = 0.0 if first.kind in errors else UNKNOWN_ERROR * abs(first.lever - second.lever)
        return abs(apart(first, second)) <= LIMIT * widening[first.kind] * _expected(first, second) + allowance

    disputes = []
    for series in read.series:
        if len(series) > 1:
            centre = _central(series)
            # A rough reading would agree with precise ones that contradict each other.
            near = [reading for reading in series if agree(reading, centre)]
            finest = min(reading.expected for reading in near)
            if centre.expected > AS_PRECISE * finest:
                centre = _central([reading for reading in near if reading.expected <= AS_PRECISE * finest])
            right = [reading for reading in series if agree(reading, centre)]
            if len(right) < len(series):
                wrong = [it for it in series if it not in right] if 2 * len(right) > len(series) else series
                disputes.append(Dispute(series, wrong, max(abs(apart(reading, centre)) for reading in series)))
    _settle(read, disputes, agree)
    return disputes


def _expected(first: Reading, second: Reading) -> float:
    """Return the standard deviation of the difference of two readings, over √2."""
    return math.hypot(first.expected, second.expected) / math.sqrt(2)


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


def _mean(series: list[Reading], pairs: list[FacePair]) -> TargetMean:
    """Weigh each reading by 1 / σ², but a face by its readings' mean weight, however often it was read.

    So equally good faces weigh the same, and the instrument's errors cancel.
    """
    kept = [reading for reading in series if not reading.rejected]
    if not kept:
        return TargetMean(series, {})
    counts = Counter(reading.face if reading.lever else 0 for reading in kept)
    shares = {it: it.sigma**-2 / counts[it.face if it.lever else 0] for it in kept}
    total = math.fsum(shares.values())
    weights = {reading: share / total for reading, share in shares.items()}
    offsets = {reading: apart(reading, kept[0]) for reading in kept}
    offset = math.fsum(weights[reading] * offsets[reading] for reading in kept)
    mean = TargetMean(series, weights, kept[0].level + offset)
    if kept[0].kind == DIRECTION:
        mean.value %= FULL_CIRCLE
    if any(reading.has_sigma for reading in kept):
        mean.sigma = _propagate(weights, pairs if len(counts) > 1 else [])
    if len(kept) > 1:
        typical = fmean(reading.sigma**-2 for reading in kept) ** -0.5
        squares = math.fsum(((offsets[it] - offset) * typical / it.sigma) ** 2 for it in kept)
        mean.scatter = math.sqrt(squares / (len(kept) - 1))
        mean.scatter_gain = math.hypot(*(weight * it.sigma / typical for it, weight in weights.items()))
    return mean


def _propagate(weights: dict[Reading, float], pairs: list[FacePair]) -> float:
    """Return the σ of Σ wᵢ (lᵢ − kᵢ·c), where k are the levers and c is the instrument's error as the pairs give it.

    Faces of equal weight cancel c. Otherwise its uncertainty enters, through the readings that it comes from.
    """
    coefficients = defaultdict(float, weights)
    lever = math.fsum(weight * reading.lever for reading, weight in weights.items())
    if abs(math.fsum(weight * math.copysign(1, it.lever) for it, weight in weights.items())) > BALANCED:
        total = math.fsum(pair.sigma**-2 for pair in pairs)
        for pair in pairs:
            share = lever * pair.sigma**-2 / total / (pair.left.lever - pair.right.lever)
            coefficients[pair.left] -= share
            coefficients[pair.right] += share
    return math.hypot(*(coefficient * reading.sigma for reading, coefficient in coefficients.items()))


def _count_unknowns(means: list[TargetMean], kind: int, with_error: bool) -> None:
    """The zeros of the rounds and the instrument's error were fitted too, which makes the scatter look smaller."""
    surplus = sum(len(mean.weights) - 1 for mean in means if mean.weights)
    rounds = {reading.round for mean in means for reading in mean.weights}
    redundancy = surplus - with_error - (len(rounds) - 1 if kind == DIRECTION else 0)
    for mean in means:
        mean.scatter *= math.sqrt(surplus / redundancy) if redundancy > 0 and surplus else math.nan
