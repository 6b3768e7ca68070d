"""Finds the part that a flexible network keeps: the largest set of points that a null vector moves as one figure.

In the plane, with places z and movements u as north + i·east, a figure that keeps its shape has u = t + ω·z. Every
sight gives one ω, so sights with the same ω and t belong to one figure.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.network import CONTROL_ROLES, EAST, HEIGHT, NORTH, PLANE, Role
from ..observations.parameters.orientation import ORIENTATION
from .freedom import MOVING, Freedom

FIGURES_TRIED = 12  # those with the most sights; a figure with few cannot be the largest
SAME_MOTION = 1e-4  # of the largest movement: sights are sorted into figures this coarsely, then points are tested
HOLDING_POINTS = 2  # so many control or datum points hold a figure in the plane


def keep_largest_part(freedom: Freedom, group: IntArray, null_vector: FloatArray, moving: BoolArray) -> BoolArray:
    """Return which of a group's unknowns move against its best figure, if that is better than what `moving` leaves."""
    unknowns = freedom.unknowns
    displaced = unknowns.point[group[moving[group] & np.isin(unknowns.axis[group], (EAST, NORTH))]]
    if not len(displaced):
        return moving[group]
    flex = _Flex(freedom, group, null_vector)
    kept = ~np.isin(flex.points, displaced)
    best = max(flex.figures(), key=lambda figure: flex.rank(figure[0]), default=None)
    if best is None or flex.rank(best[0]) <= flex.rank(kept):
        return moving[group]
    inside, turn = best
    outside = np.isin(unknowns.point[group], flex.points[~inside])
    # The hinge may have a set that belongs to the other side.
    is_orientation = np.isin(group, unknowns.parameters[ORIENTATION].column)
    turning = is_orientation & (np.abs(null_vector[group] - turn.imag) * flex.size > flex.tolerance)
    is_height = unknowns.axis[group] == HEIGHT
    level = np.median(null_vector[group[is_height & ~outside]]) if (is_height & ~outside).any() else 0.0
    keeps_height = is_height & (np.abs(null_vector[group] - level) <= flex.tolerance)
    return (outside & ~keeps_height) | turning


class _Flex:
    """The plane points of a group and the control that it hangs on, with their movements."""

    def __init__(self, freedom: Freedom, group: IntArray, null_vector: FloatArray) -> None:
        prepared, unknowns = freedom.prepared, freedom.unknowns
        ends = freedom.ends_of(group[unknowns.axis[group] == EAST])
        points = np.unique(ends[ends >= 0])
        self.points = points = points[~np.isin(points, prepared.marks.point)]
        places = freedom.coordinates[points, :HEIGHT] @ [1j, 1]
        self._places = places - places.mean()
        columns = unknowns.column[points, :HEIGHT]
        self._moves = np.where(columns >= 0, null_vector[columns], 0.0) @ [1j, 1]
        self.size = float(np.abs(self._places).max())
        self.tolerance = MOVING * float(np.abs(self._moves).max())
        sights = np.vstack([ends[:, [0, 1]], ends[:, [0, 2]]])
        self._sights = np.searchsorted(points, sights[np.isin(sights, points).all(axis=1)])
        role = prepared.role[points, PLANE]
        self._control, self._datum = np.isin(role, CONTROL_ROLES), role == Role.DATUM
        self._given = np.count_nonzero(np.isfinite(prepared.network.points.coordinates[points]), axis=1)

    def figures(self) -> Iterator[tuple[BoolArray, complex]]:
        """Yield the points of each figure, and its ω."""
        start, end = self._sights[np.diff(self._places[self._sights]).ravel() != 0].T
        if not (len(start) and self.tolerance):
            return
        span = self._places[end] - self._places[start]
        turn = (self._moves[end] - self._moves[start]) / span
        shift = self._moves[start] - turn * self._places[start]
        motion = np.column_stack([turn * self.size, shift]) * (MOVING / self.tolerance / SAME_MOTION)
        figure = np.unique(np.rint(motion.view(float)) + 0.0, axis=0, return_inverse=True)[1].ravel()
        held = (self._control | self._datum)[start] | (self._control | self._datum)[end]
        votes = (np.bincount(figure), np.bincount(figure, held))
        for one in np.union1d(*(np.argsort(-count, kind="stable")[:FIGURES_TRIED] for count in votes)):
            longest = np.argmax(np.abs(span) * (figure == one))
            yield np.abs(self._moves - shift[longest] - turn[longest] * self._places) <= self.tolerance, turn[longest]

    def rank(self, inside: BoolArray) -> tuple[Any, ...]:
        """A figure on the control goes first, then one in which datum points hold others, then the largest."""
        return (
            self._control[inside].sum(),
            (self._control | self._datum)[inside].sum() >= HOLDING_POINTS and inside.sum() > HOLDING_POINTS,
            inside.sum(),
            self._given[inside].sum(),
            inside[self._sights].all(axis=1).sum(),
            -inside.argmax(),  # of equals, the one that was listed first
        )
