"""The attributes of one element, read with a located error for each that is missing or unreadable."""

from __future__ import annotations

import math
from collections.abc import Collection

from ...model.codes import Code
from ...model.findings import Message
from ..problems import Problems, shown
from ..tables.numbers import LARGEST


class Element:
    __slots__ = ("attributes", "line", "problems", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], line: int, problems: Problems) -> None:
        self.tag, self.attributes, self.line, self.problems = tag, attributes, line, problems

    def text(self, name: str) -> str:
        return self.attributes.get(name, "").strip()

    def point(self, name: str, default: str | None = None) -> str:
        """Return a point's id. It is required unless there is a default."""
        found = " ".join(self.attributes.get(name, "").split()) or default
        if found is None:
            self.missing(name)
        return found or ""

    def number(self, name: str, default: float | None = None) -> float:
        """Return a number. It is required unless there is a default."""
        text = self.text(name)
        if not text:
            if default is None:
                self.missing(name)
            return math.nan if default is None else default
        value = to_number(text)
        if math.isnan(value):
            self.bad_number(name)
        return value

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        text = self.text(name)
        if text and text not in choices:
            message = Message(
                '{name}="{text}" is not known. Use one of: {choices}.',
                name=name,
                text=shown(text),
                choices=list(choices),
            )
            self.error(Code.BAD_ATTRIBUTE, message)
        return text if text in choices else None

    def bad_number(self, name: str) -> None:
        message = Message(
            '{name}="{text}" in <{tag}> is not a valid number. Correct it; the decimal mark is a point.',
            name=name,
            text=shown(self.text(name)),
            tag=self.tag,
        )
        self.error(Code.BAD_NUMBER, message)

    def missing(self, name: str) -> None:
        self.error(Code.BAD_ATTRIBUTE, Message("<{tag}> needs the attribute {name}. Add it.", tag=self.tag, name=name))

    def error(self, code: str, message: Message) -> None:
        self.problems.error(code, message, self.line)


def to_number(text: str) -> float:
    """Return NaN for anything but a plain number of a possible size."""
    try:
        value = float(text)
    except ValueError:
        return math.nan
    return value if abs(value) <= LARGEST and "_" not in text else math.nan
