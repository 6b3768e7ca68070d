"""A network on its way through the adjustment, with every decision taken so far."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..geodesy.earth import Earth
from ..model.allowance import Allowance
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.findings import ERROR, Finding, NetAdjustError
from ..model.network import PART_OF_AXIS, PLANE, VERTICAL, Network, Role
from ..model.projection import Frame
from ..model.rows import Observations, Provenance
from ..model.settings import CompletedSettings
from ..observations.catalogue import by_kind, per_row
from ..observations.kind import Kind
from ..observations.parameter import Parameter
from .marks import Marks


class RowStatus(IntEnum):
    """Whether a row takes part, or else why not."""

    USED = 0
    REJECTED = 1  # as a blunder. Its unknowns stay, so that its misfit is known and it can come back
    SET_ASIDE = 2  # it needs something that is not determined
    OTHER_DIMENSION = 3  # in a plane or a height adjustment
    DISABLED = 4  # by the input or the review


@dataclass(frozen=True)
class PreparedNetwork:
    """Arrays over points are (points, 2), for their PLANE and VERTICAL parts, unless they hold coordinates."""

    network: Network  # in the engine's frame
    settings: CompletedSettings
    role: IntArray  # as it acts: control may have been released
    start: FloatArray  # coordinates to iterate from
    status: IntArray  # RowStatus of each row
    sigma: FloatArray  # of each row, completed from the noise model
    weight_factor: FloatArray  # on the weight of a row that is used: below 1 after robust reweighting
    undetermined: BoolArray  # parts of points that were set aside
    released: BoolArray  # fixed parts that were found to have moved
    frame: Frame
    earth: Earth | None  # None: no reduction applies
    dropped_parameters: frozenset[tuple[Parameter, int]] = frozenset()  # with their group: they cannot be estimated
    freed: tuple[Parameter, ...] = ()  # the sizes of mistakes, which their remedies make unknowns
    marks: Marks = field(default_factory=Marks)  # points that serve only for orientation
    guessed: tuple[int, ...] = ()  # points whose start rests on an arbitrary choice
    allowance: Allowance = field(default_factory=Allowance)
    findings: tuple[Finding, ...] = ()
    # If variance components are applied: the redundancy from which each row's σ was estimated, or 0 if it was not.
    sigma_redundancy: FloatArray | None = None
    # After robust reweighting: the variance factor and redundancy with full weights, blunders accounted for.
    unweighted_fit: tuple[float, int] | None = None

    @cached_property
    def used(self) -> BoolArray:
        return self.status == RowStatus.USED.value

    @cached_property
    def active(self) -> BoolArray:
        """Return the rows that decide which unknowns there are: the used and the rejected ones."""
        return self.status <= RowStatus.REJECTED.value

    @cached_property
    def is_control_row(self) -> BoolArray:
        return self.network.observations.are(Provenance.CONTROL)

    @property
    def weight(self) -> FloatArray:
        """Return the factor on each row's weight: zero unless it is used."""
        return self.weight_factor * self.used

    def add_findings(self, *findings: Finding) -> PreparedNetwork:
        return replace(self, findings=(*self.findings, *findings)) if findings else self

    def change_status(self, rows: IntArray | BoolArray, status: RowStatus) -> PreparedNetwork:
        """Change the status of those of the rows that are active. The others keep their reason."""
        if not self.active[rows].any():
            return self
        changed = self.status.copy()
        changed[rows] = np.where(self.active[rows], status.value, changed[rows])
        return replace(self, status=changed)

    def set_rows_aside(self, rows: IntArray | BoolArray, *findings: Finding) -> PreparedNetwork:
        return self.change_status(rows, RowStatus.SET_ASIDE).add_findings(*findings)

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
    return sorted({int(PART_OF_AXIS[axis]) for axis in kind.axes})


def as_parts(count: int, points: Iterable[int], part: int) -> BoolArray:
    parts = np.zeros((count, 2), bool)
    parts[list(points), part] = True
    return parts


def observation_counts(network: Network, among: BoolArray) -> IntArray:
    """Count the rows that involve each part of each point."""
    counts = np.zeros((len(network.points), 2), np.int64)
    for kind, rows in by_kind(network.observations, among):
        for role in kind.roles:
            involved = np.bincount(getattr(network.observations, role)[rows], minlength=len(counts))
            for part in parts_of(kind):
                counts[:, part] += involved
    return counts


def rows_needing(observations: Observations, parts: BoolArray) -> BoolArray:
    needing = np.zeros(len(observations), bool)
    for part in (PLANE, VERTICAL):
        if parts[:, part].any():
            marked = np.append(parts[:, part], False)  # NO_POINT indexes the appended one
            uses_part = per_row(observations, lambda kind, part=part: part in parts_of(kind))  # type: ignore[misc]
            needing |= uses_part & marked[observations.ends()].any(axis=1)
    return needing
