"""Finds the islands of a network: parts that no observation ties to a located point."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import BoolArray, IntArray
from .blocks import Members
from .evidence import GRID
from .figure import PlaneFigure
from .groups import least

ISLAND_GAP = 100.0


def adrift(grid: PlaneFigure) -> BoolArray:
    island = grid.ties.island
    return (np.bincount(island, grid.located) == 0)[island]


def rigid_islands(grid: PlaneFigure) -> Members:
    """Return the members of the blocks that each are a whole island, and so need no building."""
    ties, members = grid.ties, grid.ties.members
    size = np.bincount(ties.island)[ties.island[members.point]]
    whole = adrift(grid)[members.point] & (ties.members_of_block.counts[members.block] == size)
    # One that is not oriented, on an island that has an azimuth, must still be turned to that.
    oriented = np.isin(ties.island[members.point], ties.island[ties.rays.start[ties.rays.set == GRID]])
    members = members.take(whole & (~oriented | (ties.bundle_of_block[members.block] == GRID)))
    first = least(ties.island[members.point], members.block)
    return members.take(np.isin(members.block, members.block[first]))


def side_by_side(block: IntArray, place: Any) -> Any:
    """Lay blocks out from west to east, on one line."""
    number = np.unique(block, return_inverse=True)[1]
    south, west, east = (place[least(number, value)] for value in (place.real, place.imag, -place.imag))
    widths = east.imag - west.imag + ISLAND_GAP
    return place + (1j * (np.cumsum(widths, dtype=float) - widths - west.imag) - south.real)[number]
