"""One name was given to two points."""

from __future__ import annotations

import numpy as np

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from .cause import Cause, Mistake
from .editing import rename
from .wording import Wording


class NameReused(Cause):
    """Its names are the one written and a new one for the second place. Its size is the distance between them."""

    code = Code.NAME_REUSED
    advice = Message("Give one of them another id.")
    remedy = Message("They are adjusted as two points.")
    is_unknown = False
    names_needed = 2

    def edit(self, network: Network, mistake: Mistake) -> Network:
        written, second = mistake.names[:2]
        for role in ("station", "target"):
            points = getattr(network.observations, role)[mistake.readings]
            named = np.array([point >= 0 and network.points.ids[point] == written for point in points])
            network = rename(network, mistake.readings[named], role, second)
        return network

    def doubtful_names(self, mistake: Mistake) -> tuple[str, ...]:
        return mistake.names

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        written, second = mistake.names[:2]
        values = {"written": written, "second": second, "lines": words.lines(mistake.readings)}
        if np.isnan(mistake.size[0]):
            message = Message(
                "The id {written} stands for two points. That in {lines} is called {second} here.", **values
            )
        else:
            message = Message(
                "The id {written} seems to stand for two points, {apart} apart. That in {lines} is called {second} "
                "here.",
                apart=words.length(mistake.size[0]),
                **values,
            )
        return words.finding(self.code, message, mistake.readings, (written,))
