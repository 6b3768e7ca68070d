"""Traces a misfit to the observations and control points that cause it.

This is iterative data snooping on the linearised equations. Accounting for one error changes P v and P Qv P by a
rank-one term, which costs one solve, so a blunder's neighbours are cleared before the next is chosen.

An error that acts on the rows in the proportion c is estimated as ∇ = −cᵀ P v / w, with the weight w = cᵀ P Qv P c. Its
test value w ∇² follows χ² with one degree of freedom (Baarda). For one row, c is a unit vector.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray
from ..model.network import AXES_OF_PART
from ..model.progress import Progress
from ..model.significance import chi_square_critical, f_critical
from ..observations.catalogue import per_row
from .control_test import ControlTest, control_test

NO_ROW = -1
# Two explanations whose χ² values differ by less than this cannot be told apart.
AS_LIKELY = 4.0
# What a control point's χ² value must exceed a row's by, for 1 and 2 degrees of freedom, to be the better explanation.
CONTROL_MARGIN = np.array([np.inf, 2.0, 6.6])
TIED = 1e-6  # test values that differ by a smaller share are equal but for rounding
LOOK_AHEAD = 10  # steps, since several blunders mask each other in the studentised test
LARGEST_SCALE_ERROR = 0.05  # a larger one is a wrong unit, which is looked for elsewhere
MEMORY = 3e7  # numbers kept for rank-one terms


@dataclass(frozen=True)
class Blunder:
    """A row, or else one part of a control point. Its twins would explain the misfit as well."""

    row: int
    point: int
    part: int
    test_value: float  # the root of its χ² value
    freedom: int
    error: FloatArray  # of a row, or (3,) movement of a point
    twin_rows: IntArray
    twin_points: IntArray


@dataclass(frozen=True)
class BlunderTrace:
    blunders: list[Blunder]
    control: ControlTest  # with the blunders accounted for
    variance_factor: float  # likewise
    scale: tuple[float, float] | None = None  # by how much all lengths are too long, and its σ, if that is the fault


def trace_blunders(solution: Solution, progress: Progress, limit: int = 200, least: float = 0.0) -> BlunderTrace:
    """Return the blunders in the order found, each with a test value above `least`.

    The significance is corrected for the number of rows. A blunder must also stand out from the misfit that remains,
    unless it is one of a few after which the global test passes: so a badly weighted network is not eaten.
    """
    settings = solution.prepared.settings
    search = _BlunderSearch(solution, progress)
    alpha = min(settings.alpha0, settings.alpha / max(int(solution.weights.carrying.sum()), 1))
    few = max(2, solution.redundancy // 20)
    limit = min(limit, max(int(MEMORY / len(solution.residuals)), 4), (solution.redundancy + 1) // 2)
    found: list[Blunder] = []
    search.weigh_scale(alpha)
    trace = BlunderTrace([], search.control, search.variance_factor)
    while len(found) < min(limit, len(trace.blunders) + LOOK_AHEAD):
        progress.check()
        blunder = search.account_for_worst(alpha, least)
        if blunder is None or search.redundancy < 1:
            break
        found.append(blunder)
        stands_out = blunder.test_value**2 > search.variance_factor * f_critical(
            alpha, blunder.freedom, search.redundancy
        )
        if stands_out or (len(found) <= few and search.omega <= chi_square_critical(settings.alpha, search.redundancy)):
            trace = BlunderTrace(list(found), search.control, search.variance_factor)
        search.weigh_scale(alpha)
    return replace(trace, scale=search.scale)


class _BlunderSearch:
    def __init__(self, solution: Solution, progress: Progress) -> None:
        self._solution = solution
        self._weights = solution.weights
        self._weighted_misfit = -self._weights.times(solution.residuals)
        # Before the statistics, so that both share one walk of the fronts.
        self.control = control_test(solution, progress)
        self._error_weight = solution.statistics.error_weight.copy()
        self._responses: list[FloatArray] = []
        self.omega, self.redundancy = solution.omega, solution.redundancy
        observations = solution.prepared.network.observations
        is_length = self._weights.carrying & per_row(observations, lambda kind: kind.positive)
        self._lengths = np.where(is_length, observations.value, 0.0)
        weighted = self._weights.times(self._lengths)
        reduced = solution.factor.forward(solution.last.design.T @ weighted)
        self._scale_floor = TESTABLE * (weighted @ self._lengths)
        self._scale_weight = weighted @ self._lengths - reduced @ reduced
        self.scale: tuple[float, float] | None = None

    @property
    def variance_factor(self) -> float:
        return max(self.omega, 0.0) / max(self.redundancy, 1)

    def _row_values(self) -> FloatArray:
        testable = self._error_weight > TESTABLE * self._weights.diagonal
        return self._weighted_misfit**2 / np.where(testable & self._weights.carrying, self._error_weight, np.inf)

    def weigh_scale(self, alpha: float) -> None:
        """A scale error, as from a wrong reduction, must not be blamed on the control points one by one."""
        if self.scale or self._scale_weight <= self._scale_floor or self.redundancy < 2:
            return
        excess = self._weighted_misfit @ self._lengths / self._scale_weight
        value = excess**2 * self._scale_weight
        variance_factor = max((self.omega - value) / (self.redundancy - 1), 1.0)
        if value < max(variance_factor * chi_square_critical(alpha, 1), self.omega / 4):
            return
        rival = max(self._row_values().max(), self.control.evaluate()[0].max(initial=0.0))
        if value > rival - AS_LIKELY and abs(excess) < LARGEST_SCALE_ERROR:
            self.scale = float(excess), math.sqrt(variance_factor / self._scale_weight)
        if self.scale and value > rival + AS_LIKELY:
            self._account_for(self._lengths)

    def account_for_worst(self, alpha: float, least: float) -> Blunder | None:
        rows = self._row_values()
        row = int(rows.argmax())
        prepared = self._solution.prepared
        if prepared.settings.outliers == "report":  # rounding must not decide which twin is named
            row = int(np.argmax(rows >= rows[row] * (1 - TIED)))
        points, freedom, movement = self.control.evaluate()
        excess = points - CONTROL_MARGIN[freedom]
        place = part = NO_ROW
        value, degrees = rows[row], 1
        if excess.max(initial=-np.inf) > value:
            place, part = divmod(int(excess.argmax()), 2)
            value, degrees, row = points[place, part], freedom[place, part], NO_ROW
        if value <= max(least**2, chi_square_critical(alpha, degrees)):
            return None

        if row == NO_ROW:
            error = np.where(np.arange(3) // 2 == part, movement[place], np.nan)
            self._release(place, part)
        else:
            error = self._weighted_misfit[row] / self._error_weight[row]
            self._account_for(np.eye(1, len(rows), row)[0])
        # A twin was as likely before, and is cleared now.
        cleared = max(value / 10, AS_LIKELY)
        twin_rows = np.flatnonzero((rows > value - AS_LIKELY) & (self._row_values() < cleared))
        rivals = points - AS_LIKELY * (freedom > degrees) > value - AS_LIKELY
        twins = np.flatnonzero((rivals & (self.control.evaluate()[0] < cleared)).any(axis=1))
        point = int(self.control.points[place]) if row == NO_ROW else NO_ROW
        # A row of weighted control and its point are one explanation.
        own = prepared.network.observations.target[row] if row != NO_ROW and prepared.is_control_row[row] else point
        twin_points = np.setdiff1d(self.control.points[twins], own)
        twin_rows = twin_rows[
            ~prepared.is_control_row[twin_rows] | (prepared.network.observations.target[twin_rows] != own)
        ]
        return Blunder(
            row, point, part, math.sqrt(value), int(degrees), error, twin_rows[twin_rows != row], twin_points
        )

    def _release(self, place: int, part: int) -> None:
        directions, error_weight = self.control.directions(part)
        effect = self.control.effect[:, 3 * place : 3 * place + 3][:, AXES_OF_PART[part]]
        for direction in directions[place].T[np.isfinite(error_weight[place])]:
            self._account_for(effect @ direction)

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
        self._weighted_misfit -= response * test_value
        self._error_weight -= response**2
        self._scale_weight -= (response @ self._lengths) ** 2
        self._responses.append(response)
        self.control = self.control.after(response, test_value)
        self.omega -= test_value**2
        self.redundancy -= 1
