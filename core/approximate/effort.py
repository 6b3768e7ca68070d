"""Bounds the work that one call of the locator spends in vain. Work is counted, never timed, so that results repeat."""

from __future__ import annotations

FRUITLESS_SEARCHES = 50
REWARD = 60.0  # steps; about one trial


class Effort:
    """True while trials may go on. A step is a wave of growth or an iteration of a search: a millisecond or two."""

    def __init__(self, allowed: float) -> None:
        self.steps, self._left, self._reserve = 0.0, allowed, allowed
        self._charged = 0.0

    def __bool__(self) -> bool:
        return self._left > 0

    @property
    def spent(self) -> float:
        """Return all steps, in vain or not."""
        return self.steps + self._charged

    def covers(self, since: float) -> bool:
        """Tell whether something would be left if the steps taken since the count stood at `since` were in vain."""
        return self._left > self.steps - since

    def reward(self) -> None:
        """Let trials that lead on go on for longer, up to twice as long."""
        gain = min(REWARD, self._reserve)
        self._left, self._reserve = self._left + gain, self._reserve - gain

    def waste(self, since: float, earned: float = 0.0, times: float = 1.0) -> None:
        """Charge those steps, less what they have `earned`. They leave the count, so that none is charged twice."""
        self._left -= times * max(self.steps - since - earned, 0.0)
        self._charged += self.steps - since
        self.steps = since


class Patience:
    """Ends one sort of trial once many in a row have found nothing, or the effort is used up."""

    def __init__(self, effort: Effort) -> None:
        self._effort, self._failures = effort, 0

    def __bool__(self) -> bool:
        return self._failures < FRUITLESS_SEARCHES and bool(self._effort)

    def note(self, success: bool, since: float) -> None:
        self._failures = 0 if success else self._failures + 1
        if success:
            self._effort.reward()
        else:
            self._effort.waste(since)
