"""Reaches a solution although a start is poor, a blunder is gross or a point is too weak to settle."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..approximate.start import relocated
from ..estimator.iteration import UnsettledError, first_step, iterate
from ..estimator.prepared_network import Job
from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.findings import ERROR, WARNING, Finding, Message, NetAdjustError, some_of
from ..model.network import PART_OF_AXIS, Role
from ..model.progress import Progress
from .blunders import Culprit, trace_blunders
from .determinacy import establish
from .misreading import misreading
from .snooping import Cleaned, readmitted, removable, started_without

GROSS = 300.0  # a residual, in standard deviations, that may have bent the geometry
SCREENED = 50.0  # least test value of what is taken out to unbend it
MISREAD = 10.0  # ratio of standard deviations at which a wrong unit is looked for
SCREENINGS = 6
WEAK_SHARE = 0.1  # of the points, that may be set aside because they do not settle


@dataclass(frozen=True)
class Reached:
    """At least one is there: the solution with all rows, and the one without gross errors."""

    whole: Solution | None
    screened: Cleaned | None = None


def reach_solution(job: Job, progress: Progress, may_set_aside: int = 3) -> Reached:
    setup = establish(job, progress)
    job = setup.job
    whole: Solution | None = None
    try:
        whole = iterate(setup)
    except UnsettledError as error:
        movement = error.movement
    del setup
    if whole is None or whole.omega > MISREAD**2 * max(whole.redundancy, 1):
        finding = misreading(job, progress)
        if finding:
            raise NetAdjustError(finding)
    if whole and not _is_gross(whole):
        return Reached(whole)

    other = relocated(job, progress)
    again = _attempt(other, progress) if other else None
    if again and (whole is None or again.omega < 0.99 * whole.omega):
        whole = _noting_poor_start(again)
        if not _is_gross(whole):
            return Reached(whole)
    screened = _screened(job, progress) or (other and _screened(other, progress))
    if screened and not screened.removed:
        return Reached(screened.solution)
    if screened and whole is None:
        whole = _attempt(replace(job, start=_with_control(job, screened.solution.state.coordinates)), progress)
    if whole or screened:
        return Reached(whole, screened or None)
    return reach_solution(_without_unsettled(job, movement, may_set_aside > 0), progress, may_set_aside - 1)


def _is_gross(solution: Solution) -> bool:
    return bool((np.abs(solution.residuals) * solution.weights.root > GROSS).any())


def _attempt(job: Job, progress: Progress) -> Solution | None:
    """Return None unless the job converges with all that it has."""
    try:
        setup = establish(job, progress)
        return iterate(setup) if np.array_equal(setup.job.active, job.active) else None
    except (UnsettledError, NetAdjustError):
        return None


def _with_control(job: Job, coordinates: FloatArray) -> FloatArray:
    return np.where((job.role == Role.FIXED)[:, PART_OF_AXIS] | np.isnan(coordinates), job.start, coordinates)


def _screened(job: Job, progress: Progress) -> Cleaned | None:
    """Look for gross errors in the equations as linearised at the start, where they have not yet bent anything."""
    removed: list[Culprit] = []
    try:
        for _ in range(SCREENINGS):
            culprits = removable(trace_blunders(first_step(establish(job, progress)), least=SCREENED).culprits)
            if not culprits:
                return None
            # After a wrong control point the equations are too far off to say more.
            points = [place for place, culprit in enumerate(culprits) if culprit.row < 0]
            culprits = culprits[: points[0] + 1] if points else culprits
            removed += culprits
            job = started_without(job, culprits, progress)
            solution = _attempt(job, progress)
            if solution and not _is_gross(solution):
                return readmitted(Cleaned(solution, tuple(removed)), SCREENED)
    except (UnsettledError, NetAdjustError):
        return None
    return None


def _noting_poor_start(solution: Solution) -> Solution:
    job = solution.job
    shift = np.nan_to_num(np.abs(solution.state.coordinates - job.network.points.coordinates)).max(axis=1)
    names = job.network.points.names(np.argsort(-shift)[: np.sum(shift > shift.max() / 4)])
    message = Message(
        "The given coordinates of {names} are up to {shift:.1f} m from where the observations put them, so "
        "approximate coordinates were computed afresh. Check that these points have the right ids.",
        names=some_of(names),
        shift=shift.max(),
    )
    return replace(solution, job=job.noting(Finding("poor_start", WARNING, message, names)))


def _without_unsettled(job: Job, movement: FloatArray, allowed: bool) -> Job:
    """Set the restless points aside if they are few; else give up, naming them."""
    movement = np.nan_to_num(movement, nan=np.inf, posinf=np.inf)
    restless = (movement >= movement.max() / 100) & (movement > 0)
    names = job.network.points.names(np.argsort(-movement)[: restless.sum()])
    adjusted = job.adjusted()
    count = adjusted.any(axis=1).sum()
    if not allowed or not names or len(names) >= count or len(names) > max(WEAK_SHARE * count, 1):
        raise NetAdjustError(*job.findings, not_converged(job, names))
    message = Message(
        "The position of {names} does not settle and is set aside. Its sights meet at too flat an angle, or contradict "
        "each other. Check them, and add one from another side.",
        names=some_of(names),
    )
    return job.without_parts(adjusted & restless[:, None], Finding("undetermined", WARNING, message, names))


def not_converged(job: Job, names: tuple[str, ...]) -> Finding:
    message = Message(
        "The adjustment did not converge in {iterations} iterations. Moving most: {names}. "
        "Check the observations and approximate coordinates of these points, and the angle unit.",
        iterations=job.settings.max_iterations,
        names=some_of(names),
    )
    return Finding("not_converged", ERROR, message, names)
