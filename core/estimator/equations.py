"""The observation equations of a table of rows: predicted values and the design matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from ..geodesy.earth import Earth, by_kind_and_steps
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse, int_cumsum
from ..model.rows import Observations
from ..model.units import wrap
from ..observations.catalogue import per_row
from ..observations.geometry import geometry
from ..observations.kind import Kind
from ..observations.parameter import Parameter
from ..observations.parameters.orientation import ORIENTATION
from .unknowns import NOT_UNKNOWN, ParameterUnknowns, State


class Equations:
    """Linearises the rows `among` with respect to the given columns. The structure is fixed, the values follow a state.

    A row that cannot be computed, for want of a coordinate or an orientation, predicts NaN and has zero derivatives.
    Values are predicted as measured on the ground. Derivatives are the grid's, which keep a datum defect exact.
    """

    def __init__(
        self,
        observations: Observations,
        column: IntArray,
        parameters: Mapping[Parameter, ParameterUnknowns],
        column_count: int,
        among: BoolArray = True,
        earth: Earth | None = None,
    ) -> None:
        self._earth = earth
        self.observations = observations
        self._parameters = parameters
        self._groups = list(by_kind_and_steps(observations, earth, among))
        self._angular = np.flatnonzero(per_row(observations, lambda kind: kind.angular))
        columns = [list(self._columns(kind, rows, column)) for kind, rows, _ in self._groups]
        widths = np.zeros(len(observations), np.int32)
        for (_, rows, _), kind_columns in zip(self._groups, columns):
            widths[rows] = sum((column >= 0 for column in kind_columns), np.zeros(1, np.int32))
        indptr = np.append(0, int_cumsum(widths)).astype(np.int32)
        spare = indptr[-1]  # where derivatives by what is not unknown are written
        indices = np.empty(spare + 1, np.int32)
        self._places: list[list[IntArray]] = []
        for (_, rows, _), kind_columns in zip(self._groups, columns):
            following = indptr[rows]
            self._places.append([])
            for one in kind_columns:
                places = np.where(one >= 0, following, spare) if (one >= 0).any() else None
                self._places[-1].append(places)
                if places is not None:
                    indices[places] = one
                    following = following + (one >= 0)
        self.pattern = sparse.csr_matrix(
            (np.ones(spare, bool), indices[:-1], indptr), shape=(len(observations), column_count)
        )

    def _parameters_of(self, kind: Kind) -> list[Parameter]:
        return [parameter for parameter in self._parameters if kind.involves(parameter)]

    def _columns(self, kind: Kind, rows: IntArray, column: IntArray) -> Iterator[IntArray]:
        """Yield the column of each coordinate that the rows depend on, then that of each nuisance parameter."""
        for role in kind.roles:
            points = getattr(self.observations, role)[rows]
            yield from (column[points, axis] for axis in kind.axes)
        for parameter in self._parameters_of(kind):
            unknowns = self._parameters[parameter]
            yield np.append(unknowns.column, np.full(2, NOT_UNKNOWN, np.int32))[unknowns.of_row[rows]]

    def predict(self, state: State) -> FloatArray:
        """Return the predicted values alone."""
        predicted = np.full(len(self.observations), np.nan)
        for rows, values, _ in self._evaluate(state):
            predicted[rows] = values
        return predicted

    def linearise(self, state: State) -> tuple[FloatArray, Sparse]:
        """Return the predicted values and the design matrix."""
        predicted = np.full(len(self.observations), np.nan)
        data = np.empty(self.pattern.nnz + 1)
        for (rows, values, derivatives), places in zip(self._evaluate(state), self._places):
            predicted[rows] = values
            for place, derivative in zip(places, derivatives):
                if place is not None:
                    data[place] = derivative
        data[~np.isfinite(data)] = 0.0
        return predicted, sparse.csr_matrix((data[:-1], self.pattern.indices, self.pattern.indptr), self.pattern.shape)

    def _evaluate(self, state: State) -> Iterator[tuple[IntArray, FloatArray, list[FloatArray]]]:
        """Yield each group's rows, their predicted values, and their derivatives in the order of `_columns`."""
        terrain = self._earth.terrain(state.coordinates) if self._earth else None
        for kind, rows, steps in self._groups:
            parameters = {
                parameter: self._parameters[parameter].by_row(
                    state.parameters[parameter], np.nan if parameter is ORIENTATION else 0.0, rows
                )
                for parameter in self._parameters_of(kind)
            }
            with np.errstate(all="ignore"):
                at = geometry(self.observations, kind, rows, state.coordinates, parameters)
                values, derivatives = kind.predict(at)
                if terrain and steps:
                    *_, (_, on_ground) = terrain.stages(self.observations, kind, rows, at, steps)
                    in_grid, values = values, kind.predict(on_ground)[0]
                    if kind.positive:
                        derivatives = [derivative * (values / in_grid) for derivative in derivatives]
            by_coordinates = derivatives[: len(kind.roles) * len(kind.axes)]
            by_parameters = []
            for parameter, size in parameters.items():
                if parameter.adds:
                    by_parameters.append(parameter.adds(self.observations, rows))
                    values = values + by_parameters[-1] * size
                else:
                    by_parameters.append(derivatives[kind.place_of(parameter)])
            yield rows, values, [*by_coordinates, *by_parameters]

    def misfit(self, predicted: FloatArray) -> FloatArray:
        """Return observed minus predicted."""
        misfit = self.observations.value - predicted
        misfit[self._angular] = wrap(misfit[self._angular])
        return misfit
