"""A levelling staff was misread: by whole decimetres, or at a backsight that several points share."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import FloatArray, int_cumsum, int_range
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.grouping import differs_from_previous
from ...model.network import Network
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from .booking import Booking, group_rows
from .cause import Candidate, Cause, Mistake, one_for_all
from .instrument_height import are_levelled
from .prices import COMMON, IMPLAUSIBLE, RARE, up_to
from .wording import Wording

DECIMETRE = 0.1
ROUND = 3.0  # standard deviations within which an error counts as a whole number of decimetres
LONGEST_STAFF = 5.0  # m
AT_A_BACKSIGHT = up_to(LONGEST_STAFF, RARE)


def _by_decimetres(size: FloatArray, sigma: FloatArray) -> FloatArray:
    """The row is blamed as any other, and this is named beside it."""
    decimetres = np.rint(size / DECIMETRE)
    is_round = (decimetres != 0) & (np.abs(size - decimetres * DECIMETRE) < ROUND * sigma)
    is_round &= ROUND * sigma < DECIMETRE / 10  # or any error would be
    return np.where(is_round & (np.abs(size) < LONGEST_STAFF), COMMON, IMPLAUSIBLE)


class StaffMisread(Cause):
    code = Code.STAFF_MISREAD
    advice = Message("Check the readings in the field book.")

    def acts_on(self, kind: Kind) -> bool:
        return kind.name == "height_difference"

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, Message("staff reading"), adds=one_for_all),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        observations = booking.observations
        rows = booking.rows(self.acts_on, are_levelled(observations))
        yield from (Candidate(row, _by_decimetres) for row in rows[booking.checked[rows], None])
        # Sections with a length were levelled one by one. Only sights without one can share their backsight.
        rows = rows[np.isnan(observations.length[rows])]
        follows = observations.identity[rows] - int_range(len(rows))
        for setup in group_rows(rows, follows, int_cumsum(differs_from_previous(observations.setup[rows]))):
            if len(setup) > 1 and booking.checked[setup].any():
                yield Candidate(setup, AT_A_BACKSIGHT)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings, error = mistake.readings, words.length(mistake.size[0], "+")
        if len(words.targets(readings)) == 1:
            message = Message(
                "The {it} is {error} off, a whole number of decimetres: the staff seems to be misread.",
                it=words.sight(readings[0]),
                error=error,
            )
        else:
            message = Message(
                "The height differences {where} all seem to be {error} off: the staff seems to be misread at their "
                "backsight.",
                where=words.scope(readings),
                error=error,
            )
        return words.finding(self.code, message, readings, (*words.stations(readings), *words.targets(readings)))
