"""The sections that every report has: settings, findings, what was excluded, and how to repeat the run."""

from __future__ import annotations

import configparser
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...formats.options import READ_SETTINGS
from ...model.codes import DECLARED
from ...model.findings import Finding, Message, worst_first
from ...model.record import Input
from ...model.settings import SETTINGS
from ...model.table import Table, text_column
from .composer import Composer
from .document import Block, Column, Fact, Facts, Listing, Row, Section
from .words import MODELS

_DEFAULTS = {
    **{"model": "helmert", "unit": "m", "sigma": None, "distribute": False, "leave_out": [], "systematic": False},
    **{name: setting.default for name, setting in SETTINGS.items()},
}
_METHOD_SETTINGS = {
    "model": Message("Transformation"),
    "unit": Message("Unit of the values"),
    "sigma": Message("σ of rows without one [mm, mgon or arc seconds]"),
    "distribute": Message("Residuals are distributed"),
    "leave_out": Message("Common points to leave out"),
    "systematic": Message("The systematic difference is taken off"),
}
_CHECKSUM_OF = {"file": Message("the file"), "table": Message("the content read"), "parcels": Message("the corners")}


def version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(Path(__file__).parents[3] / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def setting_facts(page: Composer, names: Iterable[str]) -> list[Block]:
    facts = []
    for name in names:
        value, setting = page.record.settings[name], SETTINGS.get(name)
        title = setting.title if setting else _METHOD_SETTINGS.get(name, name)
        choices: Any = setting.options if setting else MODELS if name == "model" else None
        shown = choices.get(value, value) if choices else _plain(value)
        facts.append(Fact(page.text(title), page.text(shown), value != _DEFAULTS.get(name, value)))
    return [Facts(facts)] if facts else []


def settings_section(page: Composer, blocks: Sequence[Block]) -> list[Section]:
    return page.section("settings", Message("Settings"), blocks, Message("Bold values differ from the defaults."))


def _plain(value: Any) -> Message | str:
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    if isinstance(value, (list, tuple)):
        value = ", ".join(value) or None
    if value is None:
        return Message("not set")
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def repeated_in(section: str, findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.code in DECLARED and DECLARED[finding.code].section == section]


def remarks(page: Composer, findings: Iterable[Finding], section: str) -> list[Block]:
    """Repeat some findings as sentences of another section."""
    return [page.paragraph(finding.message) for finding in repeated_in(section, findings)]


def _finding_table(findings: Sequence[Finding]) -> Table:
    return Table(
        {
            "severity": text_column([finding.severity for finding in findings]),
            "message": text_column([finding.message for finding in findings]),
            "source": text_column([finding.source or None for finding in findings]),
        }
    )


def findings_section(page: Composer, findings: Sequence[Finding]) -> list[Section]:
    blocks = page.table(_finding_table(worst_first(findings)), "severity message source")
    return page.section("findings", Message("Findings"), blocks or [page.paragraph(Message("Nothing was found."))])


def excluded_section(page: Composer, findings: Sequence[Finding], blocks: Sequence[Block]) -> list[Section]:
    decisions = _finding_table(repeated_in("excluded", findings))
    blocks = [*page.titled(Message("Decisions of the review"), page.table(decisions, "message source")), *blocks]
    return page.section("excluded", Message("Excluded"), blocks or [page.paragraph(Message("Nothing was excluded."))])


def having_status(table: Table, *statuses: str) -> Table:
    if not len(table) or "status" not in table:
        return Table()
    status = table["status"]
    return table.take(np.flatnonzero(np.any([status == each for each in statuses], axis=0)))


def record_section(page: Composer) -> list[Section]:
    import scipy

    software = Message(
        "Computed by NetAdjust {version}, with Python {python}, numpy {numpy} and scipy {scipy}. To repeat the run, "
        "give it inputs with these checksums, and the settings and decisions of this report.",
        version=version(),
        python=platform.python_version(),
        numpy=np.__version__,
        scipy=scipy.__version__,
    )
    blocks: list[Block] = [page.paragraph(software)]
    if inputs := page.record.inputs:
        columns = [
            Column(page.text(Message("No."))),
            Column(page.text(Message("Input")), wraps=True),
            Column(page.text(Message("Checksum of"))),
            Column("SHA-256"),
        ]
        rows = [
            Row(
                [
                    f"[{number}]",
                    page.text(each.name or Message("Parcels")),
                    page.text(_CHECKSUM_OF[each.kind]),
                    each.sha256,
                ]
            )
            for number, each in enumerate(inputs, 1)
        ]
        blocks += [Listing(columns, rows), page.note(Message("The source “[2] 15” is line or feature 15 of input 2."))]
        blocks += _reading_options(page, inputs)
    if page.record.decisions:
        blocks += page.titled(
            Message("Decisions of a review"), [page.note(Message("{name}", name=page.record.decisions))]
        )
    return page.section("record", Message("Inputs and version"), blocks)


def _reading_options(page: Composer, inputs: Sequence[Input]) -> list[Block]:
    alike: dict[Any, list[str]] = {}
    for number, each in enumerate(inputs, 1):
        if each.reading:
            alike.setdefault(each.reading, []).append(f"[{number}]")
    blocks: list[Block] = []
    for reading, numbers in alike.items():
        facts = page.facts((READ_SETTINGS[name].title, _plain(value)) for name, value in reading)
        blocks += page.titled(Message("Options for reading {inputs}", inputs=numbers), [facts])
    return blocks
