"""Which unknowns a network has, numbered in the order in which the factor eliminates them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ..linalg.normal import merged_rows
from ..linalg.ordering import Order, elimination_order
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.network import NO_POINT, PART_OF_AXIS
from ..model.progress import Progress
from ..observations import per_row
from ..observations.kind import CONSTANT, ORIENTATION, REFRACTION, SCALE
from .prepared_network import PreparedNetwork

NOT_UNKNOWN = -1
HELD = -2  # in place of a nuisance parameter that is known to be zero


@dataclass(frozen=True)
class ParameterUnknowns:
    """The nuisance parameters of one name: an orientation for each set, or a shared one for each group."""

    of_row: IntArray  # which one each row involves, or NOT_UNKNOWN or HELD
    station: IntArray  # NO_POINT for shared ones
    label: IntArray  # the set or group
    column: IntArray

    def by_row(self, values: FloatArray, absent: float, rows: Any = slice(None)) -> FloatArray:
        return np.append(values, [0.0, absent])[self.of_row[rows]]


@dataclass(frozen=True)
class State:
    """A value for every coordinate and nuisance parameter."""

    coordinates: FloatArray
    parameters: dict[str, FloatArray]


@dataclass(frozen=True)
class Unknowns:
    count: int
    column: IntArray  # (points, 3) of each coordinate, or NOT_UNKNOWN
    parameters: dict[str, ParameterUnknowns]
    axis: IntArray  # of each unknown; NOT_UNKNOWN for nuisance parameters
    order: Order

    @property
    def point(self) -> IntArray:
        """Return the point that each unknown belongs to; NO_POINT for shared ones."""
        return self.order.node

    def moved(self, state: State, step: FloatArray) -> State:
        return State(
            state.coordinates + self.per_point(step),
            {name: state.parameters[name] + step[parameters.column] for name, parameters in self.parameters.items()},
        )

    def per_point(self, vector: FloatArray) -> FloatArray:
        """Return a vector's coordinate entries as (points, 3), with zero where there is no unknown."""
        return np.append(vector, 0.0)[self.column]

    def from_points(self, values: FloatArray) -> FloatArray:
        """Return (points, 3) values as a vector over the unknowns, with zero for nuisance parameters."""
        return np.where(self.axis >= 0, values[self.point, self.axis], 0)

    def parts(self, columns: IntArray) -> BoolArray:
        """Return the parts of points that these unknowns are coordinates of."""
        columns = columns[self.axis[columns] >= 0]
        parts = np.zeros((len(self.column), 2), bool)
        parts[self.point[columns], np.take(PART_OF_AXIS, self.axis[columns])] = True
        return parts


def direction_sets(prepared: PreparedNetwork) -> tuple[IntArray, IntArray, IntArray]:
    """Return each row's set, and the station and label of each set that has an active row.

    Local offsets have frames of their own, apart from the directions of the same station.
    """
    observations = prepared.network.observations
    oriented = per_row(observations, lambda kind: ORIENTATION in kind.parameters)
    local = oriented & ~per_row(observations, lambda kind: kind.angular)
    held = local & prepared.settings.hold_local_orientation
    keys = (observations.station.astype(np.int64) << 32) + (observations.set << 1) + local
    of_row, found = _number_keys(keys, oriented & ~held, prepared.active)
    of_row[held] = HELD
    return of_row, found >> 32, (found & 0xFFFFFFFF) >> 1


def number_unknowns(prepared: PreparedNetwork, progress: Progress) -> Unknowns:
    """A point's coordinates and orientations are eliminated together; shared unknowns come last."""
    progress.check()
    adjusted = prepared.adjusted()[:, PART_OF_AXIS]
    set_of_row, stations, labels = direction_sets(prepared)
    coordinate_counts = adjusted.sum(axis=1)
    sizes = coordinate_counts + np.bincount(stations, minlength=len(adjusted))
    nodes = np.flatnonzero(sizes)
    order = elimination_order(_edges(prepared, nodes), sizes[nodes], prepared.start[nodes, :2], progress)
    point = nodes[order.node]
    of_points = np.append(np.argsort(point, kind="stable"), NOT_UNKNOWN)  # each point's unknowns, one after another
    first = np.cumsum(sizes) - sizes
    column = of_points[np.where(adjusted, first[:, None] + np.cumsum(adjusted, axis=1) - 1, -1)].astype(np.int32)
    place_at_station = np.arange(len(stations)) - np.searchsorted(stations, stations)
    orientation_columns = of_points[(first + coordinate_counts)[stations] + place_at_station]
    parameters = {ORIENTATION: ParameterUnknowns(set_of_row, stations, labels, orientation_columns)}

    count, settings = len(point), prepared.settings
    for name, wanted in (
        (SCALE, settings.scale),
        (CONSTANT, settings.constant),
        (REFRACTION, settings.estimate_refraction),
    ):
        if wanted:
            parameters[name] = _shared(prepared, name, count)
            count += len(parameters[name].column)
    axis = np.full(count, NOT_UNKNOWN, np.int8)
    axis[column[adjusted]] = np.nonzero(adjusted)[1]
    return Unknowns(count, column, parameters, axis, replace(order, node=point).with_root(count - len(point), NO_POINT))


def _shared(prepared: PreparedNetwork, name: str, first_column: int) -> ParameterUnknowns:
    observations = prepared.network.observations
    dropped = [group for dropped_name, group in prepared.dropped_parameters if dropped_name == name]
    involved = per_row(observations, lambda kind: name in kind.parameters) & ~np.isin(observations.group, dropped)
    of_row, groups = _number_keys(observations.group, involved, prepared.active)
    return ParameterUnknowns(of_row, np.full(len(groups), NO_POINT), groups, first_column + np.arange(len(groups)))


def _number_keys(keys: IntArray, involved: BoolArray, among: BoolArray) -> tuple[IntArray, IntArray]:
    """Number the keys that occur in rows `among`; other involved rows share these numbers where they can."""
    found = np.unique(keys[involved & among])
    of_row = np.full(len(keys), NOT_UNKNOWN, np.int32)
    if len(found):
        keys = keys[involved]
        place = np.minimum(np.searchsorted(found, keys), len(found) - 1)
        of_row[involved] = np.where(found[place] == keys, place, NOT_UNKNOWN)
    return of_row, found


def _edges(prepared: PreparedNetwork, nodes: IntArray) -> tuple[IntArray, IntArray]:
    """Return the pairs of nodes that a row, or a block of rows, ties together."""
    node_of = np.full(len(prepared.role) + 1, NOT_UNKNOWN, np.int32)
    node_of[nodes] = np.arange(len(nodes))
    ends = node_of[prepared.network.observations.ends()]
    present = ends >= 0
    indptr = np.append(0, np.cumsum(present.sum(axis=1)))
    incidence = sparse.csr_matrix((np.ones(indptr[-1], bool), ends[present], indptr), shape=(len(ends), len(nodes)))
    if prepared.network.blocks:
        merged = [merged_rows(incidence, blocks.rows) for blocks in prepared.network.blocks]
        incidence = sparse.vstack([incidence, *merged], format="csr")
    graph = sparse.triu(incidence.T.tocsr() @ incidence, 1, format="coo")
    return graph.row, graph.col
