"""The two products between a design matrix and the pattern of N: Aᵀ P A, and A Q Aᵀ on the blocks of P.

Both use one index map, made once, from each pair of entries in a row to its place in the pattern. The pattern
comes from the structure of A, never from its values, which can be exactly zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import FloatArray, IntArray, Sparse, int_range
from ..model.progress import SILENT, Progress
from .entry_pairs import gram_pattern, mapped_rows, scatter_add
from .ordering import Order
from .structure import Structure


class _MappedBlocks(NamedTuple):
    """Blocks of one size that involve equally many unknowns."""

    batch: int
    members: IntArray
    entries: IntArray  # (blocks, size, width): number of the entry of A, counted from 1; 0 where there is none
    places: IntArray  # (blocks, width, width)


class NormalEquations:
    """For a design matrix of fixed structure, whose correlated rows are given as batches of (blocks, size)."""

    def __init__(self, design: Sparse, blocks: Sequence[IntArray], order: Order, progress: Progress = SILENT) -> None:
        self._row_count, size = design.shape
        self._block_shapes = [rows.shape for rows in blocks]
        pattern = sparse.csr_matrix((np.ones(design.nnz, bool), design.indices, design.indptr), shape=design.shape)
        unions = [merged_rows(pattern, rows) for rows in blocks]
        tied = sparse.vstack([pattern, *unions], format="csr") if unions else pattern
        full = gram_pattern(tied, progress) + sparse.identity(size, bool, format="csr")
        self.structure = Structure(full, order, progress)
        del full
        widths = np.diff(design.indptr)
        for rows in blocks:
            widths[rows] = 0
        single = np.flatnonzero(widths).astype(np.int32)
        groups = mapped_rows(single, design.indptr[single], widths[single], design.indices, self.structure.find)
        self._rows = list(progress.each(groups))
        self._blocks = [
            mapped
            for batch, (rows, union) in enumerate(zip(blocks, unions))
            for mapped in self._map_blocks(design, batch, rows, union)
        ]

    def _map_blocks(self, design: Sparse, batch: int, rows: IntArray, union: Sparse) -> Iterator[_MappedBlocks]:
        numbered = sparse.csr_matrix((int_range(1, design.nnz + 1), design.indices, design.indptr), shape=design.shape)
        widths = np.diff(union.indptr)
        for width in np.unique(widths[widths > 0]):
            members = np.flatnonzero(widths == width)
            columns = union.indices[union.indptr[members, None] + int_range(width)]
            row, column = np.broadcast_arrays(rows[members][:, :, None], columns[:, None, :])
            entries = np.asarray(numbered[row.flatten(), column.flatten()]).reshape(row.shape)
            yield _MappedBlocks(batch, members, entries, self.structure.find(columns[:, :, None], columns[:, None, :]))

    def assemble(self, data: FloatArray, weights: FloatArray, block_weights: Sequence[FloatArray]) -> FloatArray:
        """Return Aᵀ P A on the pattern, from the entries of A and the diagonal and blocks of P."""
        values = np.zeros(self.structure.entry_count)
        for group in self._rows:
            entries = data.take(group.entries())
            group.add_outer(values, entries * weights[group.rows], entries)
        for blocks, design in self._dense_blocks(data):
            products = design.transpose(0, 2, 1) @ block_weights[blocks.batch][blocks.members] @ design
            scatter_add(values, blocks.places.ravel(), np.triu(products).ravel())
        return values

    def propagate(self, data: FloatArray, inverse: FloatArray) -> tuple[FloatArray, list[FloatArray]]:
        """Return A Q Aᵀ: its diagonal for the uncorrelated rows, and its blocks for the others."""
        diagonal = np.zeros(self._row_count)
        for group in self._rows:
            entries = data.take(group.entries())
            diagonal[group.rows] = np.einsum("ij,ij->j", entries, group.times(inverse, entries))
        cofactors = [np.zeros((count, size, size)) for count, size in self._block_shapes]
        for blocks, design in self._dense_blocks(data):
            cofactors[blocks.batch][blocks.members] = design @ inverse[blocks.places] @ design.transpose(0, 2, 1)
        return diagonal, cofactors

    def _dense_blocks(self, data: FloatArray) -> Iterator[tuple[_MappedBlocks, FloatArray]]:
        for blocks in self._blocks:
            yield blocks, np.where(blocks.entries > 0, data[blocks.entries - 1], 0.0)


def merged_rows(pattern: Sparse, rows: IntArray) -> Sparse:
    """Return one row for each block, with the columns that any of its rows has."""
    count, size = rows.shape
    members = sparse.csr_matrix(
        (np.ones(rows.size, bool), rows.ravel(), int_range(count + 1) * size), shape=(count, pattern.shape[0])
    )
    return members @ pattern
