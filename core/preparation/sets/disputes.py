"""Tells the user of readings that disagree."""

from __future__ import annotations

from typing import NamedTuple

from ...model.codes import Code
from ...model.findings import WARNING, Finding, Message, shown_source
from ...model.network import Network
from ...model.units import LENGTH, Unit
from ...observations.catalogue import KINDS, describe
from .means import Dispute
from .readings import Reading


class Disputed(NamedTuple):
    identity: int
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
