"""Adjusts again without one more row, on the analysis of the equations that is already there.

The network is prepared and located anew either way. The short cut is taken only if that leads to the same equations
and the same datum, so that it cannot change a number or a finding.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.iteration import SolverState, UnsettledError, iterate
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.progress import Progress
from .datum_choice import DATUM_CODES
from .first_look import is_gross, refine_sigmas
from .procedure import Outcome

SAFELY_CONTROLLED = 0.01  # redundancy number of a row whose removal leaves every unknown determined
SAME_START = 0.5  # m; starts that are further apart might lead to different solutions


def readjust(earlier: Outcome, before: PreparedNetwork, now: PreparedNetwork, progress: Progress) -> Solution | None:
    """`earlier` came from `before`. Return None if `now` must be solved afresh."""
    solution = earlier.solution
    if not (_was_plain(earlier, before) and _has_same_equations(before, now, bool(solution.datum.held))):
        return None
    changed = np.flatnonzero(before.active != now.active)
    if len(changed) != 1 or solution.statistics.redundancy[changed[0]] < SAFELY_CONTROLLED:
        return None
    about_datum = solution.prepared.findings[len(before.findings) :]
    prepared = replace(now, sigma=solution.prepared.sigma).add_findings(*about_datum)
    try:
        again = iterate(_start_without(solution, prepared, changed[0]), progress)
        return None if is_gross(again) else refine_sigmas(again, progress)
    except UnsettledError:
        return None


def _was_plain(outcome: Outcome, before: PreparedNetwork) -> bool:
    """Tell whether the diagnosis only reported, and left the network as it was."""
    after, settings = outcome.solution.prepared, before.settings
    return (
        settings.outliers == "report"
        and not settings.apply_variance_components
        and not outcome.remedied.mistakes
        and outcome.diagnosed.solution is outcome.solution
        and after.start is before.start
        and np.array_equal(after.status, before.status)
        and all(finding.code in DATUM_CODES for finding in after.findings[len(before.findings) :])
    )


def _has_same_equations(before: PreparedNetwork, now: PreparedNetwork, has_defect: bool) -> bool:
    """With a defect, the starting coordinates may define the datum."""
    old, new = before.network.observations, now.network.observations
    columns = ("identity", "value", "sigma", "station", "target", "set")
    return (
        all(_is_same(getattr(old, name), getattr(new, name)) for name in columns)
        and not now.freed
        and np.array_equal(before.role, now.role)
        and np.array_equal(before.observed(), now.observed())
        and np.array_equal(before.undetermined, now.undetermined)
        and _is_same(before.start, now.start, 0 if has_defect else SAME_START)
    )


def _is_same(old: FloatArray, new: FloatArray, tolerance: float = 0.0) -> bool:
    return old is new or (old.shape == new.shape and np.allclose(old, new, rtol=0, atol=tolerance, equal_nan=True))


def _start_without(solution: Solution, prepared: PreparedNetwork, row: int) -> SolverState:
    """Without a row, the unknowns change by −Q Aᵀ P e ∇, where ∇ is the error that the others estimate for it."""
    error = np.zeros(len(solution.residuals))
    error[row] = solution.statistics.error[row]
    right = solution.last.design.T @ solution.weights.times(-error)
    step = solution.covariance.times(right[:, None])[:, 0]
    system = solution.system
    return SolverState(
        prepared, system, solution.datum, system.linearise(system.unknowns.apply_step(solution.state, step))
    )
