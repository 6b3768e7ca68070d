"""The tables that the dock shows: those of a result, or as read back from its layers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.model.arrays import BoolArray, FloatArray, IntArray
from ...core.model.progress import Progress
from ...core.model.rows import NO_POINT
from ...core.model.table import Table
from ...ui import columns
from ..algorithms.handover import Solved
from ..layers.crs import Crs
from ..layers.geometry import Places
from .contents import ResultLayer, checksum, own_telling
from .stored import StoredOutput

POINTS, RESIDUALS = "ADJUSTED_POINTS", "RESIDUALS"
_COLUMNS = {POINTS: columns.POINTS, RESIDUALS: columns.OBSERVATIONS}
SAME = 1e-4  # of coordinates that were computed twice


@dataclass(frozen=True)
class Shown:
    points: Table
    observations: Table
    crs: Crs
    is_control: BoolArray

    @classmethod
    def of(cls, solved: Solved, moved: FloatArray | None = None) -> Shown:
        result = solved.result
        points = result.points if moved is None else result.points.with_columns({"moved": moved})
        is_control = solved.adjustment.network.points.is_held()
        return cls(
            columns.ranked_points(points), columns.ranked_observations(result.observations), solved.crs, is_control
        )

    @classmethod
    def of_layers(cls, points: Table, observations: Table, crs: Crs) -> Shown:
        row = {name: row for row, name in enumerate(points["id"].tolist())}
        ends = {
            f"_{end}": np.array([row.get(name, NO_POINT) for name in observations[end].tolist()], np.int64)
            for end in ("station", "target", "backsight")
        }
        observations = columns.ranked_observations(observations.with_columns(ends))
        return cls(columns.ranked_points(points), observations, crs, points["role"] != "new")

    @cached_property
    def places(self) -> Places:
        return Places(self.points)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.points["id"].tolist())}

    def agrees_with(self, other: Shown) -> bool:
        if (len(self.points), len(self.observations)) != (len(other.points), len(other.observations)):
            return False
        axes = ("east", "north", "height")
        return all(np.allclose(self.points[axis], other.points[axis], 0, SAME, equal_nan=True) for axis in axes)


@dataclass(frozen=True)
class ReadBack:
    tables: dict[str, Table]  # of the outputs that the dock shows, if they are as they were written
    ids: dict[str, IntArray]
    altered: set[str]
    emptied: set[str]


def read_back(layers: Mapping[str, ResultLayer], stored: Mapping[str, StoredOutput], progress: Progress) -> ReadBack:
    found, done, total = ReadBack({}, {}, set(), set()), 0, sum(layer.count for layer in layers.values())
    for name, layer in layers.items():
        own = stored[name].own_fields
        shown = [column for column in _COLUMNS.get(name, ()) if column.field in own]
        texts = [column.field for column in shown if column.digits is None]
        numbers = [*own_telling(own), *(column.field for column in shown if column.digits is not None)]
        table, ids = layer.read(texts, numbers, progress.part(done / total, (done + layer.count) / total))
        done += layer.count
        if checksum(table, own) != stored[name].checksum or not {*texts, *numbers} <= {*table.fields}:
            (found.emptied if layer.in_memory and not len(ids) else found.altered).add(name)
        elif shown:
            found.tables[name], found.ids[name] = table, ids
    return found
