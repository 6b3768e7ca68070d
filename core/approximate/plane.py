"""Locates points in the plane: from the known points outwards, then through local frames."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import FloatArray, int_range
from ..model.progress import Progress
from .blocks import Ties
from .effort import Effort
from .evidence import GRID, Evidence
from .figure import Grade, PlaneFigure
from .growth import grow
from .islands import ISLAND_GAP, adrift, rigid_islands, side_by_side
from .local_frames import Placement, placement_afresh, placements
from .refinement import relax
from .repair import misfitting, repair
from .traverse_blunders import drop_traverse_blunders

LOCAL_ORIGIN = 1000 + 1000j
MANY_ISLANDS = 5  # from which the rigid ones are laid out all at once
DERAILED = 0.02  # share of misfitting observations from which another start is tried
ATTEMPTS = 4
COST_OF_RETRYING = 8.0  # it only improves a start, so it must give up sooner than trials that locate points


def best_plane(
    evidence: Evidence, known: Any, slack: FloatArray, effort: Effort, progress: Progress, loose: bool, retry: bool
) -> Plane:
    """Locate the points; if a blunder seems to have led astray, `retry` from other lines. `loose` places free parts."""

    def better(one: Plane, other: Plane) -> Plane:
        return min(one, other, key=lambda plane: np.isnan(plane.place).mean() + 2 * plane.misfit_share)

    ties = Ties(len(known), evidence.rays, evidence.lengths, effort, progress)
    best = Plane(ties, known, slack, loose)
    since = effort.steps
    if best.misfit_share > 0 and (cleaned := drop_traverse_blunders(evidence, known, slack, progress)):
        best = better(
            best, Plane(Ties(len(known), cleaned.rays, cleaned.lengths, effort, progress), known, slack, loose)
        )
    for attempt in range(1, ATTEMPTS if retry else 1):
        effort.waste(since, times=COST_OF_RETRYING)
        if best.misfit_share > DERAILED and effort:
            best = better(best, Plane(ties, known, slack, loose, attempt))
    return best


class Plane:
    """`place` holds north + i·east, NaN where unknown. `rivals` holds the two solutions of undecidable points."""

    def __init__(self, ties: Ties, known: Any, slack: FloatArray, loose: bool, attempt: int = 0) -> None:
        self._given = np.isfinite(known)
        self._grid = grid = PlaneFigure(ties)
        self._rivals: dict[int, Any] = {}
        self.searched = np.zeros(ties.count, bool)
        points = np.flatnonzero(self._given)
        grid.put(points, known[points], slack[points])
        grid.turn[GRID] = 0.0
        part = placement_afresh(grid, attempt) if attempt else None
        if part and (part.firm or (loose and not len(points))) and part.rival is None and np.isfinite(part.place).all():
            grid.put(part.points, part.place if part.tied else self._beside(part.place), part.slack)
        grow(grid, np.flatnonzero(grid.located), np.array([GRID], np.int64))
        self._may_be_loose, self._among = loose, ~adrift(grid)
        if loose:
            self._place_islands_and_loose_parts()
        else:
            self._join_firm_parts()
        relax(grid, self._given)
        repair(grid, ~self._given)
        self.place, points = grid.place, np.flatnonzero(grid.located)
        self.misfit_share = len(misfitting(grid, points)) / max(grid.ties.degree[points].sum(), 1)

    def _place_islands_and_loose_parts(self) -> None:
        grid, rigid = self._grid, rigid_islands(self._grid)
        rigid = rigid.take(np.full(len(rigid), len(np.unique(rigid.block)) >= MANY_ISLANDS))
        self._among = ~np.isin(int_range(grid.ties.count), rigid.point)
        self._loose = self._join_firm_parts()
        self._place_loose_parts()
        if len(rigid):
            place = self._beside(side_by_side(rigid.block, rigid.place))
            self._add(Placement(rigid.point, place, rigid.slack), place)

    def _place_loose_parts(self) -> None:
        """Give the parts that nothing fixes an arbitrary place, the largest first."""
        grid = self._grid
        while self._loose:
            reached = np.zeros(grid.ties.count, bool)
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
            for part in placements(self._grid, self._among, self._may_be_loose) if self._has_open_points() else ():
                if part.rival is not None:
                    differs = np.abs(part.place - part.rival) > part.slack
                    pairs = zip(part.place[differs], part.rival[differs])
                    self._rivals.update(zip(part.points[differs].tolist(), pairs))
                elif part.firm and np.isfinite(part.place).all():
                    self._add(part, part.place)
                    advanced = True
                else:
                    loose.append(part)
            if not advanced:
                return loose

    def _has_open_points(self) -> bool:
        return bool(self._grid.ties.degree[~self._grid.located & self._among].any())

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
        self.searched[part.points] = part.searched
        return np.append(part.points, grow(self._grid, part.points))

    def _beside(self, place: Any) -> Any:
        """Move an island to the east of everything else."""
        taken = self._grid.place[self._grid.located]
        corner = complex(taken.real.min(), taken.imag.max() + ISLAND_GAP) if len(taken) else LOCAL_ORIGIN
        return place - complex(place.real.min(), place.imag.min()) + corner
