"""A result as JSON, one row to a line."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...model.result import Result
from ...model.table import Table
from .result_tables import row_texts, tables_of

FORMAT = 1
_encode = json.JSONEncoder(allow_nan=False).encode


def result_json(result: Result) -> Iterator[str]:
    yield f'{{"format": {FORMAT},\n"summary": {_encode(_plain(result.summary))},\n'
    yield f'"verdict": {_encode([str(line) for line in result.verdict])}'
    if result.record.decisions:
        yield f',\n"decisions": {_encode(json.loads(result.record.decisions))}'
    for name, table in tables_of(result).items():
        yield f',\n"{name}": ['
        yield from _rows(table)
        yield "]"
    yield "}\n"


def summary_json(result: Result) -> Iterator[str]:
    yield json.dumps(_plain(result.summary), indent=1, allow_nan=False) + "\n"


def _rows(table: Table) -> Iterator[str]:
    keys = [f"{', ' if place else '{'}{_encode(name)}: " for place, name in enumerate(table.fields)]
    for number, rows in enumerate(row_texts(table, keys, partial(map, _encode), "null")):
        yield (",\n" if number else "\n") + "},\n".join(rows) + "}"


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
