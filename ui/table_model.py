"""A result table for Qt's views. Sorting and filtering work on whole columns; only visible cells become text."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt

from ..core.model.arrays import IntArray, int_range
from ..core.model.colours import AMBER, PURPLE, RED, SLATE
from ..core.model.findings import Message
from ..core.model.table import Table
from .look import number, tint, tooltip, tr

BLOCK = 64  # rows that are fetched together
TINTS = {
    **dict.fromkeys(("suspect", "rejected"), RED),
    **dict.fromkeys(("undetermined", "imprecise", "released"), AMBER),
    "uncontrolled": PURPLE,
    "disabled": SLATE,
}
Role = Qt.ItemDataRole
_TOP = QModelIndex()


@dataclasses.dataclass(frozen=True)
class Column:
    field: str
    title: Message
    explanation: Message | None = None
    digits: int | None = None  # None for text
    words: Mapping[str, Message] = dataclasses.field(default_factory=dict)
    by_size: bool = False  # sorted without the sign
    sorted_by: str = ""  # another column
    searched: bool = False
    optional: bool = False  # left out where no row has a value


class TableModel(QAbstractTableModel):
    """`order` holds the table's row for each row of the view."""

    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self._offered = columns
        self._sorting: tuple[Column, bool] | None = None
        self._filter: tuple[str, str | None, IntArray | None] = ("", None, None)
        self.show(Table())

    def show(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.columns = [column for column in self._offered if _is_shown(column, table)]
        self._codes: dict[str, tuple[list[Any], IntArray]] = {}
        self._filter = (*self._filter[:2], None)
        self._sort()
        self._pick()
        self.endResetModel()

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        """A column of -1 puts the worst first."""
        self.beginResetModel()
        valid = 0 <= column < len(self.columns)
        self._sorting = (self.columns[column], order == Qt.SortOrder.DescendingOrder) if valid else None
        self._sort()
        self._pick()
        self.endResetModel()

    def filter(self, text: str = "", status: str | None = None, only: IntArray | None = None) -> None:
        """Keep the rows in which each word of the text occurs."""
        self.beginResetModel()
        self._filter = text, status, only
        self._pick()
        self.endResetModel()

    def counts(self, name: str) -> dict[Any, int]:
        words, codes = self._coded(name) if name in self.table else ([], np.zeros(0, np.int64))
        return dict(zip(words, np.bincount(codes).tolist()))

    def text(self, row: int, column: int) -> str:
        shown = self.columns[column]
        value = self._value(row, shown.field)
        return _word(shown, value) if shown.digits is None else number(value, shown.digits)

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return _padded(self.columns[index.column()], self.text(index.row(), index.column()))
        if role == Role.ToolTipRole and self.columns[index.column()].digits is None:
            return tooltip(text) if (text := self.text(index.row(), index.column())) else None
        if role == Role.TextAlignmentRole and self.columns[index.column()].digits is not None:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.BackgroundRole and "status" in self.table:
            colour = TINTS.get(self._value(index.row(), "status"))
            return tint(colour) if colour else None
        return None

    def headerData(self, section: int, orientation: Any, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if column.digits is None else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ToolTipRole:
            return tooltip(tr(column.explanation or column.title))
        return _padded(column, tr(column.title)) if role == Role.DisplayRole else None

    def _value(self, row: int, name: str) -> Any:
        block, within = divmod(row, BLOCK)
        if block not in self._blocks:
            if len(self._blocks) > BLOCK:
                self._blocks.clear()
            self._blocks[block] = self.table.take(self.order[block * BLOCK : (block + 1) * BLOCK])
        return self._blocks[block][name][within]

    def _sort(self) -> None:
        rank = self.table["_rank"] if "_rank" in self.table else int_range(len(self.table))
        self._sorted = np.argsort(rank, kind="stable")
        if self._sorting and self._sorting[0] in self.columns:
            column, descending = self._sorting
            key = self._key(column)[self._sorted]
            self._sorted = self._sorted[np.argsort(-key if descending else key, kind="stable")]  # NaN goes last

    def _key(self, column: Column) -> Any:
        if column.sorted_by or column.digits is not None:
            values = self.table[column.sorted_by or column.field]
            return np.abs(values) if column.by_size else values
        words, codes = self._coded(column.field)
        keys = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), _word(column, word).casefold()) for word in words]
        return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[codes]

    def _pick(self) -> None:
        text, status, only = self._filter
        rows = int_range(len(self.table))
        kept = np.ones(len(rows), bool) if only is None else np.isin(rows, only)
        if status and "status" in self.table:
            kept &= self.table["status"] == status
        for wanted in text.casefold().split():
            found = np.zeros(len(kept), bool)
            for column in (column for column in self.columns if column.searched):
                words, codes = self._coded(column.field)
                found |= np.array([wanted in _word(column, word).casefold() for word in words], bool)[codes]
            kept &= found
        self.order = self._sorted[kept[self._sorted]]
        self._blocks: dict[int, Table] = {}

    def _coded(self, name: str) -> tuple[list[Any], IntArray]:
        if name not in self._codes:
            texts = self.table[name].tolist()
            code = {word: place for place, word in enumerate(dict.fromkeys(texts))}
            self._codes[name] = list(code), np.fromiter(map(code.__getitem__, texts), np.int64, len(texts))
        return self._codes[name]


def _is_shown(column: Column, table: Table) -> bool:
    if column.field not in table or not column.optional:
        return column.field in table
    values = table[column.field]
    return any(values.tolist()) if column.digits is None else bool(np.isfinite(values).any())


def _padded(column: Column, text: str) -> str:
    """Keep numbers clear of the text to their right."""
    return text if column.digits is None else f"{text}\N{NO-BREAK SPACE}"


def _word(column: Column, value: Any) -> str:
    return tr(column.words[value]) if value in column.words else str(value or "")
