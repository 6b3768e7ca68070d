"""Parts of N⁻¹ from its factor, without ever forming the whole."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.progress import SILENT, Progress
from .factor import Factor
from .structure import Child

FUNCTIONS_AT_ONCE = 2000


def selected_inverse(factor: Factor, progress: Progress = SILENT) -> FloatArray:
    """Return the entries of N⁻¹ on the pattern of N, by Takahashi's equations from the root downwards."""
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


def quadratic_forms(factor: Factor, functions: Sparse, size: int, progress: Progress = SILENT) -> FloatArray:
    """Return F N⁻¹ Fᵀ for each run of `size` rows of a sparse F, as (runs, size, size). F may lie off the pattern.

    This is |L⁻¹ Fᵀ|², and a sparse column stays zero outside the fronts between its own and the root.
    """
    used = np.flatnonzero(np.diff(functions.indptr).reshape(-1, size).any(axis=0))
    if len(used) < size:
        forms = np.zeros((functions.shape[0] // size, size, size))
        if len(used):
            rows = (np.arange(0, functions.shape[0], size)[:, None] + used).ravel()
            forms[:, used[:, None], used] = quadratic_forms(factor, functions[rows], len(used), progress)
        return forms
    step = FUNCTIONS_AT_ONCE * size
    parts = [
        _forms(factor, functions[start : start + step], size, progress) for start in range(0, functions.shape[0], step)
    ]
    return np.concatenate(parts)


def _forms(factor: Factor, functions: Sparse, size: int, progress: Progress) -> FloatArray:
    forms = np.zeros((functions.shape[0] // size, size, size))
    for level, (roots, rows) in zip(factor.structure.levels, factor.levels):
        reduced = (functions[:, level.pivots] @ sparse.diags(1 / roots)).tocsr()
        for one, other in np.ndindex(size, size):
            forms[:, one, other] += np.asarray(reduced[one::size].multiply(reduced[other::size]).sum(axis=1)).ravel()
        functions = functions - reduced @ rows
    functions = functions.tocsc()
    unknown_of = np.repeat(np.arange(functions.shape[1]), np.diff(functions.indptr))
    carried: dict[int, tuple[IntArray, FloatArray]] = {}
    for number, (front, (triangle, below)) in enumerate(zip(factor.structure.fronts, factor.panels)):
        own = slice(functions.indptr[front.pivots.start], functions.indptr[front.pivots.stop])
        arriving = [(places, *carried.pop(child)) for child, places, _ in front.children if child in carried]
        if own.start == own.stop and not arriving:
            continue
        progress.check()
        run, member = np.divmod(functions.indices[own], size)
        runs = np.unique(np.concatenate([run, *(their_runs for _, their_runs, _ in arriving)]))
        count = front.pivot_count
        work = np.zeros((count + len(front.border), len(runs), size))
        work[unknown_of[own] - front.pivots.start, np.searchsorted(runs, run), member] = functions.data[own]
        for places, their_runs, update in arriving:
            work[places[:, None], np.searchsorted(runs, their_runs)] += update
        columns = work.reshape(len(work), -1)
        blas.dtrsm(1.0, triangle, columns[:count].T, side=1, lower=1, trans_a=1, overwrite_b=1)
        by_run = work[:count].transpose(1, 0, 2)
        forms[runs] += by_run.transpose(0, 2, 1) @ by_run
        if below is not None:
            blas.dgemm(-1.0, columns[:count].T, below, 1.0, columns[count:].T, trans_b=1, overwrite_c=1)
            carried[number] = runs, work[count:]
    return forms
