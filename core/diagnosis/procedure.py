"""The steps of one adjustment, in their order."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..estimator.iteration import UnsettledError, resume
from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, NetAdjustError
from ..model.progress import Progress
from .blunders import BlunderTrace, trace_blunders
from .first_look import BLUNDERS_REPORTED, Look, refine_sigmas
from .naming import name_mistakes
from .remedies import Job, Remedied
from .rescue import not_converged, start_from
from .reweighting import reweight
from .snooping import Screening, snoop
from .variance_components import estimate_variances

ALTERNATIONS = 4  # of variance estimation and snooping


@dataclass(frozen=True)
class Outcome:
    solution: Solution  # the one to publish
    diagnosed: Screening  # the one that blunders are judged by: the same, unless faults stay in the result
    trace: BlunderTrace  # of `diagnosed`
    given_sigma: FloatArray  # before variance components were applied
    published: Remedied  # the job behind `solution`
    remedied: Remedied  # the job behind `diagnosed`, with every mistake that was named


def adjust_and_diagnose(job: Job, as_decided: Remedied, progress: Progress, known: Solution | None = None) -> Outcome:
    """`known` is the solution with all rows, if that is at hand."""
    try:
        return _adjust_and_diagnose(job, as_decided, progress, known)
    except UnsettledError as error:
        prepared = as_decided.located
        names = prepared.network.points.names(np.argsort(-error.movement[: len(prepared.role)])[:3])
        raise NetAdjustError(*prepared.findings, not_converged(prepared, names)) from None


def _adjust_and_diagnose(job: Job, as_decided: Remedied, progress: Progress, known: Solution | None) -> Outcome:
    settings = job.settings
    look = Look(known.prepared, known, progress) if known else Look.at(as_decided.located, progress)
    named = name_mistakes(job, as_decided, look, progress)
    remedied, whole, screened = named.remedied, named.solutions.whole, named.solutions.screened
    screening = Screening(named.solutions.cleanest, screened.removed if screened else (), named.trace)
    if settings.outliers == "report":
        # Faults stay in the result if there is one with them. Its variances would mean nothing.
        unmended = (
            None
            if len(remedied.mistakes) == len(as_decided.mistakes)
            else look.whole or start_from(look.prepared, screening.solution, progress)
        )
        faulty = unmended or (whole if screened else None)
        if faulty:
            published = as_decided if unmended else remedied
            return Outcome(faulty, screening, _trace(screening, progress), faulty.prepared.sigma, published, remedied)
    del look, named, whole, screened  # with their factors

    refined = refine_sigmas(screening.solution, progress)
    if refined is not screening.solution:
        screening = Screening(refined, screening.removed)
    given_sigma = refined.prepared.sigma
    del refined
    if settings.apply_variance_components:
        screening = _apply_variance_components(screening, given_sigma, progress)
    if settings.outliers != "report":
        screening = snoop(screening, progress, control_only=settings.outliers != "snoop")
    trace, solution = _trace(screening, progress), screening.solution
    if settings.outliers in ("huber", "danish"):
        try:
            solution = reweight(solution, trace, settings.outliers, progress)
        except UnsettledError:
            screening = _snoop_instead(screening, progress)
            trace, solution = _trace(screening, progress), screening.solution
    return Outcome(solution, screening, trace, given_sigma, remedied, remedied)


def _snoop_instead(screening: Screening, progress: Progress) -> Screening:
    """Reweighting can take the weight off all rows that hold a point."""
    screening = snoop(screening, progress)
    message = Message("The reweighting led to no solution, so blunders were rejected by data snooping instead.")
    prepared = screening.solution.prepared.add_findings(Finding(Code.REWEIGHTING_UNSETTLED, WARNING, message))
    return replace(screening, solution=replace(screening.solution, prepared=prepared))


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
    scaled = screening.solution.prepared
    prepared = replace(start.solution.prepared, sigma=scaled.sigma, sigma_redundancy=scaled.sigma_redundancy)
    return Screening(resume(start.solution, prepared, progress), start.removed)


def _trace(screening: Screening, progress: Progress) -> BlunderTrace:
    return screening.trace or trace_blunders(screening.solution, progress, BLUNDERS_REPORTED)
