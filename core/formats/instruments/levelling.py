"""Turns the staff readings of a digital level into height differences."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Callable, NamedTuple

from ...model.findings import Message
from ..problems import shown
from .values import RecordError

_TURNING = re.compile(r"(TP|WP|)[-_ .]?(\d{0,9})", re.IGNORECASE | re.ASCII)


class Staff(NamedTuple):
    line: int
    point: str
    reading: float
    distance: float


class Rise(NamedTuple):
    setup: int  # its first line
    line: int
    start: str
    end: str
    value: float
    length: float


@dataclass
class _Visit:
    """One stay of the staff on a point: the foresight of one set-up and the backsight of the next."""

    name: str
    line: int
    passed: bool = False  # neither the start nor the end of its run


@dataclass
class _Setup:
    back: list[Staff] = field(default_factory=list)
    fore: list[Staff] = field(default_factory=list)
    between: list[Staff] = field(default_factory=list)


class Levelling:
    """The reader says where a set-up and a run end. Within a set-up the order of readings does not matter."""

    def __init__(self, skip: Callable[[Message, int, bool], None]) -> None:
        self.readings = 0
        self._skip = skip
        self._open = _Setup()
        self._visits: list[_Visit] = []
        self._last: _Visit | None = None
        self._done: list[tuple[_Setup, _Visit, _Visit | None]] = []

    def count(self, backsight: bool) -> int:
        """Return how many readings of one side the open set-up has."""
        return len(self._open.back if backsight else self._open.fore)

    def read(self, staff: Staff, backsight: bool) -> None:
        side = self._open.back if backsight else self._open.fore
        if side and side[0].point != staff.point:
            message = Message(
                "The staff stands on {point} here, but on {other} in line {line} of the same set-up. "
                "Correct the point number.",
                point=shown(staff.point),
                other=shown(side[0].point),
                line=side[0].line,
            )
            raise RecordError(message)
        side.append(staff)

    def read_intermediate(self, staff: Staff) -> None:
        """It belongs to the last set-up that has a backsight: the level has not moved since."""
        if not self._open.back and not self._open.fore and self._last:
            self._done[-1][0].between.append(staff)
        else:
            self._open.between.append(staff)

    def end_setup(self) -> None:
        setup, self._open = self._open, _Setup()
        pairs = min(len(setup.back), len(setup.fore))
        kept = max(pairs, bool(setup.back and setup.between))
        for staff in (*setup.back[kept:], *setup.fore[pairs:], *(() if kept else setup.between)):
            self._skip(Message("staff reading without its counterpart"), staff.line, True)
        if not kept:
            return
        del setup.back[kept:], setup.fore[pairs:]
        start = self._last
        if start is None or start.name != setup.back[0].point:
            start = self._visit(setup.back[0])
        elif pairs:
            start.passed = any(end is start for _, _, end in self._done[-2:])
        end = self._visit(setup.fore[0]) if pairs else None
        self._done.append((setup, start, end))
        self._last = end or start

    def end_run(self) -> None:
        self.end_setup()
        self._last = None

    def _visit(self, staff: Staff) -> _Visit:
        self._visits.append(_Visit(staff.point, staff.line))
        return self._visits[-1]

    def separate_turning_points(self, taken: set[str], suffix: str) -> dict[str, str]:
        """Rename the turning points whose number recurs, and return an example of the new name for each number."""
        self.end_run()
        uses = Counter(visit.name for visit in self._visits)
        uses.update(staff.point for setup, _, _ in self._done for staff in setup.between)
        repeated = {
            id(visit) for _, start, end in self._done if end and start.name == end.name for visit in (start, end)
        }
        running = {id(visit) for visit in self.turning_points()} | repeated
        renamed: dict[str, str] = {}
        for visit in self._visits:
            recurs = uses[visit.name] > 1 or visit.name in taken
            if not visit.name or (visit.passed and recurs and id(visit) in running):
                old, visit.name = visit.name, f"{visit.name}@{visit.line}{suffix}"
                renamed.setdefault(old, visit.name)
        return renamed

    def turning_points(self) -> Iterator[_Visit]:
        """Yield the visits that are called turning points, or that the level has numbered by counting."""
        counted = []
        for visit in self._visits:
            match = _TURNING.fullmatch(visit.name) if visit.passed else None
            if match and (match[1] or not match[2]):
                yield visit
            elif match:
                counted.append((visit, int(match[2])))
        for index, (visit, value) in enumerate(counted):
            before = [other for _, other in counted[max(index - 2, 0) : index]]
            after = [other for _, other in counted[index + 1 : index + 3]]
            if value <= 1 or value - 1 in before or value + 1 in after:
                yield visit

    def rises(self) -> Iterator[Rise]:
        """Yield one height difference for each pair of readings, and one for each intermediate sight."""
        for setup, start, end in self._done:
            first = min(staff.line for staff in (*setup.back, *setup.fore))
            self.readings += len(setup.back) + len(setup.fore) + len(setup.between)
            for back, fore in zip(setup.back, setup.fore):
                name = end.name if end else ""
                line = min(back.line, fore.line)
                yield Rise(first, line, start.name, name, back.reading - fore.reading, back.distance + fore.distance)
            level = math.fsum(staff.reading for staff in setup.back) / len(setup.back)
            for staff in setup.between:
                name = staff.point or f"{start.name}@{staff.line}"
                length = setup.back[0].distance + staff.distance
                yield Rise(first, staff.line, start.name, name, level - staff.reading, length)
