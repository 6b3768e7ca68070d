"""The one place where the plugin turns messages into text."""

from __future__ import annotations

from functools import cache
from typing import Callable

from qgis.core import QgsApplication

from ..core.model.findings import Finding, Message, NetAdjustError
from ..core.model.languages import translator


@cache
def qgis_translator() -> Callable[[str], str]:
    """QGIS itself changes its language only when it starts."""
    return translator(QgsApplication.locale())


def tr(message: Message | Finding | NetAdjustError) -> str:
    """Return the text in the language of QGIS."""
    return message.render(qgis_translator())
