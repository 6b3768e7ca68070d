"""What every nuisance parameter declares: an unknown that observations depend on, besides the coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Callable

from ..model.findings import Message
from ..model.settings import Settings
from ..model.units import Unit


class Scope(Enum):
    """Which rows share one unknown."""

    SET = "the directions, or the local offsets, of one station and set"
    GROUP = "the rows of one group"
    SETUP = "the rows measured from the instrument of one set-up"
    SIGHT = "the rows from one set-up to one target, at one target height"


@dataclass(frozen=True, eq=False)
class Parameter:
    """Where it is not estimated, it is zero. It has a prior if a Kind observes it: see `Kind.prior_of`."""

    name: str  # the `kind` in the table of parameters
    label: Message
    scope: Scope
    is_estimated: Callable[[Settings], bool]
    unit: Unit | None = None  # in which it is shown; None for an angle
    raises: str = ""  # "station" or "target": it adds to the height above that point, for any kind that feels heights
