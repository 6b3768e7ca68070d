"""Heights from levelling, vectors and trigonometric rises, and the lengths that heights give to steep sights."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray
from ..model.progress import Progress
from .differences import Links, solve
from .evidence import Evidence, lengths_along
from .gathering import LENGTH_SLACK

LOCAL_HEIGHT = 100.0
STEEP = 0.05  # cosine of the flattest zenith angle that yields a length


class Heights:
    """Heights within each levelled component. The component of the known heights has true ones."""

    def __init__(
        self, evidence: Evidence, place: Any, known: FloatArray, slack: FloatArray, progress: Progress
    ) -> None:
        self._evidence = evidence
        ground, points = len(known), np.flatnonzero(np.isfinite(known))
        footing = Links(np.full(len(points), ground, np.int64), points, known[points], slack[points])
        solution = solve(ground + 1, evidence.rises.plus(self._trigonometric(place), footing), progress)
        self._component = solution.component[:ground]
        self._relative = np.where(np.isfinite(known), known, solution.values[:ground])
        self.grounded: BoolArray = self._component == solution.component[ground]

    def absolute(self) -> FloatArray:
        return np.where(self.grounded, self._relative, np.nan)

    def arbitrary(self) -> FloatArray:
        """Return heights for the components without a known one, each starting at a common level."""
        level = np.median(self._relative[self.grounded]) if self.grounded.any() else LOCAL_HEIGHT
        first = np.unique(self._component, return_index=True)
        start = self._relative[first[1]][np.searchsorted(first[0], self._component)]
        connected = np.bincount(self._component)[self._component] > 1
        return np.where(connected & ~self.grounded, self._relative - start + level, np.nan)

    def lengths(self) -> Links:
        """Return the horizontal lengths of slope distances and zenith angles whose rise is known."""
        slopes, zeniths = self._evidence.slopes, self._evidence.zeniths
        rise = self._rises(slopes)
        level = np.sqrt(np.maximum(slopes.value**2 - rise**2, 0))
        slack = slopes.slack * slopes.value / np.maximum(level, 0.05 * slopes.value)
        found = Links(slopes.start, slopes.end, level, slack).take(np.isfinite(level + slack))
        cosine, level = np.cos(zeniths.value), self._rises(zeniths) * np.tan(zeniths.value)
        slack = (LENGTH_SLACK + np.abs(level) * zeniths.slack) / np.abs(cosine)
        usable = (np.abs(cosine) > STEEP) & (level > 0) & np.isnan(lengths_along(zeniths, self._evidence.lengths))
        return found.plus(Links(zeniths.start, zeniths.end, level, slack).take(usable))

    def _rises(self, sights: Any) -> FloatArray:
        rise = self._relative[sights.end] - self._relative[sights.start] + sights.lift
        return np.where(self._component[sights.end] == self._component[sights.start], rise, np.nan)

    def _trigonometric(self, place: Any) -> Links:
        zeniths = self._evidence.zeniths
        level = lengths_along(zeniths, self._evidence.lengths)
        level = np.where(np.isnan(level), np.abs(place[zeniths.end] - place[zeniths.start]), level)
        sine = np.sin(zeniths.value)
        rise = level * np.cos(zeniths.value) / sine - zeniths.lift
        slack = (LENGTH_SLACK + level * zeniths.slack) / sine**2
        return Links(zeniths.start, zeniths.end, rise, slack).take(np.isfinite(rise) & (sine > 1e-3))
