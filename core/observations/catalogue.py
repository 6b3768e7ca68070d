"""All kinds of observation and all nuisance parameters. Nothing stores a place in these lists beyond one run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Callable

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.findings import Finding, Message
from ..model.network import Network
from ..model.rows import NO_POINT, Observations
from .angle import ANGLE
from .azimuth import AZIMUTH
from .conditions import COLLINEAR, RIGHT_ANGLE
from .direction import DIRECTION
from .distance import DISTANCE
from .height_difference import HEIGHT_DIFFERENCE
from .kind import THREE_POINTS, Kind
from .local_offset import LOCAL_OFFSET
from .measuring_line import CHAINAGE, OFFSET
from .parameters.constant import CONSTANT
from .parameters.orientation import ORIENTATION
from .parameters.refraction import REFRACTION_COEFFICIENT
from .parameters.scale import SCALE
from .parameters.taped_heights import INSTRUMENT_HEIGHT, TAPED_INSTRUMENT_HEIGHT, TAPED_TARGET_HEIGHT, TARGET_HEIGHT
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
    TAPED_INSTRUMENT_HEIGHT,
    TAPED_TARGET_HEIGHT,
)
# Where shared ones cannot all be determined, the last is given up first.
PARAMETERS = (ORIENTATION, SCALE, CONSTANT, REFRACTION_COEFFICIENT, INSTRUMENT_HEIGHT, TARGET_HEIGHT)
_CODES = {(kind.name, kind.component): code for code, kind in enumerate(KINDS)}


def code_of(name: str, component: str = "") -> int:
    """Return the value of the `kind` column for a type and, if it has several, one of its components."""
    return _CODES[name, component]


def by_kind(observations: Observations, among: BoolArray = True) -> Iterator[tuple[Kind, IntArray]]:
    """Yield each kind that occurs, with its rows."""
    for code in observations.kinds_present:
        of_kind = observations.kind == code
        rows = np.flatnonzero(of_kind if among is True else of_kind & among)
        if len(rows):
            yield KINDS[code], rows


def per_row(observations: Observations, trait: Callable[[Kind], Any], dtype: Any = None) -> Any:
    """Return a trait of each row's kind."""
    return np.array([trait(kind) for kind in KINDS], dtype).take(observations.kind, axis=0)


def describe(network: Network, row: int) -> Message:
    """Name one observation as it was booked, within a sentence, such as "distance 12 → 14"."""
    observations = network.observations
    label = KINDS[observations.booked_kind[row]].label
    ends = {role: getattr(observations, role)[row] for role in THREE_POINTS}
    names = {role: network.points.ids[point] for role, point in ends.items() if point != NO_POINT}
    return describe_between(label, **names)


def describe_between(label: Message | str, **names: str) -> Message:
    """`names` are the ids of its station, target and backsight, as far as it has these."""
    if "backsight" in names:
        return Message("{kind} at {station} ({backsight} → {target})", kind=label, **names)
    if "target" not in names:
        return Message("{kind} at {station}", kind=label, **names)
    if "station" in names:
        return Message("{kind} {station} → {target}", kind=label, **names)
    return Message("{kind} of {target}", kind=label, **names)


def about_row(network: Network, row: int, code: str, severity: str, message: Message) -> Finding:
    """Return a finding that carries a row's points and source."""
    return Finding(code, severity, message, network.points_of_rows(row), network.source_of_row(row))
