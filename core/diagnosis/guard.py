"""Doubts that need no named cause. No list of causes is complete, so a result is also judged by what it left out.

A mistake that spoils several rows can outvote the few good ones that contradict it. Then those are rejected, they
meet at its point, and what is left fits because nothing checks it any more.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..estimator.solution import Solution
from ..model.arrays import BoolArray, IntArray
from ..model.codes import Code
from ..model.findings import FINDINGS_OF_A_KIND, WARNING, Finding, Message, some_of
from ..model.grouping import differs_from_previous
from ..model.network import PLANE
from ..observations.catalogue import describe
from ..observations.parameters.orientation import ORIENTATION
from .causes.booking import VALUES_OF_A_SIGHT, group_rows
from .consequences import points_hanging_on, uneven_shares

WAS_CHECKED = 0.05  # redundancy number that a row would have if the rejected ones were used


class Doubt(NamedTuple):
    finding: Finding
    points: IntArray  # that hang on it


def find_doubts(solution: Solution, rejected: BoolArray, uncontrolled: BoolArray) -> Iterator[Doubt]:
    if rejected.any():
        yield from _clusters(solution, np.flatnonzero(rejected))
        yield from _left_unchecked(solution, np.flatnonzero(rejected), uncontrolled & ~rejected)
    yield from _borrowed_orientations(solution)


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
            yield Doubt(finding, points_hanging_on(solution, _unchecked_at(solution, common)))


def _unchecked_at(solution: Solution, points: list[int]) -> IntArray:
    touching = np.isin(solution.prepared.network.observations.ends(), points).any(axis=1)
    return np.flatnonzero(touching & solution.weights.carrying & np.isnan(solution.statistics.error))


def _left_unchecked(solution: Solution, rejected: IntArray, uncontrolled: BoolArray) -> Iterator[Doubt]:
    """Row i would add pⱼ (aⱼ Q aᵢᵀ)² / (σᵢ² + aᵢ Q aᵢᵀ) to the redundancy number of row j. One solve tries them all."""
    network, design = solution.prepared.network, solution.last.design
    spread = np.sqrt(solution.prepared.sigma[rejected] ** 2 + solution.statistics.adjusted_variance[rejected])
    response = design @ solution.factor.solve(design[rejected].T @ (uneven_shares(len(rejected)) / spread))
    rows = np.flatnonzero(
        uncontrolled & solution.weights.carrying & (solution.weights.diagonal * response**2 > WAS_CHECKED)
    )
    if len(rows):
        message = Message(
            "Only rejected observations checked these, so the error may as well be here: {rows}. Measure them again.",
            rows=some_of([describe(network, row) for row in rows]),
        )
        finding = Finding(
            Code.LEFT_UNCHECKED, WARNING, message, network.points_of_rows(rows), network.source_of_row(rows[0])
        )
        yield Doubt(finding, points_hanging_on(solution, rows))


def _borrowed_orientations(solution: Solution) -> Iterator[Doubt]:
    """A set that goes on at another instrument height, or unnamed in another input, may have another zero."""
    network, sets = solution.prepared.network, solution.system.unknowns.parameters[ORIENTATION]
    observations, rows = network.observations, np.flatnonzero((sets.of_row >= 0) & solution.prepared.used)
    origin = np.where(observations.set[rows] == 0, observations.origin[rows], 0)
    starts = differs_from_previous(sets.of_row[rows], observations.setup[rows], origin)
    again = (np.bincount(sets.of_row[rows[starts]], minlength=len(sets.column)) > 1)[sets.of_row[rows]]
    if not again.any():
        return
    ends = observations.ends(rows)
    is_tie = (np.bincount(ends[ends >= 0], minlength=len(network.points)) > 1) | ~solution.prepared.adjusted()[:, PLANE]
    is_tie |= network.points.is_held() | (solution.prepared.counts[:, PLANE] > VALUES_OF_A_SIGHT)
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
