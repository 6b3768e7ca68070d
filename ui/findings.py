"""The findings as a list to read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QListView, QListWidget, QListWidgetItem, QStyledItemDelegate

from ..core.model.findings import ERROR, WARNING

ICONS = {ERROR: "/mIconCritical.svg", WARNING: "/mIconWarning.svg"}
ICON = 16  # pixels


class _Wrapped(QStyledItemDelegate):
    """Qt's own size leaves out the icon, and so cuts off the last words."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        width = max(self.parent().viewport().width() - ICON - 28, 50)
        text = option.fontMetrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, max(text.height(), ICON) + 4)


class FindingList(QListWidget):
    picked = pyqtSignal(list)  # the names of the finding's points

    def __init__(self) -> None:
        super().__init__()
        self._findings: Sequence[Mapping[str, Any]] = []
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setIconSize(QSize(ICON, ICON))
        self.setItemDelegate(_Wrapped(self))
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.itemSelectionChanged.connect(self._pick)

    def show_findings(self, findings: Sequence[Mapping[str, Any]]) -> None:
        if findings is self._findings:
            return
        self.blockSignals(True)
        self.clear()
        self._findings = findings
        for finding in findings:
            icon = QgsApplication.getThemeIcon(ICONS.get(finding["severity"], "/mIconInfo.svg"))
            self.addItem(QListWidgetItem(icon, finding["text"]))
        self.blockSignals(False)

    def selected_remedy(self) -> Any:
        """Return what accepting the selected finding would decide, as it is stored, or None."""
        return next((self._findings[self.row(item)].get("remedy") for item in self.selectedItems()), None)

    def _pick(self) -> None:
        for item in self.selectedItems():
            self.picked.emit(list(self._findings[self.row(item)]["points"]))
