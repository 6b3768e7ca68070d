"""The kinds of observation, one file each. Nothing stores a kind's place in KINDS beyond one run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Callable

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.findings import Finding, Message
from ..model.network import Network, Observations
from .angle import ANGLE
from .azimuth import AZIMUTH
from .conditions import COLLINEAR, RIGHT_ANGLE
from .direction import DIRECTION
from .distance import DISTANCE
from .height_difference import HEIGHT_DIFFERENCE
from .kind import Kind
from .local_offset import LOCAL_OFFSET
from .measuring_line import CHAINAGE, OFFSET
from .position import POSITION
from .slope_distance import SLOPE_DISTANCE
from .tape import TAPE
from .vector import VECTOR
from .zenith import ZENITH

KINDS: tuple[Kind, ...] = (
    DIRECTION,
    ANGLE,
    AZIMUTH,
    DISTANCE,
    SLOPE_DISTANCE,
    ZENITH,
    HEIGHT_DIFFERENCE,
    *VECTOR,
    *POSITION,
    *LOCAL_OFFSET,
    TAPE,
    CHAINAGE,
    OFFSET,
    RIGHT_ANGLE,
    COLLINEAR,
)
_CODES = {(kind.name, kind.component): code for code, kind in enumerate(KINDS)}


def code_of(name: str, component: str = "") -> int:
    """Return the value of the `kind` column for a type and, if it has several, one of its components."""
    return _CODES[name, component]


def by_kind(observations: Observations, among: BoolArray = True) -> Iterator[tuple[Kind, IntArray]]:
    """Yield each kind that occurs, with its rows."""
    for code in np.flatnonzero(np.bincount(observations.kind)):
        rows = np.flatnonzero((observations.kind == code) & among)
        if len(rows):
            yield KINDS[code], rows


def per_row(observations: Observations, trait: Callable[[Kind], Any], dtype: Any = None) -> Any:
    """Return a trait of each row's kind."""
    return np.array([trait(kind) for kind in KINDS], dtype)[observations.kind]


def describe(network: Network, row: int) -> Message:
    """Name one observation within a sentence, such as "distance 12 → 14"."""
    kind = KINDS[network.observations.kind[row]]
    names = {role: network.points.ids[getattr(network.observations, role)[row]] for role in kind.roles}
    if "backsight" in names:
        return Message("{kind} at {station} ({backsight} → {target})", kind=kind.label, **names)
    if "station" in names:
        return Message("{kind} {station} → {target}", kind=kind.label, **names)
    return Message("{kind} of {target}", kind=kind.label, **names)


def about_row(network: Network, row: int, code: str, severity: str, message: Message) -> Finding:
    """Return a finding that carries a row's points and source."""
    return Finding(code, severity, message, network.points_of_rows(row), network.source_of_row(row))
