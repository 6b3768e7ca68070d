"""The price of a hypothesis: it is taken off its χ² value, to compare it with the error of one row, which has none.

A price stands for how rare the mistake is, so it decides only between hypotheses that fit about equally well.
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...model.arrays import FloatArray

LIKELY = -2.0  # the booking or the size speaks for the cause
COMMON = 1.0  # below a moved control point, which can explain the same
ORDINARY = 2.0
RARE = 3.0  # such as a run of sights: there are many more runs than set-ups
SECOND_COLUMN = 4.6  # what a further unknown gains by chance once in thirty times
IMPLAUSIBLE = np.inf

# Takes the estimated sizes, and the standard deviations of those with one unknown.
Price = Callable[[FloatArray, FloatArray], FloatArray]


def between(low: float, high: float, price: float, otherwise: Price | None = None) -> Price:
    """Return a price for mistakes of a certain size, in metres or radians. Other sizes are implausible."""

    def price_of(size: FloatArray, sigma: FloatArray) -> FloatArray:
        return np.where(
            (np.abs(size) >= low) & (np.abs(size) <= high), price, otherwise(size, sigma) if otherwise else IMPLAUSIBLE
        )

    return price_of


def up_to(limit: float, price: float) -> Price:
    return between(0.0, limit, price)
