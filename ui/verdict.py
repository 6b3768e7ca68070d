"""The verdict, with the key figures before and after the last step."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from qgis.PyQt.QtWidgets import QFrame, QGridLayout, QVBoxLayout, QWidget

from ..core.model.colours import AMBER, GREEN, RED
from ..core.model.findings import Message
from .look import number, panel_style, plain_label, tr

Figures = Mapping[str, Any]
COLOURS = {"passed": GREEN, "failed": RED}
TESTS = {"passed": Message("passed"), "failed": Message("failed"), "none": Message("not possible")}
TITLES = (
    Message("Global test"),
    Message("Ratio of σ (1 is as expected)"),
    Message("Observations / redundancy"),
    Message("Suspect or rejected"),
    Message("Weakest point"),
)


class Verdict(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline, self.detail = plain_label(bold=True), plain_label()
        self._banner = QFrame()
        self._banner.setObjectName("verdict")
        inside = QVBoxLayout(self._banner)
        inside.setContentsMargins(12, 7, 8, 7)
        inside.setSpacing(3)
        inside.addWidget(self.headline)
        inside.addWidget(self.detail)
        grid = QGridLayout()
        grid.setContentsMargins(12, 0, 4, 0)
        grid.setVerticalSpacing(2)
        self.before = [plain_label(tr(Message("Before")), bold=True), *(plain_label() for _ in TITLES)]
        self.now = [plain_label(tr(Message("Now")), bold=True), *(plain_label() for _ in TITLES)]
        for row, title in enumerate(TITLES, 1):
            grid.addWidget(plain_label(tr(title), wraps=False), row, 0)
        for column, labels in enumerate((self.before, self.now), 1):
            for row, label in enumerate(labels):
                label.setWordWrap(False)
                label.setMinimumWidth(1)
                grid.addWidget(label, row, column)
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(2, 1)
        self._grid = grid
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._banner)
        layout.addLayout(grid)

    def show_figures(self, now: Figures, before: Figures | None, step: str) -> None:
        self._banner.setStyleSheet(panel_style("verdict", COLOURS.get(now["level"], AMBER)))
        self.headline.setText(now["headline"])
        self.detail.setText("\n".join(filter(None, (now["detail"], step))))
        self.detail.setVisible(bool(self.detail.text()))
        for labels, figures in ((self.now, now), (self.before, before)):
            for label, text in zip(labels[1:], _cells(figures) if figures else ()):
                label.setText(text)
        for label in (*self.before, self.now[0]):
            label.setVisible(bool(before))
        self._grid.setColumnStretch(1, int(bool(before)))


def _cells(figures: Figures) -> Iterator[str]:
    yield tr(TESTS[figures["global_test"]])
    yield number(figures["sigma0_ratio"], 2) or "–"
    yield f"{figures['observations']} / {figures['redundancy']}"
    # The chance of a sound observation to exceed the critical value is α₀.
    count, expected = figures["outliers"], figures["observations"] * math.erfc(figures["critical_value"] / math.sqrt(2))
    with_chance = Message("{count} (by chance about {expected:.0f})", count=count, expected=expected)
    yield tr(with_chance) if count and expected > 0.5 else str(count)
    name, sigma = figures["weakest"], number(figures["weakest_mm"], 1)
    yield tr(Message("{name}, ±{sigma} mm", name=name, sigma=sigma)) if sigma else "–"
