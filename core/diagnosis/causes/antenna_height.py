"""The height of a GNSS antenna was mismeasured or mistyped: at one point, or on the rover for a while."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import IntArray, int_range
from ...model.codes import Code
from ...model.findings import Finding, Message, some_of
from ...model.network import HEIGHT, Network
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from .booking import Booking, group_rows
from .cause import Candidate, Cause, Mistake, one_for_all
from .prices import COMMON, ORDINARY, RARE, between, up_to
from .wording import Wording

TALLEST_MAST = 6.0  # m
ON_A_POINT, ON_THE_ROVER, FOR_A_WHILE = (up_to(TALLEST_MAST, price) for price in (COMMON, ORDINARY, RARE))
ONE_HEIGHT = between(0.15, TALLEST_MAST, ORDINARY)  # a smaller error is as likely a poor fix


class AntennaHeight(Cause):
    """Its one name, if any, is the point that the antenna stood on. Without one, it is that of every target."""

    code = Code.ANTENNA_HEIGHT
    advice = Message("Check it, and to which mark on the antenna it was measured.")

    def acts_on(self, kind: Kind) -> bool:
        return kind.name in ("vector", "position") and HEIGHT in kind.axes

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        point = network.points.ids.index(names[0]) if names and names[0] in network.points.ids else None
        adds = one_for_all if point is None else lambda rows, these: np.where(rows.station[these] == point, -1.0, 1.0)
        return (self.unknown(self.code, Message("antenna height"), adds=adds),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        observations, rows = booking.observations, booking.rows(self.acts_on)
        everywhere = booking.rows(self.acts_on, everywhere=True)
        rovers = [
            *booking.inputs(everywhere),
            *booking.split(everywhere, "origin", "set"),
            *booking.split(everywhere, "origin", "ht"),
        ]
        yield from (Candidate(these, ON_THE_ROVER) for these in rovers if len(these) > 1)
        yield from (Candidate(run, FOR_A_WHILE) for day in booking.split(rows, "origin") for run in booking.runs(day))
        yield from (Candidate(row, ONE_HEIGHT) for row in rows[booking.checked[rows], None])

        # The vectors from and to a point share its antenna, as long as its height and the session stay the same.
        vectors = rows[observations.station[rows] >= 0]
        both, point = np.tile(vectors, 2), np.append(observations.station[vectors], observations.target[vectors])
        height = np.append(observations.hi[vectors], observations.ht[vectors])
        for ends in group_rows(int_range(len(both)), point, height, observations.origin[both], observations.set[both]):
            if len(ends) > 1:
                yield Candidate(np.sort(both[ends]), ON_A_POINT, booking.prepared.network.points.names(point[ends[:1]]))

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        return booking.unchecked_beside(rows, self.acts_on)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        points = mistake.names or words.targets(readings)
        message = Message(
            "The antenna height at {points} ({lines}) seems to be booked {error} off.",
            points=some_of(points),
            lines=words.lines(readings),
            error=words.length(-mistake.size[0], "+"),
        )
        return words.finding(self.code, message, readings, points)
