"""The vertical index or the compensator is off, and sights in one face carry that."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.units import GON
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from .booking import Booking
from .cause import Candidate, Cause, Mistake, one_for_all
from .prices import RARE, up_to
from .wording import Wording

AN_INDEX_ERROR = up_to(0.5 * GON, RARE)


class IndexOff(Cause):
    code = Code.INDEX_ERROR
    advice = Message(
        "Check the instrument's index error and that curvature and refraction are allowed for, or measure in both "
        "faces."
    )

    def acts_on(self, kind: Kind) -> bool:
        return kind.name == "zenith"

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, Message("index error"), None, adds=one_for_all),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        days = booking.inputs(booking.rows(self.acts_on, everywhere=True))
        yield from (Candidate(rows, AN_INDEX_ERROR) for rows in (*days, *booking.setups(booking.rows(self.acts_on))))

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        message = Message(
            "The zenith angles {where} all seem to be {error} off.",
            where=words.scope(readings),
            error=words.angle(mistake.size[0], "+"),
        )
        return words.finding(self.code, message, readings, words.station_if_one(readings))
