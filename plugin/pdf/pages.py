"""A4 pages that collect what is to be painted, so that their number is known before the first is."""

from __future__ import annotations

from functools import partial
from typing import Callable, NamedTuple

from qgis.PyQt.QtCore import QByteArray, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPdfWriter, QPen
from qgis.PyQt.QtSvg import QSvgRenderer

from ...core.model.colours import INK

DOTS = 10  # to the point; Qt's font sizes are whole dots
LEFT, TOP, WIDTH, BOTTOM = 51.0, 40.0, 510.0, 796.0  # points
LEADING = 1.25


class Style(NamedTuple):
    size: float
    bold: bool = False
    colour: str = INK
    italic: bool = False


class Pages:
    """Lengths are in points, from the left margin and the top of the paper. `y` is how far the last page is filled."""

    def __init__(self, device: QPdfWriter) -> None:
        self._device = device
        self._fonts: dict[Style, tuple[QFont, QFontMetricsF]] = {}
        self.pages: list[list[Callable[[QPainter], None]]] = []
        self.turn()

    def turn(self) -> None:
        self.current: list[Callable[[QPainter], None]] = []
        self.pages.append(self.current)
        self.y = TOP

    def make_room(self, height: float) -> bool:
        """Turn the page if so much does not fit on it, and tell whether that was so."""
        full = self.y + height > BOTTOM and self.y > TOP
        if full:
            self.turn()
        return full

    def width(self, text: str, style: Style) -> float:
        return float(self._font(style)[1].horizontalAdvance(text)) / DOTS

    def wrapped(self, text: str, style: Style, width: float) -> list[str]:
        """Break at spaces, and within a word that is longer than a line."""
        if "\n" not in text and self.width(text, style) <= width:
            return [text]
        lines = []
        for paragraph in text.split("\n"):
            line = ""
            for word in paragraph.split(" "):
                if line and self.width(f"{line} {word}", style) <= width:
                    line += f" {word}"
                    continue
                lines += [line] if line else []
                line = word
                if self.width(word, style) > width:
                    line = ""
                    for letter in word:
                        if line and self.width(line + letter, style) > width:
                            lines.append(line)
                            line = ""
                        line += letter
            lines.append(line)
        return lines

    def text(self, x: float, top: float, lines: list[str], style: Style, ends_at_x: bool = False) -> None:
        font = self._font(style)[0]
        for number, line in enumerate(lines):
            if line:
                start = x - self.width(line, style) if ends_at_x else x
                baseline = top + style.size * (LEADING * number + 0.95)
                self.current.append(partial(_paint_text, _point(start, baseline), line, font, style.colour))

    def fill(self, x: float, top: float, width: float, height: float, colour: str) -> None:
        self.current.append(lambda painter: painter.fillRect(_box(x, top, width, height), QColor(colour)))

    def rule(self, x: float, y: float, width: float, colour: str, weight: float = 0.4) -> None:
        def paint(painter: QPainter) -> None:
            painter.setPen(QPen(QColor(colour), weight * DOTS, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
            painter.drawLine(_point(x, y), _point(x + width, y))

        self.current.append(paint)

    def drawing(self, svg: str, width: float, height: float) -> None:
        box = _box((WIDTH - width) / 2, self.y, width, height)
        self.current.append(lambda painter: QSvgRenderer(QByteArray(svg.encode())).render(painter, box))

    def _font(self, style: Style) -> tuple[QFont, QFontMetricsF]:
        if style not in self._fonts:
            font = QFont("Arial")
            # Without ligatures, which a search in the PDF would not find.
            font.setStyleHint(QFont.StyleHint.SansSerif, QFont.StyleStrategy.PreferNoShaping)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            font.setPixelSize(max(int(style.size * DOTS), 1))
            font.setBold(style.bold)
            font.setItalic(style.italic)
            self._fonts[style] = font, QFontMetricsF(font, self._device)
        return self._fonts[style]


def _point(x: float, y: float) -> QPointF:
    return QPointF((LEFT + x) * DOTS, y * DOTS)


def _box(x: float, top: float, width: float, height: float) -> QRectF:
    return QRectF(_point(x, top), _point(x + width, top + height))


def _paint_text(start: QPointF, text: str, font: QFont, colour: str, painter: QPainter) -> None:
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(start, text)
