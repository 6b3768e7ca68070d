"""Starting coordinates that a gross error has not led astray, so that it shows as the misfit of its own row."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..approximate.start import locate_afresh
from ..estimator.prepared_network import PreparedNetwork, RowStatus
from ..model.arrays import FloatArray, IntArray
from ..model.progress import Progress
from ..observations.catalogue import per_row
from ..observations.geometry import sight_lengths
from .misreading import misfit_at

# A row is far off if it misses by more than all of these: starting coordinates are rough.
LEAST_MISS, MISS_PER_METRE, SIGMAS, TIMES_TYPICAL = 0.5, 5e-3, 50.0, 20.0
# Rows are left out in turn, each time locating all points again: at most so many, and so many times all rows.
MOST_LEFT_OUT, WORK = 16, 1500


def better_start(given: PreparedNetwork, relocated: PreparedNetwork | None) -> PreparedNetwork:
    """Return the network with the start that fewer rows contradict."""
    return min(given, relocated, key=count_far_off) if relocated else given


def straighten_start(best: PreparedNetwork, progress: Progress) -> PreparedNetwork:
    """Return the network with a start that only one row contradicts, if there is one."""
    far_off = rows_far_off(best, 0.0)[0]
    if len(far_off) < 2:
        return best
    # The wrong row fits if it has placed its points. Then it lies beside those that do not.
    ends = best.network.observations.ends()
    mentions = np.append(np.bincount(ends[far_off][ends[far_off] >= 0], minlength=len(best.start)), 0)
    nearness = mentions[ends].sum(axis=1) * best.used
    nearness[far_off] += nearness.max()
    count = min(np.count_nonzero(nearness), MOST_LEFT_OUT, WORK // len(ends))
    for row in np.argsort(-nearness, kind="stable")[:count]:
        if not best.allowance:
            break
        without = locate_afresh(best.change_status(row[None], RowStatus.REJECTED), progress)
        trial = replace(best, start=without.start, guessed=without.guessed)
        if count_far_off(trial) < 2:
            return trial
    return best


def count_far_off(prepared: PreparedNetwork) -> int:
    return len(rows_far_off(prepared, 0.0)[0])


def rows_far_off(prepared: PreparedNetwork, times_typical: float = TIMES_TYPICAL) -> tuple[IntArray, FloatArray]:
    """Return the rows that do not fit the start, the worst first, and the misfit of all rows."""
    observations = prepared.network.observations
    length = np.nan_to_num(sight_lengths(observations, prepared.start))
    with np.errstate(all="ignore"):
        misfit = np.nan_to_num(misfit_at(prepared, prepared.start)) * prepared.used
    miss = np.abs(misfit) * np.where(per_row(observations, lambda kind: kind.angular), length, 1.0)
    typical = np.median(miss[prepared.used]) if prepared.used.any() else 0.0
    far = (miss > np.maximum(LEAST_MISS + MISS_PER_METRE * length, times_typical * typical)) & (
        np.abs(misfit) > SIGMAS * prepared.sigma
    )
    rows = np.flatnonzero(far)
    return rows[np.argsort(-miss[rows], kind="stable")], misfit
