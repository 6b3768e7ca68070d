"""Locates points in the plane: from the known points outwards, then through local frames."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray
from .blocks import Ties
from .evidence import GRID
from .frame import Frame, Grade
from .growth import grow
from .local_frames import Placement, placements
from .refinement import relax

LOCAL_ORIGIN = 1000 + 1000j
ISLAND_GAP = 100.0


class Plane:
    """`place` holds north + i·east, NaN where unknown. `rivals` holds the two solutions of undecidable points."""

    def __init__(self, ties: Ties, known: Any, slack: FloatArray) -> None:
        self._given = np.isfinite(known)
        self._grid = grid = Frame(ties)
        self._rivals: dict[int, Any] = {}
        self.local: BoolArray = np.zeros(ties.count, bool)
        points = np.flatnonzero(self._given)
        grid.put(points, known[points], slack[points])
        grid.turn[GRID] = 0.0
        grow(grid, points, np.array([GRID]))
        self._loose = self._join_firm_parts()

    def place_loose_parts(self) -> None:
        """Give the parts that nothing fixes an arbitrary place, the largest first."""
        grid, firm = self._grid, self._grid.located.copy()
        while self._loose:
            reached = np.zeros(len(firm), bool)
            count = grid.located.sum()
            for part in sorted(self._loose, key=lambda part: (not part.tied, -len(part.points))):
                # A part next to one just placed must be fitted to it anew.
                if reached[part.points].any() or (not part.tied and reached.any() and self._loose_ties(part)):
                    continue
                if grid.located[part.points].any() or not self._worth_placing(part):
                    continue
                added = self._add(part, part.place if part.tied else self._beside(part.place))
                reached[added] = reached[grid.ties.neighbours(added)] = True
            self._loose = self._join_firm_parts() if grid.located.sum() > count else []
        self.local = grid.located & ~firm

    def finished(self) -> Any:
        relax(self._grid, self._given)
        return self._grid.place

    @property
    def rivals(self) -> dict[int, Any]:
        grid = self._grid
        single = {point: grid.candidates[point] for point in np.flatnonzero(grid.grade >= Grade.MIRRORED).tolist()}
        return {point: pair for point, pair in {**self._rivals, **single}.items() if not grid.located[point]}

    def _join_firm_parts(self) -> list[Placement]:
        """Return the parts that remain loose."""
        while True:
            loose, advanced = [], False
            self._rivals = {}
            for part in placements(self._grid) if not self._grid.located.all() else ():
                if part.rival is not None:
                    self._rivals.update(zip(part.points.tolist(), zip(part.place, part.rival)))
                elif part.firm and np.isfinite(part.place).all():
                    self._add(part, part.place)
                    advanced = True
                else:
                    loose.append(part)
            if not advanced:
                return loose

    def _loose_ties(self, part: Placement) -> bool:
        """Tell whether the part has observations to points outside it, which may yet come to hold it."""
        return len(np.setdiff1d(self._grid.ties.neighbours(part.points), part.points)) > 0

    def _worth_placing(self, part: Placement) -> bool:
        """An arbitrary choice must not stand in for a mirror solution, nor be made for a lone line."""
        grid = self._grid
        doubtful = (grid.grade[part.points] >= Grade.MIRRORED).any() or any(
            point in self._rivals for point in part.points.tolist()
        )
        enough = len(part.points) > (1 if part.tied or not grid.located.any() else 2) or not self._loose_ties(part)
        return bool(enough and not doubtful and np.isfinite(part.place).all())

    def _add(self, part: Placement, place: Any) -> Any:
        self._grid.put(part.points, place, part.slack)
        return np.append(part.points, grow(self._grid, part.points))

    def _beside(self, place: Any) -> Any:
        """Move an island to the east of everything else."""
        taken = self._grid.place[self._grid.located]
        corner = complex(taken.real.min(), taken.imag.max() + ISLAND_GAP) if len(taken) else LOCAL_ORIGIN
        return place - complex(place.real.min(), place.imag.min()) + corner
