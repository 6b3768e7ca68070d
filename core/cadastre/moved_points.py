"""The adjusted points with their old places, and the vertices that lie on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geodesy.distribution import Distribution
from ..model.arrays import BoolArray, FloatArray, IntArray, TextArray, int_range
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message
from ..model.rows import NO_POINT
from ..model.units import MM
from .edges import Places, as_complex, as_pairs

EXACT = 0.0005  # m; a vertex this near was drawn on its point, however near the next one is
NEARLY = 10  # times the snap distance
DOUBTED = ("suspect", "released", "imprecise")


@dataclass(frozen=True)
class MovedPoints:
    """Places are (points, 2), in the grid's unit."""

    names: TextArray
    old: FloatArray
    new: FloatArray
    status: TextArray
    undetermined: dict[str, tuple[float, float]]  # further points, with their old places
    unit: float  # in metres

    def moves(self) -> FloatArray:
        """Return the length of each shift in mm."""
        return np.hypot(*(self.new - self.old).T) * self.unit / MM


@dataclass(frozen=True)
class Spot:
    """A finding, and where it is on the map."""

    finding: Finding
    place: tuple[float, float] = (np.nan, np.nan)


class Matches:
    """`point` holds the point that each node lies on."""

    def __init__(self, nodes: Places, points: MovedPoints, snap: float) -> None:
        """`snap` is in metres."""
        from scipy.spatial import cKDTree

        self._nodes, self._points, self._snap = as_pairs(nodes), points, snap
        self._tree = cKDTree(self._nodes, balanced_tree=False)
        # Two names for one point are no rivals.
        _, distinct = np.unique(np.hstack([points.old, points.new]), axis=0, return_index=True)
        reach = max(snap, 1e-6) / points.unit  # an old place that was computed is never exact
        distance, nearest = cKDTree(points.old[distinct]).query(self._nodes, 2, distance_upper_bound=reach * 1.000001)
        self._nearest = np.append(distinct, NO_POINT)[nearest]
        exact = distance * points.unit <= EXACT
        self._ambiguous = (self._nearest[:, 1] != NO_POINT) & ~(exact[:, 0] & ~exact[:, 1])
        self.point: IntArray = np.where(self._ambiguous, NO_POINT, self._nearest[:, 0])
        self.used: BoolArray = np.isin(int_range(len(points.names)), self.point)

    def doubts(self, large_move: float, carried: bool) -> Iterator[Spot]:
        """`large_move` is in metres, and `carried` says that points without a vertex move their surroundings too."""
        points, moves = self._points, self._points.moves()
        rows = np.flatnonzero(self._ambiguous)
        rivals, first = np.unique(np.sort(self._nearest[rows], axis=1), axis=0, return_index=True)
        for pair, row in zip(rivals, rows[first]):
            names = tuple(points.names[pair])
            message = Message(
                "A vertex lies on both {first} and {second}, so it was moved to neither. Lower the snap distance, or "
                "remove one of the two from the points.",
                first=names[0],
                second=names[1],
            )
            yield Spot(Finding(Code.AMBIGUOUS_VERTEX, WARNING, message, names), tuple(self._nodes[row]))
        acting = self.used | carried
        for row in np.flatnonzero(acting & (moves * MM > large_move)):
            message = Message(
                "Point {name} moves by {move:.3f} m. Check that its old place is the one that the layers were drawn "
                "from.",
                name=points.names[row],
                move=moves[row] * MM,
            )
            yield self._at_point(Code.LARGE_MOVE, message, row)
        for row in np.flatnonzero(acting & np.isin(points.status, DOUBTED)):
            message = Message(
                "Point {name} was applied although its status is “{status}”. See the findings of the adjustment.",
                name=points.names[row],
                status=points.status[row],
            )
            yield self._at_point(Code.DOUBTFUL_POINT, message, row)
        yield from self._misses(np.setdiff1d(np.flatnonzero(~self.used), rivals))
        for name, place in points.undetermined.items():
            if self._gaps(np.array([place]))[0] <= self._snap:
                message = Message(
                    "A vertex lies on {name}, which the adjustment did not determine. It counts as any other vertex.",
                    name=name,
                )
                yield Spot(Finding(Code.UNDETERMINED_POINT, WARNING, message, (name,)), place)

    def _misses(self, unused: IntArray) -> Iterator[Spot]:
        points = self._points
        from_old, from_new = self._gaps(points.old), self._gaps(points.new)
        moved = points.moves() * MM > 2 * EXACT
        if (moved & (from_new <= EXACT)).sum() > (moved & (from_old <= EXACT)).sum():
            message = Message(
                "More vertices lie on the new places than on the old ones. The layers seem to be moved already."
            )
            yield Spot(Finding(Code.ALREADY_APPLIED, WARNING, message))
            return
        for row in unused[(from_old[unused] > self._snap) & (from_old[unused] <= NEARLY * self._snap)]:
            message = Message(
                "The nearest vertex is {gap:.3f} m from the old place of {name}, so it does not count as lying on it. "
                "If it should, raise the snap distance.",
                gap=from_old[row],
                name=points.names[row],
            )
            yield self._at_point(Code.NEAR_MISS, message, row)

    def _gaps(self, places: FloatArray) -> FloatArray:
        return np.asarray(self._tree.query(places)[0] * self._points.unit)

    def _at_point(self, code: str, message: Message, row: int) -> Spot:
        return Spot(Finding(code, WARNING, message, (self._points.names[row],)), tuple(self._points.new[row]))


def carried_shifts(nodes: Places, points: MovedPoints, reach: float) -> Places:
    """Return the shifts of the points around each node, in full up to half the reach (m) and fading out at it."""
    from scipy.spatial import cKDTree

    places, reach = as_pairs(nodes), reach / points.unit
    distance, _ = cKDTree(points.old).query(places, distance_upper_bound=reach)
    near = np.flatnonzero(distance < reach)
    rest = np.minimum(2 - 2 * distance[near] / reach, 1)
    shifts = np.zeros(len(nodes), complex)
    shifts[near] = (
        as_complex(Distribution(points.old, points.new - points.old)(places[near])) * rest**2 * (3 - 2 * rest)
    )
    return shifts
