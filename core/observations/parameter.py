"""What every nuisance parameter declares: an unknown that observations depend on, besides the coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Any, Callable

from ..model.arrays import FloatArray, IntArray
from ..model.findings import Message
from ..model.rows import Observations
from ..model.settings import Settings
from ..model.units import Unit


class Scope(Enum):
    """Which rows share one unknown."""

    SET = "the directions, or the local offsets, of one station and set"
    GROUP = "the rows of one group"
    SETUP = "the rows measured from the instrument of one set-up"
    SIGHT = "the rows from one set-up to one target, at one target height"
    LISTED = "the rows that the parameter lists itself, because a mistake spoilt them"


@dataclass(frozen=True, eq=False)
class Parameter:
    """Where it is not estimated, it is zero. It has a prior if a Kind observes it: see `Kind.prior_of`."""

    name: str  # the `kind` in the table of parameters
    label: Message
    scope: Scope
    is_estimated: Callable[[Settings], bool]
    unit: Unit | None = None  # in which it is shown; None for an angle
    raises: str = ""  # "station" or "target": it adds to the height above that point, for any kind that feels heights
    shifts: int | None = None  # an axis: it adds to that coordinate of the instrument, which stands beside its mark
    adds: Callable[[Observations, IntArray], FloatArray] | None = None  # what a unit of it adds to these rows' values
    # With Scope.LISTED: the identities of its rows, and the kinds among them that feel it.
    readings: IntArray = ()
    acts_on: Callable[[Any], bool] | None = None
