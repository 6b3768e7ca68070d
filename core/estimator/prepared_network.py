"""A network on its way through the adjustment, with every decision taken so far."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geodesy.earth import Earth
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.findings import ERROR, Finding, NetAdjustError
from ..model.network import PART_OF_AXIS, PLANE, VERTICAL, Network, Observations, Role
from ..model.projection import Frame
from ..model.settings import Settings
from ..observations import by_kind, per_row
from ..observations.kind import Kind


@dataclass(frozen=True)
class PreparedNetwork:
    """Arrays over points are (points, 2), for their PLANE and VERTICAL parts, unless they hold coordinates."""

    network: Network
    settings: Settings
    role: IntArray  # as it acts: control may have been released
    start: FloatArray  # coordinates to iterate from
    active: BoolArray  # rows that take part, rejected ones included
    sigma: FloatArray  # of each row, completed from the instrument model
    weight: FloatArray  # factor on each row's weight; 0 once it is rejected
    undetermined: BoolArray  # parts of points that were set aside
    released: BoolArray  # fixed parts that were found to have moved
    first_control_row: int  # rows from here on stand for weighted control
    frame: Frame
    earth: Earth | None  # None: no reduction applies
    left_out: BoolArray  # rows of the other dimension, in a plane or a height adjustment
    dropped_parameters: frozenset[tuple[str, int]] = frozenset()  # name and group of those that cannot be estimated
    guessed: tuple[int, ...] = ()  # points whose start rests on an arbitrary choice
    findings: tuple[Finding, ...] = ()

    def add_findings(self, *findings: Finding) -> PreparedNetwork:
        return replace(self, findings=(*self.findings, *findings)) if findings else self

    def set_rows_aside(self, rows: IntArray | BoolArray, *findings: Finding) -> PreparedNetwork:
        if not self.active[rows].any():
            return self.add_findings(*findings)
        active = self.active.copy()
        active[rows] = False
        return replace(self, active=active).add_findings(*findings)

    def set_parts_aside(self, parts: BoolArray, *findings: Finding) -> PreparedNetwork:
        """Set parts of points aside, with the rows that need them."""
        prepared = self.set_rows_aside(rows_needing(self.network.observations, parts), *findings)
        return replace(prepared, undetermined=self.undetermined | parts)

    @cached_property
    def counts(self) -> IntArray:
        """Return how many active rows involve each part."""
        return observation_counts(self.network, self.active)

    def observed(self) -> BoolArray:
        return self.counts > 0

    def adjusted(self) -> BoolArray:
        return self.observed() & (self.role != Role.FIXED)


def require_no_errors(prepared: PreparedNetwork) -> None:
    if any(finding.severity == ERROR for finding in prepared.findings):
        raise NetAdjustError(*prepared.findings)


def parts_of(kind: Kind) -> list[int]:
    return sorted({PART_OF_AXIS[axis] for axis in kind.axes})


def known_parts(coordinates: FloatArray) -> BoolArray:
    finite = np.isfinite(coordinates)
    return np.column_stack([finite[:, 0] & finite[:, 1], finite[:, 2]])


def as_parts(count: int, points: Iterable[int], part: int) -> BoolArray:
    parts = np.zeros((count, 2), bool)
    parts[list(points), part] = True
    return parts


def observation_counts(network: Network, among: BoolArray) -> IntArray:
    """Count the rows that involve each part of each point."""
    counts = np.zeros((len(network.points), 2), int)
    for kind, rows in by_kind(network.observations, among):
        for role in kind.roles:
            involved = np.bincount(getattr(network.observations, role)[rows], minlength=len(counts))
            counts[:, parts_of(kind)] += involved[:, None]
    return counts


def rows_needing(observations: Observations, parts: BoolArray) -> BoolArray:
    needing = np.zeros(len(observations), bool)
    for part in (PLANE, VERTICAL):
        if parts[:, part].any():
            marked = np.append(parts[:, part], False)  # NO_POINT indexes the appended one
            uses_part = per_row(observations, lambda kind, part=part: part in parts_of(kind))  # type: ignore[misc]
            needing |= uses_part & marked[observations.ends()].any(axis=1)
    return needing
