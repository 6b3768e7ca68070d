"""Two sights of a set-up have each other's target."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.units import wrap
from ...observations.catalogue import KINDS
from .cause import Cause, Clues, Mistake
from .editing import rename, whole_sights
from .wording import Wording

NEAR = 0.1  # share of the difference between two values, within which each must be off by that difference
MOST_COMPARED = 8  # blamed rows


class SwappedTargets(Cause):
    """Its names are the two targets."""

    code = Code.SWAPPED_TARGETS
    advice = Message("Exchange the two ids.")
    remedy = Message("The two names are exchanged.")
    is_unknown = False
    names_needed = 2

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        """For sights that do not place their targets alone, such as directions without a distance."""
        network, rows = clues.prepared.network, clues.rows[:MOST_COMPARED]
        observations = network.observations
        for one, other in combinations(range(len(rows)), 2):
            pair = rows[[one, other]]
            if any(np.ptp(getattr(observations, name)[pair]) for name in ("station", "set", "kind", "backsight")):
                continue
            difference = observations.value[pair] - observations.value[pair[::-1]]
            gap = np.append(clues.error[[one, other]] - difference, difference[0])
            gap = np.abs(wrap(gap) if KINDS[observations.kind[pair[0]]].angular else gap)
            if (
                observations.station[pair[0]] >= 0
                and gap[:2].min() < NEAR * gap[2]
                and np.ptp(observations.target[pair])
            ):
                readings = whole_sights(clues.sets.given.observations, observations.identity[pair])
                if not clues.are_polar(readings):
                    yield Mistake(self, readings, network.points.names(observations.target[pair]))

    def edit(self, network: Network, mistake: Mistake) -> Network:
        first, second = mistake.names[:2]
        readings = mistake.readings
        of_first = np.array([network.points.ids[point] == first for point in network.observations.target[readings]])
        return rename(rename(network, readings[of_first], "target", second), readings[~of_first], "target", first)

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        message = Message(
            "The sights to {first} and {second} {where} seem to be swapped: each hits the other's target.",
            first=mistake.names[0],
            second=mistake.names[1],
            where=words.scope(mistake.readings),
        )
        if words.given.points.is_control()[words.rows.target[mistake.readings]].any(axis=1).all():
            message = Message("{what} The two may as well be exchanged in the list of control points.", what=message)
        return words.finding(self.code, message, mistake.readings, mistake.names)
