"""The cofactor matrix Q of the unknowns: any part of it, in any datum, without ever forming it.

The factor holds a minimal set of coordinates, so it gives Q₀, a generalised inverse of N. Let G be a basis of N's null
space that is orthonormal on the datum coordinates, and let E select those. Then S = I − G Gᵀ E leads to the solution
with the least corrections there (Baarda's S-transformation), and

    Q = S Q₀ Sᵀ = Q₀ − G Wᵀ − W Gᵀ,    with W = Q₀ E G − ½ G (Gᵀ E Q₀ E G).

W costs one solve for each defect. Without a defect, G has no columns and Q = Q₀ = N⁻¹.
"""

from __future__ import annotations

from copy import copy

import numpy as np

from ..linalg.factor import Factor
from ..linalg.forms import Forms
from ..linalg.inverse import selected_inverse
from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.progress import SILENT, Progress


class Covariance:
    """All values are a priori, in metres and radians: variances for a variance factor of one."""

    def __init__(self, factor: Factor, null_vectors: FloatArray, datum_columns: IntArray) -> None:
        """`null_vectors` is any basis of the null space, as (unknowns, defect)."""
        self.factor = factor
        self._selected: FloatArray | None = None
        self._set_datum(null_vectors, datum_columns)

    def in_datum(self, columns: IntArray) -> Covariance:
        """Return the covariance with other datum coordinates, which must feel every motion: see `can_define`."""
        other = copy(self)
        other._set_datum(self.null_space, columns)
        return other

    def selected_inverse(self, progress: Progress = SILENT, forms: Forms | None = None) -> FloatArray:
        """Return Q₀ on the pattern of N. It is computed once, so call this first if that should be cancellable."""
        if self._selected is None:
            self._selected = selected_inverse(self.factor, progress, forms)
        return self._selected

    def entries(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Return single entries, for unknowns that share an observation. What is not unknown (-1) has zero."""
        both = (rows >= 0) & (columns >= 0)
        rows, columns = rows[both], columns[both]
        found = self.selected_inverse()[self.factor.structure.find(rows, columns)]
        for motion, terms in zip(self.null_space.T, self._datum_terms().T):
            found -= motion[rows] * terms[columns] + terms[rows] * motion[columns]
        values = np.zeros(both.shape)
        values[both] = found
        return values

    def block(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Return any block, at one solve for each column. What is not unknown (-1) has zero."""
        unknown = np.flatnonzero(columns >= 0)
        units = np.zeros((self.factor.structure.size, len(columns)))
        units[columns[unknown], unknown] = 1.0
        block = np.zeros((len(rows), len(columns)))
        block[rows >= 0] = self.times(units)[rows[rows >= 0]]
        return block

    def times(self, right: FloatArray) -> FloatArray:
        """Return Q right, for dense columns."""
        motions, terms = self.null_space, self._datum_terms()
        product = self.factor.solve(right)
        if motions.shape[1]:
            product -= motions @ (terms.T @ right) + terms @ (motions.T @ right)
        return product

    def propagate(self, functions: Sparse, size: int = 1, progress: Progress = SILENT) -> FloatArray:
        """Return F Q Fᵀ for each run of `size` rows of any gradients F, as (runs, size, size)."""
        together = self._selected is None  # it will be wanted anyway, and finishes the forms cheaply
        forms = Forms(self.factor, functions, size, progress, stop_early=together)
        if together:
            self.selected_inverse(progress, forms)
        values, defect = forms.values, self.null_space.shape[1]
        if defect:
            motions = (functions @ self.null_space).reshape(len(values), size, defect)
            terms = (functions @ self._datum_terms()).reshape(len(values), size, defect)
            mixed = motions @ terms.transpose(0, 2, 1)
            values -= mixed + mixed.transpose(0, 2, 1)
        return values

    def _set_datum(self, null_vectors: FloatArray, columns: IntArray) -> None:
        self.datum_columns = columns
        self.null_space = null_vectors  # G
        self._terms: FloatArray | None = null_vectors
        if null_vectors.shape[1]:
            self.null_space = null_vectors @ np.linalg.inv(np.linalg.qr(null_vectors[columns], mode="r"))
            self._terms = None

    def _datum_terms(self) -> FloatArray:
        """Return W."""
        if self._terms is None:
            selected = np.zeros_like(self.null_space)
            selected[self.datum_columns] = self.null_space[self.datum_columns]
            spread = self.factor.solve(selected)
            self._terms = spread - self.null_space @ (selected.T @ spread) / 2
        return self._terms
