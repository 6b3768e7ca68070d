"""Bounds the work that one call of the locator spends in vain. Work is counted, never timed, so that results repeat."""

from __future__ import annotations

# A step is one wave of growth or one iteration of a small search: about a millisecond.
STEPS_IN_VAIN = 120
SMALL_JOB = 500  # rows; a larger job may waste more, in proportion
FRUITLESS_SEARCHES = 50


class Effort:
    """True while trials may go on. Work that locates a point is free, because the points themselves bound it."""

    def __init__(self, rows: int, share: float = 1.0) -> None:
        self.steps = 0.0
        self._left = share * STEPS_IN_VAIN * max(1.0, rows / SMALL_JOB) ** 2

    def __bool__(self) -> bool:
        return self._left > 0

    def waste(self, since: float) -> None:
        """Charge the steps taken since the count stood at `since`, and take them off it so that none is paid twice."""
        self._left -= self.steps - since
        self.steps = since


class Patience:
    """Ends one sort of trial once many in a row have found nothing, or the effort is used up."""

    def __init__(self, effort: Effort) -> None:
        self._effort, self._failures = effort, 0

    def __bool__(self) -> bool:
        return self._failures < FRUITLESS_SEARCHES and bool(self._effort)

    def note(self, success: bool, since: float) -> None:
        self._failures = 0 if success else self._failures + 1
        if not success:
            self._effort.waste(since)
