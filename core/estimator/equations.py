"""The observation equations of a table of rows: predicted values and the design matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from ..geodesy.earth import Earth
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse
from ..model.network import HEIGHT, Observations
from ..model.units import wrap
from ..observations import by_kind, per_row
from ..observations.kind import ORIENTATION, Geometry, Kind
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
        parameters: Mapping[str, ParameterUnknowns],
        column_count: int,
        among: BoolArray = True,
        earth: Earth | None = None,
    ) -> None:
        self._earth = earth
        self.observations = observations
        self._parameters = parameters
        self._kinds = list(by_kind(observations, among))
        self._angular = np.flatnonzero(per_row(observations, lambda kind: kind.angular))
        columns = [list(self._columns(kind, rows, column)) for kind, rows in self._kinds]
        widths = np.zeros(len(observations), np.int32)
        for (_, rows), kind_columns in zip(self._kinds, columns):
            widths[rows] = sum(column >= 0 for column in kind_columns)
        indptr = np.append(0, np.cumsum(widths)).astype(np.int32)
        spare = indptr[-1]  # where derivatives by what is not unknown are written
        indices = np.empty(spare + 1, np.int32)
        self._places: list[list[IntArray]] = []
        for (_, rows), kind_columns in zip(self._kinds, columns):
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

    def _columns(self, kind: Kind, rows: IntArray, column: IntArray) -> Iterator[IntArray]:
        for role in kind.roles:
            points = getattr(self.observations, role)[rows]
            yield from (column[points, axis] for axis in kind.axes)
        for name in kind.parameters:
            if name in self._parameters:
                parameters = self._parameters[name]
                yield np.append(parameters.column, [NOT_UNKNOWN] * 2).astype(np.int32)[parameters.of_row[rows]]
            else:
                yield np.full(len(rows), NOT_UNKNOWN, np.int8)

    def linearise(self, state: State) -> tuple[FloatArray, Sparse]:
        """Return the predicted values and the design matrix."""
        predicted = np.full(len(self.observations), np.nan)
        data = np.empty(self.pattern.nnz + 1)
        terrain = self._earth.terrain(state.coordinates) if self._earth else None
        for (kind, rows), places in zip(self._kinds, self._places):
            parameters = {
                name: parameters.by_row(state.parameters[name], np.nan if name == ORIENTATION else 0.0, rows)
                for name, parameters in self._parameters.items()
                if name in kind.parameters
            }
            with np.errstate(all="ignore"):
                at = geometry(self.observations, kind, rows, state.coordinates, parameters)
                predicted[rows], derivatives = kind.predict(at)
                if terrain and (stages := list(terrain.stages(self.observations, kind, rows, at))):
                    in_grid, predicted[rows] = predicted[rows], kind.predict(stages[-1][1])[0]
                    if kind.positive:
                        derivatives = [derivative * (predicted[rows] / in_grid) for derivative in derivatives]
            for place, derivative in zip(places, derivatives):
                if place is not None:
                    data[place] = derivative
        data[~np.isfinite(data)] = 0.0
        return predicted, sparse.csr_matrix((data[:-1], self.pattern.indices, self.pattern.indptr), self.pattern.shape)

    def misfit(self, predicted: FloatArray) -> FloatArray:
        """Return observed minus predicted."""
        misfit = self.observations.value - predicted
        misfit[self._angular] = wrap(misfit[self._angular])
        return misfit


def geometry(
    observations: Observations,
    kind: Kind,
    rows: IntArray,
    coordinates: FloatArray,
    parameters: Mapping[str, FloatArray] | None = None,
) -> Geometry:
    ends = {role: coordinates.take(getattr(observations, role)[rows], axis=0) for role in kind.roles}
    return Geometry(
        ends.get("station"),
        ends["target"],
        ends.get("backsight"),
        observations.hi[rows],
        observations.ht[rows],
        observations.value[rows],
        parameters or {},
    )


def sight_lengths(observations: Observations, coordinates: FloatArray, shortest: bool = False) -> FloatArray:
    """Return the length from station to target, as far as the row's kind involves the plane; else NaN.

    With `shortest`: the horizontal length of the shorter leg, which must not vanish.
    """
    lengths = np.full(len(observations), np.nan)
    for kind, rows in by_kind(observations):
        if "station" not in kind.roles or kind.axes == (HEIGHT,):
            continue
        at = geometry(observations, kind, rows, coordinates)
        east, north, up = at.sight()
        length = np.sqrt(east * east + north * north)
        if HEIGHT in kind.axes and not (shortest and kind.angular):
            length = np.hypot(length, up)
        if shortest and at.backsight is not None:
            length = np.minimum(length, np.hypot(*(at.backsight - at.station)[:, :2].T))
        lengths[rows] = length
    return lengths


def reductions(observations: Observations, coordinates: FloatArray, earth: Earth | None) -> dict[str, FloatArray]:
    """Return, for each step that applies to any row, what to add to the observed values. NaN where it does not."""
    found: dict[str, FloatArray] = {}
    if earth is None:
        return found
    terrain = earth.terrain(coordinates)
    for kind, rows in by_kind(observations):
        with np.errstate(all="ignore"):
            at = geometry(observations, kind, rows, coordinates)
            before = kind.predict(at)[0]
            for step, deformed in terrain.stages(observations, kind, rows, at):
                after = kind.predict(deformed)[0]
                found.setdefault(step, np.full(len(observations), np.nan))[rows] = (
                    wrap(before - after) if kind.angular else before - after
                )
                before = after
    return found


def reduced_values(observations: Observations, applied: Mapping[str, FloatArray]) -> FloatArray:
    return sum((np.nan_to_num(reduction) for reduction in applied.values()), observations.value)
