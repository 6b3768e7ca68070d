"""A table as it arrives from a file or a layer, before any cell is understood."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from ...model.arrays import FloatArray
from ...model.findings import Finding

PIECE = 20_000
SEPARATOR = "\0"


class PackedText:
    """A column of text cells, joined piece by piece: a string object for each cell would take ten times the memory."""

    def __init__(self) -> None:
        self.joined: list[str] = []
        self._starts = [0]

    def extend(self, cells: Sequence[str]) -> None:
        if cells:
            self.joined.append(SEPARATOR.join(cells))
            self._starts.append(self._starts[-1] + len(cells))

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, row: int) -> str:
        piece = bisect_right(self._starts, row) - 1
        return self.joined[piece].split(SEPARATOR)[row - self._starts[piece]]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(pieces(self))


@dataclass(frozen=True)
class RawTable:
    """Each column is a list, an array or a `PackedText`, of cells that are str, int, float, bool or None."""

    name: str
    headers: Sequence[str]
    columns: Sequence[Any]
    lines: Any  # the line number or feature id of each row
    counted_in: str = "line"  # "line", "row" or "feature"
    points: FloatArray | None = None  # (n, 3) east, north, height of point geometry; NaN where there is none
    line_ends: FloatArray | None = None  # (n, 2, 2) east and north of the first and last vertex; NaN likewise
    findings: tuple[Finding, ...] = ()  # from decoding and splitting the file
    delimiter: str = ""  # of a text file
    sha256: str = ""  # of a file that was read whole

    def __len__(self) -> int:
        return len(self.lines)

    def by_header(self) -> dict[str, Any]:
        """Return the columns by their headers in lower case."""
        return {header.lower(): column for header, column in zip(self.headers, self.columns)}

    def in_metres(self, grid_unit: float, length_unit: float) -> RawTable:
        """Return the table with its geometry converted."""
        if grid_unit == length_unit == 1:
            return self
        return replace(
            self,
            points=None if self.points is None else np.multiply(self.points, [grid_unit, grid_unit, length_unit]),
            line_ends=None if self.line_ends is None else np.multiply(self.line_ends, grid_unit),
        )


def pieces(column: Any) -> Iterator[list[Any]]:
    """Yield the cells of a column as lists of plain Python values."""
    if isinstance(column, PackedText):
        for text in column.joined:
            yield text.split(SEPARATOR)
        return
    for start in range(0, len(column), PIECE):
        piece = column[start : start + PIECE]
        yield piece.tolist() if hasattr(piece, "tolist") else list(piece)


def without_first(column: Any, count: int) -> Any:
    if not isinstance(column, PackedText):
        return column[count:]
    rest = PackedText()
    for cells in pieces(column):
        rest.extend(cells[count:])
        count = max(count - len(cells), 0)
    return rest


def is_blank(cell: Any) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())
