"""A raw table whose columns are asked for by our names, and answer in metres and radians."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Callable

import numpy as np

from ...model import units
from ...model.arrays import BoolArray, FloatArray, IntArray, int_range
from ...model.builder import NetworkBuilder
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Message
from ..options import ReadOptions
from ..problems import ERRORS_PER_INPUT, Problems, shown
from .headers import LENGTH_UNITS, split_header
from .mapping import mapped_by_hand, match_columns
from .numbers import OTHER_MARK, Numbers, decimal_evidence, parse_numbers
from .raw import RawTable, is_blank
from .texts import Texts, parse_texts
from .vocabulary import COLUMN_NAMES, key

UNKNOWN = -2  # a word that `Sheet.choices` has reported
_DECIMAL_ID = re.compile(r"\d+[.,]\d+")


class Sheet:
    """Reports what it cannot read, and remembers which columns were used."""

    def __init__(
        self,
        builder: NetworkBuilder,
        table: RawTable,
        options: ReadOptions,
        known: Mapping[str, str],
        fallbacks: Mapping[str, str],
    ) -> None:
        self.builder, self.options = builder, options
        self.length_unit = units.LENGTH_UNITS[options.length_unit or "m"]
        self.table = table.in_metres(options.grid_unit, self.length_unit)
        if options.length_unit:
            builder.preferences = replace(builder.preferences, length_unit=options.length_unit)
        self.problems = Problems(builder, table.name, table.counted_in)
        self.lines = np.asarray(table.lines, np.int64)
        self.by_hand = mapped_by_hand(table.headers, options.columns, known)
        self._claims = match_columns(table.headers, options.columns, known, fallbacks)
        self._used: dict[str, int] = {}
        self._numbers: dict[int, Numbers] = {}
        builder.findings.extend(table.findings)
        self._check_mapping(known)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self._claims

    def unclaimed(self) -> list[tuple[str, Any]]:
        """Return the header and cells of each column that has no known meaning."""
        claimed = {index for indices in self._claims.values() for index in indices}
        return [
            column for index, column in enumerate(zip(self.table.headers, self.table.columns)) if index not in claimed
        ]

    def assign(self, name: str, index: int) -> None:
        self._claims[name] = [index]

    def rename(self, old: str, new: str) -> None:
        if old in self and new not in self:
            self._claims[new] = self._claims.pop(old)
            self._used.pop(old, None)

    def header(self, name: str) -> str:
        return shown(self.table.headers[self._claims[name][0]]) if name in self else name

    def is_called(self, name: str, words: str) -> bool:
        return name in self and split_header(self.table.headers[self._claims[name][0]])[0] in map(key, words.split())

    def was_read(self, name: str) -> bool:
        return name in self._used

    def cell(self, name: str, row: int) -> str:
        return shown(self.table.columns[self._claims[name][0]][row])

    def unit(self, name: str, among: Iterable[str]) -> str | None:
        """Return the one of these units that the column's header names."""
        units = split_header(self.table.headers[self._claims[name][0]])[1] if name in self else []
        return next((unit for unit in units if unit in among), None)

    def texts(self, name: str) -> Texts:
        if name not in self:
            return Texts([""], np.zeros(len(self), np.int32))
        return parse_texts(self.table.columns[self._use(name)])

    def ids(self, *names: str) -> list[Texts]:
        """Return columns of point ids. Where a program has written whole numbers as 7.0, they become 7."""
        columns = [self.texts(name) for name in names]
        decimals = [word for texts in columns for word in filter(_DECIMAL_ID.fullmatch, texts.words)]
        if not decimals or not all(word.endswith((".0", ",0")) for word in decimals):
            return columns
        whole = {word: word[:-2] for word in decimals}
        if any(not set(whole.values()).isdisjoint(texts.words) for texts in columns if whole.keys() & texts.words):
            return columns
        message = Message("Point ids such as {given} are read as {id}.", given=decimals[0], id=whole[decimals[0]])
        self.problems.note(Code.NUMERIC_IDS, INFO, message)
        return [Texts([whole.get(word, word) for word in texts.words], texts.codes) for texts in columns]

    def choices(self, name: str, words: Mapping[str, int], empty: int, unknown: Callable[[int], Message]) -> IntArray:
        """Look each cell up among `words`. `unknown` words the error for the first row with any other."""
        texts = self.texts(name)
        found = [words.get(key(word)) if word else empty for word in texts.words]
        first_rows: Any = np.unique(texts.codes, return_index=True)[1] if None in found else []
        self.reject(
            [row for row in first_rows if found[texts.codes[row]] is None],
            getattr(Code, f"UNKNOWN_{name.upper()}"),
            unknown,
        )
        return texts.mapped([UNKNOWN if value is None else value for value in found], np.int16)

    def parsed(self, name: str) -> Numbers:
        index = self._use(name)
        if index not in self._numbers:
            self._numbers[index] = parse_numbers(self.table.columns[index], self.options.decimal)
        return self._numbers[index]

    def filled(self, name: str) -> BoolArray:
        """Return which rows have something in a column of numbers."""
        if name not in self:
            return np.zeros(len(self), bool)
        numbers = self.parsed(name)
        filled = ~np.isnan(numbers.values)
        filled[list(numbers.other)] = True
        return filled

    def numbers(self, name: str, rows: Any = slice(None)) -> FloatArray:
        """Return some rows of a column as they stand: NaN where empty."""
        if name not in self:
            return np.broadcast_to(np.nan, len(self))[rows].copy()
        numbers = self.parsed(name)
        if numbers.other:
            unreadable = np.intersect1d(int_range(len(self))[rows], list(numbers.other))
            self.reject(
                unreadable,
                Code.BAD_NUMBER,
                lambda row: Message(
                    "“{text}” in column {column} is not a number. Correct it.",
                    text=self.cell(name, row),
                    column=self.header(name),
                ),
            )
            for row in unreadable.tolist():  # reported once, and not again as missing
                del numbers.other[row]
                numbers.values[row] = 1.0
        return numbers.values[rows].copy()

    def lengths(self, name: str, rows: Any = slice(None), unit: str | None = None) -> FloatArray:
        """Return metres, from the unit in the header, else the one passed, else the one that the options imply."""
        unit = self.unit(name, LENGTH_UNITS) or unit
        if unit is None and name in ("east", "north", "x", "y"):
            return self.numbers(name, rows) * self.options.grid_unit
        return self.numbers(name, rows) * (LENGTH_UNITS[unit] if unit else self.length_unit)

    def reject(self, rows: Any, code: str, message: Callable[[int], Message]) -> None:
        """Report an error for each of the rows, given as numbers or as a mask."""
        rows = np.asarray(rows)
        for row in (np.flatnonzero(rows) if rows.dtype == bool else rows)[: ERRORS_PER_INPUT + 1].tolist():
            self.problems.error(code, message(row), self.lines[row])

    def remark(self, rows: BoolArray, code: str, severity: str, message: Callable[[int], Message]) -> None:
        """Say one thing about all rows of a mask, if there are any, at the first. `message` takes their count."""
        if rows.any():
            self.problems.note(code, severity, message(int(rows.sum())), self.lines[rows.argmax()])

    def missing(self, name: str) -> None:
        message = Message(
            "No column holds “{name}”; the columns are {headers}. Rename the right one, or map it: {name}=its header.",
            name=name,
            headers=[shown(header) for header in self.table.headers[:30] if header],
        )
        self.problems.error(Code.MISSING_COLUMN, message)

    def finish(self) -> int:
        """Say which column was taken for what, and return the table's origin."""
        if not self.options.decimal and any("," in numbers.marks for numbers in self._numbers.values()):
            self._check_decimal_marks()
        headers = self.table.headers
        taken = [
            name if headers[index] == name else f"{shown(headers[index])} → {name}"
            for name, index in sorted(self._used.items(), key=lambda item: item[1])
        ]
        ignored = [
            shown(header) or f"#{index + 1}"
            for index, header in enumerate(headers)
            if index not in self._used.values() and (header or not all(map(is_blank, self.table.columns[index])))
        ]
        if taken and ignored:
            message = Message("Columns read: {taken}. Columns ignored: {ignored}.", taken=taken, ignored=ignored)
        elif ignored:
            message = Message("Columns ignored: {ignored}.", ignored=ignored)
        else:
            message = Message("Columns read: {taken}.", taken=taken)
        if taken or ignored:
            self.problems.note(Code.COLUMNS, INFO, message)
        if not len(self):
            self.problems.note(Code.EMPTY_INPUT, WARNING, Message("The table has no rows."))
        return self.problems.origin

    def _use(self, name: str) -> int:
        indices = self._claims[name]
        if len(indices) > 1 and name not in self._used:
            message = Message(
                "The columns {headers} could each hold “{name}”. Rename one, or map the right one: {name}=its header.",
                headers=[shown(self.table.headers[index]) for index in indices],
                name=name,
            )
            self.problems.error(Code.AMBIGUOUS_COLUMN, message)
        return self._used.setdefault(name, indices[0])

    def _check_mapping(self, known: Mapping[str, str]) -> None:
        for name, header in self.options.columns.items():
            if name not in COLUMN_NAMES:
                message = Message(
                    "The column mapping names “{name}”, which NetAdjust does not read. "
                    "Put NetAdjust's name first and your header second, as in east=Y.",
                    name=shown(name),
                )
                self.problems.error(Code.BAD_SETTING, message)
            elif header and name not in self.by_hand and name in self:
                message = Message(
                    "There is no column {header}, so {column} is taken for “{name}”.",
                    header=shown(header),
                    column=self.header(name),
                    name=name,
                )
                self.problems.note(Code.COLUMN_NOT_FOUND, WARNING, message)

    def _check_decimal_marks(self) -> None:
        """1,234 may be a thousand times what it seems. The other numbers of its column, or its table, must tell."""
        evidence = {index: decimal_evidence(self.table.columns[index]) for index in self._numbers}
        proven = {mark for marks, _ in evidence.values() for mark in marks}
        doubted = {mark for _, doubtful in evidence.values() for mark in doubtful}
        if not proven and doubted == {","} and self.table.delimiter == ";":
            return
        for index, (own, doubtful) in evidence.items():
            for mark, row in doubtful.items():
                if mark not in own and (mark not in proven or OTHER_MARK[mark] in proven):
                    message = Message(
                        "In “{text}” (column {column}), “{mark}” could be the decimal mark or separate thousands. "
                        "Use one decimal mark throughout and no separators, or state the decimal mark.",
                        text=shown(self.table.columns[index][row]),
                        column=shown(self.table.headers[index]),
                        mark=mark,
                    )
                    self.problems.error(Code.AMBIGUOUS_NUMBER, message, self.lines[row])
