"""The checksum of a table."""

from __future__ import annotations

import hashlib

import numpy as np

from ...model.record import Input
from ..checksums import changed_options
from ..options import ReadOptions
from .raw import RawTable, pieces


def table_input(table: RawTable, options: ReadOptions) -> Input:
    """A table that is not a whole file is known by its headers, cells and geometry, in their order."""
    if table.sha256:
        return Input(table.name, "file", table.sha256, changed_options(options))

    digest = hashlib.sha256()
    for header, column in zip(table.headers, table.columns):
        digest.update(ascii(header).encode())
        for cells in pieces(column):
            digest.update(ascii(cells).encode())
    for places in (table.points, table.line_ends):
        if places is not None:
            digest.update(np.nan_to_num(places, nan=np.inf).astype("<f8").tobytes())
    return Input(table.name, "table", digest.hexdigest(), changed_options(options))
