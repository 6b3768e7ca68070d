"""Spreads shifts that are known at some points over the plane, by inverse distance."""

from __future__ import annotations

import numpy as np

from ..model.arrays import FloatArray
from ..model.progress import SILENT, Progress

NEIGHBOURS = 12
PLACES_AT_ONCE = 50_000
TOUCHING = 1e-9  # in the unit of the coordinates


class Distribution:
    """Exact at the support points, continuous between them, and never beyond the range of their shifts.

    The weight is 1/d². Of many support points only the nearest count, with (1/d − 1/R)², where R is the distance of
    the first that does not: a point has then lost its weight by the time another takes its place (Franke and Little).
    Support points at one place share their mean shift.
    """

    def __init__(self, places: FloatArray, shifts: FloatArray) -> None:
        """`places` is (points, 2), and `shifts` (points, components)."""
        from scipy.spatial import cKDTree

        places, group = np.unique(places, axis=0, return_inverse=True)
        group = group.ravel()
        sums = [np.bincount(group, component) for component in np.transpose(shifts)]
        self._shifts = np.transpose(sums) / np.bincount(group)[:, None]
        self._tree = cKDTree(places)

    def __call__(self, places: FloatArray, progress: Progress = SILENT) -> FloatArray:
        """Return the shift at each place, and NaN where that is not finite."""
        shifts = np.full((len(places), self._shifts.shape[1]), np.nan)
        located = np.flatnonzero(np.isfinite(places).all(axis=1))
        for start in range(0, len(located), PLACES_AT_ONCE):
            progress(start / len(located))
            rows = located[start : start + PLACES_AT_ONCE]
            shifts[rows] = self._at(places[rows])
        return shifts

    def _at(self, places: FloatArray) -> FloatArray:
        count = min(len(self._shifts), NEIGHBOURS + 1)
        distance, nearest = (each.reshape(len(places), count) for each in self._tree.query(places, count))
        closeness = 1 / np.maximum(distance, TOUCHING)
        weight = (closeness - closeness[:, -1:] if count > NEIGHBOURS else closeness) ** 2
        weight[weight[:, 0] == 0] = 1.0  # the centre of a circle of support points
        return np.einsum("pn,pnc->pc", weight, self._shifts[nearest]) / weight.sum(axis=1, keepdims=True)
