"""Signals of QGIS that must be let go of again, also where their senders are gone by then."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt import sip


class Connections:
    def __init__(self) -> None:
        self._made: list[tuple[Any, str, Callable[..., None]]] = []

    def add(self, sender: Any, signals: str, action: Callable[[], object]) -> None:
        """`signals` are names, separated by spaces. Their arguments are dropped."""

        def slot(*_arguments: Any) -> None:
            action()

        for signal in signals.split():
            getattr(sender, signal).connect(slot)
            self._made.append((sender, signal, slot))

    def clear(self) -> None:
        for sender, signal, slot in self._made:
            if not sip.isdeleted(sender):
                getattr(sender, signal).disconnect(slot)
        self._made = []
