"""Rejects what the trace finds, adjusts again, and takes back what then turns out to fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..approximate.start import locate_afresh
from ..estimator.iteration import UnsettledError, iterate, resume
from ..estimator.prepared_network import PreparedNetwork, RowStatus, as_parts, rows_needing
from ..estimator.solution import Solution
from ..model.network import Role
from ..model.progress import Progress
from ..model.significance import normal_critical
from .blunders import NO_ROW, Blunder, BlunderTrace, trace_blunders
from .determinacy import establish_datum

ROUNDS = 100


@dataclass(frozen=True)
class Screening:
    """A solution, and the blunders that it leaves out."""

    solution: Solution
    removed: tuple[Blunder, ...] = ()
    trace: BlunderTrace | None = None  # of this solution, if it has been made


def removable(blunders: Sequence[Blunder]) -> list[Blunder]:
    """Of two control points that disagree, neither is released: that choice moves every coordinate."""
    return [blunder for blunder in blunders if blunder.row != NO_ROW or not len(blunder.twin_points)]


def exclude_blunders(prepared: PreparedNetwork, blunders: Sequence[Blunder]) -> PreparedNetwork:
    role, released = prepared.role.copy(), prepared.released.copy()
    rejected = np.zeros(len(prepared.status), bool)
    for blunder in blunders:
        if blunder.row == NO_ROW:
            role[blunder.point, blunder.part], released[blunder.point, blunder.part] = Role.NEW, True
            part = as_parts(len(role), [blunder.point], blunder.part)
            rejected |= prepared.is_control_row & rows_needing(prepared.network.observations, part)
        else:
            rejected[blunder.row] = True
    return replace(prepared.change_status(rejected, RowStatus.REJECTED), role=role, released=released)


def adjust_without(solution: Solution, blunders: Sequence[Blunder], progress: Progress) -> Solution:
    prepared = exclude_blunders(solution.prepared, blunders)
    if all(blunder.row != NO_ROW for blunder in blunders):
        return resume(solution, prepared, progress)
    coordinates = solution.state.coordinates
    prepared = replace(prepared, start=np.where(np.isfinite(coordinates), coordinates, prepared.start))
    return iterate(establish_datum(prepared, progress), progress)


def restart_without(prepared: PreparedNetwork, blunders: Sequence[Blunder], progress: Progress) -> PreparedNetwork:
    """Return the network without gross blunders. Points are located again if a blunder may have misled that."""
    prepared = exclude_blunders(prepared, blunders)
    if all(blunder.row != NO_ROW for blunder in blunders) and not (prepared.guessed and prepared.allowance):
        return prepared
    afresh = locate_afresh(prepared, progress)
    return replace(prepared, start=afresh.start, guessed=afresh.guessed)


def readmit_rows(screening: Screening, limit: float, progress: Progress) -> Screening:
    """Take back rejected rows whose test value against the others is within the limit."""
    solution = screening.solution
    rows = np.array([blunder.row for blunder in screening.removed if blunder.row != NO_ROW], np.int64)
    if not len(rows):
        return screening
    solution.covariance.selected_inverse(progress)
    fitting = rows[np.abs(solution.statistics.normalised[rows]) <= limit]
    if not len(fitting):
        return screening
    prepared = solution.prepared.change_status(fitting, RowStatus.USED)
    removed = tuple(blunder for blunder in screening.removed if blunder.row not in fitting)
    return Screening(resume(solution, prepared, progress), removed)


def snoop(screening: Screening, progress: Progress, control_only: bool = False) -> Screening:
    limit = normal_critical(screening.solution.prepared.settings.alpha0)
    may_readmit = not control_only
    for _ in range(ROUNDS):
        trace = screening.trace or trace_blunders(screening.solution, progress)
        may_release = not screening.solution.prepared.guessed  # a guessed start can make sound control misfit
        blunders = [
            one for one in removable(trace.blunders) if (may_release if one.row == NO_ROW else not control_only)
        ]
        if blunders:
            try:
                without = adjust_without(screening.solution, blunders, progress)
            except UnsettledError:  # what is left holds no solution, so they stay in and are reported
                return replace(screening, trace=trace)
            screening = Screening(without, (*screening.removed, *blunders))
            continue
        reviewed = readmit_rows(screening, limit, progress) if may_readmit else screening
        if reviewed is screening:
            return replace(screening, trace=trace)
        screening, may_readmit = reviewed, False
    return screening
