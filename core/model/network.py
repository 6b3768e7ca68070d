"""A network: its points and its observations, as columns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray
from .findings import Finding
from .origins import Origin, source_text
from .projection import Projection
from .record import Input
from .rows import NO_POINT, Observations

EAST, NORTH, HEIGHT = 0, 1, 2
PLANE, VERTICAL = 0, 1  # a point's two parts, each with its own role
PART_OF_AXIS = np.array([PLANE, PLANE, VERTICAL], np.int64)
AXES_OF_PART = (slice(0, 2), slice(2, 3))


class Role(IntEnum):
    NEW = 0
    FIXED = 1
    WEIGHTED = 2
    DATUM = 3
    UNUSED = 4  # neither fixed nor adjusted: observations that need it are left out


CONTROL_ROLES = (Role.FIXED, Role.WEIGHTED)
HOLDING_ROLES = (*CONTROL_ROLES, Role.DATUM)  # those that a review can release


@dataclass(frozen=True)
class Points:
    ids: list[str]
    coordinates: FloatArray  # (n, 3) east, north, height as given; NaN where not given
    role: IntArray  # (n, 2) Role of the PLANE and the VERTICAL part
    sigma: FloatArray  # (n, 3) of weighted control; NaN where not given
    origin: IntArray  # (n, 2) of each part's listing; NO_ORIGIN for a point that only observations name
    line: IntArray  # (n, 2)

    def __len__(self) -> int:
        return len(self.ids)

    def is_control(self) -> BoolArray:
        """Return (n, 3): which coordinates are fixed or weighted."""
        return np.isin(self.role, CONTROL_ROLES)[:, PART_OF_AXIS]

    def is_held(self) -> BoolArray:
        """Return which points are control or datum points, in either part."""
        return np.isin(self.role, HOLDING_ROLES).any(axis=1)

    def names(self, indices: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.ids[index] for index in indices if index != NO_POINT)


@dataclass(frozen=True)
class Blocks:
    """Correlated blocks of one size. The standard deviations stand in the rows' `sigma`."""

    rows: IntArray  # (blocks, size)
    correlation: FloatArray  # (blocks, size, size), ones on the diagonal


@dataclass(frozen=True)
class Preferences:
    """How the files would have the result shown, where the user sets nothing. None of it changes a coordinate."""

    angles: str | None = None
    scaled_by: str | None = None
    confidence: float | None = None
    length_unit: str | None = None


@dataclass(frozen=True)
class Network:
    """Points and observations as read. Nothing changes a network; steps return a new one."""

    points: Points
    observations: Observations
    blocks: tuple[Blocks, ...] = ()
    labels: tuple[str, ...] = ("",)
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()
    preferences: Preferences = Preferences()
    description: str = ""
    projection: Projection | None = None  # None for a local grid
    inputs: tuple[Input, ...] = ()

    def with_rows(self, **columns: Any) -> Network:
        """Return the network with these columns of its observations replaced."""
        return replace(self, observations=replace(self.observations, **columns))

    def source_of_row(self, row: int) -> str:
        return source_text(self.origins, self.observations.origin[row], self.observations.line[row])

    def source_of_point(self, point: int, part: int = PLANE) -> str:
        return source_text(self.origins, self.points.origin[point, part], self.points.line[point, part])

    def inputs_of_rows(self, rows: Any) -> list[str]:
        return [self.origins[origin].name for origin in np.unique(self.observations.origin[rows]) if origin >= 0]

    def points_of_rows(self, rows: Any) -> tuple[str, ...]:
        return self.points.names(dict.fromkeys(self.observations.ends(rows).ravel().tolist()))


def known_parts(coordinates: FloatArray) -> BoolArray:
    """Return (n, 2): which parts of the points have their coordinates."""
    finite = np.isfinite(coordinates)
    return np.column_stack([finite[:, 0] & finite[:, 1], finite[:, 2]])
