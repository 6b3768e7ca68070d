"""Progress and cancellation, as plain callables."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable


class CancelledError(Exception):
    """The user stopped the run."""


@dataclass(frozen=True)
class Progress:
    """Reports the fraction done (0 to 1) of one stretch of a run, and stops the run when asked to."""

    report: Callable[[float], None] | None = None
    cancelled: Callable[[], bool] | None = None
    start: float = 0.0
    end: float = 1.0

    def __call__(self, fraction: float) -> None:
        self.check()
        if self.report:
            self.report(self._overall(fraction))

    def check(self) -> None:
        if self.cancelled and self.cancelled():
            raise CancelledError

    def part(self, start: float, end: float) -> Progress:
        return replace(self, start=self._overall(start), end=self._overall(end))

    def _overall(self, fraction: float) -> float:
        return self.start + fraction * (self.end - self.start)


SILENT = Progress()
