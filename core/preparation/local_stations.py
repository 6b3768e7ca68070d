"""The weights of local offsets, whose two components are correlated."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.network import Blocks, Network
from ..model.settings import Settings
from ..observations.noise import polar_covariance
from ..observations.offset_pairs import offset_pairs


def add_polar_weights(network: Network, settings: Settings) -> Network:
    """Give pairs without standard deviations the covariance of a distance and a direction: Matthias's full weights."""
    observations = network.observations
    pairs = offset_pairs(observations, np.isnan(observations.sigma) & np.isfinite(observations.value))
    if settings.local_weights != "full" or not len(pairs):
        return network
    sigma = observations.sigma.copy()
    with np.errstate(invalid="ignore"):
        sigma[pairs[:, 0]], sigma[pairs[:, 1]], mixed = polar_covariance(settings, *observations.value[pairs].T)
    free = ~np.isin(pairs, [row for batch in network.blocks for row in batch.rows.ravel()]).any(axis=1)
    correlation = np.where(np.eye(2, dtype=bool), 1.0, mixed[free, None, None])
    return replace(network.with_rows(sigma=sigma), blocks=(*network.blocks, Blocks(pairs[free], correlation)))
