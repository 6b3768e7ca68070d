"""Puts the report of any result together."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime

import numpy as np

from ...model.findings import Message, some_of
from ...model.result import Result
from ...small_adjustments.method_result import MethodResult
from .common_sections import findings_section, record_section, version
from .composer import Composer
from .document import BAD, CAUTION, GOOD, Document, Translate
from .figures.bars import residual_bars
from .figures.networks import network_plot, transformation_plot
from .key_figures import method_figures, network_figures
from .method_sections import method_excluded, method_sections, tested_rows
from .network_basis import basis_sections
from .network_results import network_excluded, result_sections

INPUTS_NAMED = 4
_TITLES = {
    "adjust": Message("Network adjustment"),
    "plan": Message("Network plan"),
    "check": Message("Network check"),
    "transform": Message("Transformation by common points"),
    "series": Message("Means of repeated measurements"),
    "pairs": Message("Double measurements"),
    "conditions": Message("Adjustment by conditions"),
}
# How the untranslated headline of a verdict starts. Any other calls for caution.
_TONES = {
    GOOD: ("PASSED:", "PLAN IS SOUND", "READY to adjust:"),
    BAD: ("FAILED", "DO NOT USE", "NOT READY", "PLAN FALLS SHORT"),
}


def document_of(result: Result | MethodResult, translate: Translate = str) -> Document:
    page, record = Composer(result.record, translate), result.record
    if isinstance(result, MethodResult):
        figure = (
            transformation_plot(page, result)
            if result.method == "transform"
            else residual_bars(page, tested_rows(result))
        )
        key_figures = method_figures(page, result.summary)
        sections, excluded = method_sections(page, result), method_excluded(page, result)
    else:
        result = _with_roles_as_adjusted(result)
        figure, key_figures = network_plot(page, result), network_figures(page, result)
        sections = [*basis_sections(page, result), *result_sections(page, result)]
        excluded = network_excluded(page, result)
    title, date = page.text(_TITLES[record.task]), datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z")
    footer = page.text(Message("NetAdjust {version} · {date}", version=version(), date=date))
    names = [each.name for each in record.inputs if each.name]
    headline = result.verdict[0].template
    return Document(
        language=page.text(Message("en")),  # a translation gives its own language code
        title=title,
        subtitle=" · ".join(filter(None, [page.text(some_of(names, INPUTS_NAMED)), page.text(record.crs or "")])),
        description=page.text(record.description.strip()),
        tone=next((tone for tone, starts in _TONES.items() if headline.startswith(starts)), CAUTION),
        verdict=list(map(page.text, result.verdict)),
        figure=figure,
        key_figures=key_figures,
        signatures=list(map(page.text, (Message("Place and date"), Message("Computed by"), Message("Checked by")))),
        contents_title=page.text(Message("Contents")),
        sections=[*sections, *findings_section(page, result.findings), *excluded, *record_section(page)],
        footer=footer,
        page_label=lambda number, count: page.text(Message("Page {page} of {pages}", page=number, pages=count)),
    )


def _with_roles_as_adjusted(result: Result) -> Result:
    """A free network's control must not pass for fixed."""
    if not result.record.settings.get("free"):
        return result
    role = result.points["role"]
    role = np.where((role == "fixed") | (role == "weighted"), np.array("released", object), role)
    return replace(result, points=result.points.with_columns({"role": role}))
