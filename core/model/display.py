"""Makes a table of results from columns in metres and radians, in the units and axes that the user has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .arrays import FloatArray, IntArray
from .fields import FIELDS, Quantity
from .projection import Frame
from .table import LazyColumn, Table, look_up, text_column
from .units import ANGLE_UNITS, LENGTH, MM, PPM, Unit


@dataclass(frozen=True)
class RowUnits:
    """The unit of each row's value and residual: `units[codes]`, or without codes one for each row."""

    units: Sequence[Unit]
    codes: IntArray | None = None

    def names(self) -> Any:
        """Return the column `unit`."""
        names = text_column([unit.fine_name for unit in self.units])
        return names if self.codes is None else look_up(names, self.codes)

    def convert(self, column: FloatArray, fine: bool) -> Any:
        sizes, codes = np.array([unit.fine_size if fine else unit.size for unit in self.units], float), self.codes
        if codes is None:
            return column / sizes
        return LazyColumn(len(codes), lambda rows: column[rows] / sizes[codes[rows]], float)


@dataclass(frozen=True)
class Display:
    angles: str
    frame: Frame

    @property
    def angle(self) -> Unit:
        return ANGLE_UNITS[self.angles]

    def unit_of(self, angular: bool, is_coordinate: bool = False) -> Unit:
        if angular:
            return self.angle
        return replace(LENGTH, size=self.frame.unit if is_coordinate else self.frame.length_unit)

    def table(self, columns: Mapping[str, Any], rows: RowUnits | None = None) -> Table:
        """Every field must be declared. Without `rows`, values and residuals are lengths.

        A hidden column stays as it is, unless its name ends in "__" and a field's: then it is converted like that one.
        """
        return Table({name: self._convert(name, columns, rows) for name in columns})

    def _convert(self, name: str, columns: Mapping[str, Any], rows: RowUnits | None) -> Any:
        prefix, mark, own = name.rpartition("__")
        if name.startswith("_") and not mark:
            return columns[name]
        field = FIELDS[own]
        column = columns[prefix + mark + field.other_axis if self.frame.swapped and field.other_axis else name]
        if rows and field.quantity in (Quantity.VALUE, Quantity.FINE_VALUE):
            return rows.convert(column, fine=field.quantity is Quantity.FINE_VALUE)
        size = self._size_of(field.quantity)
        if size == 1:
            return column
        if rows and rows.codes is not None:
            return LazyColumn(len(column), lambda which: column[which] / size, float)
        return column / size

    def _size_of(self, quantity: Quantity) -> float:
        return {
            Quantity.COORDINATE: self.frame.unit,
            Quantity.LENGTH: self.frame.length_unit,
            Quantity.VALUE: self.frame.length_unit,
            Quantity.MILLIMETRES: MM,
            Quantity.FINE_VALUE: MM,
            Quantity.SQUARE_MILLIMETRES: MM**2,
            Quantity.BEARING: self.angle.size,
            Quantity.FINE_ANGLE: self.angle.fine_size,
            Quantity.PPM: PPM,
        }.get(quantity, 1.0)
