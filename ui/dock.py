"""The review dock. Whoever owns it fills its parts, and listens to its buttons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ..core.model.colours import AMBER
from ..core.model.findings import Message
from .columns import OBSERVATIONS, POINTS
from .details import AbstractPage, DistancePage
from .findings import FindingList
from .histogram import HistogramPage
from .look import button, panel_style, plain_label, tooltip, tr
from .tables import TablePage
from .verdict import Verdict

VIEWS = {
    "status": Message("Status"),
    "residual": Message("Residual"),
    "redundancy": Message("Redundancy"),
    "precision": Message("Precision"),
}
SWITCH_OFF, SWITCH_ON = Message("Switch Off"), Message("Switch On")
RELEASE, HOLD = Message("Release"), Message("Hold Again")
FACTORS = [step * 10**power for power in range(8) for step in (1, 2, 5)]


class Magnification(QDoubleSpinBox):
    def __init__(self) -> None:
        super().__init__()
        self.setDecimals(0)
        self.setRange(1, 1e7)
        self.setSuffix(" ×")
        self.setKeyboardTracking(False)
        self.setToolTip(tooltip(tr(Message("At 1000, one millimetre is drawn as one metre."))))

    def stepBy(self, steps: int) -> None:
        further = [factor for factor in FACTORS if (factor - self.value()) * steps > 0]
        if further:
            self.setValue(further[0 if steps > 0 else -1])


class _Scrolling(QScrollArea):
    """On a small screen, or with long words, the dock scrolls instead of forcing the window to grow."""

    def sizeHint(self) -> QSize:
        tabs = self.findChild(QTabWidget).tabBar()
        return QSize(max(self.fontMetrics().averageCharWidth() * 88, tabs.sizeHint().width() + 16), 600)


class ReviewDock(QgsDockWidget):
    def __init__(self, parent: Any = None) -> None:
        super().__init__(tr(Message("NetAdjust Review")), parent)
        self.setObjectName("NetAdjustReview")
        self.runs, self.verdict, self.notice = QComboBox(), Verdict(), plain_label()
        self.runs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.notice.setObjectName("notice")
        self.notice.setStyleSheet(panel_style("notice", AMBER))
        self.notice.setMargin(7)
        self.empty = plain_label(tr(Message("Nothing to review yet. Choose Vector › NetAdjust › Adjust Network.")))
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.content = QWidget()
        inside = QVBoxLayout(self.content)
        inside.setContentsMargins(0, 0, 0, 0)
        for part in (self.runs, self.verdict, self.notice, self._commands(), self._progress()):
            inside.addWidget(part)
        inside.addWidget(self._pages(), 1)
        inside.addWidget(self._map_controls())
        whole, scrolling = QWidget(), _Scrolling()
        layout = QVBoxLayout(whole)
        layout.setContentsMargins(4, 4, 6, 4)
        layout.addWidget(self.empty)
        layout.addWidget(self.content)
        scrolling.setFrameShape(QFrame.Shape.NoFrame)
        scrolling.setWidgetResizable(True)
        scrolling.setWidget(whole)
        self.setWidget(scrolling)

    def show_runs(self, titles: Sequence[str], current: int) -> None:
        if list(titles) != [self.runs.itemText(index) for index in range(self.runs.count())]:
            self.runs.clear()
            self.runs.addItems(titles)
        self.runs.setCurrentIndex(current)
        self.runs.setVisible(len(titles) > 1)
        self.empty.setVisible(not titles)
        self.content.setVisible(bool(titles))

    def show_notice(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def show_activity(self, activity: Message | None) -> None:
        """The progress bar takes the place of the commands, so that nothing below it moves."""
        self.progress.setFormat(tr(activity) if activity else "")
        self._idle.setVisible(activity is None)
        self._working.setVisible(activity is not None)

    def _commands(self) -> QWidget:
        self.again = button(Message("Adjust Again"), Message("Read the input again, and refresh the result layers."))
        self.undo = button(Message("Undo"), Message("Take back the last decision."))
        self.report = button(Message("Report…"), Message("Save this result as HTML or PDF."))
        self.more = button(Message("More"), Message("Settings and decisions"))
        menu = QMenu(self.more)
        self.dialog = menu.addAction(tr(Message("Adjust into New Layers…")))
        menu.addSeparator()
        self.write_back = menu.addAction(tr(Message("Write Decisions into the Input")))
        self.copy = menu.addAction(tr(Message("Copy Decisions")))
        self.reset = menu.addAction(tr(Message("Take Back All Decisions")))
        self.more.setMenu(menu)
        self._idle = _row(self.again, self.undo, self.report, self.more)
        return self._idle

    def _progress(self) -> QWidget:
        self.progress = QProgressBar()
        self.cancel = button(Message("Cancel"), Message("Stop, and leave the layers as they are."))
        self._working = _row(self.progress, self.cancel)
        return self._working

    def _pages(self) -> QWidget:
        self.switch = button(SWITCH_OFF, Message("Switch the selected observations off or on, and adjust again."))
        self.release = button(RELEASE, Message("Adjust the selected control points as new points, or hold them again."))
        self.ask = button(Message("Abstract"), Message("Select one point for its abstract, or two for their distance."))
        self.picks = [button(Message("Pick on Map"), Message("Click a point or a sight on the map.")) for _ in range(2)]
        self.observations = TablePage(OBSERVATIONS, Message("Filter by point or type"), self.switch, self.picks[0])
        self.points = TablePage(POINTS, Message("Filter by name or role"), self.release, self.ask, self.picks[1])
        self.findings, self.histogram = FindingList(), HistogramPage()
        self.accept = button(Message("Accept"), Message("Accept the remedy of the selected finding, and adjust again."))
        self.findings_page = _above(self.findings, self.accept)
        self.abstract, self.distance = AbstractPage(), DistancePage()
        self.picks.append(self.abstract.pick)
        for pick in self.picks:
            pick.setCheckable(True)
        self.tabs = QTabWidget()
        self.tabs.setMinimumHeight(self.fontMetrics().height() * 13)
        self.tabs.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)  # shrink before scrolling
        for page, title in (
            (self.observations, Message("Observations")),
            (self.points, Message("Points")),
            (self.findings_page, Message("Findings")),
            (self.abstract, Message("Abstract")),
            (self.distance, Message("Distance")),
            (self.histogram, Message("Histogram")),
        ):
            self.tabs.addTab(page, tr(title))
        return self.tabs

    def _map_controls(self) -> QWidget:
        self.view, self.magnification, self.zoom = QComboBox(), Magnification(), QCheckBox(tr(Message("Zoom")))
        for name, title in VIEWS.items():
            self.view.addItem(tr(title), name)
        self.zoom.setChecked(True)
        self.zoom.setToolTip(tooltip(tr(Message("Zoom the map to what you select in the tables."))))
        view, ellipses = (plain_label(tr(text), wraps=False) for text in (Message("View by"), Message("Ellipses")))
        row = _row(view, self.view, ellipses, self.magnification, self.zoom)
        row.layout().insertStretch(2)
        row.layout().insertStretch(5)
        return row


def _above(content: QWidget, command: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(4, 6, 4, 4)
    layout.addWidget(content, 1)
    layout.addWidget(command, 0, Qt.AlignmentFlag.AlignLeft)
    return page


def _row(*widgets: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return row
