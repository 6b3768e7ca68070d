"""The tables of a result, and the digits of their numbers."""

from __future__ import annotations

from dataclasses import fields
from typing import Any, Callable

import numpy as np

from ...model.result import Result
from ...model.table import Table, text_column

# Decimal places. Other fields are in mm, mgon, arc seconds or ppm, or are ratios, and get six significant digits.
_DECIMALS = {"east": 6, "north": 6, "height": 6, "length": 6, "value": 9, "adjusted": 9}
_FULL = ("computed", "expected")
_SIGNIFICANT, _FINEST = 6, 9


def tables_of(result: Result) -> dict[str, Table]:
    tables = {spec.name: getattr(result, spec.name) for spec in fields(result)}
    findings = {
        "code": [finding.code for finding in result.findings],
        "severity": [finding.severity for finding in result.findings],
        "message": [str(finding.message) for finding in result.findings],
        "points": [", ".join(finding.points) or None for finding in result.findings],
        "source": [finding.source or None for finding in result.findings],
    }
    return {
        **{name: table for name, table in tables.items() if isinstance(table, Table)},
        "findings": Table({name: text_column(column) for name, column in findings.items()}),
    }


def cells(table: Table, name: str, quote: Callable[[str], str], null: str) -> list[str]:
    """Return a column as the text of its cells. Each different value is formatted once."""
    column = table[name]
    if column.dtype.kind != "f":
        values = column.tolist()
        texts = {value: _text(value, quote, null) for value in set(values)}
        return list(map(texts.__getitem__, values))
    distinct, places = np.unique(_rounded(name, np.where(np.isfinite(column), column, np.inf)), return_inverse=True)
    numbers = text_column(list(map(repr, distinct.tolist())))
    numbers[~np.isfinite(distinct)] = null
    return list(numbers[places].tolist())


def _text(value: Any, quote: Callable[[str], str], null: str) -> str:
    if value is None:
        return null
    return quote(value) if isinstance(value, str) else str(int(value))


def _rounded(name: str, values: Any) -> Any:
    if name in _FULL:
        return values
    values = values.astype(float)
    with np.errstate(all="ignore"):
        magnitude = np.floor(np.log10(np.abs(values)))
        decimals = _DECIMALS[name] if name in _DECIMALS else np.clip(_SIGNIFICANT - 1 - magnitude, 0, _FINEST)
        scale = 10.0**decimals
        # Beyond 15 digits there is nothing to round away, and scaling would change the last one.
        return np.where(magnitude + decimals < 15, np.rint(values * scale) / scale, values) + 0.0
