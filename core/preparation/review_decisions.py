"""Carries out a reviewer's decisions, and records each as a finding."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from ..estimator.iteration import SolverState, iterate
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.decisions import Decisions, RowKey
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.network import NO_POINT, Network, Role
from ..observations import KINDS, about_row, describe
from .counting import set_aside_underobserved

SAFELY_CONTROLLED = 0.01  # redundancy number
HOLDING = (Role.FIXED, Role.WEIGHTED, Role.DATUM)


def key_of(network: Network, row: int) -> RowKey:
    observations = network.observations
    kind = KINDS[observations.kind[row]]
    names = ("" if point == NO_POINT else network.points.ids[point] for point in observations.ends(row))
    return RowKey(int(observations.origin[row]), int(observations.line[row]), kind.name, kind.component, *names)


def rows_of(network: Network, keys: Collection[RowKey]) -> IntArray:
    if not keys:
        return np.zeros(0, int)
    on_their_lines = np.flatnonzero(np.isin(network.observations.line, [key.line for key in keys]))
    return np.array([row for row in on_their_lines if key_of(network, row) in keys], int)


def decided(network: Network, decisions: Decisions) -> Network:
    """Return the network as if the input said what was decided."""
    if not len(decisions):
        return network
    enabled = network.observations.enabled.copy()
    enabled[rows_of(network, decisions.switched_on)], enabled[rows_of(network, decisions.switched_off)] = True, False
    points = network.points
    named = np.array([name in decisions.released for name in points.ids])[:, None]
    role = np.where(named & np.isin(points.role, HOLDING), np.int8(Role.NEW), points.role)
    return replace(network, points=replace(points, role=role)).with_rows(enabled=enabled)


def switched_off(prepared: PreparedNetwork, rows: IntArray) -> PreparedNetwork:
    """This also reaches rows that the input does not hold itself, such as those of weighted control."""
    if not len(rows):
        return prepared
    enabled = prepared.network.observations.enabled.copy()
    enabled[rows] = False
    return replace(prepared, network=prepared.network.with_rows(enabled=enabled)).set_rows_aside(rows)


def without_one_more(solution: Solution, row: int) -> Solution | None:
    """Adjust again with the same analysis, from where the rank-one update points. None if more than weights change."""
    prepared = switched_off(solution.prepared, np.array([row]))
    if solution.statistics.redundancy[row] < SAFELY_CONTROLLED or set_aside_underobserved(prepared) is not prepared:
        return None
    error = np.zeros(len(solution.residuals))
    error[row] = solution.statistics.error[row]
    step = solution.factor.solve(solution.last.design.T @ solution.weights.times(-error))
    columns, motions = solution.datum.columns, solution.null_space
    step -= motions @ (motions[columns].T @ step[columns])
    system = solution.system
    return iterate(
        SolverState(prepared, system, solution.datum, system.linearise(system.unknowns.moved(solution.state, step)))
    )


def decision_findings(given: Network, network: Network, decisions: Decisions) -> Iterator[Finding]:
    """Take the network before the decisions, and as adjusted."""
    for keys, code in ((decisions.switched_off, "switched_off"), (decisions.switched_on, "switched_on")):
        rows = rows_of(network, keys)
        for row in rows:
            if code == "switched_off":
                message = Message("The {it} was switched off in the review.", it=describe(network, row))
            else:
                message = Message("The {it} was switched on in the review.", it=describe(network, row))
            yield about_row(network, row, code, INFO, message)
        for key in sorted(keys - {key_of(network, row) for row in rows}):
            yield _lapsed(key.type, [name for name in key[4:] if name])
    points = given.points
    held = set(points.names(np.flatnonzero(np.isin(points.role, HOLDING).any(axis=1)))) if decisions.released else set()
    for name in sorted(decisions.released):
        if name in held:
            message = Message("Control point {name} was released in the review.", name=name)
            yield Finding(Code.RELEASED, INFO, message, (name,))
        else:
            yield _lapsed("id", [name])


def _lapsed(kind: str, points: list[str]) -> Finding:
    message = Message(
        "A decision of the review no longer applies, because the input has changed: {type} {points}. "
        "Check that observation again.",
        type=next((each.label for each in KINDS if each.name == kind), kind),
        points=points,
    )
    return Finding(Code.DECISION_LAPSED, WARNING, message)
