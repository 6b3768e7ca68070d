"""Saves the report of a result, as HTML or PDF, in the language of QGIS."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import QIODevice, QSaveFile

from ..core.model.progress import SILENT, Progress
from .layers.destination import unwritable
from .translation import qgis_translator

if TYPE_CHECKING:
    from ..core.model.result import Result
    from ..core.small_adjustments.method_result import MethodResult

HTML, PDF = "html", "pdf"


def save_report(result: Result | MethodResult, path: str | os.PathLike[str]) -> None:
    """Write PDF if the name ends in .pdf, and else HTML. Any thread may call this. It raises NetAdjustError."""
    save_reports(result, {PDF if Path(path).suffix.lower() == ".pdf" else HTML: Path(path)})


def save_reports(result: Result | MethodResult, paths: Mapping[str, Path], progress: Progress = SILENT) -> None:
    """Write the report in each format. No file is replaced before all are complete."""
    from ..core.output.report.as_html import html_text
    from ..core.output.report.contents import document_of
    from .pdf.layout import pdf_bytes

    document, drafts = document_of(result, qgis_translator()), []
    try:
        for kind, path in paths.items():
            progress.check()
            content = pdf_bytes(document, progress) if kind == PDF else html_text(document).encode()
            drafts.append(draft := QSaveFile(str(path)))
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise unwritable(path, error.strerror) from None
            if not draft.open(QIODevice.OpenModeFlag.WriteOnly) or draft.write(content) != len(content):
                raise unwritable(path, draft.errorString())
        while drafts:
            if not (draft := drafts.pop()).commit():
                raise unwritable(draft.fileName(), draft.errorString())
    finally:
        for draft in drafts:
            if draft.isOpen():
                draft.cancelWriting()
                draft.commit()  # now removes the draft
