"""What to add to each observed value to bring it from the ground into the grid."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..model.arrays import FloatArray
from ..model.rows import Observations
from ..model.units import wrap
from ..observations.geometry import geometry
from ..observations.parameters.orientation import ORIENTATION
from .earth import Earth, by_kind_and_steps


def reductions(
    observations: Observations, coordinates: FloatArray, earth: Earth | None, orientation: FloatArray = 0.0
) -> dict[str, FloatArray]:
    """Return, for each step that applies to any row, what to add to the observed values. NaN where it does not.

    `orientation` is that of each row's set. It decides how a local offset's reduction splits into its components.
    """
    found: dict[str, FloatArray] = {}
    if earth is None:
        return found
    turn = np.broadcast_to(np.nan_to_num(orientation), len(observations))
    terrain = earth.terrain(coordinates)
    for kind, rows, steps in by_kind_and_steps(observations, earth):
        with np.errstate(all="ignore"):
            at = geometry(observations, kind, rows, coordinates, {ORIENTATION: turn[rows]})
            before = kind.predict(at)[0]
            for step, deformed in terrain.stages(observations, kind, rows, at, steps):
                after = kind.predict(deformed)[0]
                found.setdefault(step, np.full(len(observations), np.nan))[rows] = (
                    wrap(before - after) if kind.angular else before - after
                )
                before = after
    return found


def reduced_values(observations: Observations, applied: Mapping[str, FloatArray]) -> FloatArray:
    return sum((np.nan_to_num(reduction) for reduction in applied.values()), observations.value)
