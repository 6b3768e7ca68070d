"""The checksum of each input, with the options that it was read with."""

from __future__ import annotations

import hashlib
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.record import Input
from .decoding import TextFile
from .options import ReadOptions

if TYPE_CHECKING:
    from .tables.raw import RawTable

_STATED_ELSEWHERE = ("crs", "values_optional")


def file_input(file: TextFile, options: ReadOptions) -> Input:
    return Input(file.name, "file", file.sha256, _reading(options))


def table_input(table: RawTable, options: ReadOptions) -> Input:
    """A table that is not a whole file is known by its headers, cells and geometry, in their order."""
    if table.sha256:
        return Input(table.name, "file", table.sha256, _reading(options))
    from .tables.raw import pieces  # late, because the tables import this module

    digest = hashlib.sha256()
    for header, column in zip(table.headers, table.columns):
        digest.update(ascii(header).encode())
        for cells in pieces(column):
            digest.update(ascii(cells).encode())
    for places in (table.points, table.line_ends):
        if places is not None:
            digest.update(np.nan_to_num(places, nan=np.inf).astype("<f8").tobytes())
    return Input(table.name, "table", digest.hexdigest(), _reading(options))


def _reading(options: ReadOptions) -> tuple[tuple[str, Any], ...]:
    usual = ReadOptions()
    chosen = {
        spec.name: getattr(options, spec.name)
        for spec in fields(options)
        if spec.name not in _STATED_ELSEWHERE and getattr(options, spec.name) != getattr(usual, spec.name)
    }
    if "columns" in chosen:
        chosen["columns"] = "; ".join(f"{name}={header}" for name, header in options.columns.items())
    if "line_types" in chosen:
        chosen["line_types"] = tuple(options.line_types)
    return tuple(chosen.items())
