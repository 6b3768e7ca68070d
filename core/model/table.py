"""A table of results, in the user's units."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Callable

import numpy as np

from .arrays import BoolArray, IntArray, TextArray
from .findings import Finding

CHUNK = 20_000


class LazyColumn:
    """A column that is made slice by slice, because millions of strings, or of scaled copies, would fill the memory."""

    def __init__(self, length: int, make: Callable[[Any], Any], dtype: type = object) -> None:
        self._length = length
        self._make = make
        self.dtype: Any = np.dtype(dtype)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, rows: Any) -> Any:
        made = self._make(rows)
        return made if isinstance(made, np.ndarray) else text_column(made)


class Table:
    """Named columns of equal length: float (NaN is NULL), int, or text (None is NULL).

    Columns whose name starts with "_" link rows to each other and to the input. They are not fields.
    """

    def __init__(self, columns: Mapping[str, Any] | None = None) -> None:
        self._columns = dict(columns or {})

    @property
    def fields(self) -> list[str]:
        return [name for name in self._columns if not name.startswith("_")]

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> Any:
        """Return one column as a numpy array."""
        return self._columns[name][:]

    def type_of(self, name: str) -> type:
        return {"f": float, "i": int, "u": int}.get(self._columns[name].dtype.kind, str)

    def with_columns(self, columns: Mapping[str, Any]) -> Table:
        return Table({**self._columns, **columns})

    def take(self, rows: Any) -> Table:
        return Table({name: column[rows] for name, column in self._columns.items()})

    def chunks(self) -> Iterator[Table]:
        for start in range(0, len(self), CHUNK):
            yield self.take(slice(start, start + CHUNK))

    def values(self, name: str) -> list[Any]:
        """Return one column as plain Python values, with None for NULL."""
        column = self[name]
        if column.dtype.kind == "f":
            column = np.where(np.isfinite(column), column, np.array(None))
        return list(column.tolist())

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield each row as a dictionary of plain Python values."""
        fields = self.fields
        for chunk in self.chunks():
            for values in zip(*map(chunk.values, fields)):
                yield dict(zip(fields, values))


def text_column(texts: Sequence[Any]) -> TextArray:
    column = np.empty(len(texts), object)
    column[:] = texts
    return column


def findings_table(findings: Sequence[Finding], translate: Callable[[str], str] = str) -> Table:
    columns: dict[str, list[Any]] = {
        "code": [finding.code for finding in findings],
        "severity": [finding.severity for finding in findings],
        "message": [finding.message.render(translate) for finding in findings],
        "points": [", ".join(finding.points) or None for finding in findings],
        "source": [finding.source or None for finding in findings],
    }
    return Table({name: text_column(column) for name, column in columns.items()})


def first_that_holds(default: str | None, **conditions: BoolArray) -> TextArray:
    """Return for each row the name of the first condition that holds."""
    codes = np.full(np.broadcast_shapes(*map(np.shape, conditions.values())), len(conditions), np.int8)
    for code, holds in reversed(list(enumerate(conditions.values()))):
        np.copyto(codes, code, where=holds, casting="unsafe")
    return text_column([*conditions, default]).take(codes)


def look_up(texts: TextArray, codes: IntArray) -> LazyColumn:
    return LazyColumn(len(codes), lambda rows: texts[codes[rows]])
