"""Robust estimation: rows with large residuals lose weight, step by step."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ..estimator.iteration import SolverState, first_step, resume
from ..estimator.residuals import TESTABLE
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message
from ..model.progress import Progress
from ..model.significance import LOW_REDUNDANCY
from .blunders import BlunderTrace
from .variance_components import types_of_rows

HUBER_LIMIT, DANISH_LIMIT = 1.5, 3.0  # normalised residuals up to which a row keeps its full weight
LEAST_WEIGHT = 1e-7  # so that a point whose every row is suspect stays determined
REJECTED_WEIGHT = 0.05  # a row with less hardly counts, and is shown as rejected
STEPS = 60
MEDIAN_OF_NORMAL = 0.6745  # of the size of a standard normal value


def huber(size: FloatArray) -> FloatArray:
    """Return the factor on the weight: c / |w| beyond the limit c."""
    return HUBER_LIMIT / np.maximum(size, HUBER_LIMIT)


def danish(size: FloatArray) -> FloatArray:
    """Return the factor on the weight: exp(1 − (w / c)²) beyond the limit c."""
    return np.exp(1 - (np.maximum(size, DANISH_LIMIT) / DANISH_LIMIT) ** 2)


def reweight(solution: Solution, trace: BlunderTrace, method: str, progress: Progress) -> Solution:
    """The Danish method starts from Huber's result: from least squares it can lock onto the wrong rows.

    Good rows lose weight too, by chance, so the reweighted vᵀ P v is too small: by 13 % with Huber's limit. The
    result therefore keeps the variance factor of `trace`, which leaves out only what a test has found.
    """
    prepared = solution.prepared
    solution.covariance.selected_inverse(progress)
    redundancy = solution.statistics.redundancy
    testable = solution.weights.carrying & (redundancy > TESTABLE)
    if not testable.any():
        return solution
    spread = np.where(testable, prepared.sigma * np.sqrt(np.maximum(redundancy, TESTABLE)), np.inf)
    unweighted_fit = trace.variance_factor, max(solution.redundancy - sum(each.freedom for each in trace.blunders), 1)
    types = types_of_rows(solution)
    own_scale = [types == each for each in np.flatnonzero(np.bincount(types, redundancy) >= LOW_REDUNDANCY)]
    for weight_of in (huber, danish) if method == "danish" else (huber,):
        solution, settled = _settle(solution, weight_of, spread, own_scale, progress)
    prepared = replace(solution.prepared, unweighted_fit=unweighted_fit)
    if not settled:
        message = Message(
            "The weights still changed after {steps} steps of reweighting. Compare the result with data snooping.",
            steps=STEPS,
        )
        prepared = prepared.add_findings(Finding(Code.REWEIGHTING_UNSETTLED, WARNING, message))
    return resume(solution, prepared, progress)


def _settle(
    solution: Solution,
    weight_of: Callable[[FloatArray], FloatArray],
    spread: FloatArray,
    own_scale: list[BoolArray],
    progress: Progress,
) -> tuple[Solution, bool]:
    testable = np.isfinite(spread)
    for _ in range(STEPS):
        prepared, system = solution.prepared, solution.system
        size = np.abs(solution.residuals[testable]) / spread[testable]
        size /= _typical(size, [rows[testable] for rows in own_scale])
        weight = prepared.weight_factor.copy()
        weight[testable] = np.maximum(weight_of(size), LEAST_WEIGHT)
        if np.all(np.abs(weight - prepared.weight_factor) <= 0.005 * weight + 1e-5):
            return solution, True
        solution = first_step(
            SolverState(
                replace(prepared, weight_factor=weight), system, solution.datum, system.linearise(solution.state)
            ),
            progress,
        )
    return solution, False


def _typical(size: FloatArray, own_scale: list[BoolArray]) -> FloatArray:
    """If standard deviations are too optimistic, measure against the typical residual: of all rows, or of a type.

    Otherwise a whole type would be taken for blunders.
    """
    typical = np.full(len(size), max(np.median(size) / MEDIAN_OF_NORMAL, 1.0))
    for rows in own_scale:
        typical[rows] = np.maximum(typical[rows], np.median(size[rows]) / MEDIAN_OF_NORMAL)
    return typical
