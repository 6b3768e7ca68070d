"""One point's error figure: where each station alone would put it, over its confidence ellipse."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QWidget

from ..core.model.colours import BLUE, BROWN
from ..core.model.findings import Message
from ..core.model.table import Table
from .look import number, tint, tr


class ErrorFigure(QWidget):
    """North is up. Offsets are in mm."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(130)
        self.show_figure({}, Table(), 1.0)

    def show_figure(self, point: Mapping[str, Any], figure: Table, angle_unit: float) -> None:
        self._point, self.rays, self._angle_unit = point, list(figure.rows()), angle_unit
        self.update()

    def paintEvent(self, _event: Any) -> None:
        major = self._point.get("conf_a") or 0.0
        reach = max([major, *(math.hypot(ray["d_east"], ray["d_north"]) for ray in self.rays)])
        if not reach:
            return
        line, ink = self.fontMetrics().height(), self.palette().text().color()
        radius = min(self.width(), self.height()) / 2 - line
        scale, centre = radius / reach, QPointF(self.width() / 2, self.height() / 2)
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if major:
            painter.save()
            painter.translate(centre)
            painter.rotate(math.degrees((self._point["ell_dir"] or 0) * self._angle_unit))
            painter.setPen(QColor(BLUE))
            painter.setBrush(tint(BLUE))
            painter.drawEllipse(QPointF(), self._point["conf_b"] * scale, major * scale)
            painter.restore()
        painter.setBrush(QColor(BROWN))
        taken: list[QRectF] = []
        for ray in self.rays:
            painter.setPen(QPen(QColor(BROWN), 1.2))
            end = centre + QPointF(ray["d_east"], -ray["d_north"]) * scale
            if ray["fixes"] == "point":
                painter.drawLine(centre, end)
                painter.drawEllipse(end, 2.5, 2.5)
            else:
                bearing = ray["bearing"] * self._angle_unit + (ray["fixes"] == "along") * math.pi / 2
                half = QPointF(math.sin(bearing), -math.cos(bearing)) * radius * 0.6
                painter.drawLine(end - half, end + half)
                end += half
            width = self.fontMetrics().horizontalAdvance(ray["station"]) + 2
            box = QRectF(end.x() + (6 if end.x() >= centre.x() else -6 - width), end.y() - line / 2, width, line)
            while any(map(box.intersects, taken)):
                box.translate(0, 3 if end.y() >= centre.y() else -3)
            taken.append(box)
            painter.setPen(ink)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, ray["station"])
        painter.setPen(ink)
        painter.setBrush(self.palette().base())
        painter.drawEllipse(centre, 3, 3)
        self._draw_scale(painter, reach, scale)
        painter.end()

    def _draw_scale(self, painter: QPainter, reach: float, scale: float) -> None:
        power = math.floor(math.log10(reach))
        length = max(step * 10.0**power for step in (1, 2, 5) if step == 1 or step * 10.0**power <= reach)
        start = QPointF(6, self.height() - 6)
        painter.drawLine(start, start + QPointF(length * scale, 0))
        painter.drawText(start + QPointF(0, -5), tr(Message("{length} mm", length=number(length, max(-power, 0)))))
