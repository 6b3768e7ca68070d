"""Columns in which a table says what otherwise the user must: its units, and whether it is reduced."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...model.codes import Code
from ...model.findings import Message
from ...model.settings import ANGLES
from ...model.units import LENGTH_UNITS
from .sheet import UNKNOWN, Sheet
from .vocabulary import FLAG_OF_WORD, key

_NOT_GIVEN = -1


def take_declarations(sheet: Sheet) -> None:
    unit = _the_one(sheet, "angle_unit", {name: code for code, name in enumerate(ANGLES)}, ["gon", "deg"])
    if unit is not None:
        angles = ANGLES[unit]
        sheet.options = replace(sheet.options, angles=angles, packed_dms=sheet.options.packed_dms and angles == "dms")
    unit = _the_one(
        sheet, "length_unit", {key(name): code for code, name in enumerate(LENGTH_UNITS)}, list(LENGTH_UNITS)
    )
    if unit is not None:
        sheet.length_unit = list(LENGTH_UNITS.values())[unit]
    on_ground = _the_one(sheet, "on_ground", FLAG_OF_WORD, ["1", "0"])
    preferences = sheet.builder.preferences
    if on_ground is not None:
        sheet.builder.preferences = replace(preferences, curved=bool(on_ground or preferences.curved))


def _the_one(sheet: Sheet, column: str, words: Mapping[str, int], choices: list[str]) -> int | None:
    if column not in sheet:
        return None
    message = Message(
        "The column {column} must say the same in all rows, one of: {choices}. Keep other rows in another table.",
        column=sheet.header(column),
        choices=choices,
    )
    codes = sheet.choices(column, words, _NOT_GIVEN, lambda _: message)
    rows = np.flatnonzero((codes != _NOT_GIVEN) & (codes != UNKNOWN))
    if not len(rows):
        return None
    sheet.reject(rows[codes[rows] != codes[rows[0]]][:1], Code.MIXED_DECLARATION, lambda _: message)
    return int(codes[rows[0]])
