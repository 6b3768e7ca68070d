"""An offset was booked on the wrong side of its measuring line."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import IntArray
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...observations.catalogue import code_of
from ...observations.kind import Kind
from .cause import Cause, Clues, Mistake
from .editing import reverse_signs
from .wording import Wording

MOST_BLAMED = 10  # rows whose points are looked at


class OffsetSide(Cause):
    code = Code.OFFSET_SIDE
    advice = Message("Check the sketch: an offset to the right is positive.")
    remedy = Message("It is taken with the opposite sign.")
    is_unknown = False

    def acts_on(self, kind: Kind) -> bool:
        return kind.name == "offset"

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        return (Mistake(self, offset[None]) for offset in offsets_in_doubt(clues))

    def edit(self, network: Network, mistake: Mistake) -> Network:
        return reverse_signs(network, mistake.readings)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings = mistake.readings
        message = Message("The {it} fits on the other side of its line.", it=words.sight(readings[0]))
        return words.finding(self.code, message, readings, words.given.points_of_rows(readings))


def offsets_in_doubt(clues: Clues) -> IntArray:
    """Return the identities of offsets, the likeliest first.

    A point may have been located by its wrong offset. Then the rows that check it are blamed instead.
    """
    observations = clues.prepared.network.observations
    offsets = np.flatnonzero(clues.prepared.used & (observations.kind == code_of("offset")) & (observations.value != 0))
    blamed = observations.ends(clues.rows[:MOST_BLAMED]).ravel()
    mentions = np.bincount(blamed[blamed >= 0], minlength=len(clues.prepared.role))[observations.target[offsets]]
    return observations.identity[offsets[np.argsort(-mentions, kind="stable")[: np.count_nonzero(mentions)]]]
