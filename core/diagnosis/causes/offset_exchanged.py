"""The chainage and the offset of a point were booked in each other's place."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...observations.catalogue import per_row
from ...observations.kind import Kind
from .cause import Cause, Clues, Mistake
from .editing import whole_sights
from .offset_side import offsets_in_doubt
from .wording import Wording


class OffsetExchanged(Cause):
    code = Code.OFFSET_EXCHANGED
    advice = Message("Check the sketch, and exchange the two values.")
    remedy = Message("The two values are exchanged.")
    is_unknown = False

    def acts_on(self, kind: Kind) -> bool:
        return kind.name in ("chainage", "offset")

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        given = clues.sets.given.observations
        for offset in offsets_in_doubt(clues):
            sight = whole_sights(given, offset[None])
            pair = sight[per_row(given, self.acts_on)[sight]]
            if len(pair) == 2:
                yield Mistake(self, pair)

    def edit(self, network: Network, mistake: Mistake) -> Network:
        value = network.observations.value.copy()
        value[mistake.readings] = value[mistake.readings[::-1]]
        return network.with_rows(value=value)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        message = Message(
            "The chainage and the offset of {target} ({lines}) fit in each other's place.",
            target=words.targets(readings)[0],
            lines=words.lines(readings),
        )
        return words.finding(self.code, message, readings, words.given.points_of_rows(readings))
