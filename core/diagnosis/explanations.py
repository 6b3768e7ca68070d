"""Chooses, one after the other, what explains a misfit best: a row, a control point or a cause.

This is iterative data snooping on the linearised equations. Accounting for one error changes P v and P Qv P by a
rank-one term, which costs one solve, so a blunder's neighbours are cleared before the next is chosen. A single row is
the hypothesis whose column is a unit vector.
"""

from __future__ import annotations

import math
from copy import copy
from typing import NamedTuple

import numpy as np

from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray
from ..model.rows import Provenance
from ..model.significance import chi_square_critical
from ..observations.catalogue import per_row
from ..observations.geometry import sight_lengths
from .cause_test import CauseTest
from .causes.prices import IMPLAUSIBLE, LIKELY, ORDINARY, SECOND_COLUMN
from .hypotheses import WIDTH, Hypotheses

ROW, CONTROL, CAUSE = range(3)  # the sorts of hypothesis
# Two explanations whose χ² values differ by less than this cannot be told apart. The true one falls further behind a
# false one once in 700 times, at the most.
AS_LIKELY = 9.0
INSIGNIFICANT = 4.0  # a χ² value; also what a further unknown must gain
MOST_BENT = 0.05  # radians; a larger error is sought in equations that it has not bent
TIED = 1e-6  # test values that differ by a smaller share are equal but for rounding
ROUNDING = 1e-8  # likewise for scores, in which a price must still count
PRICE_OF_CONTROL = np.array([IMPLAUSIBLE, ORDINARY, ORDINARY + SECOND_COLUMN])  # by degrees of freedom
PRICE_OF_PRIOR = LIKELY - 1  # a taped height that is an observation already needs no other remedy
MEDIAN_OF_SQUARE = 0.455  # of a standard normal value
ENOUGH_ROWS = 20  # for a median that says more than the variance factor of all
CAUSES_SHARE = 0.1  # of the false alarms that the rows may raise, for all causes together


class Explanation(NamedTuple):
    sort: int
    number: int  # among its sort
    value: float  # χ²
    freedom: int
    size: FloatArray  # (WIDTH,)
    price: float
    twins: tuple[Explanation, ...] = ()  # they fit as well, and are cleared by it; the likeliest first

    @property
    def score(self) -> float:
        return self.value - self.price


class _Standings(NamedTuple):
    """Arrays over the hypotheses of one sort."""

    value: FloatArray
    freedom: IntArray
    price: FloatArray
    size: FloatArray


