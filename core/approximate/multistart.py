"""Finds all solutions of small pieces: from random starts, and then from variations of the best that were found."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.network import HEIGHT, PART_OF_AXIS
from ..model.progress import Progress
from .effort import Effort
from .groups import Columns, least, ranks
from .heights import LOCAL_HEIGHT
from .piece_equations import PieceEquations

TRIES_FOR_ONE_POINT = 16
TRIES = 48  # in each round
FEWEST_TRIES = 10
CELLS_PER_ROUND = 40_000  # of the design matrices of one piece: a large one gets fewer tries
ROUNDS = 6
ENOUGH_HITS = 6  # random starts that must reach a solution before another one is unlikely to have been missed
HITS_AMONG_SEVERAL = 20  # where several solutions share them
FEWEST_HITS = 2  # below which the solution counts as a guess
PARENTS = 4  # the best tries, from which a round goes on
SUSPECTS = 3  # rows that are left out in turn
STEPS, STEPS_FOR_ONE_POINT = 40, 20
CELLS_PER_STEP = 30_000  # of design matrices, that take as long as one step of `Effort`

# A cost is the sum of the squared misfits, each in units of its slack.
FITTING = 25.0  # leaves room for a scale error and for the errors of computed neighbours
CLEARLY_WORSE = 4.0
WORSE_BY_FACTOR = 3.0  # where even the best solution misfits, the slacks are too small
ALIKE = 1e-3
DIFFERENT = 0.01  # share of the extent, to tell solutions apart before they are polished
LOOSE = 0.2  # share of the extent by which the slacks may move a point that is determined
APART = 0.3  # share of that play, from which two solutions differ
ALL_ROWS = -1


@dataclass(frozen=True)
class Tries(Columns):
    piece: IntArray
    values: FloatArray
    omitted: IntArray  # the row that is taken for a gross error, or ALL_ROWS
    independent: BoolArray  # started at random, and not from an earlier try
    cost: FloatArray


class Verdict(NamedTuple):
    """Arrays are (points, 3)."""

    best: FloatArray
    firm: BoolArray  # determined by the rows
    rival: FloatArray  # where a point lies in another solution that fits as well; else NaN
    undecided: BoolArray  # differs between such solutions
    narrowly: bool  # these do not fit exactly alike, so that a closer look may tell them apart
    fits: bool  # all rows
    fits_but_one: bool
    sure: bool  # found so often that no other solution is likely, and any gross error is singled out
    improves: bool  # clearly better than the coordinates that the search began with


class Multistart:
    def __init__(self, equations: PieceEquations, effort: Effort, progress: Progress) -> None:
        self._equations, self._effort, self._progress = equations, effort, progress
        self._generator = np.random.default_rng(0)
        self._single = equations.columns.shape[1] == 1
        affordable = max(CELLS_PER_ROUND // (equations.height * equations.held), FEWEST_TRIES)
        self._tries = TRIES_FOR_ONE_POINT if self._single else min(TRIES, affordable)

    def may_be_firm(self) -> BoolArray:
        """Tell for each piece whether its rows determine any coordinate, in a figure of no special shape."""
        piece = int_range(len(self._equations.columns))
        values = self._values(piece, self._scattered(piece))
        design = np.nan_to_num(self._equations.linearise(piece, values)[1])
        resolution = np.einsum("tur,tru->tu", np.linalg.pinv(design, 1e-9), design)
        free = self._equations.columns < self._equations.held
        return (free & (self._of_points(piece, resolution) > 1 - 1e-6)).any(axis=(1, 2))

    def verdicts(self, present: FloatArray, hints: FloatArray) -> list[Verdict]:
        """`present` is (pieces, points, 3), and `hints` is two such with likely places; NaN where unknown."""
        count, since = len(present), self._effort.steps
        piece = int_range(count)
        first = self._starts(piece, np.where(np.isnan(present), self._scattered(piece), present), independent=False)
        tries = self._descend(first.plus(self._fresh(piece, hints, self._tries)))
        for number in range(1, ROUNDS):
            fitting = np.bincount(tries.piece, (tries.cost < FITTING) & (tries.omitted == ALL_ROWS), count) > 0
            hits = self._hits(tries)
            done = np.where(self._has_several(tries), hits >= HITS_AMONG_SEVERAL, hits >= ENOUGH_HITS)
            if number == 1:  # variations find the mirror images of single points, and gross errors
                done &= fitting & self._single
            elif not self._effort.covers(since):
                break
            piece = np.flatnonzero(~done)
            if not len(piece):
                break
            size = max(self._tries // 2, FEWEST_TRIES)
            more = self._varied(tries, piece, size).plus(self._fresh(piece, hints, size))
            if not fitting[piece].all():
                more = more.plus(self._without_a_row(tries, piece[~fitting[piece]], SUSPECTS * PARENTS))
            tries = tries.plus(self._descend(more))
        before = self._cost_as_it_is(first)
        sure = (self._hits(tries) >= FEWEST_HITS) & ~self._blame_is_open(tries)
        known = ~np.isnan(present).any(axis=(1, 2))
        tries = self._descend(tries.take(self._as_good(tries)), finely=True)
        return [
            self._verdict(tries.take(tries.piece == piece), sure[piece], before[piece] if known[piece] else np.inf)
            for piece in range(count)
        ]

    def _of_points(self, piece: IntArray, values: FloatArray) -> FloatArray:
        """Turn a value for each column into (tries, points, 3), with zero for what is held."""
        padded = np.pad(values[:, : self._equations.held], ((0, 0), (0, 1)))
        return padded[int_range(len(piece))[:, None, None], self._equations.columns[piece]]

    def _values(self, piece: IntArray, places: FloatArray) -> FloatArray:
        equations = self._equations
        values = (
            self._generator.uniform(-np.pi, np.pi, (len(piece), equations.held + 1)) * equations.extent[piece, None]
        )
        values[int_range(len(piece))[:, None, None], equations.columns[piece]] = places
        values[:, -1] = 0.0
        equations.orient(piece, values)
        return values

    def _starts(self, piece: IntArray, places: FloatArray, independent: bool) -> Tries:
        size = len(piece)
        omitted = np.full(size, ALL_ROWS, np.int64)
        return Tries(piece, self._values(piece, places), omitted, np.full(size, independent), np.zeros(size))

    def _scattered(self, piece: IntArray) -> FloatArray:
        """Return random places around the held points that each piece is tied to."""
        equations, generator = self._equations, self._generator
        shape = (len(piece), equations.columns.shape[1])
        known = np.isfinite(equations.anchors)
        packed = np.take_along_axis(equations.anchors, np.argsort(~known, axis=1, kind="stable"), axis=1)
        drawn = (generator.random((*shape, 1)) * np.count_nonzero(known, axis=1)[piece, None]).astype(np.int64)
        centres = packed[piece[:, None, None], drawn, int_range(3)]
        centres = np.where(np.isnan(centres), [0.0, 0.0, LOCAL_HEIGHT], centres)
        spread = equations.reach[piece] * np.exp(generator.uniform(-1.2, 0.5, len(piece)))
        return centres + spread[:, None, None] * generator.normal(size=(*shape, 3)) * [1, 1, 0.5]

    def _fresh(self, piece: IntArray, hints: FloatArray, each: int) -> Tries:
        piece = np.repeat(piece, each)
        places = self._scattered(piece)
        hinted = np.where(self._generator.random((*places.shape[:2], 1)) < 0.5, hints[0][piece], hints[1][piece])
        hinted[::2] = np.nan
        return self._starts(piece, np.where(np.isnan(hinted), places, hinted), independent=True)

    def _parents(self, tries: Tries, piece: IntArray, each: int) -> Tries:
        """Draw from the best tries of some pieces."""
        order = np.lexsort((_ranking(tries), tries.piece))
        first = np.repeat(np.searchsorted(tries.piece[order], piece), each)
        return tries.take(order[first + int_range(len(first)) % PARENTS])

    def _varied(self, tries: Tries, piece: IntArray, each: int) -> Tries:
        """Scatter one point of a good try anew, and at times some more."""
        parents = self._parents(tries, piece, each)
        places = self._of_points(parents.piece, parents.values)
        sizes = np.count_nonzero((self._equations.columns < self._equations.held).any(axis=2), axis=1)[parents.piece]
        anew = self._generator.random(places.shape[:2]) < self._generator.choice([0.0, 0.3], (len(places), 1))
        anew[int_range(len(places)), (int_range(len(places)) + self._generator.integers(TRIES)) % sizes] = True
        places = np.where(anew[:, :, None], self._scattered(parents.piece), places)
        return replace(self._starts(parents.piece, places, independent=False), omitted=parents.omitted)

    def _without_a_row(self, tries: Tries, piece: IntArray, each: int) -> Tries:
        """Go on from the best tries, each without one of the rows that the test of residuals suspects most."""
        parents = self._parents(tries.take(tries.omitted == ALL_ROWS), piece, each)
        misfit, design = self._weighted(parents.piece, parents.values, 1 / self._equations.slack[parents.piece])
        redundancy = 1 - np.einsum("tru,tur->tr", design, _solve(design, design.transpose(0, 2, 1), 1e-12))
        suspects = np.argsort(-(misfit**2) / np.maximum(redundancy, 1e-4), axis=1)
        rank = ranks(parents.piece) // PARENTS % suspects.shape[1]
        return replace(parents, omitted=suspects[int_range(len(rank)), rank], independent=np.zeros(len(rank), bool))

    def _weighted(self, piece: IntArray, values: FloatArray, weight: FloatArray) -> tuple[FloatArray, FloatArray]:
        self._progress.check()
        misfit, design = self._equations.linearise(piece, values)
        self._effort.steps += 0.25 + design.size / CELLS_PER_STEP
        misfit, design = misfit * weight, design * weight[:, :, None]
        broken = ~np.isfinite(misfit.sum(axis=1) + design.sum(axis=(1, 2)))
        misfit[broken], design[broken] = 1e30, 0.0
        return misfit, design

    def _weights(self, tries: Tries, slack: FloatArray) -> FloatArray:
        return (int_range(slack.shape[1]) != tries.omitted[:, None]) / slack

    def _descend(self, tries: Tries, finely: bool = False) -> Tries:
        """Iterate each try to its minimum, after Levenberg and Marquardt."""
        equations, values = self._equations, tries.values.copy()
        # Far from a solution, the slack that short sights get would draw points onto each other.
        slack = equations.inspect(tries.piece, values)[0] if finely else equations.slack[tries.piece]
        weight, tolerance = self._weights(tries, slack), 1e-5 if finely else 1e-2
        misfit, design = self._weighted(tries.piece, values, weight)
        cost, damping = (misfit**2).sum(axis=1), np.full(len(tries), 1e-9 if finely else 1e-2)
        going = int_range(len(tries))
        for _ in range(STEPS_FOR_ONE_POINT if self._single and not finely else STEPS):
            moved = values[going]
            moved[:, :-1] += _solve(design, design.transpose(0, 2, 1) @ misfit[:, :, None], damping[going])[:, :, 0]
            new_misfit, new_design = self._weighted(tries.piece[going], moved, weight[going])
            gain = cost[going] - (new_misfit**2).sum(axis=1)
            better = gain > 0
            values[going[better]] = moved[better]
            cost[going[better]] = (new_misfit[better] ** 2).sum(axis=1)
            new_misfit[~better], new_design[~better] = misfit[~better], design[~better]
            stalled = np.abs(gain) < tolerance * (cost[going] + 0.1)
            stalled &= (damping[going] < 1e-6) | (np.abs(gain) < 0.1 * tolerance * cost[going]) & (cost[going] > 1e4)
            damping[going] = np.maximum(damping[going] * np.where(better | (gain == 0), 0.15, 6), 1e-13)
            on = ~stalled & (damping[going] < 1e2)
            going, misfit, design = going[on], new_misfit[on], new_design[on]
            if not len(going):
                break
        slack, collapsed = equations.inspect(tries.piece, values)
        cost = (self._weighted(tries.piece, values, self._weights(tries, slack))[0] ** 2).sum(axis=1)
        return replace(tries, values=values, cost=np.where(collapsed.any(axis=1), np.inf, cost))

    def _cost_as_it_is(self, tries: Tries) -> FloatArray:
        """Return the ranking of tries that have not moved, with or without their worst row."""
        slack, collapsed = self._equations.inspect(tries.piece, tries.values)
        squares = self._weighted(tries.piece, tries.values, 1 / slack)[0] ** 2
        cost = np.minimum(squares, np.where(squares == squares.max(axis=1, keepdims=True), FITTING, np.inf)).sum(axis=1)
        return np.where(collapsed.any(axis=1), np.inf, cost)

    def _as_good(self, tries: Tries) -> BoolArray:
        """Mark the tries that explain the rows in the same way as the best of their piece, and about as well."""
        best = tries.take(least(tries.piece, _ranking(tries))[tries.piece])
        return (tries.omitted == best.omitted) & (tries.cost <= WORSE_BY_FACTOR * best.cost + CLEARLY_WORSE)

    def _hits(self, tries: Tries) -> FloatArray:
        """Count the random starts that reached the best fit. With a gross error that is the best fit to all rows."""
        whole = tries.take(tries.omitted == ALL_ROWS)
        best = whole.cost[least(whole.piece, whole.cost)][whole.piece]
        return np.bincount(whole.piece, whole.independent & (whole.cost <= 1.01 * best + CLEARLY_WORSE))

    def _has_several(self, tries: Tries) -> BoolArray:
        """Tell for each piece whether the tries that fit it put some points in different places and others alike."""
        best = tries.take(least(tries.piece, _ranking(tries)))
        good = tries.take(self._as_good(tries))
        offsets = self._of_points(good.piece, good.values - best.values[good.piece])
        spread = np.zeros(self._equations.columns.shape)
        np.maximum.at(spread, good.piece, np.abs(offsets))
        differs = spread.max(axis=2) > DIFFERENT * self._equations.extent[:, None]
        return differs.any(axis=1) & ~differs.all(axis=1)

    def _blame_is_open(self, tries: Tries) -> BoolArray:
        """Tell for each piece whether a row must be left out to make the others fit, and more than one would do."""
        best = tries.omitted[least(tries.piece, _ranking(tries))]
        other = (tries.cost < FITTING) & (tries.omitted != best[tries.piece])
        return (best != ALL_ROWS) & (np.bincount(tries.piece, other) > 0)

    def _verdict(self, tries: Tries, sure: bool, before: float) -> Verdict:
        equations = self._equations
        tries = tries.take(np.argsort(tries.cost, kind="stable"))
        tries = tries.take(tries.cost <= WORSE_BY_FACTOR * tries.cost[0] + CLEARLY_WORSE)
        best, extent = tries.take([0]), equations.extent[tries.piece[0]]
        design = self._weighted(best.piece, best.values, self._weights(best, equations.slack[best.piece]))[1][0]
        _, singular, axes = np.linalg.svd(np.vstack([design, np.eye(equations.held) / (1e3 * extent)]), False)
        variance = ((axes / singular[:, None]) ** 2).sum(axis=0)
        play = _of_parts(np.sqrt(self._of_points(best.piece, variance[None])[0]))
        places = self._of_points(tries.piece, tries.values)
        firm = (play < LOOSE * extent) & (equations.columns[best.piece[0]] < equations.held) & (best.cost[0] < np.inf)
        distance = _of_parts(places - places[0]) * firm
        undecided = distance.max(axis=0) > APART * play + 1e-3
        rival = places[np.argmax(distance.max(axis=2), axis=0), int_range(places.shape[1])]
        fits = best.cost[0] < FITTING
        return Verdict(
            places[0],
            firm,
            np.where(undecided.any(axis=1, keepdims=True), rival, np.nan),
            undecided,
            narrowly=bool(undecided.any() and np.ptp(tries.cost) > ALIKE),
            fits=bool(fits and best.omitted[0] == ALL_ROWS),
            fits_but_one=bool(fits),
            sure=bool(sure and fits),
            improves=bool(_ranking(best)[0] + CLEARLY_WORSE < before),
        )


def _ranking(tries: Tries) -> FloatArray:
    """A try that omits a row comes after all that fit. If it does not fit either, it has explained nothing."""
    return np.where(
        tries.omitted == ALL_ROWS, tries.cost, FITTING + np.where(tries.cost < FITTING, 1.0, 10.0) * tries.cost
    )


def _of_parts(offsets: FloatArray) -> FloatArray:
    """Give east and north the length of their plane offset, and the height its own."""
    return np.stack([np.hypot(offsets[..., 0], offsets[..., 1]), np.abs(offsets[..., HEIGHT])], -1)[..., PART_OF_AXIS]


def _solve(design: FloatArray, right: FloatArray, damping: Any) -> FloatArray:
    """Solve the damped normal equations of each try."""
    normal = design.transpose(0, 2, 1) @ design
    diagonal = np.einsum("tuu->tu", normal)
    diagonal += (damping * diagonal.mean(axis=1) + 1e-30)[:, None]
    return np.linalg.solve(normal, right)
