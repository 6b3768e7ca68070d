"""The tables of a result, and the digits of their numbers."""

from __future__ import annotations

from dataclasses import fields
from typing import Any, Callable

from ...model.result import Result
from ...model.table import Table, findings_table
from .decimals import decimal_texts

# Six decimals are a micrometre in a coordinate. Angles in gon need more, and the arithmetic checks need all.
DECIMALS = 6
_DECIMALS_OF = {"value": 9, "adjusted": 9, "reduced": 9, "computed": None, "expected": None}


def tables_of(result: Result) -> dict[str, Table]:
    tables = {spec.name: getattr(result, spec.name) for spec in fields(result)}
    return {
        **{name: table for name, table in tables.items() if isinstance(table, Table)},
        "findings": findings_table(result.findings),
    }


def cells(table: Table, name: str, quote: Callable[[str], str], null: str) -> list[str]:
    """Return a column as the text of its cells."""
    column = table[name]
    if column.dtype.kind == "f":
        return decimal_texts(column.astype(float), _DECIMALS_OF.get(name, DECIMALS), null)
    values = column.tolist()
    texts = {value: _text(value, quote, null) for value in set(values)}
    return list(map(texts.__getitem__, values))


def _text(value: Any, quote: Callable[[str], str], null: str) -> str:
    if value is None:
        return null
    return quote(value) if isinstance(value, str) else str(int(value))
