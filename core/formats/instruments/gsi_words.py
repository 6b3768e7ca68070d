"""The words of a Leica GSI record: an index, a unit digit, a sign and 8 or 16 characters."""

from __future__ import annotations

import math
import re

from ...model.findings import Message
from ..problems import shown
from .values import FOOT, RecordError, angle, number, unknown_unit

_LENGTHS = {"0": 1e-3, "1": FOOT * 1e-3, "6": 1e-4, "7": FOOT * 1e-4, "8": 1e-5, ".": 1e-3}
_ANGLES = {"2": ("gon", 5), "3": ("deg", 5), "4": ("dms", 5), "5": ("mil", 4)}
_WORDS = {width: re.compile(rf"(\d\d[\d.]{{4}})([-+])(.{{{width}}})(?:\s+|$)", re.ASCII) for width in (8, 16)}
# A name with letters outside ASCII fills its field in bytes, so it is shorter in characters.
_SHORT_TEXT = re.compile(
    r"((?:1[16]|4\d|7\d|5\d)[\d.]{4})([-+])((?=\S*[^\x00-\x7f]).{1,16}?)(?:\s+(?=\d\d[\d.]{4}[-+])|$)"
)


class Words:
    def __init__(self, text: str) -> None:
        self._words: dict[str, tuple[str, str, str]] = {}
        text = text.rstrip().removeprefix("*")
        position = 0
        while position < len(text):
            # Not every program marks GSI-16 with a star.
            match = _WORDS[8].match(text, position) or _WORDS[16].match(text, position)
            if match and len(match[3]) == 8 and not _next_is_word(text, match.end()):
                match = _WORDS[16].match(text, position) or match
            match = match or _SHORT_TEXT.match(text, position)
            if not match:
                message = Message(
                    "“{text}” is not a complete GSI word. Correct the record, or delete it.",
                    text=shown(text[position : position + 24]),
                )
                raise RecordError(message)
            self._words.setdefault(_index(match[1]), (match[1][5], match[2], match[3]))
            position = match.end()
        self.first = next(iter(self._words), "")

    def has(self, *indices: str) -> bool:
        return any(index in self._words for index in indices)

    def text(self, index: str) -> str:
        if index not in self._words:
            return ""
        data = self._words[index][2].strip()
        return data.lstrip("0").strip() or data[:1]

    def unit(self, index: str) -> str:
        return self._words[index][0] if index in self._words else ""

    def _signed(self, index: str) -> str:
        """Return an empty text for a missing word, and for the dashes of a value that was not measured."""
        _, sign, data = self._words.get(index, ("", "", ""))
        return "" if not data or data.endswith("--") else sign + data.strip()

    def length(self, index: str, feet: bool = False) -> float:
        """`feet` is the file's unit, for words that have no unit digit."""
        text, unit = self._signed(index), self.unit(index)
        if not text:
            return math.nan
        if unit not in _LENGTHS:
            raise unknown_unit(unit)
        if unit == "." and feet:
            unit = "1"
        return number(text) * ((FOOT if unit in "17" else 1.0) if "." in text else _LENGTHS[unit])

    def angle_unit(self, index: str) -> str:
        if self.unit(index) not in _ANGLES:
            raise unknown_unit(self.unit(index))
        return _ANGLES[self.unit(index)][0]

    def angle(self, index: str) -> float:
        text = self._signed(index)
        if not text:
            return math.nan
        unit, decimals = self.angle_unit(index), _ANGLES[self.unit(index)][1]
        return angle(text if "." in text else f"{text[:-decimals]}.{text[-decimals:]}", unit)


def _next_is_word(text: str, position: int) -> bool:
    return position == len(text) or text[position + 6 : position + 7] in ("+", "-")


def _index(head: str) -> str:
    """Words 11 and 41 carry the record's number, and the angles carry flags, where others have a third digit."""
    return head[:3] if head[2] != "." and head[0] in "359" and head[:2] not in ("31", "32") else head[:2]
