"""The report as a file."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from ...formats.writers.files import write_together
from ...model.languages import LANGUAGES, translator
from ...model.network import Network
from ...model.own_stack import with_own_stack
from ...model.result import Result
from ...model.setting import require_choice
from ...model.settings import Settings
from ...small_adjustments.method_result import MethodResult
from .document import ABSTRACTS_UP_TO, Translate


def for_report(settings: Settings, network: Network) -> Settings:
    """Return the settings with abstracts switched on, unless the network is too large for a report to list them."""
    return replace(settings, abstracts=settings.abstracts or len(network.points) <= ABSTRACTS_UP_TO)


def report_html(result: Result | MethodResult, translate: Translate = str) -> list[str]:
    from .as_html import html_text
    from .contents import document_of

    return [html_text(document_of(result, translate))]


@with_own_stack
def write_report(result: Result | MethodResult, path: str | os.PathLike[str], *, language: str = "en") -> None:
    """Write one self-contained HTML file."""
    require_choice("language", language, LANGUAGES)
    write_together({Path(path): lambda: report_html(result, translator(language))})
