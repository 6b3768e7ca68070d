"""How much to enlarge millimetre ellipses so that they show on a map of the network."""

from __future__ import annotations

import math

import numpy as np

from ...core.model.arrays import FloatArray
from ...core.model.units import MM

SHARE_OF_SPACING = 0.4
DEFAULT = 1000.0


def point_spacing(places: FloatArray) -> float:
    """Return the usual distance from a point to its nearest neighbour, or NaN if there are not two points."""
    from scipy.spatial import cKDTree

    places = places[np.isfinite(places).all(axis=1)]
    if len(places) < 2:
        return math.nan
    nearest = cKDTree(places).query(places[:: len(places) // 5000 + 1], k=2)[0][:, 1]
    return float(np.median(nearest[nearest > 0])) if nearest.any() else math.nan


def automatic_magnification(spacing: float, half_axes_mm: FloatArray) -> float:
    """Return a round factor at which most ellipses stay clear of their neighbours."""
    half_axes = half_axes_mm[half_axes_mm > 0] * MM
    if not len(half_axes) or math.isnan(spacing):
        return DEFAULT
    exact = min(max(SHARE_OF_SPACING * spacing / np.percentile(half_axes, 90), 1.0), 1e7)
    decade = 10.0 ** math.floor(math.log10(exact))
    return max(step * decade for step in (1, 2, 3, 5) if step == 1 or step * decade <= exact)
