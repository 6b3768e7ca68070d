"""Turns messages and result tables into the blocks of a document."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...model.arrays import int_range
from ...model.fields import FIELDS
from ...model.findings import Message
from ...model.record import Record
from ...model.table import Table
from ...model.units import LENGTH_UNITS
from .document import Block, Column, Fact, Facts, Listing, Paragraph, Row, Section, Translate, printable
from .number_texts import number_text
from .words import TONES, UNITS, WORDS

COMPLETE_UP_TO = 5000  # rows
ROWS_OF_A_CUT = 200
LONGEST_UNBROKEN = 18  # letters of a text cell
LONGEST_CELL = 2000
_NAMES = {"id", "name", "station", "target", "backsight", "set", "group", "quantity"}

Titles = Mapping[str, Message]


class Composer:
    def __init__(self, record: Record, translate: Translate) -> None:
        self.record = record
        self._translate = translate
        self.angles: str = record.settings.get("angles") or record.settings.get("unit") or "gon"
        self.grid_unit = min(LENGTH_UNITS, key=lambda name: abs(LENGTH_UNITS[name] - record.unit))
        self.length_title = Message("Length [{unit}]", unit=record.settings.get("length_unit") or "m")
        self._input_numbers = {each.name: number for number, each in enumerate(record.inputs, 1)}

    def text(self, message: Message | str) -> str:
        return printable(message.render(self._translate) if isinstance(message, Message) else message)

    def paragraph(self, message: Message | str, style: str = "plain") -> Paragraph:
        return Paragraph(self.text(message), style)

    def note(self, message: Message) -> Paragraph:
        return self.paragraph(message, "note")

    def titled(self, title: Message | str, blocks: Sequence[Block]) -> list[Block]:
        return [self.paragraph(title, "subheading"), *blocks] if blocks else []

    def section(self, key: str, title: Message, blocks: Iterable[Block], note: Message | None = None) -> list[Section]:
        """Return no section if it would be empty."""
        blocks = list(blocks)
        return [Section(key, self.text(title), [*([self.note(note)] if note else []), *blocks])] if blocks else []

    def facts(self, pairs: Iterable[tuple[Message, Any]]) -> Facts:
        """Leave out those without a value."""
        return Facts([Fact(self.text(title), self.text(value)) for title, value in pairs if value is not None])

    def word(self, field: str, word: str) -> str:
        return " + ".join(self.text(WORDS[field].get(part, part)) for part in word.split(" + "))

    def cut(self, table: Table, badness: Any = None) -> tuple[Table, list[Block]]:
        """Return the rows to print and, if these are not all, a paragraph that says so."""
        if len(table) <= COMPLETE_UP_TO:
            return table, []
        counts = {"shown": ROWS_OF_A_CUT, "count": len(table), "rest": len(table) - ROWS_OF_A_CUT}
        if badness is None:
            rows = int_range(ROWS_OF_A_CUT)
            message = Message(
                "Shortened: these are the first {shown} of {count} rows. The other {rest} are in the output layers "
                "or result files of this run.",
                **counts,
            )
        else:
            rows = np.argsort(-np.nan_to_num(badness, nan=-np.inf), kind="stable")[:ROWS_OF_A_CUT]
            message = Message(
                "Shortened: these are the worst {shown} of {count} rows, worst first. The other {rest} are in the "
                "output layers or result files of this run.",
                **counts,
            )
        return table.take(rows), [self.paragraph(message)]

    def table(self, table: Table, fields: str, badness: Any = None, titles: Titles | None = None) -> list[Block]:
        """Print those of the fields, which are separated by spaces, that hold anything."""
        if not len(table):
            return []
        table, remark = self.cut(table, badness)
        return [*remark, self.listing(table, fields, titles), *self.key(table, fields, titles)]

    def listing(self, table: Table, fields: str, titles: Titles | None = None) -> Listing:
        columns, cells = [], []
        for name in _filled(table, fields):
            texts = self.cells(table, name)
            numeric = table.type_of(name) is not str
            title = (titles or {}).get(name) or FIELDS[name].symbol or FIELDS[name].title
            columns.append(Column(self.text(title), numeric, not numeric and max(map(len, texts)) > LONGEST_UNBROKEN))
            cells.append(texts)
        judged = next((table.values(name) for name in ("status", "severity") if name in table), [""] * len(table))
        return Listing(columns, [Row(row, TONES.get(word, "")) for row, word in zip(zip(*cells), judged)])

    def key(self, table: Table, fields: str, titles: Titles | None = None) -> list[Block]:
        """Explain the symbols that head columns."""
        entries = [
            Message("{symbol} = {meaning}", symbol=FIELDS[name].symbol, meaning=FIELDS[name].title)
            for name in _filled(table, fields)
            if FIELDS[name].symbol and name not in (titles or {})
        ]
        return [self.paragraph("  ·  ".join(map(self.text, entries)), "note")] if entries else []

    def cells(self, table: Table, name: str) -> list[str]:
        values = table.values(name)
        if table.type_of(name) is not str:
            units = table.values("unit") if "unit" in table else ["mm"] * len(table)
            return [number_text(name, value, unit, self.angles) for value, unit in zip(values, units)]
        texts = {value: self._cell(name, value) for value in set(values)}
        return [texts[value] for value in values]

    def _cell(self, name: str, value: Any) -> str:
        if value is None:
            return ""
        if name in WORDS:
            return self.word(name, value)
        if name == "unit":
            return UNITS.get(value, value)
        if name == "source":
            return self._short_source(value)
        text = self.text(value)
        return text if len(text) <= LONGEST_CELL or name in _NAMES else text[:LONGEST_CELL] + "…"

    def _short_source(self, source: str) -> str:
        """Write "field.csv, line 12" as "[2] 12", by the list of inputs."""
        if source in self._input_numbers:
            return f"[{self._input_numbers[source]}]"
        name, _, place = source.rpartition(", ")
        if name in self._input_numbers:
            return printable(f"[{self._input_numbers[name]}] {place.partition(' ')[2]}")
        return printable(source)


def _filled(table: Table, fields: str) -> list[str]:
    return [name for name in fields.split() if name in table and any(cell is not None for cell in table.values(name))]


def worst_first(table: Table, *fields: str) -> Any:
    """Rank rows by a status that needs attention, and then by the largest absolute value among the fields."""
    size = np.zeros(len(table))
    for name in fields:
        if name in table:
            size = np.fmax(size, np.abs(table[name]))
    rank = size.argsort(kind="stable").argsort() / max(len(table), 1)
    if "status" in table:
        status = table["status"]
        for word in ("suspect", "rejected", "released", "exceeded", "imprecise", "undetermined"):
            rank = rank + (status == word)
    return rank
