"""Cadastral ties as evidence: measuring lines, straight lines and right angles."""

from __future__ import annotations

import math

import numpy as np

from ..model.arrays import FloatArray, int_range
from ..model.rows import Observations
from .differences import Links
from .evidence import Evidence

Line = tuple[int, int, int]  # station, target, backsight


def _lines(rows: Observations | None) -> list[Line]:
    return [] if rows is None else list(map(tuple, rows.ends().tolist()))


def add_ties(evidence: Evidence, rows: dict[str, Observations], coordinates: FloatArray) -> None:
    """`rows` are those of each type, with their slack as `sigma`."""
    if "chainage" in rows:
        _add_measuring_lines(evidence, rows)
    if "collinear" in rows:
        straight = rows["collinear"]
        sets = evidence.new_sets(int_range(len(straight)))
        for end, value in ((straight.backsight, 0.0), (straight.target, math.pi)):
            evidence.add_rays(straight.station, end, np.full(len(straight), value), straight.sigma / 10, sets)
    if "right_angle" in rows:
        _add_third_sides(evidence, rows["right_angle"], coordinates)


def _add_measuring_lines(evidence: Evidence, rows: dict[str, Observations]) -> None:
    """A line is a frame of its own, in which its far end lies due north."""
    offsets: dict[Line, float] = {}
    for middle, one, other in _lines(rows.get("collinear")):
        for start, point, end in (
            (one, middle, other),
            (other, middle, one),
            (one, other, middle),
            (other, one, middle),
        ):
            offsets[start, point, end] = 0.0
    if "offset" in rows:
        offsets.update(zip(_lines(rows["offset"]), rows["offset"].value.tolist()))
    right = np.array([offsets.get(line, np.nan) for line in _lines(rows["chainage"])])
    along, right = rows["chainage"].take(np.isfinite(right)), right[np.isfinite(right)]
    sets = evidence.new_sets(along.station << 32 | along.backsight)
    evidence.add_legs(along.station, along.target, along.value + 1j * right, along.sigma, sets)
    ends = along.take(first := np.unique(sets, return_index=True)[1])
    evidence.add_rays(ends.station, ends.backsight, np.zeros(len(ends)), ends.sigma / 100, sets[first])


def _add_third_sides(evidence: Evidence, corners: Observations, coordinates: FloatArray) -> None:
    """A right angle does not say which way it turns, but with two sides of its triangle it gives the third."""
    measured = {
        frozenset(ends): value
        for *ends, value in zip(
            evidence.lengths.start.tolist(), evidence.lengths.end.tolist(), evidence.lengths.value.tolist()
        )
    }
    found = []
    for (corner, one, other), slack in zip(_lines(corners), corners.sigma.tolist()):
        sides = [(one, other), (corner, one), (corner, other)]
        lengths = np.array([measured.get(frozenset(side), math.dist(*coordinates[list(side), :2])) for side in sides])
        (unknown,) = np.nonzero(np.isnan(lengths))
        if len(unknown) == 1:
            square = abs(np.nansum(lengths**2 * [1, -1, -1]))
            if square > 0:
                found.append(
                    (*sides[unknown[0]], math.sqrt(square), 2 * slack * np.nanmax(lengths) / math.sqrt(square))
                )
    if found:
        evidence.lengths = evidence.lengths.plus(Links(*map(np.array, zip(*found))))
