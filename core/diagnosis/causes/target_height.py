"""A target height was mistyped, or the pole was changed and the instrument was not told."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import IntArray
from ...model.codes import Code
from ...model.findings import Finding, Message, some_of
from ...model.network import Network
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from ...observations.parameters.taped_heights import TARGET_HEIGHT
from .booking import Booking, group_rows
from .cause import Candidate, Cause, Mistake
from .instrument_height import is_sight_in_height
from .prices import LIKELY, ORDINARY, RARE, between, up_to
from .wording import Wording

TALLEST_POLE = 6.0  # m
# By 8 cm to 3 m, a pole is set wrong more often than a zenith angle is misread, which would look the same.
ONE_SIGHT = between(0.08, 3.0, LIKELY, otherwise=up_to(TALLEST_POLE, ORDINARY))
SEVERAL_SIGHTS = up_to(TALLEST_POLE, RARE)
MOST_POLES = 20  # different target heights that are tried as those of a wrong pole


class TargetHeight(Cause):
    code = Code.TARGET_HEIGHT
    advice = Message("Check the field book, and when the pole was changed.")

    def acts_on(self, kind: Kind) -> bool:
        return is_sight_in_height(kind)

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, TARGET_HEIGHT.label, raises="target"),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        """A whole set-up is left to the instrument height, which has the same effect."""
        observations = booking.observations
        has_heights = (observations.hi != 0) | (observations.ht != 0)
        rows = booking.rows(self.acts_on, has_heights)
        for sight in group_rows(rows, booking.sight[rows]):
            if booking.checked[sight].any():
                yield Candidate(sight, ONE_SIGHT)
        for visit in booking.visits(rows):
            yield from (Candidate(run, SEVERAL_SIGHTS) for run in booking.runs(visit))
        everywhere = booking.rows(self.acts_on, has_heights, everywhere=True)
        days = [*booking.inputs(everywhere), *booking.split(everywhere, "origin", "ht")[:MOST_POLES]]
        for day in (*days, *booking.runs_across_setups(rows)):
            if np.ptp(observations.setup[day]):
                yield Candidate(day, SEVERAL_SIGHTS)

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        beside, ht = booking.unchecked_beside(rows, self.acts_on), booking.observations.ht
        is_run = np.ptp(booking.sight[rows]) > 0
        return beside if is_run else beside[ht[beside] == ht[rows[0]]]

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        booked, targets = words.rows.ht[readings], words.targets(readings)
        values = {"targets": some_of(targets), "where": words.scope(readings)}
        if np.ptp(booked):
            message = Message(
                "The target heights of the sights to {targets} {where} all seem to be {error} off.",
                error=words.length(-mistake.size[0], "+"),
                **values,
            )
        else:
            message = Message(
                "The target height of {targets} {where} seems to be {found:.3f}, not {booked:.3f}.",
                found=words.height(booked[0] + mistake.size[0]),
                booked=words.height(booked[0]),
                **values,
            )
        return words.finding(self.code, message, readings, (*words.stations(readings), *targets))
