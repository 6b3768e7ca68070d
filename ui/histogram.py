"""The normalised residuals against the normal curve that they should follow."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ..core.model.arrays import FloatArray
from ..core.model.colours import RED, SLATE
from ..core.model.findings import Message
from .look import number, plain_label, tint, tr

REACH = 6.0  # the outermost bars hold all beyond
MANY = 2000  # residuals, from which the bars are finer


class Histogram(QWidget):
    picked = pyqtSignal(object)  # the rows of a bar

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(120)
        self.show_values(np.zeros(0), math.inf)

    def show_values(self, values: FloatArray, critical: float) -> None:
        self._rows, self._critical = np.flatnonzero(np.isfinite(values)), critical
        self.step = 0.25 if len(self._rows) > MANY else 0.5
        bars = round(2 * REACH / self.step)
        self._bar = np.clip((values[self._rows] + REACH) // self.step, 0, bars - 1).astype(np.int64)
        self.counts = np.bincount(self._bar, minlength=bars)
        self._beyond = np.bincount(self._bar, np.abs(values[self._rows]) > critical, bars)
        self.update()

    def mousePressEvent(self, event: Any) -> None:
        plot = self._plot()
        rows = self._rows[self._bar == (event.pos().x() - plot.left()) * len(self.counts) // plot.width()]
        if len(rows):
            self.picked.emit(rows)

    def paintEvent(self, _event: Any) -> None:
        if not len(self._rows):
            return
        plot, ink, line = self._plot(), self.palette().text().color(), self.fontMetrics().height()
        peak = len(self._rows) * self.step / math.sqrt(2 * math.pi)
        top = 1.05 * max(peak, self.counts.max())

        def at(value: float, count: float) -> QPointF:
            x = plot.left() + (value + REACH) / (2 * REACH) * plot.width()
            return QPointF(x, plot.bottom() - count / top * plot.height())

        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        least = 4 * top / plot.height()  # one blunder among many must still show
        for bar, pair in enumerate(zip(self.counts, self._beyond)):
            start = bar * self.step - REACH
            for count, colour in zip(pair, (tint(SLATE, 170), QColor(RED))):
                if count:
                    box = QRectF(at(start, max(count, least)), at(start + self.step, 0))
                    painter.fillRect(box.adjusted(0.5, 0, -0.5, 0), colour)
        painter.setPen(QPen(QColor(RED), 1, Qt.PenStyle.DashLine))
        for limit in (-self._critical, self._critical) if self._critical < REACH else ():
            painter.drawLine(at(limit, 0), at(limit, top))
        painter.setPen(QPen(ink, 1.5))
        curve = [at(x, peak * math.exp(-x * x / 2)) for x in np.linspace(-REACH, REACH, 121)]
        painter.drawPolyline(QPolygonF(curve))
        for tick in range(-int(REACH), int(REACH) + 1, 2):
            box = QRectF(at(tick, 0).x() - 2 * line, plot.bottom() + 3, 4 * line, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, number(tick))
        for count in (0, int(self.counts.max())):
            box = QRectF(0, at(0, count).y() - line / 2, plot.left() - 6, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, number(count))
        painter.end()

    def _plot(self) -> QRectF:
        left, line = self.fontMetrics().horizontalAdvance(f"{self.counts.max()}00"), self.fontMetrics().height()
        return QRectF(left, line / 2, max(self.width() - left - line, 1), max(self.height() - 2 * line, 1))


class HistogramPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.caption = Histogram(), plain_label()
        layout = QVBoxLayout(self)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.caption)

    def show_values(self, values: FloatArray, critical: float) -> None:
        self.plot.show_values(values, critical)
        caption = Message(
            "{count} normalised residuals, and the normal curve that they should follow. Beyond ±{critical}, an "
            "observation is suspect. Click a bar to select its observations.",
            count=int(self.plot.counts.sum()),
            critical=number(critical, 2),
        )
        self.caption.setText(tr(caption if self.plot.counts.any() else Message("No observation has a test value.")))
