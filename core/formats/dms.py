"""Angles in degrees, minutes and seconds."""

from __future__ import annotations

import re

import numpy as np

from ..model.arrays import BoolArray, FloatArray

_PART = r"(\d{1,2}(?:[.,]\d*)?)"
_DMS = re.compile(
    rf"([-+−]?)\s*(\d{{1,4}})(?:\s*[-–:°º˚d]\s*|\s+){_PART}"
    rf"(?:\s*['′’´m]|(?:\s*[-–:'′’´m]\s*|\s+){_PART}\s*(?:[\"″”“s]|''|′′|’’|´´)?)"
)


def parse_dms(text: str) -> float | None:
    """Return the degrees of 12-34-56.7, 12°34'56.7", 12 34 56.7 or 12°34.9', and None for any other text."""
    match = _DMS.fullmatch(text.strip())
    if not match:
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[1:])
    # Rounding leaves exactly 60 seconds in many a listing.
    if minutes >= 60 or seconds > 60 or (match[4] and not minutes.is_integer()):
        return None
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] in ("-", "−") else 1)


def unpack_dms(packed: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Return the degrees of numbers written as D.MMSSs, and which of them cannot be such a number."""
    # Whole micro-seconds, since the nearest float to 12.3 is 12°29'99.99…".
    with np.errstate(invalid="ignore", over="ignore"):
        degrees, rest = np.divmod(np.rint(np.abs(packed) * 1e10), 1e10)
        minutes, microseconds = np.divmod(rest, 1e8)
    return np.copysign(degrees + minutes / 60 + microseconds / 3.6e9, packed), (minutes >= 60) | (microseconds > 6e7)
