"""The input features' own attributes, carried along to the rows that came from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from qgis.core import QgsField

from ...core.model.arrays import IntArray
from ...core.model.table import Table
from ..compat import new_field, plain_value

PREFIX = "in_"
# Formats keep these for themselves. A feature id could not be kept anyway: one feature may give several rows.
RESERVED = ("fid", "ogc_fid", "geom", "geometry")


@dataclass(frozen=True)
class Attributes:
    """All values of one input, by column. `lines` numbers its rows as the result's `_line` does."""

    fields: Sequence[QgsField]
    columns: Sequence[Sequence[Any]]
    lines: IntArray


class CarriedAttributes:
    """The attributes of several inputs, keyed by their `_origin`. Fields of the same name become one."""

    def __init__(self, inputs: Mapping[int, Attributes] | None = None) -> None:
        self._inputs = dict(inputs or {})
        self._orders = {origin: np.argsort(given.lines) for origin, given in self._inputs.items()}
        self._sources: dict[tuple[str, int], dict[int, int]] = {}
        for origin, given in self._inputs.items():
            for index, field in enumerate(given.fields):
                keys = ((field.name().lower(), repeat) for repeat in count())
                key = next(key for key in keys if origin not in self._sources.get(key, ()))
                self._sources.setdefault(key, {})[origin] = index

    def lines(self) -> list[IntArray]:
        """Return the numbers of the rows that were read, input by input."""
        return [given.lines for given in self._inputs.values()]

    def fields(self, taken: Iterable[str], name_limit: int | None) -> list[QgsField]:
        """Return the fields, under names that differ from `taken` and each other in any case and at that length."""
        used = {name.lower() for name in (*taken, *RESERVED)}
        fields = []
        for sources in self._sources.values():
            first, *_ = self._fields_of(sources)
            name = _free_name(first.name(), used, name_limit)
            used.add(name.lower())
            if self._is_mixed(sources):
                fields.append(new_field(name, str))
            else:
                # Without the input's constraints and widths, which need not hold here.
                fields.append(QgsField(name, first.type(), subType=first.subType()))
        return fields

    def columns(self, rows: Table) -> list[list[Any]]:
        """Return each field's values for these rows of a result."""
        if not self._inputs:
            return []
        matches = {origin: self._match(origin, rows) for origin in self._inputs}
        columns = []
        for sources in self._sources.values():
            column: list[Any] = [None] * len(rows)
            for origin, index in sources.items():
                given = self._inputs[origin].columns[index]
                for row, feature in zip(*matches[origin]):
                    column[row] = given[feature]
            if self._is_mixed(sources):
                column = [None if value is None else str(value) for value in map(plain_value, column)]
            columns.append(column)
        return columns

    def _match(self, origin: int, rows: Table) -> tuple[list[int], list[int]]:
        own, order = np.flatnonzero(rows["_origin"] == origin), self._orders[origin]
        positions = np.searchsorted(self._inputs[origin].lines, rows["_line"][own], sorter=order)
        return own.tolist(), order[positions].tolist()

    def _fields_of(self, sources: Mapping[int, int]) -> list[QgsField]:
        return [self._inputs[origin].fields[index] for origin, index in sources.items()]

    def _is_mixed(self, sources: Mapping[int, int]) -> bool:
        first, *others = self._fields_of(sources)
        return any(field.type() != first.type() for field in others)


def _free_name(wanted: str, used: set[str], limit: int | None) -> str:
    def cut(name: str, ending: str = "") -> str:
        # Shapefiles count bytes.
        return (name.encode()[: limit - len(ending)].decode(errors="ignore") if limit else name) + ending

    if wanted and cut(wanted).lower() not in used:
        return cut(wanted)
    candidates = (cut(PREFIX + wanted, f"_{number}" if number > 1 else "") for number in count(1))
    return next(name for name in candidates if name.lower() not in used)
