"""A set-up was booked under the name of another point, often that of the station before."""

from __future__ import annotations

from ...model.arrays import IntArray
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from .booking import Booking
from .cause import Cause, Mistake
from .editing import open_new_set, rename
from .wording import Wording


class WrongStation(Cause):
    """Its names are the one written and the one that fits. That is a new name, if no known point lies there."""

    code = Code.WRONG_STATION
    advice = Message("Check where the instrument stood, and correct the id.")
    remedy = Message("The sights count as a set from the point where they fit.")
    is_unknown = False
    names_needed = 2

    def edit(self, network: Network, mistake: Mistake) -> Network:
        return rename(open_new_set(network, mistake.readings), mistake.readings, "station", mistake.names[1])

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        return booking.unchecked_beside(rows, self.acts_on)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        written, fitting = mistake.names[:2]
        values = {"written": written, "fitting": fitting, "lines": words.lines(mistake.readings)}
        if fitting in words.given.points.ids:
            message = Message("The sights from {written} ({lines}) fit from {fitting} instead.", **values)
        else:
            message = Message(
                "The sights from {written} ({lines}) fit from another place, which is called {fitting} here.",
                **values,
            )
        return words.finding(self.code, message, mistake.readings, (written, fitting))
