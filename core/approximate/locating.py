"""Lets heights, plane positions and trilateration in space help each other until no more points follow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..estimator.prepared_network import rows_needing
from ..model.arrays import BoolArray, FloatArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message
from ..model.network import CONTROL_ROLES, EAST, HEIGHT, NORTH, PART_OF_AXIS, PLANE, VERTICAL, Network
from ..model.progress import SILENT, Progress
from .differences import Links
from .effort import Effort
from .gathering import LENGTH_SLACK, gather
from .groups import line_key, medians
from .heights import LOCAL_HEIGHT, Heights
from .inquiry import Inquiry
from .plane import LOCAL_ORIGIN, best_plane
from .spheres import Spheres

SKETCH_SLACK = 0.3  # of given coordinates that are not control
ASSUMED_LEVEL_SLACK = 0.01  # per metre of a slope distance that is taken as horizontal
MOST_ROUNDS = 50
SMALL_JOB = 500  # rows; it must answer at once, while a larger one may try for longer
STEPS_IN_VAIN = 480  # of closed solutions, in a small job
STEPS_OF_A_JOB = 1200  # of any sort, however often a small job is located
STEPS_TO_BEGIN = 10  # gathering and indexing the rows
MOST_SEARCHING = 4.0  # times that of a small job
MOST_ROWS_MENDED = 2000  # in a larger network, testing every row would slow down each faultless run
LEAST_EFFORT_MENDING = 0.25  # with less, a single search would cost more than all that is allowed


class Approximation(NamedTuple):
    coordinates: FloatArray  # (n, 3); NaN where a point could not be located
    findings: tuple[Finding, ...]
    local: BoolArray  # (n, 2) parts that lie in an arbitrary frame, or follow from such
    work: float = 0.0  # share of a job's `Allowance`


def locate(
    network: Network,
    used: BoolArray,
    coordinates: FloatArray,
    wanted: BoolArray,
    progress: Progress = SILENT,
    effort: float = 1.0,
) -> Approximation:
    """Fill in the `wanted` parts of `coordinates` that are NaN, from the `used` observations.

    `effort` scales the work that may be spent in vain.
    """
    missing = np.isnan(coordinates) & wanted[:, PART_OF_AXIS]
    if not missing.any():
        return Approximation(coordinates.copy(), (), np.zeros(wanted.shape, bool))
    with np.errstate(all="ignore"):  # degenerate figures give NaN, which counts as no solution
        search = _Locator(network, used, coordinates, missing, progress, effort)
        search.run()
    found = np.where(missing, search.coordinates, coordinates)
    filled = missing & np.isfinite(found)
    local = search.local & np.column_stack([filled[:, :HEIGHT].any(axis=1), filled[:, HEIGHT]])
    return Approximation(found, tuple(search.ambiguities()), local, search.work())


class _Locator:
    def __init__(
        self,
        network: Network,
        used: BoolArray,
        coordinates: FloatArray,
        missing: BoolArray,
        progress: Progress,
        share: float,
    ) -> None:
        self.evidence, self.missing, self.progress = gather(network, used), missing, progress
        self._network, self._used, self._rows, self._share = network, used, int(used.sum()), share
        self._may_mend = self._rows <= MOST_ROWS_MENDED and share >= LEAST_EFFORT_MENDING
        self._size = max(1.0, self._rows / SMALL_JOB)
        self._effort = Effort(share * STEPS_IN_VAIN * self._size**2)
        self.coordinates = np.array(coordinates, float)
        self._searched = np.zeros(len(coordinates), bool)
        self._withdrawn = np.zeros((len(coordinates), 2), bool)
        self._doubtful = np.zeros(missing.shape, bool)
        self.local = np.zeros((len(coordinates), 2), bool)
        self.rivals: dict[int, Any] = {}
        self._certain_rivals: dict[int, Any] | None = None
        exact = np.isin(network.points.role, CONTROL_ROLES) | np.isnan(coordinates[:, [EAST, HEIGHT]])
        self.slack = np.where(exact, LENGTH_SLACK, SKETCH_SLACK)
        self._lengths = self.evidence.lengths  # with those that heights have given
        self._plane_input = (-1, -1)
        self._take_positions()

    def run(self) -> None:
        """Use what is certain first. Each later stage assumes more, and only for what is still missing."""
        self._alternate()
        if self._lacks() and len(self.evidence.slopes):
            self._build_in_space()
        self._inquire(np.zeros(self.missing.shape, bool))
        certain = np.isfinite(self.coordinates)
        if self._lacks():
            if self._has_foothold():
                self._withdraw_undecided()
            if certain[:, EAST].sum() > 1:  # in the frame of the control, positions that follow a guess mean nothing
                self._certain_rivals = self._all_rivals()
            self._guess()
            if (np.isfinite(self.coordinates) & ~certain).any():
                self._inquire(~certain)
        self.local |= ~certain[:, [EAST, HEIGHT]] | self._doubtful.any(axis=1, keepdims=True)

    def work(self) -> float:
        searched = self._inquiry.spent if "_inquiry" in vars(self) else 0.0
        return (STEPS_TO_BEGIN + self._effort.spent + searched) / (STEPS_OF_A_JOB * self._size**2)

    def ambiguities(self) -> Iterator[Finding]:
        if not self._lacks() or not (self.rivals or self._has_foothold()):
            return
        rivals = self._all_rivals() if self._certain_rivals is None else self._certain_rivals
        unasked = self._inquiry.unasked()
        for point in sorted(rivals):
            if (self.missing[point] & np.isnan(self.coordinates[point])).any():
                yield _ambiguous(self._network, point, rivals[point], unasked[point])

    def _all_rivals(self) -> dict[int, Any]:
        return {**self.rivals, **self._inquiry.rivals}

    def _guess(self) -> None:
        if self._lacks(PLANE) and len(self.evidence.slopes):
            self._assume_level_sights()
        for part in (PLANE, VERTICAL):
            if self._lacks(part):
                self._place_arbitrarily(part)
                self._alternate()

    @cached_property
    def _inquiry(self) -> Inquiry:
        effort = self._share * min(self._size, MOST_SEARCHING)
        return Inquiry(
            self._network, self._used, self.coordinates, self.missing, self.slack, self.rivals, effort, self.progress
        )

    def _inquire(self, arbitrary: BoolArray) -> None:
        """Let the search and the closed solutions take turns."""
        for _ in range(MOST_ROUNDS):
            advanced = self._has_foothold() and (self._inquiry.locate() or self._inquiry.decide())
            if not advanced and not (self._may_mend and self._inquiry.mend(self._searched, arbitrary)):
                return
            before, self._plane_input = np.isfinite(self.coordinates), (-1, -1)
            self._withdraw_undecided()
            self._alternate()
            # What follows from a guess is a guess.
            guessed = self._inquiry.guessed
            guessed |= np.isfinite(self.coordinates) & ~before & guessed.any()
            self._doubtful = guessed

    def _has_foothold(self) -> bool:
        """Tell whether something is missing in a part of which anything is known."""
        known = np.isfinite(self.coordinates[:, [EAST, HEIGHT]]).any(axis=0)
        return any(known[part] and self._lacks(part) for part in (PLANE, VERTICAL))

    def _withdraw_undecided(self) -> None:
        """Keep the rows of points with two solutions out of the evidence, so that nothing picks one of them."""
        undecided = (self._inquiry.undecided & np.isnan(self.coordinates))[:, [EAST, HEIGHT]]
        if not np.array_equal(undecided, self._withdrawn):
            self._withdrawn = undecided
            self.evidence = gather(self._network, self._used & ~rows_needing(self._network.observations, undecided))
            self._lengths = self.evidence.lengths.plus(self._heights().lengths())

    def _lacks(self, part: int | None = None) -> bool:
        axes = slice(None) if part is None else np.equal(PART_OF_AXIS, part)
        return bool((self.missing & np.isnan(self.coordinates))[:, axes].any())

    def _place(self) -> Any:
        return self.coordinates[:, NORTH] + 1j * self.coordinates[:, EAST]

    def _fill(self, axes: Any, values: FloatArray) -> None:
        self.coordinates[:, axes] = np.where(np.isnan(self.coordinates[:, axes]), values, self.coordinates[:, axes])

    def _take_positions(self) -> None:
        seen = self.evidence.positions
        values = medians(3 * seen.end + seen.start, seen.value, 1 / seen.slack, self.coordinates.size)
        np.maximum.at(self.slack, (seen.end, np.take(PART_OF_AXIS, seen.start)), seen.slack)
        self._fill(slice(None), values.reshape(-1, 3))

    def _heights(self) -> Heights:
        known = self.coordinates[:, HEIGHT]
        return Heights(self.evidence, self._place(), known, self.slack[:, VERTICAL], self.progress)

    def _alternate(self) -> None:
        evidence = self.evidence
        unreduced = len(evidence.slopes) + len(evidence.zeniths) > 0
        for _ in range(MOST_ROUNDS):
            count, lengths = np.isfinite(self.coordinates).sum(), evidence.lengths
            if unreduced or self._lacks(VERTICAL):
                heights = self._heights()
                self._fill(HEIGHT, heights.absolute())
                lengths = lengths.plus(heights.lengths())
            self._lengths, placed = lengths, np.isfinite(self._place()).sum()
            if self._lacks(PLANE) and placed and self._plane_input != (len(lengths), placed):
                self._locate_in_plane()
            if self._lacks() and len(evidence.slopes):
                spheres = Spheres(evidence.slopes, len(self.coordinates), self.progress)
                spheres.extend(self.coordinates)
                self.rivals.update(spheres.rivals)
            if not (unreduced and self._lacks() and np.isfinite(self.coordinates).sum() > count):
                return

    def _locate_in_plane(self, loose: bool = False) -> None:
        evidence = replace(self.evidence, lengths=self._lengths)
        slack, retry = self.slack[:, PLANE], self._share >= 1
        plane = best_plane(evidence, self._place(), slack, self._effort, self.progress, loose, retry)
        place = plane.place
        self._searched |= plane.searched
        self._fill(
            [EAST, NORTH], np.where(np.isfinite(place)[:, None], np.column_stack([place.imag, place.real]), np.nan)
        )
        self.rivals.update({point: [(z.imag, z.real) for z in pair] for point, pair in plane.rivals.items()})
        self._plane_input = len(self._lengths), np.isfinite(self._place()).sum()

    def _build_in_space(self) -> None:
        spheres = Spheres(self.evidence.slopes, len(self.coordinates), self.progress)
        while (part := spheres.build(self.coordinates)) is not None:
            inside = np.isfinite(part[:, 0])
            unreferenced = not (len(self.evidence.rays) + len(self.evidence.rises) + len(self.evidence.zeniths))
            if unreferenced and np.isnan(self.coordinates).all():
                # Lay the part flat, as survey networks lie.
                centred = part[inside] - part[inside].mean(axis=0)
                flat = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
                self.coordinates[inside] = (
                    flat - flat.min(axis=0) + [LOCAL_ORIGIN.imag, LOCAL_ORIGIN.real, LOCAL_HEIGHT]
                )
                self.local[:] = True
            elif not spheres.join(part, self.coordinates):
                break
            self._alternate()
        self.rivals.update(spheres.rivals)

    def _assume_level_sights(self) -> None:
        slopes, lengths = self.evidence.slopes, self.evidence.lengths.plus(self._heights().lengths())
        doubtful = np.isin(slopes.start, list(self.rivals)) | np.isin(slopes.end, list(self.rivals))
        slopes = slopes.take(
            ~doubtful & ~np.isin(line_key(slopes.start, slopes.end), line_key(lengths.start, lengths.end))
        )
        level = Links(slopes.start, slopes.end, slopes.value, slopes.slack + ASSUMED_LEVEL_SLACK * slopes.value)
        self.evidence.lengths = self.evidence.lengths.plus(level)
        self._alternate()

    def _place_arbitrarily(self, part: int) -> None:
        if part == VERTICAL:
            self._fill(HEIGHT, self._heights().arbitrary())
        else:
            self._locate_in_plane(loose=True)


def _ambiguous(network: Network, point: int, rivals: Any, unasked: bool) -> Finding:
    first, second = (
        Message("east {east:.2f}, north {north:.2f}", east=place[EAST], north=place[NORTH])
        if len(place) == 2
        else Message(
            "east {east:.2f}, north {north:.2f}, height {height:.2f}",
            east=place[EAST],
            north=place[NORTH],
            height=place[HEIGHT],
        )
        for place in rivals
    )
    name = network.points.ids[point]
    message = Message(
        "The observations fit two positions of point {name} equally well: ({first}) and ({second}). "
        "Give the point rough coordinates near the right one, or add an observation that decides.",
        name=name,
        first=first,
        second=second,
    )
    if unasked:
        message = Message(
            "Point {name} fits two positions: ({first}) and ({second}). The points that it is tied to could not be "
            "located either, so they do not decide. Give the point rough coordinates near the right one.",
            name=name,
            first=first,
            second=second,
        )
    return Finding(Code.AMBIGUOUS_POSITION, WARNING, message, (name,), network.source_of_point(point))
