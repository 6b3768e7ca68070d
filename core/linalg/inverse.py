"""Entries of N⁻¹ from its factor, without ever forming the whole."""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas, lapack

from ..model.arrays import FloatArray
from ..model.progress import SILENT, Progress
from .factor import Factor
from .forms import Forms
from .structure import Child


def selected_inverse(factor: Factor, progress: Progress = SILENT, forms: Forms | None = None) -> FloatArray:
    """Return the entries of N⁻¹ on the pattern of N, by Takahashi's equations from the root downwards.

    On the way it completes `forms` that were begun with `stop_early`.
    """
    structure = factor.structure
    values = np.empty(structure.entry_count)
    borders: dict[int, FloatArray] = {}
    for number in reversed(range(len(structure.fronts))):
        progress.check()
        front, (triangle, below) = structure.fronts[number], factor.panels[number]
        count = front.pivot_count
        width = count + len(front.border)
        own = lapack.dpotri(triangle, lower=1)[0]
        if below is None:
            matrix = own
        else:
            known = borders.pop(number)
            if forms:
                forms.complete(number, known)
            reach = blas.dtrsm(1.0, triangle, below, side=1, lower=1)
            matrix = np.empty((width, width), order="F")
            matrix[count:, :count] = across = blas.dsymm(-1.0, known, reach, lower=1)
            matrix[:count, :count] = blas.dgemm(-1.0, reach, across, 1.0, own, trans_a=1, overwrite_c=1)
            if front.children:
                matrix[count:, count:] = known
        values[front.entries] = matrix.ravel("F")[front.places]
        for child in front.children:
            borders[child.front] = _border_of(child, matrix)
    for level, (roots, rows_of_factor) in zip(reversed(structure.levels), reversed(factor.levels)):
        progress.check()
        offset = structure.diagonal[level.pivots.start]
        for rows in level.rows:
            entries, root = rows.entries(), roots[rows.rows - level.pivots.start]
            reach = rows_of_factor.data.take(entries - offset) / root
            values[entries] = across = -rows.times(values, reach)
            values[rows.first_entry - 1] = root**-2.0 - np.einsum("ij,ij->j", reach, across)
    return values


def _border_of(child: Child, matrix: FloatArray) -> FloatArray:
    """Only the lower triangles are valid, and only they are read."""
    if not child.runs:
        return matrix.T.take(child.places, 0).take(child.places, 1).T
    border = np.empty((len(child.places), len(child.places)), order="F")
    for run, (columns, from_columns) in enumerate(child.runs):
        for rows, from_rows in child.runs[run:]:
            border[rows, columns] = matrix[from_rows, from_columns]
    return border
