"""The weighted mean, which serves series and the differences of pairs."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..estimator.residuals import TESTABLE
from ..model.arrays import BoolArray, FloatArray
from .screening import Fit


@dataclass(frozen=True)
class WeightedMean(Fit):
    value: float
    sigma: float  # a priori
    residuals: FloatArray
    shares: FloatArray  # redundancy numbers; NaN for unused values
    residual_sigma: FloatArray  # for an unused value, that of its misfit


def mean_of(values: FloatArray, sigma: FloatArray, used: BoolArray, estimated: bool = True) -> WeightedMean:
    """If the mean is not `estimated`, it is known to be zero."""
    weight = used / sigma**2
    variance = 1 / weight.sum() if estimated else 0.0
    value = float(weight @ values * variance)
    residuals = value - values
    shares = np.where(used, 1 - weight * variance, np.nan)
    controlled = np.where(shares > TESTABLE, shares, np.nan)
    spread = np.where(used, sigma * np.sqrt(controlled), np.sqrt(sigma**2 + variance))
    part = np.where(used, (residuals / spread) ** 2, np.nan)
    omega, redundancy = float(weight @ residuals**2), int(used.sum()) - estimated
    return WeightedMean(used, omega, redundancy, part, value, math.sqrt(variance), residuals, shares, spread)
