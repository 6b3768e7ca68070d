"""The steps of one adjustment, in their order."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..estimator.iteration import UnsettledError, resumed
from ..estimator.prepared_network import Job
from ..estimator.solution import Solution
from ..estimator.weights import completed_sigmas
from ..model.arrays import FloatArray
from ..model.findings import NetAdjustError
from ..model.progress import Progress
from .blunders import Trace, trace_blunders
from .rescue import not_converged, reach_solution
from .reweighting import reweight
from .snooping import Cleaned, snoop
from .variance_components import with_estimated_variances

CULPRITS_REPORTED = 25
ALTERNATIONS = 4  # of variance estimation and snooping


@dataclass(frozen=True)
class Outcome:
    solution: Solution  # the one to publish
    diagnosed: Cleaned  # the one that blunders are judged by: the same, unless gross errors stay in the result
    trace: Trace  # of `diagnosed`
    given_sigma: FloatArray  # before variance components were applied


def run(job: Job, progress: Progress) -> Outcome:
    try:
        return _run(job, progress)
    except UnsettledError as error:
        names = job.network.points.names(np.argsort(-error.movement)[:3])
        raise NetAdjustError(*job.findings, not_converged(job, names)) from None


def _run(job: Job, progress: Progress) -> Outcome:
    settings = job.settings
    reached = reach_solution(job, progress)
    if settings.outliers == "report" and reached.whole and reached.screened:  # its variances would mean nothing
        return Outcome(reached.whole, reached.screened, _trace(reached.screened), reached.whole.job.sigma)
    cleaned = reached.screened or Cleaned(reached.whole)  # type: ignore[arg-type]
    del reached
    cleaned = replace(cleaned, solution=_with_final_sigmas(cleaned.solution))
    given_sigma = cleaned.solution.job.sigma
    if settings.apply_variance_components:
        cleaned = _with_variances(cleaned, given_sigma, progress)
    if settings.outliers != "report":
        cleaned = snoop(cleaned, progress, control_only=settings.outliers != "snoop")
    trace = _trace(cleaned)
    if settings.outliers in ("huber", "danish"):
        return Outcome(reweight(cleaned.solution, settings.outliers), cleaned, trace, given_sigma)
    return Outcome(cleaned.solution, cleaned, trace, given_sigma)


def _with_variances(start: Cleaned, given_sigma: FloatArray, progress: Progress) -> Cleaned:
    """Estimate the variances with the blunders left out, or they would swallow them. No row is removed for good."""
    cleaned = snoop(start, progress)
    for _ in range(ALTERNATIONS):
        estimated = with_estimated_variances(cleaned.solution, given_sigma)
        cleaned = snoop(Cleaned(estimated, cleaned.removed), progress)
        if cleaned.solution is estimated:
            break
    if start.solution.job.settings.outliers == "snoop" or not cleaned.removed:
        return cleaned
    job = replace(start.solution.job, sigma=cleaned.solution.job.sigma)
    return Cleaned(resumed(start.solution, job), start.removed)


def reported(solution: Solution) -> Outcome:
    """Return the outcome of a solution from which nothing is to be removed."""
    cleaned = Cleaned(solution)
    return Outcome(solution, cleaned, _trace(cleaned), solution.job.sigma)


def _trace(cleaned: Cleaned) -> Trace:
    return cleaned.trace or trace_blunders(cleaned.solution, CULPRITS_REPORTED)


def _with_final_sigmas(solution: Solution) -> Solution:
    """The instrument model needs sight lengths, and the result must not depend on how rough the start was."""
    job = solution.job
    sigma = completed_sigmas(job.network, solution.state.coordinates, job.settings.instrument)
    if sigma is job.sigma or np.allclose(sigma[job.active], job.sigma[job.active], rtol=1e-4, atol=0):
        return solution
    again = resumed(solution, replace(job, sigma=sigma))
    return replace(again, iterations=solution.iterations + again.iterations)
