"""The instrument height of one set-up was mismeasured, mistyped, or left from the set-up before."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import BoolArray
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.rows import Observations, Provenance
from ...observations.catalogue import code_of
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from ...observations.parameters.taped_heights import INSTRUMENT_HEIGHT
from .booking import Booking
from .cause import Candidate, Cause, Mistake
from .prices import COMMON, up_to
from .wording import Wording

ANY_HEIGHT = up_to(np.inf, COMMON)  # it may have been typed in centimetres


def is_sight_in_height(kind: Kind) -> bool:
    return kind.name in ("slope_distance", "zenith", "height_difference")


def are_levelled(observations: Observations) -> BoolArray:
    """Return the height differences that no instrument or target height enters."""
    plain = (observations.hi == 0) & (observations.ht == 0) & observations.are(Provenance.MEASURED)
    return plain & (observations.kind == code_of("height_difference"))


class InstrumentHeight(Cause):
    code = Code.INSTRUMENT_HEIGHT
    advice = Message("Check it in the field book.")

    def acts_on(self, kind: Kind) -> bool:
        return is_sight_in_height(kind)

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, INSTRUMENT_HEIGHT.label, raises="station"),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        for rows in booking.setups(booking.rows(self.acts_on, ~are_levelled(booking.observations))):
            yield Candidate(rows, ANY_HEIGHT)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        booked = words.rows.hi[readings[0]]
        message = Message(
            "The instrument height {where} seems to be {found:.3f}, not {booked:.3f}.",
            where=words.scope(readings),
            found=words.height(booked + mistake.size[0]),
            booked=words.height(booked),
        )
        return words.finding(self.code, message, readings, words.stations(readings))