class MisfitSearch:
    def __init__(self, solution: Solution, control: Hypotheses, causes: CauseTest | None = None) -> None:
        self._solution, self._weights, self._causes = solution, solution.weights, causes
        self._weighted_misfit = -self._weights.times(solution.residuals)
        self._error_weight = solution.statistics.error_weight
        self._responses: tuple[FloatArray, ...] = ()
        self.hypotheses = {CONTROL: control, **({CAUSE: causes.hypotheses} if causes else {})}
        self.omega, self.redundancy = solution.omega, solution.redundancy
        settings = solution.prepared.settings
        of_row = min(settings.alpha0, settings.alpha / max(int(self._weights.carrying.sum()), 1))
        of_cause = min(of_row, CAUSES_SHARE * settings.alpha / max(len(causes.candidates) if causes else 0, 1))
        self.alpha = (of_row, of_row, of_cause)  # corrected for the number of tests

    @property
    def variance_factor(self) -> float:
        return max(self.omega, 0.0) / max(self.redundancy, 1)

    def row_values(self) -> FloatArray:
        testable = (self._error_weight > TESTABLE * self._weights.diagonal) & self._weights.carrying
        return self._weighted_misfit**2 / np.where(testable, self._error_weight, np.inf)

    def explain(self, least: float, by_causes: bool) -> tuple[Explanation, MisfitSearch] | None:
        """Return the best explanation with a test value above `least`, and the search that has accounted for it.

        Unless `by_causes`, a cause can only be a twin.
        """
        standings = self._standings()
        best = self._choose(standings if by_causes else standings[:CAUSE], least)
        if best is None:
            return None
        following = self.after(best)
        if best.sort == CAUSE and best.value < following._noise_under(best) * chi_square_critical(
            self.alpha[CAUSE], best.freedom
        ):
            return self.explain(least, by_causes=False)
        twins, margin = [], self.margin_of(best)
        for sort, (before, after) in enumerate(zip(standings, following._standings())):
            as_likely = before.value - INSIGNIFICANT * (before.freedom > best.freedom) > best.value - margin
            cleared = after.value < max(best.value / 10, INSIGNIFICANT)
            for number in np.flatnonzero(as_likely & cleared & np.isfinite(before.price)).tolist():
                if (sort, number) != (best.sort, best.number):
                    twins.append(self._entry(standings, sort, number))
        return best._replace(twins=tuple(sorted(twins, key=lambda twin: -round(twin.score, 3)))), following

    def after(self, explanation: Explanation) -> MisfitSearch:
        following = copy(self)
        if explanation.sort == ROW:
            following._account_for(self.effect_of(explanation._replace(size=np.ones(WIDTH))))
        else:
            for effect in self.hypotheses[explanation.sort].testable_effects(explanation.number):
                following._account_for(effect)
        return following

    def effect_of(self, explanation: Explanation) -> FloatArray:
        """Return what the error adds to each row."""
        if explanation.sort == ROW:
            return np.eye(1, len(self._weighted_misfit), explanation.number)[0] * explanation.size[0]
        return self.hypotheses[explanation.sort].effect_of(explanation.number, explanation.size)

    def margin_of(self, explanation: Explanation) -> float:
        """Return by how much another may fall short and be as likely. A large error bends the equations that judge."""
        effect, observations = self.effect_of(explanation), self._solution.prepared.network.observations
        touched = observations.take(np.flatnonzero(effect))
        lengths = sight_lengths(touched, self._solution.state.coordinates)
        with np.errstate(all="ignore"):
            bend = np.abs(effect[effect != 0]) / np.where(per_row(touched, lambda kind: kind.angular), 1.0, lengths)
        bend = min(np.max(bend, where=np.isfinite(bend), initial=0.0), MOST_BENT)
        by_chance = np.clip(
            explanation.value / 10, INSIGNIFICANT, AS_LIKELY
        )  # or a slight error would have twins galore
        return float(by_chance + explanation.value * (TIED + bend**2))

    def _noise_under(self, cause: Explanation) -> float:
        """Return the variance factor of the kinds that a cause acts on. If their σ is too small, it would stand out."""
        kinds, values = self._solution.prepared.network.observations.kind, self.row_values()
        of_kind = [values[(kinds == kind) & (values > 0)] for kind in np.unique(kinds[self.effect_of(cause) != 0])]
        factors = [float(np.median(own)) / MEDIAN_OF_SQUARE for own in of_kind if len(own) >= ENOUGH_ROWS]
        return max(factors, default=1.0)

    def _standings(self) -> list[_Standings]:
        value = self.row_values()
        is_prior = self._solution.prepared.network.observations.are(Provenance.PRIOR)
        size = self._weighted_misfit / np.where(value > 0, self._error_weight, np.inf)
        control = self.hypotheses[CONTROL].estimate()
        standings = [
            _Standings(value, np.broadcast_to(np.int64(1), len(value)), is_prior * PRICE_OF_PRIOR, size[:, None]),
            _Standings(control.value, control.freedom, PRICE_OF_CONTROL[control.freedom], control.size),
        ]
        if self._causes:
            found = self.hypotheses[CAUSE].estimate()
            standings.append(_Standings(found.value, found.freedom, self._causes.prices(found), found.size))
        return standings

    def _choose(self, standings: list[_Standings], least: float) -> Explanation | None:
        """Prices count in units of the misfit that remains, or a hypothesis would gain by nibbling at other errors."""
        highest = max(np.max(each.value, where=np.isfinite(each.price), initial=0.0) for each in standings)
        unit = max((self.omega - highest) / max(self.redundancy - 1, 1), TIED * highest, 1.0)
        best, best_score = None, -np.inf
        for sort, each in enumerate(standings):
            limits = np.append(
                np.inf, np.maximum(chi_square_critical(self.alpha[sort], np.array([1, 2], np.int64)), least**2)
            )
            score = np.where(each.value > limits[each.freedom], each.value - unit * each.price, -np.inf)
            top = float(score.max(initial=-np.inf))
            rounding = ROUNDING * abs(top)
            if top - rounding > best_score:
                # Rounding must not decide which of equals is named.
                best, best_score = (
                    self._entry(standings, sort, int(np.argmax(score >= top - rounding))),
                    top,
                )
        return best

    @staticmethod
    def _entry(standings: list[_Standings], sort: int, number: int) -> Explanation:
        each = standings[sort]
        return Explanation(
            sort,
            number,
            float(each.value[number]),
            int(each.freedom[number]),
            each.size[number].copy(),
            float(each.price[number]),
        )

    def _account_for(self, effect: FloatArray) -> None:
        """Add an unknown error that acts on the rows in this proportion."""
        design = self._solution.last.design
        weighted = self._weights.times(effect)
        response = weighted - self._weights.times(design @ self._solution.factor.solve(design.T @ weighted))
        touched = np.flatnonzero(effect)
        for earlier in self._responses:
            response -= earlier * (earlier[touched] @ effect[touched])
        size = math.sqrt(max(response[touched] @ effect[touched], np.finfo(float).tiny))
        response /= size
        test_value = self._weighted_misfit[touched] @ effect[touched] / size
        self._weighted_misfit = self._weighted_misfit - response * test_value
        self._error_weight = self._error_weight - response**2
        self._responses = (*self._responses, response)
        self.hypotheses = {sort: each.after(response, test_value) for sort, each in self.hypotheses.items()}
        self.omega -= test_value**2
        self.redundancy -= 1
