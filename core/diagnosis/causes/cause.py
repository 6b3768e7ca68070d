"""What every cause declares, and a mistake: one occurrence of a cause."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...estimator.prepared_network import PreparedNetwork
from ...model.arrays import FloatArray, IntArray
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.units import LENGTH, Unit
from ...observations.catalogue import KINDS
from ...observations.direction import DIRECTION
from ...observations.kind import Kind
from ...observations.parameter import Parameter, Scope
from ...preparation.sets.reduction import ReducedSets
from .booking import Booking
from .prices import Price
from .wording import Wording

NO_INDICES = np.zeros(0, np.int64)

AS_UNKNOWN = Message("The error is adjusted as an unknown, and the observations stay.")


class Candidate(NamedTuple):
    """Rows that a cause may have spoilt."""

    rows: IntArray
    price: Price
    names: tuple[str, ...] = ()


class Clues(NamedTuple):
    """What a first look at a network shows, for the causes that can only be tried out."""

    prepared: PreparedNetwork
    sets: ReducedSets
    rows: IntArray  # blamed for the misfit, or as likely as those; the worst first
    error: FloatArray  # of each of those, if it alone were wrong
    sigma: FloatArray  # of that error

    def are_polar(self, readings: IntArray) -> bool:
        """Tell whether they have a direction and a length. The names of such sights are checked by their hits."""
        kinds = [KINDS[code] for code in self.sets.given.observations.kind[readings]]
        return DIRECTION in kinds and any(kind.positive for kind in kinds)


@dataclass(frozen=True, eq=False)
class Mistake:
    cause: Cause
    readings: IntArray  # the identities of its rows
    names: tuple[str, ...] = ()  # the ids that its remedy needs
    size: FloatArray = field(default_factory=lambda: np.full(2, np.nan))  # of each unknown, in metres or radians
    accepted: bool = False
    # What would explain the misfit as well, and the points that the choice moves.
    rivals: tuple[Mistake, ...] = ()
    twin_readings: IntArray = field(default_factory=lambda: NO_INDICES)
    twin_points: IntArray = field(default_factory=lambda: NO_INDICES)
    doubtful: IntArray = field(default_factory=lambda: NO_INDICES)


class Cause:
    """A cause is found by the test of its `candidates`, by trying out its `proposals`, or from the hits of sights."""

    code: str
    advice: Message  # what to do
    remedy: Message = AS_UNKNOWN
    is_unknown = True  # False: its remedy is to `edit` the rows
    names_needed = 0  # by a stored remedy, at the least

    def acts_on(self, kind: Kind) -> bool:
        return not kind.prior_of

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        """Return a parameter for each unknown, as yet without its rows."""
        return ()

    def candidates(self, booking: Booking) -> Iterable[Candidate]:
        return ()

    def proposals(self, clues: Clues) -> Iterable[Mistake]:
        return ()

    def edit(self, network: Network, mistake: Mistake) -> Network:
        """Take and return the network as read, in which each row's number is its identity."""
        return network

    def doubtful_rows(self, booking: Booking, rows: IntArray) -> IntArray:
        """Return the rows of which nothing tells whether the mistake has spoilt them too."""
        return NO_INDICES

    def doubtful_names(self, mistake: Mistake) -> tuple[str, ...]:
        """Return the points whose names nothing confirms."""
        return ()

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        """Say what, where and how large."""
        raise NotImplementedError

    def advise(self, words: Wording, mistake: Mistake) -> Finding:
        finding = self.describe(words, mistake)
        return replace(finding, message=Message("{what} {more}", what=finding.message, more=self.advice))

    def unknown(self, name: str, label: Message, unit: Unit | None = LENGTH, **how: Any) -> Parameter:
        return Parameter(name, label, Scope.LISTED, lambda _: False, unit, acts_on=self.acts_on, **how)


def one_for_all(_observations: Any, _rows: IntArray) -> float:
    return 1.0
