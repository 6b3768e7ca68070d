"""A table as CSV: UTF-8, commas, decimal points."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.table import Table
from ..tables.texts import FORMULA
from .result_tables import row_texts

_ANY_FORMULA = re.compile("\0" + FORMULA.pattern)
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(table: Table) -> Iterator[str]:
    yield ",".join(table.fields) + "\n"
    for rows in row_texts(table, ["", *"," * len(table.fields)], _quoted, ""):
        yield "\n".join(rows) + "\n"


def not_a_formula(text: str) -> str:
    """Return the text, behind an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if FORMULA.match(text) else text


def _quoted(texts: list[str]) -> list[str]:
    """One search over all cells spares nearly all of them their own."""
    together = "\0" + "\0".join(texts)
    if '"' in together or _ANY_FORMULA.search(together):
        return [in_quotes(not_a_formula(text)) for text in texts]
    if not _NEEDS_QUOTES.search(together):
        return texts
    return [f'"{text}"' if "," in text else in_quotes(text) for text in texts]


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
