"""The datum of a network with a defect: hold a minimal set of coordinates, then fit onto the datum points."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray

FELT = 1e-7  # the least share of a motion that the datum coordinates must take part in


@dataclass(frozen=True)
class Datum:
    """Without a defect, everything is empty."""

    defects: list[str] = field(default_factory=list)  # keys of motions.DEFECTS, one for each held unknown
    held: list[int] = field(default_factory=list)
    columns: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))  # coordinates whose corrections are least
    reference: FloatArray = field(default_factory=lambda: np.zeros(0))  # their given values
    floating_heights: IntArray = field(
        default_factory=lambda: np.zeros(0, np.int64)
    )  # points whose height means nothing


def can_define(vectors: FloatArray, coordinates: BoolArray, chosen: BoolArray) -> bool:
    """Tell whether the chosen unknowns feel every motion."""
    if chosen.sum() < vectors.shape[1]:
        return False
    basis = np.linalg.qr(vectors[coordinates])[0]
    return bool(np.linalg.svd(basis[chosen[coordinates]], compute_uv=False).min() > FELT)


def completed(vectors: FloatArray, coordinates: BoolArray, chosen: BoolArray, spare: BoolArray) -> BoolArray:
    """Return the chosen unknowns, and one of the spare ones for each motion that they do not feel."""
    basis = np.linalg.qr(vectors * coordinates[:, None])[0]
    padded = np.vstack([basis[chosen], np.zeros((basis.shape[1],) * 2)])
    _, strengths, directions = np.linalg.svd(padded, full_matrices=False)
    chosen = chosen.copy()
    chosen[minimal_hold(basis @ directions[strengths <= FELT].T, 1.0 * (spare & ~chosen))] = True
    return chosen


def minimal_hold(vectors: FloatArray, preference: FloatArray) -> IntArray:
    """Return as many rows of the motions as there are motions, which together stop them all, and firmly."""
    from scipy.linalg import qr

    basis = np.linalg.qr(vectors * (preference > 0)[:, None])[0]
    return qr((basis * preference[:, None]).T, mode="r", pivoting=True)[1][: vectors.shape[1]]
