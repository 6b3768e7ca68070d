"""Numbers, lengths and angles as instruments write them."""

from __future__ import annotations

import math
import re

from ...model.findings import Message
from ...model.units import DEGREE, FULL_CIRCLE, GON
from ..problems import shown

FOOT = 0.3048
US_FOOT = 1200 / 3937
RIGHT_ANGLE = math.pi / 2
_ANGLE_SIZE = {"gon": GON, "deg": DEGREE, "mil": FULL_CIRCLE / 6400, "mil6000": FULL_CIRCLE / 6000, "rad": 1.0}
_NUMBER = re.compile(r"[-+]?(?:\d{1,16}\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
HEAD = 4000  # characters by which a format is recognised


class RecordError(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def number(text: str) -> float:
    """Return NaN for an empty field."""
    text = text.strip()
    if not text:
        return math.nan
    if not _NUMBER.fullmatch(text) or abs(float(text)) > 1e16:
        raise RecordError(Message("“{text}” is not a number. Correct the record, or delete it.", text=shown(text)))
    return float(text)


def angle(text: str, unit: str) -> float:
    """Return radians. The unit "dms" is packed as D.MMSSs."""
    value = number(text)
    if unit != "dms" or math.isnan(value):
        return value * _ANGLE_SIZE.get(unit, 1.0)
    degrees, rest = divmod(round(abs(value) * 1e10), 10**10)
    minutes, microseconds = divmod(rest, 10**8)
    if minutes >= 60 or microseconds > 6e7:
        message = Message(
            "“{text}” is not an angle in degrees, minutes and seconds. Check it and the file's angle unit.",
            text=shown(text),
        )
        raise RecordError(message)
    return math.copysign(degrees + minutes / 60 + microseconds / 3.6e9, value) * DEGREE


def shown_as(unit: str) -> str:
    """Return the unit for results that is nearest to a file's own."""
    return unit if unit in ("deg", "dms") else "gon"


def unknown_unit(text: str) -> RecordError:
    return RecordError(
        Message("The unit “{unit}” is not known. Export the job in metres and gon or degrees.", unit=shown(text))
    )
