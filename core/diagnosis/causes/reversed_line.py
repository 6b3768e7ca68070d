"""A height difference or a vector was booked with the wrong sign, or with station and target exchanged."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.rows import Provenance
from ...observations.catalogue import per_row
from ...observations.kind import Kind
from .cause import Cause, Clues, Mistake
from .editing import reverse_signs, whole_sights
from .wording import Wording

NEAR = 5.0  # standard deviations within which the error must be twice the value
DISTURBED = 0.1  # share by which another mistake nearby may change that


class ReversedLine(Cause):
    code = Code.REVERSED_LINE
    advice = Message("Check its sign, or exchange its points.")
    remedy = Message("It is taken with the opposite sign.")
    is_unknown = False

    def acts_on(self, kind: Kind) -> bool:
        return kind.name in ("height_difference", "vector")

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        given, observations = clues.sets.given.observations, clues.prepared.network.observations
        rows = clues.rows
        twice = 2 * observations.value[rows]
        fits = (np.abs(clues.error - twice) < NEAR * clues.sigma + DISTURBED * np.abs(twice)) & (
            np.abs(twice) > NEAR * clues.sigma
        )
        fits &= per_row(observations, self.acts_on)[rows] & observations.are(Provenance.MEASURED)[rows]
        for reading in observations.identity[rows[fits]]:
            sight = whole_sights(given, reading[None])
            yield Mistake(self, sight[per_row(given, self.acts_on)[sight]])

    def edit(self, network: Network, mistake: Mistake) -> Network:
        return reverse_signs(network, mistake.readings)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        station, target = words.stations(readings)[0], words.targets(readings)[0]
        message = Message(
            "The line {station} → {target} fits with the opposite sign: it seems to have been measured from "
            "{target} to {station}.",
            station=station,
            target=target,
        )
        return words.finding(self.code, message, readings, (station, target))
