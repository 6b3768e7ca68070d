"""Rejects what the trace finds, adjusts again, and takes back what then turns out to fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..approximate.start import relocated_start
from ..estimator.iteration import iterate, resumed
from ..estimator.prepared_network import Job, as_parts, rows_needing
from ..estimator.solution import Solution
from ..model.arrays import IntArray
from ..model.network import Role
from ..model.progress import Progress
from ..model.significance import normal_critical
from .blunders import NO_ROW, Culprit, Trace, trace_blunders
from .determinacy import establish

ROUNDS = 100


@dataclass(frozen=True)
class Cleaned:
    """A solution, and the culprits that it leaves out."""

    solution: Solution
    removed: tuple[Culprit, ...] = ()
    trace: Trace | None = None  # of this solution, if it has been made


def removable(culprits: Sequence[Culprit]) -> list[Culprit]:
    """Of two control points that disagree, neither is released: that choice moves every coordinate."""
    return [culprit for culprit in culprits if culprit.row != NO_ROW or not len(culprit.twin_points)]


def without(job: Job, culprits: Sequence[Culprit]) -> Job:
    weight, role, released = job.weight.copy(), job.role.copy(), job.released.copy()
    for culprit in culprits:
        if culprit.row == NO_ROW:
            role[culprit.point, culprit.part], released[culprit.point, culprit.part] = Role.NEW, True
            weight[_control_rows(job, culprit)] = 0.0
        else:
            weight[culprit.row] = 0.0
    return replace(job, weight=weight, role=role, released=released)


def _control_rows(job: Job, culprit: Culprit) -> IntArray:
    rows = np.flatnonzero(
        rows_needing(job.network.observations, as_parts(len(job.role), [culprit.point], culprit.part))
    )
    return rows[rows >= job.first_control_row]


def adjusted_without(solution: Solution, culprits: Sequence[Culprit], progress: Progress) -> Solution:
    job = without(solution.job, culprits)
    if all(culprit.row != NO_ROW for culprit in culprits):
        return resumed(solution, job)
    coordinates = solution.state.coordinates
    job = replace(job, start=np.where(np.isfinite(coordinates), coordinates, job.start))
    return iterate(establish(job, progress))


def started_without(job: Job, culprits: Sequence[Culprit], progress: Progress) -> Job:
    """Return the job without gross culprits. Points located from a wrong control point are located again."""
    job = without(job, culprits)
    if all(culprit.row != NO_ROW for culprit in culprits):
        return job
    return replace(job, start=relocated_start(job, progress))


def readmitted(cleaned: Cleaned, limit: float) -> Cleaned:
    """Take back rejected rows whose test value against the others is within the limit."""
    solution = cleaned.solution
    rows = np.array([culprit.row for culprit in cleaned.removed if culprit.row != NO_ROW], int)
    if not len(rows):
        return cleaned
    fitting = rows[np.abs(solution.statistics.normalised[rows]) <= limit]
    if not len(fitting):
        return cleaned
    weight = solution.job.weight.copy()
    weight[fitting] = 1.0
    removed = tuple(culprit for culprit in cleaned.removed if culprit.row not in fitting)
    return Cleaned(resumed(solution, replace(solution.job, weight=weight)), removed)


def snoop(cleaned: Cleaned, progress: Progress, control_only: bool = False) -> Cleaned:
    limit = normal_critical(cleaned.solution.job.settings.alpha0)
    may_readmit = not control_only
    for _ in range(ROUNDS):
        trace = trace_blunders(cleaned.solution)
        culprits = [one for one in removable(trace.culprits) if one.row == NO_ROW or not control_only]
        if culprits:
            cleaned = Cleaned(adjusted_without(cleaned.solution, culprits, progress), (*cleaned.removed, *culprits))
            continue
        reviewed = readmitted(cleaned, limit) if may_readmit else cleaned
        if reviewed is cleaned:
            return replace(cleaned, trace=trace)
        cleaned, may_readmit = reviewed, False
    return cleaned
