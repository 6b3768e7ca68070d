"""The report of a result, as HTML or PDF, in the language of QGIS."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.formats.writers.files import Content, write_together
from ..core.model.own_stack import with_own_stack
from ..core.model.progress import SILENT, Progress
from .translation import qgis_translator

if TYPE_CHECKING:
    from ..core.model.result import Result
    from ..core.small_adjustments.method_result import MethodResult

HTML, PDF = "html", "pdf"


@with_own_stack
def save_report(result: Result | MethodResult, path: str | os.PathLike[str]) -> None:
    """Write PDF if the name ends in .pdf, and else HTML. Any thread may call this. It raises NetAdjustError."""
    write_together({Path(path): report_contents(result)[PDF if Path(path).suffix.lower() == ".pdf" else HTML]})


def report_contents(result: Result | MethodResult, progress: Progress = SILENT) -> dict[str, Content]:
    """Return the report in each format. It is laid out only when it is written."""
    from ..core.output.report.as_html import html_text
    from ..core.output.report.contents import document_of
    from .pdf.layout import pdf_bytes

    progress.check()
    document = document_of(result, qgis_translator())
    return {HTML: lambda: [html_text(document)], PDF: lambda: [pdf_bytes(document, progress)]}
