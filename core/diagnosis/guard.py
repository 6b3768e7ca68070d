"""Doubts that need no named cause. No list of causes is complete, so a result is also judged by what it left out.

A mistake that spoils several rows can outvote the few good ones that contradict it. Then those are rejected, they
meet at its point, and what is left fits because nothing checks it any more.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum
from ..model.codes import Code
from ..model.findings import FINDINGS_OF_A_KIND, WARNING, Finding, Message, some_of
from ..model.grouping import differs_from_previous, number_in_order
from ..model.network import PART_OF_AXIS
from ..observations.catalogue import describe
from ..observations.parameters.orientation import ORIENTATION
from ..preparation.sets.reduction import ReducedSets
from .causes.booking import group_rows
from .consequences import points_hanging_on, uneven_shares

WAS_CHECKED = 0.05  # redundancy number that a row would have if the rejected ones were used
WAS_HELD = 0.01  # the same with released control, whose check is spread over a whole traverse


class Doubt(NamedTuple):
    finding: Finding
    points: IntArray  # that hang on it


def find_doubts(solution: Solution, sets: ReducedSets, rejected: BoolArray, uncontrolled: BoolArray) -> Iterator[Doubt]:
    if rejected.any():
        yield from _clusters(solution, np.flatnonzero(rejected))
    if rejected.any() or solution.prepared.released.any():
        yield from _left_unchecked(solution, np.flatnonzero(rejected), uncontrolled)
    yield from _borrowed_orientations(solution)
    yield from _beside_disputes(solution, sets)


def _clusters(solution: Solution, rejected: IntArray) -> Iterator[Doubt]:
    network = solution.prepared.network
    ends = network.observations.ends(rejected)
    counts = np.bincount(ends[ends >= 0])
    shared = np.flatnonzero(counts > 1)
    said: set[int] = set()
    for point in shared[np.argsort(-counts[shared], kind="stable")][:FINDINGS_OF_A_KIND]:
        rows = rejected[(ends == point).any(axis=1)]
        if not said.issuperset(rows.tolist()):
            said.update(rows.tolist())
            common = [other for other in shared if (network.observations.ends(rows) == other).any(axis=1).all()]
            message = Message(
                "Several rejected observations meet at {names}: {rows}. One mistake there may be behind them, and may "
                "have spoilt others that were kept. Check the id, the mark and the set-up.",
                names=some_of(network.points.names(common)),
                rows=some_of([describe(network, row) for row in rows]),
            )
            finding = Finding(
                Code.REJECTIONS_CLUSTER, WARNING, message, network.points.names(common), network.source_of_row(rows[0])
            )
            yield Doubt(finding, np.union1d(common, points_hanging_on(solution, _unchecked_at(solution, common))))


def _unchecked_at(solution: Solution, points: list[int]) -> IntArray:
    touching = np.isin(solution.prepared.network.observations.ends(), points).any(axis=1)
    return np.flatnonzero(touching & solution.weights.carrying & np.isnan(solution.statistics.error))


def _checked_by_rejected(solution: Solution, rejected: IntArray) -> BoolArray:
    spread = np.sqrt(solution.prepared.sigma[rejected] ** 2 + solution.statistics.adjusted_variance[rejected])
    right = solution.last.design[rejected].T @ (uneven_shares(len(rejected)) / spread)
    return _redundancy_gained(solution, right) > WAS_CHECKED


def _checked_by_released(solution: Solution) -> BoolArray:
    """A held coordinate is a row with σ = 0. The axes are tried one by one, since they check different rows."""
    unknowns, checked = solution.system.unknowns, np.zeros(len(solution.residuals), bool)
    released = np.flatnonzero(unknowns.from_points(solution.prepared.released[:, PART_OF_AXIS]))
    for columns in group_rows(released, unknowns.axis[released]):
        right = np.zeros(unknowns.count)
        right[columns] = uneven_shares(len(columns)) / np.sqrt(solution.covariance.entries(columns, columns))
        checked |= _redundancy_gained(solution, right) > WAS_HELD
    return checked


def _redundancy_gained(solution: Solution, right: FloatArray) -> FloatArray:
    """Row i would add pⱼ (aⱼ Q aᵢᵀ)² / (σᵢ² + aᵢ Q aᵢᵀ) to the redundancy number of row j. One solve tries many."""
    return solution.weights.diagonal * (solution.last.design @ solution.factor.solve(right)) ** 2


def _left_unchecked(solution: Solution, rejected: IntArray, uncontrolled: BoolArray) -> Iterator[Doubt]:
    network = solution.prepared.network
    was_checked = _checked_by_rejected(solution, rejected) | _checked_by_released(solution)
    rows = np.flatnonzero(solution.weights.carrying & was_checked)
    rows = np.setdiff1d(rows[uncontrolled[rows] | _only_copies_check(solution, rows)], rejected)
    if len(rows):
        message = Message(
            "Only what was rejected or released checked these, so the error may as well be here: {rows}. "
            "Measure them again.",
            rows=some_of([describe(network, row) for row in rows]),
        )
        finding = Finding(
            Code.LEFT_UNCHECKED, WARNING, message, network.points_of_rows(rows), network.source_of_row(rows[0])
        )
        yield Doubt(finding, points_hanging_on(solution, rows))


def _only_copies_check(solution: Solution, rows: IntArray) -> BoolArray:
    """Rows that agree to the last digit may be copies. Each of n has the redundancy 1 − 1/n from the others alone."""
    own = solution.prepared.network.observations.take(rows)
    same = number_in_order(own.kind, own.station, own.target, own.backsight, own.value)[0]
    count = np.bincount(same)[same]
    return (count > 1) & (solution.statistics.redundancy[rows] < 1 - (1 - WAS_CHECKED) / count)


def _are_ties(prepared: PreparedNetwork) -> BoolArray:
    """Return the points that are no side shots."""
    observations = prepared.network.observations.take(prepared.used & prepared.network.observations.from_field())
    sights = number_in_order(observations.setup, observations.origin, observations.station, observations.target)[1]
    ends = observations.ends(sights)
    is_shared = np.bincount(ends[ends >= 0], minlength=len(prepared.role)) > 1
    return is_shared | prepared.network.points.is_held() | ~prepared.adjusted().any(axis=1)


def _beside_disputes(solution: Solution, sets: ReducedSets) -> Iterator[Doubt]:
    """Readings of one target disagree if the tripod was bumped or the pole changed between them."""
    given, disputed = sets.given.observations, sets.network.observations.identity[sets.are_disputed()]
    if not len(disputed):
        return
    is_tie = _are_ties(solution.prepared)
    rows = np.flatnonzero(given.from_field() & np.isin(given.setup, given.setup[disputed]))
    beside: dict[int, set[int]] = defaultdict(set)
    for series in group_rows(rows, given.setup[rows], given.origin[rows], given.kind[rows]):
        own = np.isin(series, disputed)
        is_stop = is_tie[given.target[series]] | own
        stretch = int_cumsum(is_stop)
        near = ~is_stop & np.isin(stretch, [*stretch[own], *(stretch[own] - 1)])
        beside[int(given.station[series[0]])].update(given.target[series[near]].tolist())
    for station, targets in [each for each in beside.items() if each[1]][:FINDINGS_OF_A_KIND]:
        ids = sets.given.points.ids
        names = sets.given.points.names(sorted(targets))
        message = Message(
            "At station {station}, the side shots to {names} were measured next to readings that disagree. If the "
            "tripod was bumped or the pole changed, they are wrong too.",
            station=ids[station],
            names=some_of(names),
        )
        source = sets.given.source_of_row(disputed[given.station[disputed] == station][0])
        finding = Finding(Code.SUSPECT_POINTS, WARNING, message, (ids[station], *names), source)
        yield Doubt(finding, np.array(sorted(targets), np.int64))


def _borrowed_orientations(solution: Solution) -> Iterator[Doubt]:
    """A set that goes on at another instrument height, or unnamed in another input, may have another zero."""
    network, sets = solution.prepared.network, solution.system.unknowns.parameters[ORIENTATION]
    observations, rows = network.observations, np.flatnonzero((sets.of_row >= 0) & solution.prepared.used)
    origin = np.where(observations.set[rows] == 0, observations.origin[rows], 0)
    starts = differs_from_previous(sets.of_row[rows], observations.setup[rows], origin)
    again = (np.bincount(sets.of_row[rows[starts]], minlength=len(sets.column)) > 1)[sets.of_row[rows]]
    if not again.any():
        return
    is_tie = _are_ties(solution.prepared)
    rows, origin = rows[again], origin[again]
    visits = group_rows(rows, sets.of_row[rows], observations.setup[rows], origin)
    blind = [visit for visit in visits if not is_tie[observations.target[visit]].any()]
    for visit in blind[:FINDINGS_OF_A_KIND]:
        station = network.points.ids[observations.station[visit[0]]]
        message = Message(
            "Station {station} is set up again here, without a direction to a known point, so these directions take "
            "the orientation of its other set-up. If that is right, give both the same set and instrument height; else "
            "add the backsight.",
            station=station,
        )
        finding = Finding(Code.ORIENTATION_BORROWED, WARNING, message, (station,), network.source_of_row(visit[0]))
        yield Doubt(finding, observations.target[visit])
