"""The weight matrix P: diagonal, but for blocks of correlated rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.network import Blocks, Network
from ..model.settings import Settings
from ..observations.catalogue import by_kind
from ..observations.geometry import backsight_lengths, sight_lengths
from ..observations.noise import Legs, complete


class Weights:
    """`factor` scales each row's weight. A row with factor 0 leaves its block, and the rest keep their covariance."""

    def __init__(self, sigma: FloatArray, factor: FloatArray, blocks: Sequence[Blocks]) -> None:
        self.carrying = factor > 0
        self.root = np.zeros(len(sigma))
        self.root[self.carrying] = np.sqrt(factor[self.carrying]) / sigma[self.carrying]
        self.diagonal = self.root**2
        self.block_rows = [batch.rows for batch in blocks]
        self.blocks = []
        for batch in blocks:
            root, inside = self.root[batch.rows], self.carrying[batch.rows]
            correlation = np.where(inside[:, :, None] & inside[:, None, :], batch.correlation, np.eye(root.shape[1]))
            self.blocks.append(root[:, :, None] * np.linalg.inv(correlation) * root[:, None, :])
            self.diagonal[batch.rows] = np.diagonal(self.blocks[-1], axis1=1, axis2=2)

    def times(self, vector: FloatArray) -> FloatArray:
        """Return P vector. Rows without weight may hold NaN."""
        vector = np.where(self.carrying, vector, 0.0)
        product = self.diagonal * vector
        for rows, blocks in zip(self.block_rows, self.blocks):
            product[rows] = np.einsum("bij,bj->bi", blocks, vector[rows])
        return product

    def square(self, vector: FloatArray) -> float:
        """Return vectorᵀ P vector."""
        return float(np.sum(self.times(vector) * vector, where=self.carrying))

    def matrix(self) -> Sparse:
        matrix = sparse.diags(self.diagonal, format="csr")
        for rows, blocks in zip(self.block_rows, self.blocks):
            matrix += off_diagonal(rows, blocks, len(self.diagonal))
        return matrix


def off_diagonal(rows: IntArray, blocks: FloatArray, count: int) -> Sparse:
    """Return a batch of blocks, less their diagonals, as one matrix over all rows."""
    row, column = (index.ravel() for index in np.broadcast_arrays(rows[:, :, None], rows[:, None, :]))
    return sparse.coo_matrix((blocks.ravel() * (row != column), (row, column)), shape=(count, count)).tocsr()


def complete_sigmas(network: Network, coordinates: FloatArray, settings: Settings) -> FloatArray:
    """Return each row's standard deviation, from the noise model where it has none."""
    observations = network.observations
    missing = np.isnan(observations.sigma)
    if not missing.any():
        return observations.sigma
    sigma = observations.sigma.copy()
    to_target = sight_lengths(observations, coordinates)
    for kind, rows in by_kind(observations, missing):
        to_backsight = backsight_lengths(observations, rows, coordinates) if "backsight" in kind.roles else np.nan
        legs = Legs(to_target[rows], to_backsight, observations.length[rows])
        sigma[rows] = complete(sigma[rows], kind.noise, settings, legs)
    return sigma
