"""Names what a group of unknowns is free to do as a whole: shift, turn, tilt, change its scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..estimator.unknowns import Unknowns
from ..model.arrays import FloatArray, IntArray, Sparse
from ..model.findings import Message
from ..model.network import EAST, HEIGHT, NORTH
from ..observations.parameters.orientation import ORIENTATION

UNFELT = 1e-11  # a motion's effect on the rows, over what it would be if nothing cancelled

MOTIONS = {
    "shift_east": Message("shift east"),
    "shift_north": Message("shift north"),
    "shift_height": Message("shift in height"),
    "rotation": Message("rotation"),
    "tilt_east": Message("tilt to the east"),
    "tilt_north": Message("tilt to the north"),
    "scale": Message("scale"),
    "scale_height": Message("scale of heights"),
}


@dataclass(frozen=True)
class Motions:
    names: list[str]
    columns: IntArray  # the group's unknowns, then the shared ones
    vectors: FloatArray  # (columns, names): a basis of the motions


def free_motions(
    unknowns: Unknowns, coordinates: FloatArray, whitened: Sparse, diagonal_scale: FloatArray, group: IntArray
) -> Motions:
    """Return the motions of a group that no row feels, while all other points stay. `whitened` is CSC."""
    shared = np.flatnonzero(unknowns.point < 0)
    columns = np.concatenate([group, shared])
    candidates = np.zeros((len(columns), len(shared) + len(MOTIONS)))
    candidates[len(group) :, : len(shared)] = np.eye(len(shared))
    candidates[: len(group), len(shared) :] = generators(unknowns, coordinates, group)
    felt_by = whitened[:, columns]
    felt_by = felt_by.tocsr()[np.unique(felt_by.indices)]
    root = np.sqrt(diagonal_scale[columns])[:, None]

    names: list[str] = []
    basis = null = np.zeros((len(columns), 0))
    for name, candidate in zip([""] * len(shared) + list(MOTIONS), (candidates * root).T):
        remainder = candidate - basis @ (basis.T @ candidate)
        remainder -= basis @ (basis.T @ remainder)
        if np.linalg.norm(remainder) <= 1e-9 * np.linalg.norm(candidate):
            continue
        widened = np.column_stack([basis, remainder / np.linalg.norm(remainder)])
        unfelt = _null_space(felt_by @ (widened / root))
        if unfelt.shape[1] > len(names):
            if not name:
                continue  # shared unknowns that cannot be told from each other: no motion of points
            names.append(name)
            null = widened @ unfelt
        basis = widened
    return Motions(names, columns, null / root)


def _null_space(effects: FloatArray) -> FloatArray:
    padded = np.vstack([effects, np.zeros((effects.shape[1], effects.shape[1]))])
    _, strengths, directions = np.linalg.svd(np.linalg.qr(padded, mode="r"))
    return directions[strengths < UNFELT].T


def generators(unknowns: Unknowns, coordinates: FloatArray, group: IntArray) -> FloatArray:
    """Return how each unknown changes under each of MOTIONS."""
    places = np.nan_to_num(coordinates[unknowns.point[group]])
    east, north, up = (places - places[0]).T
    axis = unknowns.axis[group]
    is_east, is_north, is_up = axis == EAST, axis == NORTH, axis == HEIGHT
    is_orientation = np.isin(group, unknowns.parameters[ORIENTATION].column)
    return np.column_stack(
        [
            is_east,
            is_north,
            is_up,
            is_east * north - is_north * east + is_orientation,
            is_east * up - is_up * east,
            is_north * up - is_up * north,
            is_east * east + is_north * north + is_up * up,
            is_up * up,
        ]
    )
