"""The texts, numbers and tints that all widgets share. A user's text is never taken for markup."""

from __future__ import annotations

import math
from functools import cache
from html import escape
from typing import Callable

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel, QPushButton

from ..core.model.findings import Message
from ..core.model.languages import translator


@cache
def _translator() -> Callable[[str], str]:
    return translator(QgsApplication.locale())


def tr(message: Message) -> str:
    return message.render(_translator())


def number(value: float | None, digits: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return ""
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
    return str(locale.toString(round(float(value), digits) + 0.0, "f", digits))


def tooltip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>"


def tint(colour: str, alpha: int = 40) -> QColor:
    """Return a colour that suits light and dark themes as a background."""
    tinted = QColor(colour)
    tinted.setAlpha(alpha)
    return tinted


def panel_style(name: str, colour: str) -> str:
    background = "rgba({}, {}, {}, {})".format(*tint(colour, 30).getRgb())
    return f"#{name} {{ background: {background}; border-left: 4px solid {colour}; }}"


def plain_label(text: str = "", bold: bool = False, wraps: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(wraps)
    label.setMinimumWidth(1 if wraps else 0)  # a long name must not widen the dock
    label.setText(text)
    font = label.font()
    font.setBold(bold)
    label.setFont(font)
    return label


def button(text: Message, explanation: Message, clicked: Callable[[], object] | None = None) -> QPushButton:
    made = QPushButton(tr(text))
    made.setToolTip(tooltip(tr(explanation)))
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made
