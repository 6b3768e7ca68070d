"""Starting values of the nuisance parameters: each set's orientation from its station abstract, the others zero."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum
from ..model.rows import Observations
from ..model.units import wrap
from ..observations.catalogue import by_kind
from ..observations.geometry import geometry
from ..observations.offset_pairs import offset_pairs
from ..observations.parameter import Parameter
from ..observations.parameters.orientation import ORIENTATION
from .unknowns import ParameterUnknowns, State


def starting_state(
    observations: Observations,
    among: BoolArray,
    coordinates: FloatArray,
    parameters: Mapping[Parameter, ParameterUnknowns],
) -> State:
    values = {name: np.zeros(len(these.column)) for name, these in parameters.items()}
    sets = parameters[ORIENTATION].of_row
    votes = np.full(len(observations), np.nan)
    for kind, rows in by_kind(observations, among & (sets >= 0)):
        with np.errstate(all="ignore"):
            votes[rows] = kind.orientation(geometry(observations, kind, rows, coordinates))
    pairs = offset_pairs(observations, among & (sets >= 0))
    sights = coordinates[observations.target[pairs[:, 0]], :2] - coordinates[observations.station[pairs[:, 0]], :2]
    votes[pairs[:, 0]] = np.angle((sights @ [1j, 1]) * np.conj(observations.value[pairs] @ [1j, 1]))
    voting = np.isfinite(votes)
    values[ORIENTATION] = _circular_medians(votes[voting], sets[voting], len(values[ORIENTATION]))
    return State(coordinates, values)


def _circular_medians(angles: FloatArray, group: IntArray, count: int) -> FloatArray:
    """Return each group's median, which a wrong target does not move."""
    mean = np.arctan2(np.bincount(group, np.sin(angles), count), np.bincount(group, np.cos(angles), count))
    offsets = wrap(angles - mean[group])
    ranked = np.append(offsets[np.argsort(group * 8.0 + offsets)], 0.0)
    sizes = np.bincount(group, minlength=count)
    return mean + ranked[int_cumsum(sizes) - sizes + sizes // 2]
