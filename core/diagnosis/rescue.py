"""Reaches a solution although a start is poor, a blunder is gross or a point is too weak to settle."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..approximate.start import relocate_points
from ..estimator.iteration import UnsettledError, first_step, iterate
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import ERROR, WARNING, Finding, Message, NetAdjustError, some_of
from ..model.network import PART_OF_AXIS, Role
from ..model.progress import Progress
from .blunders import Blunder, trace_blunders
from .determinacy import establish_datum
from .misreading import find_misreading
from .snooping import Screening, readmit_rows, removable, restart_without

GROSS = 300.0  # a residual, in standard deviations, that may have bent the geometry
SCREENED = 50.0  # least test value of what is taken out to unbend it
MISREAD = 10.0  # ratio of standard deviations at which a wrong unit is looked for
SCREENINGS = 6
WEAK_SHARE = 0.1  # of the points, that may be set aside because they do not settle


@dataclass(frozen=True)
class FirstSolutions:
    """At least one is there: the solution with all rows, and the one without gross errors."""

    whole: Solution | None
    screened: Screening | None = None


def reach_solution(prepared: PreparedNetwork, progress: Progress, may_set_aside: int = 3) -> FirstSolutions:
    solver = establish_datum(prepared, progress)
    prepared = solver.prepared
    whole: Solution | None = None
    try:
        whole = iterate(solver, progress)
    except UnsettledError as error:
        movement = error.movement
    del solver
    if whole is None or _may_be_misread(whole):
        finding = find_misreading(prepared, progress)
        if finding:
            raise NetAdjustError(finding)
    if whole and not _is_gross(whole):
        return FirstSolutions(whole)

    other = relocate_points(prepared, progress)
    again = _attempt(other, progress) if other else None
    if again and (whole is None or again.omega < 0.99 * whole.omega):
        whole = _note_poor_start(again)
        if not _is_gross(whole):
            return FirstSolutions(whole)
    screened = _screen_gross_errors(prepared, progress) or (other and _screen_gross_errors(other, progress))
    if screened and not screened.removed:
        return FirstSolutions(screened.solution)
    if screened and whole is None:
        whole = _attempt(
            replace(prepared, start=_restore_control(prepared, screened.solution.state.coordinates)), progress
        )
    if whole or screened:
        return FirstSolutions(whole, screened or None)
    return reach_solution(_set_aside_unsettled(prepared, movement, may_set_aside > 0), progress, may_set_aside - 1)


def needs_rescue(solution: Solution) -> bool:
    return _may_be_misread(solution) or _is_gross(solution)


def _may_be_misread(solution: Solution) -> bool:
    return solution.omega > MISREAD**2 * max(solution.redundancy, 1)


def _is_gross(solution: Solution) -> bool:
    return bool((np.abs(solution.residuals) * solution.weights.root > GROSS).any())


def _attempt(prepared: PreparedNetwork, progress: Progress) -> Solution | None:
    """Return None unless the network converges with all that it has."""
    try:
        solver = establish_datum(prepared, progress)
        return iterate(solver, progress) if np.array_equal(solver.prepared.active, prepared.active) else None
    except (UnsettledError, NetAdjustError):
        return None


def _restore_control(prepared: PreparedNetwork, coordinates: FloatArray) -> FloatArray:
    return np.where((prepared.role == Role.FIXED)[:, PART_OF_AXIS] | np.isnan(coordinates), prepared.start, coordinates)


def _screen_gross_errors(prepared: PreparedNetwork, progress: Progress) -> Screening | None:
    """Look for gross errors in the equations as linearised at the start, where they have not yet bent anything."""
    removed: list[Blunder] = []
    try:
        for _ in range(SCREENINGS):
            linear = first_step(establish_datum(prepared, progress), progress)
            blunders = removable(trace_blunders(linear, progress, least=SCREENED).blunders)
            del linear
            if not blunders:
                return None
            # After a wrong control point the equations are too far off to say more.
            points = [place for place, blunder in enumerate(blunders) if blunder.row < 0]
            blunders = blunders[: points[0] + 1] if points else blunders
            removed += blunders
            prepared = restart_without(prepared, blunders, progress)
            solution = _attempt(prepared, progress)
            if solution and not _is_gross(solution):
                return readmit_rows(Screening(solution, tuple(removed)), SCREENED, progress)
    except (UnsettledError, NetAdjustError):
        return None
    return None


def _note_poor_start(solution: Solution) -> Solution:
    prepared = solution.prepared
    shift = np.nan_to_num(np.abs(solution.coordinates - prepared.network.points.coordinates)).max(axis=1)
    names = prepared.network.points.names(np.argsort(-shift)[: np.sum(shift > shift.max() / 4)])
    message = Message(
        "The given coordinates of {names} are up to {shift:.1f} m from where the observations put them, so "
        "approximate coordinates were computed afresh. Check that these points have the right ids.",
        names=some_of(names),
        shift=shift.max(),
    )
    return replace(solution, prepared=prepared.add_findings(Finding(Code.POOR_START, WARNING, message, names)))


def _set_aside_unsettled(prepared: PreparedNetwork, movement: FloatArray, allowed: bool) -> PreparedNetwork:
    """Set the restless points aside if they are few; else give up, naming them."""
    movement = np.nan_to_num(movement, nan=np.inf, posinf=np.inf)
    restless = (movement >= movement.max() / 100) & (movement > 0)
    names = prepared.network.points.names(np.argsort(-movement)[: restless.sum()])
    adjusted = prepared.adjusted()
    count = adjusted.any(axis=1).sum()
    if not allowed or not names or len(names) >= count or len(names) > max(WEAK_SHARE * count, 1):
        raise NetAdjustError(*prepared.findings, not_converged(prepared, names))
    message = Message(
        "The position of {names} does not settle and is set aside. Its sights meet at too flat an angle, or contradict "
        "each other. Check them, and add one from another side.",
        names=some_of(names),
    )
    return prepared.set_parts_aside(adjusted & restless[:, None], Finding(Code.UNDETERMINED, WARNING, message, names))


def not_converged(prepared: PreparedNetwork, names: tuple[str, ...]) -> Finding:
    message = Message(
        "The adjustment did not converge in {iterations} iterations. Moving most: {names}. "
        "Check the observations and approximate coordinates of these points, and the angle unit.",
        iterations=prepared.settings.max_iterations,
        names=some_of(names),
    )
    return Finding(Code.NOT_CONVERGED, ERROR, message, names)
