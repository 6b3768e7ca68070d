"""Compares a table of results with the rows that are expected: all fields of all rows."""

import math
from dataclasses import dataclass

# In metres, feet, gon or degrees. All other numbers are in fine units or have none.
COARSE = ("east", "north", "height", "value", "adjusted", "reduced", "length", "de", "dn", "dy", "dx", "mean")
COARSE += ("orient", "bearing")
COARSE_TOLERANCE = 1e-7
FINE_TOLERANCE = 1e-5  # absolute for numbers below one, and relative above


@dataclass(frozen=True)
class Between:
    """Expects any number in a range."""

    low: float
    high: float


def near(value, tolerance):
    return Between(value - tolerance, value + tolerance) if math.isfinite(value) else None


def agrees(field, actual, expected):
    """NaN expects NULL."""
    if isinstance(expected, float):
        expected = near(expected, COARSE_TOLERANCE if field in COARSE else FINE_TOLERANCE * max(abs(expected), 1))
    if isinstance(expected, Between):
        return actual is not None and expected.low <= actual <= expected.high
    return actual == expected


def differences(actual, expected, fields):
    return [
        f"{field} is {actual[field]!r}, not {expected[field]!r}"
        for field in fields
        if not agrees(field, actual[field], expected[field])
    ]


def assert_record(actual, expected):
    assert set(actual) == set(expected), f"keys without a partner: {set(actual) ^ set(expected)}"
    wrong = differences(actual, expected, actual)
    assert not wrong, "\n".join(wrong)


def assert_table(table, expected, key, only=None, but=()):
    """Rows are paired by the fields in `key`. Every field must have an expectation, also one that is not compared."""
    actual = list(table.rows())
    assert len(actual) == len(expected), f"{len(actual)} rows instead of {len(expected)}"
    for row in expected:
        assert set(row) == set(table.fields), f"fields without a partner: {set(row) ^ set(table.fields)}"
    found, wanted = ({tuple(row[field] for field in key): row for row in rows} for rows in (actual, expected))
    assert len(wanted) == len(expected), "the key does not tell the rows apart"
    assert set(found) == set(wanted), f"rows without a partner: {set(found) ^ set(wanted)}"
    fields = [field for field in only or table.fields if field not in but]
    wrong = [f"{name}: {text}" for name in wanted for text in differences(found[name], wanted[name], fields)]
    assert not wrong, "\n".join([f"{len(wrong)} cells differ", *wrong[:20]])


def blanked(rows, *fields):
    return [{**row, **dict.fromkeys(fields)} for row in rows]
