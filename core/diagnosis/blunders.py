"""Traces a misfit to the observations, control points and mistakes that cause it."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import cast

import numpy as np

from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.network import AXES_OF_PART
from ..model.progress import Progress
from ..model.significance import chi_square_critical, f_critical
from .cause_test import CauseTest, cause_test
from .causes.cause import NO_INDICES, Mistake
from .consequences import points_moved_by
from .control_test import PARTS, ControlTest, control_test
from .explanations import CAUSE, CONTROL, ROW, Explanation, MisfitSearch

NO_ROW = -1
LOOK_AHEAD = 10  # steps, since several blunders mask each other in the studentised test
MEMORY = 3e7  # numbers kept for rank-one terms
SMALL = 2000  # rows, up to which every cause is tried everywhere; in a larger network only near a suspect row
RECONSIDERED = 8  # explanations, up to which each is chosen again in view of all others
MOST_RIVALS = 4
TWINS_FOLLOWED = 8  # to see which points the choice between them moves


@dataclass(frozen=True)
class Blunder:
    """A row, or else one part of a control point. Its twins and rivals would explain the misfit as well."""

    row: int
    point: int
    part: int
    test_value: float  # the root of its χ² value
    freedom: int
    error: FloatArray  # of a row, or (3,) movement of a point
    twin_rows: IntArray = field(default_factory=lambda: NO_INDICES)
    twin_points: IntArray = field(default_factory=lambda: NO_INDICES)
    rivals: tuple[Mistake, ...] = ()
    doubtful: IntArray = field(default_factory=lambda: NO_INDICES)  # the points that the choice moves


@dataclass(frozen=True)
class BlunderTrace:
    blunders: list[Blunder]
    mistakes: list[Mistake]
    # With all those accounted for:
    control: ControlTest
    variance_factor: float
    test_values: FloatArray  # of the rows, without their signs
    fits: bool  # by the global test

    @property
    def count(self) -> int:
        return len(self.blunders) + len(self.mistakes)


def trace_blunders(
    solution: Solution, progress: Progress, limit: int = 200, least: float = 0.0, by_causes: bool = False
) -> BlunderTrace:
    """Return what is to blame in the order found, each with a test value above `least`.

    Unless `by_causes`, a mistake is only named as the rival of a blunder.
    """
    control = control_test(solution, progress)  # before the statistics, so that both share one walk of the fronts
    limit = min(limit, max(int(MEMORY / len(solution.residuals)), 4), (solution.redundancy + 1) // 2)
    small, causes = len(solution.residuals) <= SMALL, None
    first = last = MisfitSearch(solution, control.shifts)
    found: list[Explanation] = []
    if not (small and by_causes):
        found, last = _explain(solution, first, limit, least, False, progress)
    if found or (by_causes and limit and (small or solution.fails_global_test)):
        causes = cause_test(solution, small or _rows_near(solution, control, found), progress)
        first = MisfitSearch(solution, control.shifts, causes)
        found, last = _explain(solution, first, limit, least, by_causes, progress)
        if len(found) <= RECONSIDERED and any(each.sort == CAUSE for each in found):
            found, last = _reconsider(first, found, least)
    naming = _Naming(solution, first, control, causes)
    return BlunderTrace(
        [naming.blunder(each) for each in found if each.sort != CAUSE],
        [naming.mistake(each) for each in found if each.sort == CAUSE],
        replace(control, shifts=last.hypotheses[CONTROL]),
        last.variance_factor,
        np.sqrt(last.row_values()),
        _fits(solution, last),
    )


def _explain(
    solution: Solution, search: MisfitSearch, limit: int, least: float, by_causes: bool, progress: Progress
) -> tuple[list[Explanation], MisfitSearch]:
    """An explanation must stand out from the misfit that remains, unless it is one of a few after which the global
    test passes: so a badly weighted network is not eaten.
    """
    few = max(2, solution.redundancy // 20)
    found: list[Explanation] = []
    kept, last = 0, search
    while len(found) < min(limit, kept + LOOK_AHEAD):
        progress.check()
        step = search.explain(least, by_causes)
        if step is None or step[1].redundancy < 1:
            break
        best, search = step
        found.append(best)
        critical = f_critical(search.alpha[best.sort], best.freedom, search.redundancy)
        if best.value > search.variance_factor * critical or (len(found) <= few and _fits(solution, search)):
            kept, last = len(found), search
    return found[:kept], last


def _fits(solution: Solution, search: MisfitSearch) -> bool:
    alpha = solution.prepared.settings.alpha
    return search.redundancy < 1 or bool(search.omega <= chi_square_critical(alpha, search.redundancy))


def _reconsider(first: MisfitSearch, found: list[Explanation], least: float) -> tuple[list[Explanation], MisfitSearch]:
    """The first choice was made while the other errors still blurred the picture."""
    chosen: list[Explanation] = []
    for place in range(len(found)):
        others = reduce(MisfitSearch.after, [*chosen, *found[place + 1 :]], first)
        if step := others.explain(least, by_causes=True):
            chosen.append(step[0])
    return chosen, reduce(MisfitSearch.after, chosen, first)


def _rows_near(solution: Solution, control: ControlTest, found: list[Explanation]) -> BoolArray:
    """Return the rows of the set-ups that stand on, or sight, a point of what is blamed."""
    observations = solution.prepared.network.observations
    blamed = np.zeros(len(solution.prepared.role) + 1, bool)  # NO_POINT indexes the last
    for each in found:
        blamed[observations.ends(each.number) if each.sort == ROW else control.points[each.number // PARTS]] = True
    blamed[-1] = False
    touching = blamed[observations.ends()].any(axis=1)
    return touching | np.isin(observations.setup, observations.setup[touching & (observations.setup >= 0)])


class _Naming:
    """Says in rows, points and causes what an explanation is."""

    def __init__(
        self, solution: Solution, search: MisfitSearch, control: ControlTest, causes: CauseTest | None
    ) -> None:
        self._solution, self._search, self._control, self._causes = solution, search, control, causes
        self._observations = solution.prepared.network.observations

    def blunder(self, found: Explanation) -> Blunder:
        row = point = part = NO_ROW
        is_control_row, targets = self._solution.prepared.is_control_row, self._observations.target
        if found.sort == ROW:
            row, error = found.number, found.size[0]
            own = targets[row] if is_control_row[row] else NO_ROW
        else:
            own = point = int(self._control.points[found.number // PARTS])
            part, error = found.number % PARTS, np.full(3, np.nan)
            error[AXES_OF_PART[part]] = found.size[: PARTS - part]
        # A row of weighted control and its point are one explanation.
        rows, points = self._twin_rows(found), np.setdiff1d(self._twin_points(found), own)
        rows = rows[~is_control_row[rows] | (targets[rows] != own)]
        test_value = math.sqrt(found.value)
        return Blunder(
            row, point, part, test_value, found.freedom, error, rows, points, self._rivals(found), self._doubtful(found)
        )

    def mistake(self, found: Explanation) -> Mistake:
        return replace(
            self._plain_mistake(found),
            rivals=self._rivals(found),
            twin_readings=self._observations.identity[self._twin_rows(found)],
            twin_points=self._twin_points(found),
            doubtful=self._doubtful(found),
        )

    def _plain_mistake(self, found: Explanation) -> Mistake:
        return cast(CauseTest, self._causes).mistake(found.number, found.size)

    def _twin_rows(self, found: Explanation) -> IntArray:
        return np.array(sorted(twin.number for twin in found.twins if twin.sort == ROW), np.int64)

    def _twin_points(self, found: Explanation) -> IntArray:
        return np.unique(self._control.points[[twin.number // PARTS for twin in found.twins if twin.sort == CONTROL]])

    def _rivals(self, found: Explanation) -> tuple[Mistake, ...]:
        """Return the likeliest twins among the causes, unless much rarer. Those of one cause must share no row."""
        if not (self._causes and found.twins):
            return ()
        least = found.value - max(found.price, 0.0) - self._search.margin_of(found)
        taken: dict[object, set[int]] = defaultdict(set)
        rivals = []
        for twin in (found, *found.twins):
            if twin.sort == CAUSE and twin.score > least:
                cause, candidate = self._causes.candidates[twin.number]
                if taken[cause].isdisjoint(candidate.rows.tolist()):
                    taken[cause].update(candidate.rows.tolist())
                    rivals.append(twin)
        return tuple(self._plain_mistake(twin) for twin in rivals if twin is not found)[:MOST_RIVALS]

    def _doubtful(self, found: Explanation) -> IntArray:
        if not found.twins:
            return NO_INDICES
        followed = np.unique(np.linspace(0, len(found.twins) - 1, TWINS_FOLLOWED).round().astype(np.int64))
        own = self._search.effect_of(found)
        return points_moved_by(self._solution, [self._search.effect_of(found.twins[place]) - own for place in followed])
