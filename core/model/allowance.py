"""The work that one job may spend on locating points. Tracing a fault locates them many times over."""

from __future__ import annotations

from dataclasses import dataclass

OVERDRAFT = 0.3


@dataclass(eq=False)
class Allowance:
    """Shared by all versions of a job's network. It is true while there is work left for further trials."""

    left: float = 1.0  # share of the whole

    def __bool__(self) -> bool:
        return self.left > 0

    @property
    def is_overdrawn(self) -> bool:
        """Tell whether even a series of trials that has begun must stop."""
        return self.left < -OVERDRAFT
