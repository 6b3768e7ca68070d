"""The steps of one adjustment, in their order."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..estimator.iteration import UnsettledError, resume
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..estimator.weights import complete_sigmas
from ..model.arrays import FloatArray
from ..model.findings import NetAdjustError
from ..model.progress import Progress
from .blunders import BlunderTrace, trace_blunders
from .rescue import not_converged, reach_solution
from .reweighting import reweight
from .snooping import Screening, snoop
from .variance_components import estimate_variances

BLUNDERS_REPORTED = 25
ALTERNATIONS = 4  # of variance estimation and snooping


@dataclass(frozen=True)
class Outcome:
    solution: Solution  # the one to publish
    diagnosed: Screening  # the one that blunders are judged by: the same, unless gross errors stay in the result
    trace: BlunderTrace  # of `diagnosed`
    given_sigma: FloatArray  # before variance components were applied


def adjust_and_diagnose(prepared: PreparedNetwork, progress: Progress) -> Outcome:
    try:
        return _adjust_and_diagnose(prepared, progress)
    except UnsettledError as error:
        names = prepared.network.points.names(np.argsort(-error.movement)[:3])
        raise NetAdjustError(*prepared.findings, not_converged(prepared, names)) from None


def _adjust_and_diagnose(prepared: PreparedNetwork, progress: Progress) -> Outcome:
    settings = prepared.settings
    first = reach_solution(prepared, progress)
    if settings.outliers == "report" and first.whole and first.screened:  # its variances would mean nothing
        return Outcome(first.whole, first.screened, _trace(first.screened, progress), first.whole.prepared.sigma)
    screening = first.screened or Screening(first.whole)  # type: ignore[arg-type]
    del first
    screening = replace(screening, solution=refine_sigmas(screening.solution, progress))
    given_sigma = screening.solution.prepared.sigma
    if settings.apply_variance_components:
        screening = _apply_variance_components(screening, given_sigma, progress)
    if settings.outliers != "report":
        screening = snoop(screening, progress, control_only=settings.outliers != "snoop")
    trace = _trace(screening, progress)
    if settings.outliers in ("huber", "danish"):
        return Outcome(reweight(screening.solution, settings.outliers, progress), screening, trace, given_sigma)
    return Outcome(screening.solution, screening, trace, given_sigma)


def _apply_variance_components(start: Screening, given_sigma: FloatArray, progress: Progress) -> Screening:
    """Estimate the variances with the blunders left out, or they would swallow them. No row is removed for good."""
    screening = snoop(start, progress)
    for _ in range(ALTERNATIONS):
        estimated = estimate_variances(screening.solution, given_sigma, progress)
        screening = snoop(Screening(estimated, screening.removed), progress)
        if screening.solution is estimated:
            break
    if start.solution.prepared.settings.outliers == "snoop" or not screening.removed:
        return screening
    prepared = replace(start.solution.prepared, sigma=screening.solution.prepared.sigma)
    return Screening(resume(start.solution, prepared, progress), start.removed)


def diagnose(solution: Solution, progress: Progress) -> Outcome:
    """Return the outcome of a solution from which nothing is to be removed."""
    screening = Screening(solution)
    return Outcome(solution, screening, _trace(screening, progress), solution.prepared.sigma)


def _trace(screening: Screening, progress: Progress) -> BlunderTrace:
    return screening.trace or trace_blunders(screening.solution, progress, BLUNDERS_REPORTED)


def refine_sigmas(solution: Solution, progress: Progress) -> Solution:
    """The noise model needs sight lengths, and the result must not depend on how rough the start was."""
    prepared = solution.prepared
    sigma = complete_sigmas(prepared.network, solution.state.coordinates, prepared.settings)
    if sigma is prepared.sigma or np.allclose(
        sigma[prepared.active], prepared.sigma[prepared.active], rtol=1e-4, atol=0
    ):
        return solution
    again = resume(solution, replace(prepared, sigma=sigma), progress)
    return replace(again, iterations=solution.iterations + again.iterations)
