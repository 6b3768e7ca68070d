"""Tables as text: separated by commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from ..model.arrays import int_cumsum, int_range
from ..model.builder import NetworkBuilder
from ..model.codes import Code
from ..model.findings import ERROR, INFO, Finding, Message, NetAdjustError, failure
from .decoding import TextFile, load
from .options import ReadOptions
from .problems import ERRORS_PER_INPUT
from .tables import RawTable, read_tables
from .tables.headers import HEADER_WITHIN, find_header
from .tables.raw import PackedText

DELIMITERS = ",;\t| "
MAX_COLUMNS = 2000
_HEAD = 100_000  # characters in which the header must lie
_SLICE = 1 << 20
_BATCH = 500  # rows; few enough that the garbage collector has little to look through


def read_delimited(path: str | os.PathLike[str], options: ReadOptions | None = None) -> RawTable:
    """Return a file's table with every cell as text, so that 007 stays 007."""
    options = options or ReadOptions()
    return parse_delimited(load(path, options.encoding), options)


def recognises(file: TextFile, options: ReadOptions) -> bool:
    return _layout(file, options)[0] >= 2


def read(builder: NetworkBuilder, table: RawTable, options: ReadOptions) -> None:
    read_tables(builder, [table], options)


def parse_delimited(file: TextFile, options: ReadOptions) -> RawTable:
    _, delimiter, above = _layout(file, options)
    reader = _reader(islice(_lines(file.text, delimiter), above, None), delimiter)
    batch: list[list[str]] = []
    done = above
    try:
        collector = _ColumnCollector(file.name, next(reader, []), delimiter)
        while True:
            done, batch = above + reader.line_num, []
            batch.extend(islice(reader, _BATCH))
            if not batch or len(collector.errors) > ERRORS_PER_INPUT:
                break
            one_line_each = above + reader.line_num - done == len(batch)
            collector.take(batch, int_range(done + 1, done + 1 + len(batch)) if one_line_each else _starts(batch, done))
    except csv.Error:
        message = Message('The row cannot be split into cells. Look for a stray quotation mark (") or an endless cell.')
        line = _starts([*batch, []], done)[-1]
        raise failure(Code.BAD_ROW, message, source=f"{file.name}, line {line}") from None
    return replace(collector.table(file.findings), sha256=file.sha256)


def _layout(file: TextFile, options: ReadOptions) -> tuple[int, str, int]:
    """Return the score of the likeliest header, its delimiter, and the number of lines above it."""
    lines = file.text[:_HEAD].split("\n")[:HEADER_WITHIN]
    best = (0, DELIMITERS[0], next((row for row, line in enumerate(lines) if line.strip()), 0))
    for delimiter in DELIMITERS:
        # Words of a title, or of headers such as "target height", must not pass for columns.
        if delimiter == " " and best[0] >= 2:
            break
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines]
        row, score = find_header([cells[:MAX_COLUMNS] for cells in rows], options.columns)
        if score > best[0]:
            best = (score, delimiter, row)
    return best


def _reader(lines: Iterator[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _lines(text: str, delimiter: str) -> Iterator[str]:
    def slices() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _SLICE) + 1 or len(text)
            piece = text[start:end]
            if delimiter == " ":
                piece = "\n".join(line.strip() for line in piece.replace("\t", " ").split("\n"))
            elif '" ' in piece:
                piece = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', piece)
            yield io.StringIO(piece)
            start = end

    return chain.from_iterable(slices())


def _starts(rows: list[list[str]], done: int) -> Any:
    """Return the line on which each row starts, where quoted cells run over several."""
    spans = np.array([1 + sum(cell.count("\n") for cell in row) for row in rows], np.int64)
    return done + 1 + int_cumsum(spans) - spans


class _ColumnCollector:
    """Turns batches of rows into columns, and sets aside what is not data."""

    def __init__(self, name: str, header: list[str], delimiter: str) -> None:
        if len(header) > MAX_COLUMNS:
            message = Message("The table has more than the limit of {limit} columns.", limit=MAX_COLUMNS)
            raise failure(Code.TOO_LARGE, message, source=name)
        self.errors: list[Finding] = []
        self._name, self._header, self._delimiter = name, header or [""], delimiter
        self._columns = [PackedText() for _ in self._header]
        self._lines = [np.empty(0, np.int64)]
        self._comments: list[int] = []
        self._widest = 0

    def take(self, rows: list[list[str]], lines: Any) -> None:
        regular = set(map(len, rows)) == {len(self._header)}
        columns = list(zip(*rows)) if regular else []
        if not regular or not self._all_data(columns[0]):
            kept = [index for index, row in enumerate(rows) if self._fit(row, lines[index])]
            columns, lines = list(zip(*(rows[index] for index in kept))), lines[kept]
        self._widest = self._widest or (len(self._header) if len(lines) else 0)
        for column, cells in zip(self._columns, columns):
            column.extend(cells)
        self._lines.append(lines)

    def _all_data(self, first_cells: tuple[str, ...]) -> bool:
        text = "".join(first_cells)
        return "" not in first_cells and self._header[0] not in first_cells and "#" not in text and "\ufeff" not in text

    def _fit(self, row: list[str], line: int) -> bool:
        """Bring a row to the header's width, and return whether it is data."""
        width = len(self._header)
        if not "".join(row).strip() or [row[0].lstrip("\ufeff"), *row[1:]] == self._header:
            return False
        if row[0].startswith("# ") or (row[0].startswith("#") and not any(row[1:])):
            self._comments.append(line)
            return False
        # Empty cells at the end are harmless if all rows have them. In a single row, they have been pushed there.
        self._widest = self._widest or max(len(row), width)
        if len(row) > self._widest or "".join(row[width:]).strip() or (self._delimiter == " " and len(row) != width):
            message = Message(
                "The row has {count} cells, but the header has {width}. Look for a missing header or cell, "
                "or a decimal comma or name that splits a cell in two.",
                count=len(row),
                width=width,
            )
            self.errors.append(Finding(Code.BAD_ROW, ERROR, message, source=f"{self._name}, line {line}"))
            return False
        row[:] = row[:width] + [""] * (width - len(row))
        return True

    def table(self, findings: tuple[Finding, ...]) -> RawTable:
        if self.errors:
            raise NetAdjustError(*self.errors[:ERRORS_PER_INPUT])
        if self._comments:
            message = Message("{count} line(s) that start with # are taken as comments.", count=len(self._comments))
            findings += (Finding(Code.COMMENTS, INFO, message, source=f"{self._name}, line {self._comments[0]}"),)
        headers = [header.strip() for header in self._header]
        lines = np.concatenate(self._lines)
        return RawTable(self._name, headers, self._columns, lines, findings=findings, delimiter=self._delimiter)
