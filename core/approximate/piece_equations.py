"""The observation equations of small pieces, for many tries at once. Every kind of row takes part as it predicts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.network import HEIGHT
from ..model.units import EARTH_RADIUS, wrap
from ..observations.catalogue import KINDS, per_row
from ..observations.kind import CURVATURE, THREE_POINTS, Geometry, Kind
from ..observations.parameters.orientation import ORIENTATION
from .groups import sums
from .pieces import NO_SET, Mesh, Piece

COLLAPSED = 0.1  # m; a side this short fits any angle, so it is no solution
COLLAPSED_SHARE = 0.01  # of the extent, where that is less


class PieceEquations:
    """Pieces are padded to one size. A try is a row of `values`, and `piece` says which piece it belongs to.

    Its columns are the free coordinates, then the orientations as arcs at the piece's extent, so that all are metres.
    The last column stays zero: it stands for whatever is held.
    """

    def __init__(
        self,
        mesh: Mesh,
        pieces: Sequence[Piece],
        coordinates: FloatArray,
        row_slack: FloatArray,
        point_slack: FloatArray,
    ) -> None:
        """`point_slack` is that of each coordinate, where it is held."""
        count, self.height = len(pieces), max(len(piece.rows) for piece in pieces)
        sets = [np.setdiff1d(mesh.set[piece.rows], [NO_SET]) for piece in pieces]
        self.held = max(int(piece.free.sum()) + len(own) for piece, own in zip(pieces, sets))
        self.columns = np.full(
            (count, max(len(piece.points) for piece in pieces), 3), self.held, np.int64
        )  # of each point
        rows = np.full((count, self.height), -1, np.int64)
        column, turn = np.full((*rows.shape, 3, 3), self.held, np.int64), np.full(rows.shape, self.held, np.int64)
        for number, (piece, own) in enumerate(zip(pieces, sets)):
            size, free = len(piece.rows), piece.free.sum()
            self.columns[number, : len(piece.points)][piece.free] = int_range(free)
            rows[number, :size], ends, of_row = piece.rows, mesh.ends[piece.rows], mesh.set[piece.rows]
            place = np.searchsorted(piece.points, ends) % len(piece.points)
            inside = (piece.points[place] == ends)[:, :, None] & mesh.needs[piece.rows]
            column[number, :size] = np.where(inside, self.columns[number, place], self.held)
            turn[number, :size] = np.where(of_row == NO_SET, self.held, free + np.searchsorted(own, of_row))
        self.real = rows >= 0
        self._rows = taken = mesh.rows.take(rows.ravel())
        self._kind = np.where(self.real, taken.kind.reshape(rows.shape), -1)
        self._column, self._turn = column.reshape(-1, 3, 3), turn.ravel()
        ends = mesh.ends[rows.ravel()]
        anchored = mesh.needs[rows.ravel()] & (self._column == self.held) & self.real.reshape(-1, 1, 1)
        self._base = np.where(anchored, coordinates[ends], 0.0)
        self._anchor_slack = np.where(anchored, point_slack[ends], 0.0)
        self.anchors = np.where(anchored, self._base, np.nan).reshape(count, -1, 3)
        self._measure(row_slack[rows])

    def _measure(self, row_slack: FloatArray) -> None:
        """Find each piece's size, and a slack for each row that holds wherever the points come to lie."""
        rows, shape = self._rows, self.real.shape
        angular = per_row(rows, lambda kind: kind.angular, bool).reshape(shape)
        is_length = per_row(rows, lambda kind: not kind.angular and len(kind.roles) > 1, bool).reshape(shape)
        longest = (np.abs(rows.value).reshape(shape) * (is_length & self.real)).max(axis=1)
        plane = self.anchors[:, :, :HEIGHT]
        span = np.nan_to_num(np.hypot(*(np.fmax.reduce(plane, axis=1) - np.fmin.reduce(plane, axis=1)).T))
        self.extent = np.maximum(span, longest)
        self.extent[self.extent == 0] = 1.0
        self.reach = np.where(longest > 0, longest, self.extent / 2)  # how far a point may lie from its neighbour
        curved = per_row(rows, lambda kind: CURVATURE in kind.reductions, bool).reshape(shape)
        self._own_slack = row_slack + curved * self.reach[:, None] / (2 * EARTH_RADIUS)
        inherited = self._anchor_slack.max(axis=(1, 2)).reshape(shape)
        self.slack = np.hypot(self._own_slack, inherited / np.where(angular, self.extent[:, None], 1.0))

    def _by_kind(self, piece: IntArray, values: FloatArray) -> Iterator[tuple[Kind, IntArray, IntArray, Geometry]]:
        """Yield each kind with its places among (tries, rows), its places among (pieces, rows), and its geometry."""
        kinds, rows = self._kind[piece].ravel(), self._rows
        for code in rows.kinds_present:
            kind, places = KINDS[code], np.flatnonzero(kinds == code)
            attempt = places // self.height
            own = places + (piece[attempt] - attempt) * self.height
            first = attempt * values.shape[1]
            ends = self._base.take(own, axis=0) + values.take(first[:, None, None] + self._column.take(own, axis=0))
            turn = {ORIENTATION: values.take(first + self._turn[own]) / self.extent[piece[attempt]]}
            station, target, backsight = ends.transpose(1, 0, 2)
            yield (
                kind,
                places,
                own,
                Geometry(station, target, backsight, rows.hi[own], rows.ht[own], rows.value[own], turn),
            )

    @staticmethod
    def _by_coordinate(kind: Kind, derivatives: Sequence[Any]) -> Iterator[tuple[int, int, Any]]:
        places = ((THREE_POINTS.index(role), axis) for role in kind.roles for axis in kind.axes)
        return ((role, axis, derivative) for (role, axis), derivative in zip(places, derivatives))

    def linearise(self, piece: IntArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return observed minus computed as (tries, rows), and the design matrices."""
        width = self.held + 1
        misfit, design = np.zeros(len(piece) * self.height), np.zeros(len(piece) * self.height * width)
        for kind, places, own, at in self._by_kind(piece, values):
            predicted, derivatives = kind.predict(at)
            misfit[places] = wrap(at.observed - predicted) if kind.angular else at.observed - predicted
            first, columns = places * width, self._column.take(own, axis=0)
            for role, axis, derivative in self._by_coordinate(kind, derivatives):
                design[first + columns[:, role, axis]] = derivative
            if ORIENTATION in kind.parameters:
                design[first + self._turn[own]] = (
                    derivatives[kind.place_of(ORIENTATION)] / self.extent[own // self.height]
                )
        return misfit.reshape(len(piece), -1), design.reshape(len(piece), -1, width)[:, :, :-1]

    def orient(self, piece: IntArray, values: FloatArray) -> None:
        """Give each set of directions its mean orientation, in place."""
        total = np.zeros(values.size, complex)
        for kind, places, own, at in self._by_kind(piece, values):
            if ORIENTATION in kind.parameters and kind.angular:
                columns = places // self.height * values.shape[1] + self._turn[own]
                total += sums(columns, np.nan_to_num(np.exp(1j * kind.orientation(at))), values.size)
        total = total.reshape(values.shape)
        np.copyto(values, np.angle(total) * self.extent[piece, None], where=total != 0)

    def inspect(self, piece: IntArray, values: FloatArray) -> tuple[FloatArray, BoolArray]:
        """Return each row's slack where the points lie now, and whether a side that it needs has collapsed."""
        variance, collapsed = self._own_slack[piece].ravel() ** 2, np.zeros(len(piece) * self.height, bool)
        for kind, places, own, at in self._by_kind(piece, values):
            for role, axis, derivative in self._by_coordinate(kind, kind.predict(at)[1]):
                variance[places] += np.nan_to_num(derivative * self._anchor_slack[own, role, axis]) ** 2
            limit = np.minimum(COLLAPSED, COLLAPSED_SHARE * self.extent[own // self.height])
            collapsed[places] = shortest_side(kind, at) < limit
        return np.sqrt(variance).reshape(len(piece), -1), collapsed.reshape(len(piece), -1)


def shortest_side(kind: Kind, at: Geometry) -> FloatArray:
    """Return the shortest side that each row's angle or line rests on; infinite for the kinds that have none."""
    sides = [at.target - at.station] if kind.angular else []
    if "backsight" in kind.roles:
        sides = [at.target - at.station, at.backsight - at.station, at.backsight - at.target]
    lengths = [np.linalg.norm(side[:, kind.axes], axis=1) for side in sides]
    return np.min([np.full(len(at.observed), np.inf), *lengths], axis=0)
