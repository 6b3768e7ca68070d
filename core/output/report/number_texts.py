"""Numbers as a report prints them."""

from __future__ import annotations

import math
from typing import Any

from ...model.fields import FIELDS, Quantity

LENGTH_DECIMALS = 4
FINE_DECIMALS = 2
VALUE_DECIMALS = {"mgon": 5, "arcsec": 6, "ppm": 2, "m2": 2, "ft2": 2, "us-ft2": 2}


def fixed(value: float, decimals: int) -> str:
    """Write no minus before a zero, which would suggest a meaning."""
    text = f"{value:.{decimals}f}" if abs(value) < 1e12 else f"{value:.6e}"
    return text if float(text) else text.lstrip("-")


def dms(degrees: float) -> str:
    seconds, hundredths = divmod(round(abs(degrees) * 360_000), 100)
    minutes, seconds = divmod(seconds, 60)
    whole, minutes = divmod(minutes, 60)
    sign = "-" if degrees < 0 and (whole or minutes or seconds or hundredths) else ""
    return f"{sign}{whole}°{minutes:02d}'{seconds:02d}.{hundredths:02d}\""


def value_text(value: float, fine_unit: str | None, in_dms: bool) -> str:
    if fine_unit == "arcsec" and in_dms:
        return dms(value)
    if fine_unit is None:  # a plain number, of any size
        return f"{value:.10g}"
    return fixed(value, VALUE_DECIMALS.get(fine_unit, LENGTH_DECIMALS))


def number_text(name: str, value: Any, fine_unit: str | None, angles: str) -> str:
    """Write a cell of the field `name`, in a row whose residuals are in `fine_unit`."""
    if value is None or not math.isfinite(value):
        return ""
    if isinstance(value, int):
        return str(value)
    field = FIELDS[name]
    if field.decimals is not None:
        return fixed(value, field.decimals)
    if field.quantity is Quantity.VALUE:
        return value_text(value, fine_unit, angles == "dms")
    if field.quantity is Quantity.BEARING:
        return value_text(value, "mgon" if angles == "gon" else "arcsec", angles == "dms")
    if field.quantity is Quantity.SHARE:
        return f"{fixed(100 * value, 1)}\u00a0%"
    if field.quantity is Quantity.EXACT:
        return f"{value:.8g}"
    return f"{value:.3g}" if fine_unit is None else fixed(value, FINE_DECIMALS)
