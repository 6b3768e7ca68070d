"""The values and standard deviations of a kind, from the user's units to metres and radians."""

from __future__ import annotations

import numpy as np

from ...model import units
from ...model.arrays import BoolArray, FloatArray, IntArray
from ...model.codes import Code
from ...model.findings import Message
from ...observations.kind import Kind
from ..dms import parse_dms
from .headers import ANGLE_UNITS
from .numbers import parse_number
from .sheet import Sheet


def values_of(sheet: Sheet, kind: Kind, column: str, rows: IntArray) -> FloatArray:
    return _angles(sheet, column, rows) if kind.angular and column in sheet else sheet.lengths(column, rows)


def sigmas_of(sheet: Sheet, kind: Kind, columns: list[str], rows: IntArray, value_column: str) -> FloatArray:
    """Take each row's standard deviation from the first of the columns that has one."""
    sigma = np.full(len(rows), np.nan)
    for column in filter(sheet.__contains__, columns):
        if kind.angular:
            in_gon = _angle_unit(sheet, value_column) in ("gon", "g", "gr")
            unit = sheet.unit(column, ANGLE_UNITS) or ("mgon" if in_gon else "arcsec")
            given = sheet.numbers(column, rows) * ANGLE_UNITS[unit]
        else:
            given = sheet.lengths(column, rows, "mm")
        sigma = np.where(np.isnan(sigma), given, sigma)
    return sigma


def _angle_unit(sheet: Sheet, column: str) -> str:
    named = sheet.unit(column, ANGLE_UNITS)
    if named is None or (ANGLE_UNITS[named] == units.DEGREE and sheet.options.angles == "dms"):
        return sheet.options.angles
    return named


def _angles(sheet: Sheet, column: str, rows: IntArray) -> FloatArray:
    unit, numbers = _angle_unit(sheet, column), sheet.parsed(column)
    written_out = np.full(len(rows), np.nan)
    for place in np.flatnonzero(np.isin(rows, list(numbers.other))).tolist():
        degrees = _degrees(numbers.other[rows[place]])
        if degrees is not None:
            written_out[place] = degrees
    plain = np.isnan(written_out)
    values = written_out
    unreadable = np.isin(rows, list(numbers.other)) & plain
    if ANGLE_UNITS[unit] != units.DEGREE:
        sheet.reject(
            rows[~plain][:1],
            Code.ANGLE_UNIT,
            lambda row: Message(
                "“{text}” is written in degrees, but the angle unit is {unit}. Choose the angle unit dms.",
                text=sheet.cell(column, row),
                unit=unit,
            ),
        )
    elif unreadable.any():
        sheet.reject(
            rows[unreadable],
            Code.BAD_NUMBER,
            lambda row: Message(
                "“{text}” in column {column} is not an angle. Write it like 12-34-56.7, with minutes and seconds "
                "below 60.",
                text=sheet.cell(column, row),
                column=sheet.header(column),
            ),
        )
        values[unreadable], plain = 0.0, plain & ~unreadable
    values[plain] = sheet.numbers(column, rows[plain])
    if unit == "dms":
        _unpack(sheet, column, rows, values, plain)
    return values * ANGLE_UNITS[unit]


def _degrees(text: str) -> float | None:
    text = text.strip().lstrip("'")
    return parse_number(text[:-1]) if text[-1:] in ("°", "º") else parse_dms(text)


def _unpack(sheet: Sheet, column: str, rows: IntArray, values: FloatArray, plain: BoolArray) -> None:
    if not sheet.options.packed_dms:
        sheet.reject(
            rows[plain & (values % 1 > 0)][:1],
            Code.AMBIGUOUS_ANGLE,
            lambda row: Message(
                "The angle {text} could be decimal degrees or packed degrees, minutes and seconds (D.MMSS). "
                "Choose the angle unit deg for the first, or switch on packed DMS for the second.",
                text=sheet.cell(column, row),
            ),
        )
        return
    values[plain], impossible = units.unpack_dms(values[plain])
    sheet.reject(
        rows[plain][impossible],
        Code.BAD_NUMBER,
        lambda row: Message(
            "The angle {text} cannot be D.MMSS: its minutes or seconds exceed 59. Correct it, or the angle unit.",
            text=sheet.cell(column, row),
        ),
    )
