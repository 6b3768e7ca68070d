"""What the network can say about each row: its redundancy number and the error that it estimates for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.arrays import FloatArray
from .weights import Weights

TESTABLE = 1e-6  # a smaller redundancy number is rounding, and so would the test value be


@dataclass(frozen=True)
class ResidualStatistics:
    adjusted_variance: FloatArray
    redundancy: FloatArray  # zero for rows without weight
    error_weight: FloatArray  # the diagonal of P Qv P
    error_weight_blocks: list[FloatArray]  # its blocks, where P has them
    error: FloatArray  # observed minus what all other rows say; NaN if they say nothing
    error_sigma: FloatArray

    @property
    def normalised(self) -> FloatArray:
        """Return Baarda's test value, with the sign of the residual."""
        return -self.error / self.error_sigma


def residual_statistics(
    residuals: FloatArray,
    sigma: FloatArray,
    weights: Weights,
    adjusted_variance: FloatArray,
    adjusted_blocks: Sequence[FloatArray],
) -> ResidualStatistics:
    """Take A Q Aᵀ as its diagonal and blocks. A reweighted or rejected row is judged by its original `sigma`.

    With Qv = P⁻¹ − A Q Aᵀ, the redundancy number is rᵢ = (Qv P)ᵢᵢ (Lehmann 2020). The error that the other rows
    estimate for row i is −(P v)ᵢ / wᵢ, with the weight wᵢ = (P Qv P)ᵢᵢ: −vᵢ / rᵢ if it is uncorrelated.
    """
    redundancy = 1 - weights.diagonal * adjusted_variance
    error_weight = weights.diagonal * redundancy
    blocks = []
    for rows, weight, adjusted in zip(weights.block_rows, weights.blocks, adjusted_blocks):
        absorbed = adjusted @ weight
        adjusted_variance[rows] = np.einsum("bii->bi", adjusted)
        redundancy[rows] = 1 - np.einsum("bii->bi", absorbed)
        blocks.append(weight - weight @ absorbed)
        error_weight[rows] = np.einsum("bii->bi", blocks[-1])
    adjusted_variance = np.maximum(adjusted_variance, 0.0)
    carrying = weights.carrying
    with np.errstate(all="ignore"):
        testable = np.where(error_weight > TESTABLE * weights.diagonal, error_weight, np.nan)
        error = np.where(carrying, -weights.times(residuals) / testable, -residuals)
        # Of the variance 1 / error_weight, the row's own part is 1 / weight, which reweighting has inflated.
        others = np.where(carrying, 1 / testable - 1 / weights.root**2, adjusted_variance)
        variance = sigma**2 + others
        error_sigma = np.sqrt(np.where(variance > 0, variance, 1 / testable))
    return ResidualStatistics(adjusted_variance, redundancy * carrying, error_weight, blocks, error, error_sigma)
