"""The observations of a network, as columns with one row for each scalar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray
from .origins import NO_ORIGIN
from .setups import NO_SETUP, Setups

NO_POINT = -1


class Surface(IntEnum):
    """Where a row's value holds, as its file or the row itself says."""

    UNSTATED = 0  # on the ground if the network has a CRS, else in a flat local grid
    GROUND = 1  # as measured on the curved earth
    GRID = 2  # already reduced


class Provenance(IntEnum):
    """How a row came about. A prepared network has its rows in this order."""

    MEASURED = 0  # read from the input, or the mean of such readings
    DERIVED = 1  # from a sight in space, for a plane or a height adjustment
    CONTROL = 2  # a coordinate of weighted control
    PRIOR = 3  # what is known beforehand of a nuisance parameter, such as a taped height


def _column(dtype: type, default: Any) -> dict[str, Any]:
    return {"dtype": dtype, "default": default}


@dataclass(frozen=True)
class Observations:
    """In metres and radians. A vector is three rows, of three kinds."""

    # The row's number in the network as read. A mean keeps that of its first reading, a derived row that of its source.
    identity: IntArray = field(metadata=_column(np.int32, -1))
    kind: IntArray = field(metadata=_column(np.int8, None))  # index into observations.KINDS, as the engine models it
    booked_kind: IntArray = field(metadata=_column(np.int8, None))  # as the user knows it, also where axes are swapped
    station: IntArray = field(metadata=_column(np.int32, NO_POINT))
    target: IntArray = field(metadata=_column(np.int32, NO_POINT))
    backsight: IntArray = field(metadata=_column(np.int32, NO_POINT))
    value: FloatArray = field(metadata=_column(float, np.nan))
    sigma: FloatArray = field(metadata=_column(float, np.nan))  # NaN: from the noise model
    setup: IntArray = field(metadata=_column(np.int32, NO_SETUP))  # index into `setups`
    from_instrument: BoolArray = field(metadata=_column(bool, False))  # False: measured from the station's mark
    ht: FloatArray = field(metadata=_column(float, 0.0))
    length: FloatArray = field(metadata=_column(float, np.nan))  # of a levelled section
    set: IntArray = field(metadata=_column(np.int32, 0))  # index into Network.labels; one orientation each
    group: IntArray = field(metadata=_column(np.int32, 0))  # index into Network.labels
    enabled: BoolArray = field(metadata=_column(bool, True))
    surface: IntArray = field(metadata=_column(np.int8, Surface.UNSTATED))
    provenance: IntArray = field(metadata=_column(np.int8, Provenance.MEASURED))
    origin: IntArray = field(metadata=_column(np.int32, NO_ORIGIN))  # index into Network.origins
    line: IntArray = field(metadata=_column(np.int64, 0))
    setups: Setups = field(default_factory=Setups)

    @classmethod
    def of(cls, **columns: Any) -> Observations:
        """Build a table from arrays and scalars; columns left out take their defaults."""
        columns.setdefault("booked_kind", columns["kind"])
        shape = np.broadcast_shapes((1,), *(np.shape(column) for column in columns.values()))
        filled: dict[str, Any] = {name: np.empty(shape, traits["dtype"]) for name, traits in _COLUMNS.items()}
        for name, column in {**{name: traits["default"] for name, traits in _COLUMNS.items()}, **columns}.items():
            filled[name][:] = column
        return cls(**filled)

    @classmethod
    def join(cls, parts: Sequence[Observations]) -> Observations:
        """The set-ups are those of the first part."""
        if len(parts) <= 1:
            return parts[0] if parts else cls.of(kind=[])
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS}
        return cls(**columns, setups=parts[0].setups)

    def take(self, rows: IntArray | BoolArray) -> Observations:
        return Observations(**{name: getattr(self, name)[rows] for name in _COLUMNS}, setups=self.setups)

    @cached_property
    def hi(self) -> FloatArray:
        """Return the height above the station's mark from which each row was measured."""
        if not self.from_instrument.any():
            return np.broadcast_to(0.0, len(self))
        return np.where(self.from_instrument, self.setups.hi[self.setup], 0.0)

    @cached_property
    def kinds_present(self) -> list[int]:
        return list(np.flatnonzero(np.bincount(self.kind)).tolist())

    def ends(self, rows: Any = slice(None)) -> IntArray:
        """Return station, target and backsight along the last axis."""
        return np.stack([self.station[rows], self.target[rows], self.backsight[rows]], axis=-1)

    def are(self, provenance: Provenance) -> BoolArray:
        return self.provenance == provenance.value

    def from_field(self) -> BoolArray:
        """Return the rows that are neither weighted control nor priors."""
        return self.provenance <= Provenance.DERIVED.value

    def __len__(self) -> int:
        return len(self.kind)


_COLUMNS = {spec.name: spec.metadata for spec in fields(Observations) if spec.metadata}
