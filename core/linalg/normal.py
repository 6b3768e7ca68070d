"""The two products between a design matrix and the pattern of N: Aᵀ P A, and A Q Aᵀ on the blocks of P.

Both use one index map, made once, from each pair of entries in a row to its place in the pattern. The pattern
comes from the structure of A, never from its values, which can be exactly zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.progress import SILENT, Progress
from .structure import Structure

PAIRS_AT_ONCE = 2_000_000


class _Rows(NamedTuple):
    """Uncorrelated rows with equally many entries."""

    rows: IntArray
    first_entry: IntArray
    width: int
    places: IntArray  # (pairs, rows), the pairs as numpy's triu_indices lists them


class _Blocks(NamedTuple):
    """Blocks of one size that involve equally many unknowns."""

    batch: int
    members: IntArray
    entries: IntArray  # (blocks, size, width): number of the entry of A, counted from 1; 0 where there is none
    places: IntArray  # (blocks, width, width)


class NormalEquations:
    """For a design matrix of fixed structure, whose correlated rows are given as batches of (blocks, size)."""

    def __init__(
        self, design: Sparse, blocks: Sequence[IntArray], front_sizes: IntArray, progress: Progress = SILENT
    ) -> None:
        self._row_count, size = design.shape
        self._block_shapes = [rows.shape for rows in blocks]
        pattern = sparse.csr_matrix((np.ones(design.nnz, bool), design.indices, design.indptr), shape=design.shape)
        unions = [merged_rows(pattern, rows) for rows in blocks]
        tied = sparse.vstack([pattern, *unions], format="csr") if unions else pattern
        full = tied.T.tocsr() @ tied + sparse.identity(size, bool, format="csr")
        progress.check()
        self.structure = Structure(sparse.triu(full, format="csr"), front_sizes, progress)
        del full
        widths = np.diff(design.indptr)
        for rows in blocks:
            widths[rows] = 0
        self._rows = list(self._map_rows(design, widths, progress))
        self._blocks = [
            mapped
            for batch, (rows, union) in enumerate(zip(blocks, unions))
            for mapped in self._map_blocks(design, batch, rows, union)
        ]

    def _map_rows(self, design: Sparse, widths: IntArray, progress: Progress) -> Iterator[_Rows]:
        budget = max(PAIRS_AT_ONCE, self.structure.entry_count // 2)
        for width in np.flatnonzero(np.bincount(widths)[1:]) + 1:
            one, other = np.triu_indices(width)
            all_rows = np.flatnonzero(widths == width)
            for rows in np.array_split(all_rows, -(-len(all_rows) * len(one) // budget)):
                progress.check()
                first = design.indptr[rows]
                columns = design.indices[first + np.arange(width)[:, None]]
                yield _Rows(rows, first, width, self.structure.find(columns[one], columns[other]))

    def _map_blocks(self, design: Sparse, batch: int, rows: IntArray, union: Sparse) -> Iterator[_Blocks]:
        numbered = sparse.csr_matrix((np.arange(1, design.nnz + 1), design.indices, design.indptr), shape=design.shape)
        widths = np.diff(union.indptr)
        for width in np.unique(widths[widths > 0]):
            members = np.flatnonzero(widths == width)
            columns = union.indices[union.indptr[members, None] + np.arange(width)]
            row, column = np.broadcast_arrays(rows[members][:, :, None], columns[:, None, :])
            entries = np.asarray(numbered[row.ravel(), column.ravel()]).reshape(row.shape)
            yield _Blocks(batch, members, entries, self.structure.find(columns[:, :, None], columns[:, None, :]))

    def assemble(self, data: FloatArray, weights: FloatArray, block_weights: Sequence[FloatArray]) -> FloatArray:
        """Return Aᵀ P A on the pattern, from the entries of A and the diagonal and blocks of P."""
        values = np.zeros(self.structure.entry_count)
        for group in self._rows:
            entries = data[group.first_entry + np.arange(group.width)[:, None]]
            weighted = entries * weights[group.rows]
            products = np.empty(group.places.shape)
            for column, pairs in _pairs_by_column(group.width):
                np.multiply(weighted[column], entries[column:], out=products[pairs])
            values += np.bincount(group.places.ravel(), products.ravel(), len(values))
        for blocks, design in self._dense_blocks(data):
            products = design.transpose(0, 2, 1) @ block_weights[blocks.batch][blocks.members] @ design
            values += np.bincount(blocks.places.ravel(), np.triu(products).ravel(), len(values))
        return values

    def propagate(self, data: FloatArray, inverse: FloatArray) -> tuple[FloatArray, list[FloatArray]]:
        """Return A Q Aᵀ: its diagonal for the uncorrelated rows, and its blocks for the others."""
        diagonal = np.zeros(self._row_count)
        for group in self._rows:
            entries = data[group.first_entry + np.arange(group.width)[:, None]]
            total = np.zeros(len(group.rows))
            for column, pairs in _pairs_by_column(group.width):
                terms = inverse[group.places[pairs]] * entries[column:]
                total += entries[column] * (2 * terms.sum(axis=0) - terms[0])
            diagonal[group.rows] = total
        cofactors = [np.zeros((count, size, size)) for count, size in self._block_shapes]
        for blocks, design in self._dense_blocks(data):
            cofactors[blocks.batch][blocks.members] = design @ inverse[blocks.places] @ design.transpose(0, 2, 1)
        return diagonal, cofactors

    def _dense_blocks(self, data: FloatArray) -> Iterator[tuple[_Blocks, FloatArray]]:
        for blocks in self._blocks:
            yield blocks, np.where(blocks.entries > 0, data[blocks.entries - 1], 0.0)


def merged_rows(pattern: Sparse, rows: IntArray) -> Sparse:
    """Return one row for each block, with the columns that any of its rows has."""
    count, size = rows.shape
    members = sparse.csr_matrix(
        (np.ones(rows.size, bool), rows.ravel(), np.arange(count + 1) * size), shape=(count, pattern.shape[0])
    )
    return members @ pattern


def _pairs_by_column(width: int) -> Iterator[tuple[int, slice]]:
    start = 0
    for column in range(width):
        yield column, slice(start, start + width - column)
        start += width - column
