"""The tables of a result, and the digits of their numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from typing import Any, Callable

from ...model.fields import FIELDS, Quantity
from ...model.result import Result
from ...model.table import Table, findings_table
from .decimals import joined_texts

# Six decimals are a micrometre in a coordinate. Angles in gon need more, and the arithmetic checks need all.
DECIMALS = 6
_DECIMALS_OF = {
    name: {Quantity.VALUE: 9, Quantity.EXACT: None}.get(field.quantity, DECIMALS) for name, field in FIELDS.items()
}
Quote = Callable[[list[str]], Iterable[str]]


def tables_of(result: Result) -> dict[str, Table]:
    tables = {spec.name: getattr(result, spec.name) for spec in fields(result)}
    return {
        **{name: table for name, table in tables.items() if isinstance(table, Table)},
        "findings": findings_table(result.findings),
    }


def row_texts(table: Table, before: Sequence[str], quote: Quote, null: str) -> Iterator[Iterator[str]]:
    """Yield the rows chunk by chunk. `before` is what stands in front of each field's cells."""
    leading = dict(zip(table.fields, before))
    for chunk in table.chunks():
        pieces = []
        for numeric, names in groupby(table.fields, lambda name: table.type_of(name) is float):
            if numeric:
                columns = [(leading[name], chunk[name], _DECIMALS_OF.get(name, DECIMALS)) for name in names]
                pieces.append(joined_texts(columns, null))
            else:
                pieces += [_cells(chunk[name].tolist(), leading[name], quote, null) for name in names]
        yield map("".join, zip(*pieces))


def _cells(values: list[Any], before: str, quote: Quote, null: str) -> list[str]:
    distinct = set(values)
    texts = [value for value in distinct if isinstance(value, str)]
    cells = dict(zip(texts, map(before.__add__, quote(texts))))
    cells.update({value: before + (null if value is None else str(int(value))) for value in distinct.difference(texts)})
    return list(map(cells.__getitem__, values))
