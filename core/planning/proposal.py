"""Ranks candidate sights, and proposes a small set of them that meets the required precisions.

Starting from all candidates, the least useful are dropped for as long as the plan, computed afresh, still meets
every requirement. So the proposal is verified, and none of its sights can be left out; a smaller one may exist.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import Message, NetAdjustError, failure
from ..model.progress import Progress
from ..model.quantities import Quantities
from ..model.rows import Provenance
from ..quality.functions import functions_of
from ..quality.reliability import UNCONTROLLED, effective_redundancy
from .design import solve_design
from .gains import TOKEN_WEIGHT, Gains

MOST_CANDIDATE_ROWS = 4000
GREEDY_STEPS = 100
OPEN = 1e5  # a variance so many times that with all candidates rests on their token weights alone


@dataclass(frozen=True)
class Proposal:
    candidates: list[IntArray]  # the rows of each: one line of the input
    before: FloatArray  # each quantity's standard deviation without any candidate; inf if it is then open
    with_each: FloatArray  # (candidates, quantities)
    with_all: FloatArray
    proposed: BoolArray  # none if nothing is required, or if the requirements cannot be met
    feasible: bool
    uncontrollable: IntArray  # rows that even all candidates leave below the least redundancy


def candidates_of(prepared: PreparedNetwork, rows: IntArray) -> list[IntArray]:
    if len(rows) > MOST_CANDIDATE_ROWS:
        message = Message(
            "There are {count} candidate observations, and at most {most} can be ranked. Select those near the "
            "quantities.",
            count=len(rows),
            most=MOST_CANDIDATE_ROWS,
        )
        raise failure(Code.TOO_MANY_CANDIDATES, message)
    observations = prepared.network.observations
    keys = np.column_stack([observations.origin[rows], observations.line[rows], observations.ends(rows)])
    number = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    return [rows[number == one] for one in range(number.max() + 1)]


def propose(prepared: PreparedNetwork, planned: BoolArray, quantities: Quantities, progress: Progress) -> Proposal:
    """Every row that is not `planned` is a candidate."""
    quiet = progress.silent()
    everything = np.ones(len(planned), bool)
    candidates = candidates_of(prepared, np.flatnonzero(~planned))
    full = solve_design(prepared, everything, quiet)
    with_all = _sigmas(full, quantities)
    permitted = np.append(quantities.rows.sigma, np.full(len(quantities.parcels), np.nan))
    required = np.isfinite(permitted)

    token = solve_design(prepared, everything, quiet, np.where(planned, 1.0, TOKEN_WEIGHT))
    gains = Gains(token, candidates, functions_of(token, quantities).gradient)
    before, with_each = (
        np.where((variance > OPEN * with_all**2 + 1e-24) | np.isinf(with_all), np.inf, np.sqrt(np.abs(variance)))
        for variance in (gains.variance, gains.variances_with_each())
    )
    progress(0.2)

    redundancy, least = effective_redundancy(full), prepared.settings.least_redundancy
    reachable = np.select([redundancy >= least, redundancy >= min(least, UNCONTROLLED)], [least, UNCONTROLLED], -1.0)
    feasible = bool((with_all[required] <= permitted[required]).all())
    proposed = np.zeros(len(candidates), bool)

    wanted = planned & ~prepared.network.observations.are(Provenance.PRIOR)  # a prior goes with its sights

    def acceptable(chosen: BoolArray) -> bool:
        rows = add_candidates(planned, candidates, chosen)
        try:
            trial = solve_design(prepared, rows, quiet)
        except NetAdjustError:
            return False
        active = trial.prepared.active
        return bool(
            np.array_equal(active & wanted, full.prepared.active & wanted)
            and len(trial.datum.held) == len(full.datum.held)
            and (effective_redundancy(trial)[active] >= reachable[active]).all()
            and (_sigmas(trial, quantities)[required] <= permitted[required]).all()
        )

    if required.any() and feasible:
        order = gains.greedy_order(np.where(required, permitted, 1e100), GREEDY_STEPS)
        order.sort(key=lambda one: bool((reachable[candidates[one]] < least).any()))  # these are the first to go
        proposed = _prune(order[::-1], acceptable, progress.part(0.2, 1.0))
    uncontrollable = np.flatnonzero(
        full.prepared.active & add_candidates(wanted, candidates, proposed) & (reachable < least)
    )
    return Proposal(candidates, before, with_each, with_all, proposed, feasible, uncontrollable)


def add_candidates(planned: BoolArray, candidates: list[IntArray], chosen: BoolArray) -> BoolArray:
    rows = planned.copy()
    for candidate in np.flatnonzero(chosen):
        rows[candidates[candidate]] = True
    return rows


def _sigmas(solution: Solution, quantities: Quantities) -> FloatArray:
    functions = functions_of(solution, quantities)
    sigma = np.sqrt(np.abs(solution.covariance.propagate(functions.gradient)[:, 0, 0]))
    return np.where(np.isfinite(functions.value), sigma, np.inf)


def _prune(order: list[int], acceptable: Callable[[BoolArray], bool], progress: Progress) -> BoolArray:
    """Drop candidates in this order, many at a time where that works, and then try each that is left once more."""
    chosen = np.ones(len(order), bool)
    pending, tried, dropped = [order], 0, False
    while pending:
        batch = pending.pop()
        trial = chosen.copy()
        trial[batch] = False
        if acceptable(trial):
            chosen, dropped = trial, True
        elif len(batch) > 1:
            pending += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
        tried += 1
        progress(tried / (tried + 50))
        if not pending and dropped:
            pending, dropped = [[one] for one in reversed(order) if chosen[one]], False
    return chosen
