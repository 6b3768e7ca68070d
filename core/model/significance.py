"""Critical values. They come from scipy.special, because scipy.stats is slow to import."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from .arrays import FloatArray

LARGE_REDUNDANCY = 20_000
LOW_REDUNDANCY = 10  # below it, an estimated standard deviation is uncertain by more than a fifth


def normal_critical(alpha: float) -> float:
    """Return the two-sided limit of a standard normal value."""
    return float(-special.ndtri(alpha / 2))


def chi_square_critical(alpha: float, freedom: FloatArray) -> FloatArray:
    """Return the value that χ² exceeds with probability `alpha`."""
    return special.chdtri(freedom, alpha)


def f_critical(alpha: float, freedom: FloatArray, redundancy: FloatArray) -> FloatArray:
    """Return the limit for a χ² value with `freedom` that is divided by a variance factor from `redundancy`."""
    # By the beta function's lower tail, which keeps its digits for a tiny alpha.
    share = special.betaincinv(redundancy / 2, freedom / 2, alpha)
    # Older versions of scipy invert it wrongly where the redundancy is large. There a series is as exact.
    limit = chi_square_critical(alpha, freedom)
    series = limit * (1 + (limit - freedom + 2) / (2.0 * np.maximum(redundancy, LARGE_REDUNDANCY)))
    return np.where(redundancy > LARGE_REDUNDANCY, series, redundancy * (1 - share) / share)[()]


def ratio_limits(alpha: float, redundancy: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the range that an a posteriori over an a priori standard deviation leaves with probability `alpha`."""
    low, high = chi_square_critical(1 - alpha / 2, redundancy), chi_square_critical(alpha / 2, redundancy)
    return (low / redundancy) ** 0.5, (high / redundancy) ** 0.5


def noncentrality(alpha0: float, power: float) -> float:
    """Return Baarda's δ₀: the error, in standard deviations of its estimate, that the test finds with this power."""
    return normal_critical(alpha0) + float(special.ndtri(power))


def confidence_factor(confidence: float, dimensions: int, redundancy: int | None) -> float:
    """Return a confidence region over the standard one; `redundancy` is None for an a priori variance factor."""
    alpha = 1 - confidence
    if redundancy is None:
        return math.sqrt(chi_square_critical(alpha, dimensions))
    return math.sqrt(f_critical(alpha, dimensions, redundancy))
