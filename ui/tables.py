"""A table that the user can sort, and one with a filter and buttons around it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QItemSelection, QItemSelectionModel, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ..core.model.arrays import IntArray
from ..core.model.findings import Message
from ..core.model.table import Table
from .columns import STATUSES
from .look import tr
from .table_model import Column, TableModel

MOST_SCATTERED = 500  # selected rows; Qt's time for more grows with their square
FEW = 30  # rows, all of which are measured for the columns' widths
WIDEST = 170  # pixels of a column, until the user drags it
TYPING_PAUSE = 200  # ms


class TableView(QTableView):
    picked = pyqtSignal()  # by the user

    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.rows = TableModel(columns)
        self._by_program = False
        self.setModel(self.rows)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setSelectionModel(QItemSelectionModel(self.rows, self))  # or painting it would visit every selected row
        header.setMinimumSectionSize(24)
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        header.sectionPressed.disconnect()  # a click on the header sorts, and selects no column
        self.selectionModel().selectionChanged.connect(self._selection_changed)

    def show_table(self, table: Table) -> None:
        before = self.rows.columns
        self.rows.show(table)
        if self.rows.columns != before:
            self.sort_by(None)
        if self.rows.columns != before or len(table) <= FEW:
            self._fit_columns()

    def sort_by(self, field: str | None, descending: bool = False) -> None:
        """Without a field, the worst come first."""
        fields = [column.field for column in self.rows.columns]
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(fields.index(field) if field in fields else -1, order)

    def selected(self) -> IntArray:
        """Return rows of the table, not of the view."""
        parts = [self.rows.order[part.top() : part.bottom() + 1] for part in self.selectionModel().selection()]
        return np.unique(np.concatenate([np.zeros(0, np.int64), *parts]))

    def select(self, rows: Any) -> None:
        places = np.flatnonzero(np.isin(self.rows.order, rows))
        selection = QItemSelection()
        for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else ():
            selection.select(self.rows.index(int(run[0]), 0), self.rows.index(int(run[-1]), len(self.rows.columns) - 1))
        self._by_program = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._by_program = False
        if len(places):
            self.scrollTo(self.rows.index(int(places[0]), max(self.columnAt(0), 0)))

    def keyPressEvent(self, event: Any) -> None:
        cell = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Copy) and cell.isValid():
            # Qt would copy the space that pads a number, and a spreadsheet would take that for text.
            QApplication.clipboard().setText(self.rows.text(cell.row(), cell.column()))
        else:
            super().keyPressEvent(event)

    def _sort(self, column: int, order: Any) -> None:
        selected = self.selected()
        self.horizontalHeader().setSortIndicatorShown(column >= 0)
        self.rows.sort(column, order)
        if column >= 0:  # room for the arrow
            self.setColumnWidth(column, max(self.columnWidth(column), self.horizontalHeader().sectionSizeHint(column)))
        if len(selected) <= MOST_SCATTERED:
            self.select(selected)
        elif len(selected):
            self.picked.emit()
        self.scrollToTop()

    def _selection_changed(self) -> None:
        if not self._by_program:
            self.picked.emit()

    def _fit_columns(self) -> None:
        width, count = self.fontMetrics().horizontalAdvance, len(self.rows.order)
        sample = {*range(min(count, FEW)), *np.linspace(0, count - 1, min(count, 12)).astype(np.int64).tolist()}
        for place, column in enumerate(self.rows.columns):
            cells = [width(self.rows.text(row, place)) + 14 for row in sample]
            if column.field == "status":  # it changes from step to step
                cells += [width(tr(STATUSES[name])) + 10 for name in ("disabled", "suspect", "uncontrolled")]
            self.setColumnWidth(place, max(width(tr(column.title)) + 16, min(max(cells, default=0), WIDEST), 40))


class TablePage(QWidget):
    changed = pyqtSignal()  # the selection, by anyone

    def __init__(self, columns: Sequence[Column], hint: Message, *buttons: QWidget) -> None:
        super().__init__()
        self.view, self.search, self.status = TableView(columns), QLineEdit(), QComboBox()
        self.search.setPlaceholderText(tr(hint))
        self.search.setClearButtonEnabled(True)
        self.status.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._typing = QTimer(self)
        self._typing.setSingleShot(True)
        self._typing.timeout.connect(self._filter)
        self.search.textEdited.connect(lambda: self._typing.start(TYPING_PAUSE))
        self.status.activated.connect(self._filter)
        self.view.picked.connect(self.changed)
        above, below, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        above.addWidget(self.search, 1)
        above.addWidget(self.status)
        for each in buttons:
            below.addWidget(each)
        below.addStretch()
        layout.setContentsMargins(4, 6, 4, 4)
        layout.addLayout(above)
        layout.addWidget(self.view)
        layout.addLayout(below)

    def show_table(self, table: Table) -> None:
        self.view.show_table(table)
        self._list_statuses()
        self._filter()

    def select(self, rows: Any) -> None:
        """Select rows, also those that the filter hides. Of a large selection, only that is shown."""
        many = len(rows) > MOST_SCATTERED
        if many or not np.isin(rows, self.view.rows.order).all():
            self.search.clear()
            self.status.setCurrentIndex(0)
            self._list_statuses()
            self.view.rows.filter(only=rows if many else None)
        if many:
            self.status.addItem(tr(Message("Selected ({count})", count=len(rows))))
            self.status.setCurrentIndex(self.status.count() - 1)
        self.view.select(rows)
        self.changed.emit()

    def _list_statuses(self) -> None:
        chosen, counts = self.status.currentData(), self.view.rows.counts("status")
        self.status.clear()
        self.status.addItem(tr(Message("All ({count})", count=len(self.view.rows.table))), "")
        for status, title in STATUSES.items():
            if status in counts:
                self.status.addItem(f"{tr(title)} ({counts[status]})", status)
        self.status.setCurrentIndex(max(self.status.findData(chosen), 0) if chosen else 0)

    def _filter(self) -> None:
        had_selection = self.view.selectionModel().hasSelection()
        self._list_statuses()
        self.view.rows.filter(self.search.text(), self.status.currentData())
        (self.view.picked if had_selection else self.changed).emit()
