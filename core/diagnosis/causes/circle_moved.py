"""From some sight on, a set has another zero: the tripod was bumped, or a new set-up was not marked."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import IntArray
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.grouping import differs_from_previous
from ...model.network import Network
from ...model.rows import Observations
from ...model.units import wrap
from ...observations.catalogue import code_of
from ...observations.kind import Kind
from ...observations.parameter import Parameter
from ...observations.parameters.orientation import ORIENTATION
from .booking import LONGEST_SERIES, Booking
from .cause import Candidate, Cause, Clues, Mistake, one_for_all
from .editing import open_new_set, whole_sights
from .prices import LIKELY, ORDINARY, up_to
from .wording import Wording

AT_A_BREAK, ANYWHERE = up_to(np.inf, LIKELY), up_to(np.inf, ORDINARY)


class CircleMoved(Cause):
    code = Code.CIRCLE_MOVED
    advice = Message("Give them a set of their own.")
    remedy = Message("These sights form a set of their own.")
    is_unknown = False

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, ORIENTATION.label, None, adds=one_for_all),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        """The turn lies somewhere between two checked directions. If the booking shows a break, it is there."""
        observations = booking.observations
        for rows in booking.split(booking.rows(_is_direction), "station", "set"):
            checked = np.flatnonzero(booking.checked[rows])[:LONGEST_SERIES].tolist()
            breaks = np.flatnonzero(differs_from_previous(observations.setup[rows], observations.origin[rows]))
            targets = observations.target[rows]
            for good, bad in zip(checked, checked[1:]):
                passed = breaks[(breaks > good) & (breaks <= bad)]
                first = passed[-1] if len(passed) else bad
                only_one_row = bad == good + 1 and (good == 0 or bad == len(rows) - 1)
                if not only_one_row:
                    begins_anew = len(passed) or targets[bad] in targets[:bad]
                    yield Candidate(rows[first:], AT_A_BREAK if begins_anew else ANYWHERE)

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        """In an instrument's file, a backsight that is read again on another circle is disabled, as disputed."""
        given, reduced = clues.sets.given.observations, clues.sets.network.observations
        disputed = clues.sets.are_disputed() & (reduced.kind == code_of("direction"))
        for row in np.flatnonzero(disputed):
            in_set = (reduced.station == reduced.station[row]) & (reduced.set == reduced.set[row])
            same_line = in_set & (reduced.target == reduced.target[row]) & (reduced.kind == reduced.kind[row])
            first, reading = same_line.argmax(), reduced.identity[row]
            if first < row:
                in_set = (given.station == given.station[reading]) & (given.set == given.set[reading])
                directions = np.flatnonzero(in_set & (given.kind == given.kind[reading]))
                size = np.array([wrap(reduced.value[row] - reduced.value[first]), 0.0])
                for start in _possible_starts(given, directions, reduced.identity[first], reading):
                    yield Mistake(self, directions[directions >= start], size=size)

    def edit(self, network: Network, mistake: Mistake) -> Network:
        return open_new_set(network, whole_sights(network.observations, mistake.readings))

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        return booking.unchecked_beside(rows, _is_direction)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        values = {"where": words.scope(readings), "target": words.targets(readings)[0]}
        if np.isnan(mistake.size[0]):
            message = Message("The directions {where} have another zero, from the sight to {target} on.", **values)
        else:
            message = Message(
                "The directions {where} seem to be turned by {turn}, from the sight to {target} on: the instrument "
                "was bumped, or set up anew.",
                turn=words.angle(wrap(mistake.size[0]), "+"),
                **values,
            )
        return words.finding(self.code, message, readings, words.stations(readings))


def _possible_starts(given: Observations, directions: IntArray, before: int, after: int) -> IntArray:
    """Return the sights between two readings whose targets another station could confirm, the last first."""
    between = directions[(directions > before) & (directions < after)]
    between = between[differs_from_previous(given.target[between])]
    elsewhere = given.ends(given.station != given.station[after])
    return np.append(after, between[np.isin(given.target[between], elsewhere)][::-1])


def _is_direction(kind: Kind) -> bool:
    return kind.name == "direction"
