"""The damage to files that reading their features does not show."""

from __future__ import annotations

import struct
from pathlib import Path

from ...core.model.findings import Message
from .companions import beside
from .complaints import gdal_reports
from .datasets import opened

_INDEX_HEADER, _INDEX_ENTRY = 100, 8  # bytes


def spreadsheet_damage(path: Path, sheet: str | int) -> Message | None:
    """GDAL complains only as it loads a sheet, and then keeps the rows up to the fault."""
    try:
        with opened(path) as book:
            if (rows := book.GetLayer(sheet)) is not None:
                rows.GetFeatureCount()
    except RuntimeError as error:
        return gdal_reports(str(error))
    return None


def shapefile_damage(path: Path) -> Message | None:
    """`path` is the .shp, or the .dbf of a plain table. A broken copy may have its full size, and end in zeros."""
    shapes, index, table = (_beside(path, suffix) for suffix in (".shp", ".shx", ".dbf"))
    if path not in (shapes, table) or table is None:
        return None
    try:
        rows, start, width = struct.unpack("<IHH", _bytes_at(table, 4, 8))
        if rows and not any(_bytes_at(table, start + (rows - 1) * width, width)):
            return _ends_early(table)
        if shapes is None or index is None:
            return None
        (words,) = struct.unpack(">I", _bytes_at(index, 24, 4))
        count = (2 * words - _INDEX_HEADER) // _INDEX_ENTRY
        if count != rows:
            return Message("its .shx file lists {shapes} features, and its .dbf file {rows}", shapes=count, rows=rows)
        if count:
            (words,) = struct.unpack(">I", _bytes_at(index, _INDEX_HEADER + (count - 1) * _INDEX_ENTRY, 4))
            if not words or not any(_bytes_at(shapes, 2 * words, 8)):
                return _ends_early(shapes if words else index)
    except (OSError, struct.error):
        return _ends_early(path)
    return None


def _ends_early(file: Path) -> Message:
    return Message("the last features are missing from {file}", file=file.name)


def _beside(path: Path, suffix: str) -> Path | None:
    spellings = [path] if path.suffix.lower() == suffix else beside(path, [suffix])
    return next(filter(Path.is_file, spellings), None)


def _bytes_at(file: Path, offset: int, count: int) -> bytes:
    with file.open("rb") as stream:
        stream.seek(offset)
        return stream.read(count)
