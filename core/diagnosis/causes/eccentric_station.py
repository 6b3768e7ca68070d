"""The instrument stood beside its mark."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import EAST, NORTH, Network
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from .booking import Booking
from .cause import Candidate, Cause, Mistake
from .prices import RARE, SECOND_COLUMN, up_to
from .wording import Wording

FURTHEST = 2.0  # m; beyond it, the instrument stood on another point
# Dearer than a moved control point, which is the likelier where the two look the same.
BESIDE_THE_MARK = up_to(FURTHEST, RARE + SECOND_COLUMN)
FROM_AN_INSTRUMENT = ("direction", "angle", "azimuth", "distance", "slope_distance", "zenith", "local_offset")


class EccentricStation(Cause):
    code = Code.ECCENTRIC_STATION
    advice = Message("Check the centring and the plummet, and that it was the right mark.")

    def acts_on(self, kind: Kind) -> bool:
        return kind.name in FROM_AN_INSTRUMENT

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        label = Message("eccentricity")
        return tuple(self.unknown(self.code, label, shifts=axis) for axis in (EAST, NORTH))

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        for rows in booking.setups(booking.rows(self.acts_on)):
            yield Candidate(rows, BESIDE_THE_MARK)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        east, north = mistake.size[::-1] if words.prepared.frame.swapped else mistake.size
        message = Message(
            "The instrument {where} seems to have stood {size} beside its mark (east {east}, north {north}).",
            where=words.scope(readings),
            size=words.length(np.hypot(east, north)),
            east=words.length(east, "+"),
            north=words.length(north, "+"),
        )
        return words.finding(self.code, message, readings, words.stations(readings))
