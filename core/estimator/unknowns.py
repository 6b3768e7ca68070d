"""Which unknowns a network has, numbered in the order in which the factor eliminates them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ..linalg.normal import merged_rows
from ..linalg.ordering import Order, elimination_order
from ..model.arrays import BoolArray, FloatArray, IntArray, int_cumsum, int_range
from ..model.grouping import differs_from_previous
from ..model.network import PART_OF_AXIS
from ..model.progress import Progress
from ..model.rows import NO_POINT
from ..observations.catalogue import PARAMETERS, per_row
from ..observations.parameter import Parameter
from ..observations.parameters.orientation import ORIENTATION
from ..observations.scopes import find_sharing
from .prepared_network import PreparedNetwork

NOT_UNKNOWN = -1
HELD = -2  # in place of a nuisance parameter that is known to be zero


@dataclass(frozen=True)
class ParameterUnknowns:
    """The unknowns of one nuisance parameter, such as the orientations of all sets."""

    of_row: IntArray  # which one each row involves, or NOT_UNKNOWN or HELD
    point: IntArray  # that each belongs to; NO_POINT for shared ones
    label: IntArray  # the set or group
    column: IntArray

    def by_row(self, values: FloatArray, absent: float, rows: Any = slice(None)) -> FloatArray:
        return np.append(values, [0.0, absent])[self.of_row[rows]]

    def as_constants(self) -> ParameterUnknowns:
        """Return them without columns, for equations that use their values but need no derivatives."""
        return replace(self, column=np.full(len(self.column), NOT_UNKNOWN, np.int32))


@dataclass(frozen=True)
class State:
    """A value for every coordinate and nuisance parameter."""

    coordinates: FloatArray
    parameters: dict[Parameter, FloatArray]


@dataclass(frozen=True)
class Unknowns:
    count: int
    column: IntArray  # (points, 3) of each coordinate, or NOT_UNKNOWN
    parameters: dict[Parameter, ParameterUnknowns]
    axis: IntArray  # of each unknown; NOT_UNKNOWN for nuisance parameters
    order: Order

    @property
    def point(self) -> IntArray:
        """Return the point that each unknown belongs to; NO_POINT for shared ones."""
        return self.order.node

    def apply_step(self, state: State, step: FloatArray) -> State:
        return State(
            state.coordinates + self.per_point(step),
            {name: state.parameters[name] + step[parameters.column] for name, parameters in self.parameters.items()},
        )

    def orientation_of_rows(self, state: State) -> FloatArray:
        return self.parameters[ORIENTATION].by_row(state.parameters[ORIENTATION], np.nan)

    def per_point(self, vector: FloatArray) -> FloatArray:
        """Return a vector's coordinate entries as (points, 3), with zero where there is no unknown."""
        return np.append(vector, 0.0)[self.column]

    def from_points(self, values: FloatArray) -> FloatArray:
        """Return (points, 3) values as a vector over the unknowns, with zero for nuisance parameters."""
        return np.where(self.axis >= 0, values[self.point, self.axis], np.int64(0))

    def parts(self, columns: IntArray) -> BoolArray:
        """Return the parts of points that these unknowns are coordinates of."""
        columns = columns[self.axis[columns] >= 0]
        parts = np.zeros((len(self.column), 2), bool)
        parts[self.point[columns], np.take(PART_OF_AXIS, self.axis[columns])] = True
        return parts


def find_parameter_unknowns(prepared: PreparedNetwork, parameter: Parameter) -> ParameterUnknowns:
    """Return one unknown, as yet without a column, for each scope that has an active row."""
    observations = prepared.network.observations
    sharing = find_sharing(observations, parameter)
    involved = sharing.involved
    if dropped := [group for which, group in prepared.dropped_parameters if which is parameter]:
        involved = involved & ~np.isin(sharing.label, dropped)
    held = np.zeros(len(involved), bool)
    if parameter is ORIENTATION and prepared.settings.hold_local_orientation:
        held = involved & ~per_row(observations, lambda kind: kind.angular)
    of_row, count = _number_keys(sharing.key, involved & ~held, prepared.active)
    of_row[held] = HELD
    rows = np.flatnonzero(of_row >= 0)
    any_row = np.zeros(count, np.int64)
    any_row[of_row[rows]] = rows
    return ParameterUnknowns(
        of_row, sharing.point[any_row], sharing.label[any_row], np.full(count, NOT_UNKNOWN, np.int32)
    )


