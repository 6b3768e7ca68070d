"""Progress and cancellation, as plain callables."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Callable, TypeVar

REPORT_EVERY = 0.1  # s
Item = TypeVar("Item")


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

    def each(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            self.check()
            yield item

    def part(self, start: float, end: float) -> Progress:
        return replace(self, start=self._overall(start), end=self._overall(end))

    def silent(self) -> Progress:
        """Return one that only stops the run."""
        return Progress(None, self.cancelled)

    def paced(self, expected_seconds: float) -> Progress:
        """Return one for work whose number of steps is not known beforehand. It moves with the clock when checked."""
        if self.report is None:
            return self
        started = reported = time.monotonic()

        def cancelled() -> bool:
            nonlocal reported
            if (now := time.monotonic()) > reported + REPORT_EVERY:
                reported = now
                self((now - started) / (now - started + expected_seconds / 2))
            return bool(self.cancelled and self.cancelled())

        return Progress(None, cancelled)

    def _overall(self, fraction: float) -> float:
        return self.start + fraction * (self.end - self.start)


SILENT = Progress()
