"""Distances were measured with the constant of another prism."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import IntArray
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from ...observations.parameters.constant import CONSTANT
from .booking import Booking
from .cause import Candidate, Cause, Mistake, one_for_all
from .prices import ORDINARY, RARE, between, up_to
from .wording import Wording

LARGEST_CONSTANT = 0.15  # m
WHOLE_GROUP, SOME_SIGHTS = up_to(LARGEST_CONSTANT, ORDINARY), up_to(LARGEST_CONSTANT, RARE)
# The constants of common reflectors differ by this much. Such an error in one distance may be in its neighbours too.
ONE_AND_BESIDE = ON_ONE_POINT = between(0.012, 0.05, RARE)


class PrismConstant(Cause):
    """Its one name, if any, is the point that the reflector stood on."""

    code = Code.PRISM_CONSTANT
    advice = Message("Check the prism constant, or the zero of the tape.")

    def acts_on(self, kind: Kind) -> bool:
        return kind.positive

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, CONSTANT.label, CONSTANT.unit, adds=one_for_all),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        rows = booking.rows(by_distance_meter)
        yield from (Candidate(group, WHOLE_GROUP) for group in length_groups(booking))
        for to_one in booking.split(rows, "target"):
            if np.ptp(booking.observations.station[to_one]):  # a reflector that stayed on its point
                target = booking.prepared.network.points.names(booking.observations.target[to_one[:1]])
                yield Candidate(to_one, ON_ONE_POINT, target)
        for visit in booking.visits(rows):
            yield from (Candidate(run, SOME_SIGHTS) for run in booking.runs(visit))
            checked = np.flatnonzero(booking.checked[visit])
            for before, after in zip(np.append(-1, checked[:-1]), np.append(checked[1:], len(visit))):
                if after - before > 2:
                    yield Candidate(visit[before + 1 : after], ONE_AND_BESIDE)
        yield from (Candidate(run, SOME_SIGHTS) for run in booking.runs_across_setups(rows))

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        return booking.unchecked_beside(rows, by_distance_meter)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        where = words.scope(readings)
        if mistake.names:
            where = Message("to {target} ({lines})", target=mistake.names[0], lines=words.lines(readings))
        message = Message(
            "The distances {where} all seem to be {error} off.", where=where, error=words.length(mistake.size[0], "+")
        )
        return words.finding(self.code, message, readings, mistake.names or words.station_if_one(readings))


def by_distance_meter(kind: Kind) -> bool:
    return CONSTANT in kind.parameters


def length_groups(booking: Booking) -> Iterator[IntArray]:
    """Yield the lengths that may share an error of their instrument: by input, group and set-up."""
    yield from booking.inputs(booking.rows(by_distance_meter, everywhere=True))
    yield from booking.inputs(booking.rows(lambda kind: kind.name == "tape", everywhere=True))
    yield from booking.setups(booking.rows(by_distance_meter))
