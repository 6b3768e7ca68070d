"""Tells the user of readings that disagree, and which of them is wrong."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.codes import Code
from ...model.findings import WARNING, Finding, Message, capped, shown_source
from ...model.network import Network
from ...model.result import Result
from ...model.units import LENGTH, Unit
from ...observations import KINDS, describe
from .means import Dispute
from .readings import Reading

FITS, MISFITS = 5.0, 3.0  # standard deviations for the right reading; times its residual for the wrong one


class Candidate(NamedTuple):
    row: int
    name: Message


def named(network: Network, reading: Reading) -> Message:
    source = shown_source(network.source_of_row(reading.row))
    if reading.face == 2:
        return Message("face II in {source}", source=source)
    if reading.face == 1:
        return Message("face I in {source}", source=source)
    return Message("the reading in {source}", source=source)


def one_for_each_sight(disputes: list[Dispute]) -> list[Dispute]:
    """A sight at another target spoils its direction, zenith angle and distance, but is one mistake."""
    first: dict[frozenset[int], Dispute] = {}
    for dispute in sorted(disputes, key=lambda it: it.series[0].kind):
        first.setdefault(frozenset(reading.pointing for reading in dispute.wrong), dispute)
    return list(first.values())


def dispute_finding(network: Network, dispute: Dispute, angles: Unit) -> Finding:
    row = dispute.wrong[0].row
    unit = angles if KINDS[dispute.series[0].kind].angular else LENGTH
    values = {
        "it": describe(network, row),
        "wrong": [named(network, reading) for reading in dispute.wrong[:8]],
        "difference": dispute.difference / unit.size,
        "unit": unit.name,
    }
    if dispute.mistaken_for is not None:
        message = Message(
            "The {it} is off by {difference:.4f} {unit} in {wrong}, where it fits the target {other} instead. "
            "That sight is disabled and the others are used. Correct its point number, or delete it.",
            other=network.points.ids[dispute.mistaken_for],
            **values,
        )
    elif dispute.decided:
        message = Message(
            "The {it} differs from its other readings by {difference:.4f} {unit} in {wrong}. "
            "That is disabled and the others are used. Check which target was sighted.",
            **values,
        )
    else:
        message = Message(
            "The readings of the {it} differ by {difference:.4f} {unit}: {wrong}. The set cannot tell which is right, "
            "so all are disabled. Delete the wrong one, or give it the number of the point that it hit.",
            **values,
        )
    return Finding(Code.FACES_DISAGREE, WARNING, message, network.points_of_rows(row), network.source_of_row(row))


def judge_disputes(network: Network, undecided: Sequence[Sequence[Candidate]], result: Result) -> list[Finding]:
    """Let the adjusted network, in which none of them took part, say which of the disputed readings is wrong."""
    if not undecided:
        return []
    misfit, allowed = _misfits(network, [it.row for candidates in undecided for it in candidates], result)
    verdicts = []
    for candidates in undecided:
        right = [it for it in candidates if misfit[it.row] <= allowed[it.row]]
        if right:
            worst = max(misfit[it.row] for it in right)
            wrong = [it for it in candidates if it not in right and misfit[it.row] > MISFITS * worst]
            if len(right) + len(wrong) == len(candidates) and wrong:
                verdicts.append((right, wrong))

    def finding(verdict: tuple[list[Candidate], list[Candidate]]) -> Finding:
        right, wrong = verdict
        message = Message(
            "The rest of the network shows that the {it} is wrong in {wrong}, and right in {right}. "
            "Delete the wrong sight and adjust again, so that the right one is used.",
            it=describe(network, wrong[0].row),
            wrong=[it.name for it in wrong],
            right=[it.name for it in right],
        )
        row = wrong[0].row
        return Finding(Code.WRONG_FACE, WARNING, message, network.points_of_rows(row), network.source_of_row(row))

    return capped(verdicts, finding)


def _misfits(network: Network, rows: list[int], result: Result) -> tuple[dict[int, float], dict[int, float]]:
    """Return the size of each row's residual and how large a right one may be; NaN where the network cannot tell."""
    table, observations = result.observations, network.observations
    is_control = np.isin(result.points["role"], ("fixed", "weighted"))
    placed = is_control | ~np.isin(result.points["status"], ("unused", "undetermined"))
    table = table.take(np.isin(table["_line"], observations.line[rows]))
    table = table.take(placed[table["_station"]] & placed[table["_target"]])
    sizes = zip(np.abs(table["residual"]), FITS * np.hypot(table["sigma"], np.nan_to_num(table["s_adjusted"])))
    links = ("origin", "line", "station", "target")
    found = dict(zip(zip(table["type"], *(table[f"_{name}"].tolist() for name in links)), sizes))
    misfit, allowed = {}, {}
    for row in rows:
        key = (KINDS[observations.kind[row]].name, *(getattr(observations, name)[row] for name in links))
        misfit[row], allowed[row] = found.get(key, (np.nan, np.nan))
    return misfit, allowed
