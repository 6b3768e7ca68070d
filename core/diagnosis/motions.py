"""Names what a group of unknowns is free to do as a whole: shift, turn, tilt, change its scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..estimator.marks import Marks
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
ROTATION = list(MOTIONS).index("rotation")
FLEXING = "flexing"  # no motion of a whole: only datum points settle it
DEFECTS = {**MOTIONS, FLEXING: Message("movement of parts against each other")}


@dataclass(frozen=True)
class Motions:
    names: list[str]
    columns: IntArray  # the group's unknowns, then the shared ones
    vectors: FloatArray  # (columns, names): a basis of the motions


def free_motions(
    group: IntArray, shared: IntArray, changes: FloatArray, whitened: Sparse, diagonal_scale: FloatArray
) -> Motions:
    """Return the motions of a group that no row feels, while all other points stay.

    `changes` are the group's `generators`, and `whitened` is the design matrix as CSC.
    """
    columns = np.concatenate([group, shared])
    candidates = np.zeros((len(columns), len(shared) + len(MOTIONS)))
    candidates[len(group) :, : len(shared)] = np.eye(len(shared))
    candidates[: len(group), len(shared) :] = changes
    felt_by = whitened[:, columns]
    rows, row_of_entry = np.unique(felt_by.indices, return_inverse=True)
    felt_by = sparse.csc_matrix((felt_by.data, row_of_entry, felt_by.indptr), (len(rows), len(columns)))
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


def generators(unknowns: Unknowns, coordinates: FloatArray, marks: Marks, group: IntArray) -> FloatArray:
    """Return how each unknown changes under each of MOTIONS."""
    places = np.nan_to_num(coordinates[unknowns.point[group]])
    origin = places[0]
    changes = _changes(places - origin, unknowns.axis[group])
    changes[np.isin(group, unknowns.parameters[ORIENTATION].column), ROTATION] = 1.0
    if len(marks.point):
        # A mark goes with its station, and slides along the sight to where its held coordinate is as before.
        own, held = unknowns.column[marks.point, :HEIGHT].max(axis=1), marks.held_axis(coordinates)
        _, rows, which = np.intersect1d(group, own, return_indices=True)
        held, sights = held[which], marks.sights(coordinates)[which]
        slope = np.choose(1 - held, sights.T) / np.choose(held, sights.T)
        places = np.nan_to_num(coordinates[marks.station[which]]) - origin
        places[:, :HEIGHT] += sights
        changes[rows] = _changes(places, 1 - held) - slope[:, None] * _changes(places, held)
    return changes


def _changes(places: FloatArray, axis: IntArray) -> FloatArray:
    east, north, up = places.T
    is_east, is_north, is_up = axis == EAST, axis == NORTH, axis == HEIGHT
    return np.column_stack(
        [
            is_east,
            is_north,
            is_up,
            is_east * north - is_north * east,
            is_east * up - is_up * east,
            is_north * up - is_up * north,
            is_east * east + is_north * north + is_up * up,
            is_up * up,
        ]
    )
