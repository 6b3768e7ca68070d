"""The one place where the plugin turns messages into text."""

from __future__ import annotations

from qgis.PyQt.QtCore import QCoreApplication

from ..core.model.findings import Finding, Message, NetAdjustError

CONTEXT = "NetAdjust"


def tr(message: Message | Finding | NetAdjustError) -> str:
    """Return the text in the language of QGIS."""
    return message.render(lambda template: QCoreApplication.translate(CONTEXT, template))