def number_unknowns(prepared: PreparedNetwork, progress: Progress) -> Unknowns:
    """A point's coordinates and its own nuisance parameters are eliminated together; shared ones come last."""
    progress.check()
    adjusted = prepared.adjusted()[:, PART_OF_AXIS]
    adjusted[prepared.marks.point, prepared.marks.held_axis(prepared.start)] = False
    estimated = [parameter for parameter in PARAMETERS if parameter.is_estimated(prepared.settings)]
    found = {parameter: find_parameter_unknowns(prepared, parameter) for parameter in (*estimated, *prepared.freed)}
    owner = np.concatenate([unknowns.point for unknowns in found.values()])
    is_shared = owner == NO_POINT

    # List the unknowns point by point, each point's coordinates first.
    coordinate_point, coordinate_axis = np.nonzero(adjusted)
    listed_point = np.concatenate([coordinate_point, owner[~is_shared]])
    sizes = np.bincount(listed_point, minlength=len(adjusted))
    nodes = np.flatnonzero(sizes)
    order = elimination_order(_edges(prepared, nodes), sizes[nodes], prepared.start[nodes, :2], progress)
    point = nodes[order.node]
    listed_column = np.empty(len(point), np.int32)
    listed_column[np.argsort(listed_point, kind="stable")] = np.argsort(point, kind="stable")

    column = np.full(adjusted.shape, NOT_UNKNOWN, np.int32)
    column[adjusted] = listed_column[: len(coordinate_point)]
    shared_count = int(is_shared.sum())
    parameter_column = np.empty(len(owner), np.int32)
    parameter_column[~is_shared] = listed_column[len(coordinate_point) :]
    parameter_column[is_shared] = len(point) + int_range(shared_count)
    columns = np.split(parameter_column, int_cumsum([len(unknowns.point) for unknowns in found.values()])[:-1])
    parameters = {parameter: replace(found[parameter], column=own) for parameter, own in zip(found, columns)}

    count = len(point) + shared_count
    axis = np.full(count, NOT_UNKNOWN, np.int8)
    axis[column[adjusted]] = coordinate_axis
    axis[column[prepared.marks.point, :2].max(axis=1)] = NOT_UNKNOWN  # it stands for a bearing, not a coordinate
    return Unknowns(count, column, parameters, axis, replace(order, node=point).with_root(shared_count, NO_POINT))


def _number_keys(keys: IntArray, involved: BoolArray, among: BoolArray) -> tuple[IntArray, int]:
    """Number the keys that occur in rows `among`; other involved rows share these numbers where they can."""
    of_row = np.full(len(keys), NOT_UNKNOWN, np.int32)
    rows = np.flatnonzero(involved)
    if not len(rows):
        return of_row, 0
    # Neighbouring rows mostly have the same key, so only the first of each run is sorted.
    keys = keys[rows]
    starts = np.flatnonzero(differs_from_previous(keys))
    distinct, key_of_run = np.unique(keys[starts], return_inverse=True)
    occurs = np.zeros(len(distinct), bool)
    occurs[key_of_run[np.logical_or.reduceat(among[rows], starts)]] = True
    number = np.where(occurs, np.cumsum(occurs, dtype=np.int32) - 1, NOT_UNKNOWN)
    of_row[rows] = np.repeat(number[key_of_run], np.diff(starts, append=len(rows)))
    return of_row, int(occurs.sum())


def _edges(prepared: PreparedNetwork, nodes: IntArray) -> tuple[IntArray, IntArray]:
    """Return the pairs of nodes that a row, or a block of rows, ties together."""
    node_of = np.full(len(prepared.role) + 1, NOT_UNKNOWN, np.int32)
    node_of[nodes] = int_range(len(nodes))
    ends = node_of[prepared.network.observations.ends()]
    present = ends >= 0
    indptr = np.append(0, int_cumsum(np.count_nonzero(present, axis=1)))
    incidence = sparse.csr_matrix((np.ones(indptr[-1], bool), ends[present], indptr), shape=(len(ends), len(nodes)))
    if prepared.network.blocks:
        merged = [merged_rows(incidence, blocks.rows) for blocks in prepared.network.blocks]
        incidence = sparse.vstack([incidence, *merged], format="csr")
    graph = sparse.triu(incidence.T.tocsr() @ incidence, 1, format="coo")
    return graph.row, graph.col
