"""A table as CSV: UTF-8, commas, decimal points."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.table import Table
from ..tables.texts import FORMULA
from .contents import cells

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(table: Table) -> Iterator[str]:
    yield ",".join(table.fields) + "\n"
    for chunk in table.chunks():
        yield "\n".join(map(",".join, zip(*(cells(chunk, name, _quoted, "") for name in table.fields)))) + "\n"


def not_a_formula(text: str) -> str:
    """Return the text, behind an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if FORMULA.match(text) else text


def _quoted(text: str) -> str:
    return in_quotes(not_a_formula(text))


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
