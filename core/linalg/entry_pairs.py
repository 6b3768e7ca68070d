"""Products of short sparse rows with themselves, for many rows at once, through a map that is made only once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable, NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import FloatArray, IntArray, Sparse, int_range
from ..model.progress import SILENT, Progress

try:
    from scipy.sparse._sparsetools import csc_matvec as _add_column
except ImportError:  # it is not public
    _add_column = None

ENTRIES_AT_ONCE = 4_000_000
PAIRS_AT_ONCE = 250_000  # stays in the processor's cache


class EqualRows(NamedTuple):
    """Rows of a sparse matrix with equally many entries."""

    rows: IntArray
    first_entry: IntArray
    width: int
    places: IntArray  # (pairs, rows): of each pair of entries in a symmetric pattern, row by row of the upper triangle

    def entries(self) -> IntArray:
        """Return the numbers of the entries, as (width, rows)."""
        return self.first_entry + int_range(self.width)[:, None]

    def add_outer(self, values: FloatArray, left: FloatArray, right: FloatArray) -> None:
        """Add each row's left · rightᵀ, which must be symmetric, to the values on the pattern."""
        products = np.empty(self.places.shape)
        for column, pairs in self._pairs():
            np.multiply(left[column], right[column:], out=products[pairs])
        scatter_add(values, self.places.ravel(), products.ravel())

    def times(self, values: FloatArray, vectors: FloatArray) -> FloatArray:
        """Return, for each row, its block of the symmetric matrix times its vector, as (width, rows)."""
        product = np.zeros(vectors.shape)
        for column, pairs in self._pairs():
            block = values.take(self.places[pairs])
            product[column:] += block * vectors[column]
            product[column] += np.einsum("ij,ij->j", block[1:], vectors[column + 1 :])
        return product

    def _pairs(self) -> Iterator[tuple[int, slice]]:
        start = 0
        for column in range(self.width):
            yield column, slice(start, start + self.width - column)
            start += self.width - column


def mapped_rows(
    rows: IntArray,
    first_entry: IntArray,
    widths: IntArray,
    indices: IntArray,
    find: Callable[[IntArray, IntArray], IntArray],
) -> Iterator[EqualRows]:
    """Group rows by their width, in pieces. `find` gives the place of a pair of columns in the pattern."""
    for width in np.flatnonzero(np.bincount(widths)).tolist():
        one, other = np.nonzero(np.triu(np.ones((width, width), bool)))
        alike = np.flatnonzero(widths == width)
        for piece in np.array_split(alike, max(-(-len(alike) * len(one) // PAIRS_AT_ONCE), 1)):
            columns = indices[first_entry[piece] + int_range(width)[:, None]]
            places = np.empty((len(one), len(piece)), np.int32)
            places[one == other] = find(columns, columns)
            # Row by row, so that the look-ups of one row find the same part of the pattern in the cache.
            places[one < other] = find(columns[one[one < other]].T, columns[other[one < other]].T).T
            yield EqualRows(rows[piece], first_entry[piece], width, places)


def gram_pattern(pattern: Sparse, progress: Progress = SILENT) -> Sparse:
    """Return the pattern of patternᵀ · pattern, made in pieces between which a run can be stopped."""
    progress.check()
    turned = pattern.T.tocsr()
    if pattern.nnz <= ENTRIES_AT_ONCE:
        return turned @ pattern
    bounds = np.linspace(0, turned.shape[0], pattern.nnz // ENTRIES_AT_ONCE + 2).astype(np.int64)
    return sparse.vstack([turned[rows] @ pattern for rows in progress.each(map(slice, bounds, bounds[1:]))], "csr")


def scatter_add(values: FloatArray, places: IntArray, amounts: FloatArray) -> None:
    """Do what np.add.at does, which is slow before numpy 1.25. It is a sparse column times one, added in place."""
    if _add_column is None:
        np.add.at(values, places, amounts)
    else:
        _add_column(len(values), 1, np.array([0, len(places)], places.dtype), places, amounts, np.ones(1), values)
