"""What every kind of observation declares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Callable

import numpy as np

from ..model.arrays import FloatArray
from ..model.findings import Message
from ..model.network import EAST, HEIGHT, NORTH
from .noise import Noise
from .parameter import Parameter

PLANE_AXES = (EAST, NORTH)
HEIGHT_AXES = (HEIGHT,)
SPACE_AXES = (EAST, NORTH, HEIGHT)
THREE_POINTS = ("station", "target", "backsight")

# The steps from the grid to the ground.
GRID, ELEVATION, CURVATURE, REFRACTION = "grid", "elevation", "curvature", "refraction"
ON_THE_GROUND = (GRID, ELEVATION)


@dataclass(frozen=True)
class Geometry:
    """Where the points of some rows of one kind stand now, as (rows, 3) arrays, and the rows' own data."""

    station: FloatArray
    target: FloatArray
    backsight: FloatArray = None
    hi: FloatArray = 0.0
    ht: FloatArray = 0.0
    observed: FloatArray = np.nan
    parameters: Mapping[Parameter, FloatArray] = field(default_factory=dict)

    def unknown(self, parameter: Parameter) -> FloatArray:
        """Return a nuisance parameter's value for each row. All are zero where they are not estimated."""
        return self.parameters.get(parameter, 0.0)

    def sight(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return east, north and up from the instrument to the reflector."""
        east, north, up = (self.target - self.station).T
        return east, north, up + self.ht - self.hi


# The predicted values, and their derivatives: by each role's axes in turn, then by each nuisance parameter.
Prediction = tuple[FloatArray, Sequence[Any]]


def _not_oriented(_at: Geometry) -> FloatArray:
    return np.nan


@dataclass(frozen=True)
class Kind:
    name: str  # the `type` that users write
    label: Message  # as it reads in a sentence
    predict: Callable[[Geometry], Prediction]
    noise: Noise
    roles: tuple[str, ...] = ("station", "target")
    axes: tuple[int, ...] = PLANE_AXES  # the coordinates that it depends on
    angular: bool = False
    parameters: tuple[Parameter, ...] = ()  # besides those that raise its station or target
    component: str = ""  # for types with several scalars: the column that holds this one
    needs_length: bool = True  # False if it is defined between points in the same place
    reductions: tuple[str, ...] = ()  # the steps that it feels
    positive: bool = False  # True if a value cannot be zero or less
    orientation: Callable[[Geometry], FloatArray] = _not_oriented  # the one that would make each row fit
    prior_of: Parameter | None = None  # its rows are not read, but added wherever this parameter is estimated

    @property
    def scales_with_grid(self) -> bool:
        return GRID in self.reductions and not self.angular

    def involves(self, parameter: Parameter) -> bool:
        if parameter.acts_on:
            return parameter.acts_on(self)
        return parameter in self.parameters or (parameter.raises in self.roles and HEIGHT in self.axes)

    def place_of(self, parameter: Parameter) -> int:
        """Return where a parameter's derivative stands in a Prediction."""
        if parameter in self.parameters:
            return len(self.roles) * len(self.axes) + self.parameters.index(parameter)
        if parameter.shifts is not None:
            return self.roles.index("station") * len(self.axes) + self.axes.index(parameter.shifts)
        return self.roles.index(parameter.raises) * len(self.axes) + self.axes.index(HEIGHT)


def legs(at: Geometry) -> tuple[FloatArray, FloatArray]:
    """Return the sights to the target and to the backsight, as north + i·east: the argument is the bearing."""
    return (at.target - at.station)[:, :2] @ [1j, 1], (at.backsight - at.station)[:, :2] @ [1j, 1]


def at_vertex(by_target: FloatArray, by_backsight: FloatArray) -> list[Any]:
    """Return the derivatives of a function of the two legs, from its gradients in the same complex form."""
    return [
        part
        for gradient in (-by_target - by_backsight, by_target, by_backsight)
        for part in (gradient.imag, gradient.real)
    ]


def between(*by_target: Any) -> list[Any]:
    """Return the derivatives by station and target of a function of their difference."""
    return [*(-derivative for derivative in by_target), *by_target]
