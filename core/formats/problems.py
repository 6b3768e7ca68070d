"""What a reader has to say about one file or layer."""

from __future__ import annotations

from collections.abc import Iterable

from ..model.builder import NetworkBuilder
from ..model.codes import Code
from ..model.findings import ERROR, Finding, Message

ERRORS_PER_INPUT = 50
SHOWN_LENGTH = 40


class Problems:
    """Passes located findings on to the builder, so that all errors of an input are reported together."""

    def __init__(self, builder: NetworkBuilder, name: str, counted_in: str = "line") -> None:
        self.origin = builder.origin(name, counted_in)
        self.errors = 0
        self._builder = builder
        self._name = name

    @property
    def full(self) -> bool:
        """Whether further errors would not be shown, so that looking for them is of no use."""
        return self.errors > ERRORS_PER_INPUT

    def error(self, code: str, message: Message, line: int | None = None, points: Iterable[str] = ()) -> None:
        self.errors += 1
        if not self.full:
            self.note(code, ERROR, message, line, points)
        elif self.errors == ERRORS_PER_INPUT + 1:
            message = Message("There are more than {count} errors. Mend these first.", count=ERRORS_PER_INPUT)
            self.note(Code.TOO_MANY_ERRORS, ERROR, message)

    def note(
        self, code: str, severity: str, message: Message, line: int | None = None, points: Iterable[str] = ()
    ) -> None:
        source = self._name if line is None else self._builder.source(self.origin, line)
        self._builder.findings.append(Finding(code, severity, message, tuple(points), source))


def shown(cell: object) -> str:
    """Return a user's text, short and on one line, to quote it in a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(cell).strip()[: SHOWN_LENGTH + 1])
    return text if len(text) <= SHOWN_LENGTH else text[:SHOWN_LENGTH] + "…"
