"""Parts of N⁻¹ from its factor, without ever forming the whole."""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas, lapack

from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.progress import SILENT, Progress
from .factor import Factor

FUNCTIONS_AT_ONCE = 6000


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
        values[front.entries] = matrix.ravel("F")[structure.place[front.entries]]
        for child, places in front.children:  # only the lower triangles are valid, and only they are read
            borders[child] = matrix.T.take(places, 0).take(places, 1).T
    return values


def quadratic_forms(factor: Factor, functions: Sparse, size: int, progress: Progress = SILENT) -> FloatArray:
    """Return F N⁻¹ Fᵀ for each run of `size` rows of a sparse F, as (runs, size, size). F may lie off the pattern.

    This is |L⁻¹ Fᵀ|², and a sparse column stays zero outside the fronts between its own and the root.
    """
    step = FUNCTIONS_AT_ONCE * size
    parts = [
        _forms(factor, functions[start : start + step].tocsc(), size, progress)
        for start in range(0, functions.shape[0], step)
    ]
    return np.concatenate(parts) if parts else np.zeros((0, size, size))


def _forms(factor: Factor, functions: Sparse, size: int, progress: Progress) -> FloatArray:
    forms = np.zeros((functions.shape[0] // size, size, size))
    unknown_of = np.repeat(np.arange(functions.shape[1]), np.diff(functions.indptr))
    carried: dict[int, tuple[IntArray, FloatArray]] = {}
    for number, (front, (triangle, below)) in enumerate(zip(factor.structure.fronts, factor.panels)):
        own = slice(functions.indptr[front.pivots.start], functions.indptr[front.pivots.stop])
        arriving = [(places, *carried.pop(child)) for child, places in front.children if child in carried]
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
        forms[runs] += np.einsum("pri,prj->rij", work[:count], work[:count])
        if below is not None:
            blas.dgemm(-1.0, columns[:count].T, below, 1.0, columns[count:].T, trans_b=1, overwrite_c=1)
            carried[number] = runs, work[count:]
    return forms
