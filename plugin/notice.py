"""A line in a dialog that says why something could not be done."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ..core.model.colours import RED
from ..core.model.findings import Message, NetAdjustError
from .translation import tr


class Notice(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setStyleSheet(f"color: {RED}")
        self.hide()

    def attempt(self, action: Callable[[], Any]) -> bool:
        """Return whether it worked."""
        text = ""
        try:
            action()
        except NetAdjustError as error:
            text = tr(error)
        except OSError as error:
            text = tr(Message("The file cannot be used: {reason}.", reason=error.strerror))
        self.setText(text)
        self.setVisible(bool(text))
        if text:
            self.window().resize(self.window().size().expandedTo(self.window().sizeHint()))
        return not text
