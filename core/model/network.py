"""A network as columns: its points, and one row for each scalar observation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from typing import Any

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray
from .findings import Finding
from .projection import Projection
from .record import Input

EAST, NORTH, HEIGHT = 0, 1, 2
PLANE, VERTICAL = 0, 1  # a point's two parts, each with its own role
PART_OF_AXIS = [PLANE, PLANE, VERTICAL]
NO_POINT = -1
NO_ORIGIN = -1


class Role(IntEnum):
    NEW = 0
    FIXED = 1
    WEIGHTED = 2
    DATUM = 3
    UNUSED = 4  # neither fixed nor adjusted: observations that need it are left out


@dataclass(frozen=True)
class Origin:
    """A file or layer that rows come from. Rows are numbered by `counted_in`: "line", "row" or "feature"."""

    name: str
    counted_in: str = "line"


@dataclass(frozen=True)
class Points:
    ids: list[str]
    coordinates: FloatArray  # (n, 3) east, north, height as given; NaN where not given
    role: IntArray  # (n, 2) Role of the PLANE and the VERTICAL part
    sigma: FloatArray  # (n, 3) of weighted control; NaN where not given
    origin: IntArray  # NO_ORIGIN for a point that only observations name
    line: IntArray

    def __len__(self) -> int:
        return len(self.ids)

    def is_control(self) -> BoolArray:
        """Return (n, 3): which coordinates are fixed or weighted."""
        return np.isin(self.role, (Role.FIXED, Role.WEIGHTED))[:, PART_OF_AXIS]

    def names(self, indices: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.ids[index] for index in indices if index != NO_POINT)


def _column(dtype: type, default: Any) -> dict[str, Any]:
    return {"dtype": dtype, "default": default}


@dataclass(frozen=True)
class Observations:
    """One row for each scalar: a vector is three rows, of three kinds."""

    kind: IntArray = field(metadata=_column(np.int8, None))  # index into observations.KINDS
    station: IntArray = field(metadata=_column(np.int32, NO_POINT))
    target: IntArray = field(metadata=_column(np.int32, NO_POINT))
    backsight: IntArray = field(metadata=_column(np.int32, NO_POINT))
    value: FloatArray = field(metadata=_column(float, np.nan))
    sigma: FloatArray = field(metadata=_column(float, np.nan))  # NaN: from the instrument model
    hi: FloatArray = field(metadata=_column(float, 0.0))
    ht: FloatArray = field(metadata=_column(float, 0.0))
    length: FloatArray = field(metadata=_column(float, np.nan))  # of a levelled section
    set: IntArray = field(metadata=_column(np.int32, 0))  # index into Network.labels; one orientation each
    group: IntArray = field(metadata=_column(np.int32, 0))  # index into Network.labels
    enabled: BoolArray = field(metadata=_column(bool, True))
    origin: IntArray = field(metadata=_column(np.int32, NO_ORIGIN))  # index into Network.origins
    line: IntArray = field(metadata=_column(np.int64, 0))

    @classmethod
    def of(cls, **columns: Any) -> Observations:
        """Build a table from arrays and scalars; columns left out take their defaults."""
        shape = np.broadcast_shapes((1,), *(np.shape(column) for column in columns.values()))
        filled = {spec.name: np.empty(shape, spec.metadata["dtype"]) for spec in fields(cls)}
        for name, column in {**{spec.name: spec.metadata["default"] for spec in fields(cls)}, **columns}.items():
            filled[name][:] = column
        return cls(**filled)

    @classmethod
    def joined(cls, parts: Sequence[Observations]) -> Observations:
        if len(parts) <= 1:
            return parts[0] if parts else cls.of(kind=[])
        return cls(**{spec.name: np.concatenate([getattr(part, spec.name) for part in parts]) for spec in fields(cls)})

    def take(self, rows: IntArray | BoolArray) -> Observations:
        return Observations(**{spec.name: getattr(self, spec.name)[rows] for spec in fields(self)})

    def ends(self, rows: Any = slice(None)) -> IntArray:
        """Return station, target and backsight along the last axis."""
        return np.stack([self.station[rows], self.target[rows], self.backsight[rows]], axis=-1)

    def __len__(self) -> int:
        return len(self.kind)


@dataclass(frozen=True)
class Blocks:
    """Correlated blocks of one size. The standard deviations stand in the rows' `sigma`."""

    rows: IntArray  # (blocks, size)
    correlation: FloatArray  # (blocks, size, size), ones on the diagonal


@dataclass(frozen=True)
class Preferences:
    """Settings that a file brings along. They hold where the user sets nothing."""

    angles: str | None = None
    scaled_by: str | None = None
    confidence: float | None = None
    length_unit: str | None = None
    curved: bool | None = None  # True: measured on the real earth. False: already reduced. None: as the CRS implies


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

    def source_of_point(self, point: int) -> str:
        return source_text(self.origins, self.points.origin[point], self.points.line[point])

    def points_of_rows(self, rows: Any) -> tuple[str, ...]:
        return self.points.names(dict.fromkeys(self.observations.ends(rows).ravel().tolist()))


def source_text(origins: Sequence[Origin], origin: int, line: int) -> str:
    if origin == NO_ORIGIN:
        return ""
    return f"{origins[origin].name}, {origins[origin].counted_in} {line}"
