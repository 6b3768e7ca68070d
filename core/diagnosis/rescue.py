"""Reaches a solution although a blunder is gross or a point is too weak to settle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..estimator.iteration import UnsettledError, first_step
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import ERROR, WARNING, Finding, Message, NetAdjustError, some_of
from ..model.network import PART_OF_AXIS, Role
from ..model.progress import Progress
from .blunders import NO_ROW, Blunder, trace_blunders
from .determinacy import establish_datum
from .first_look import SCREENED, Look, attempt, is_gross
from .snooping import Screening, readmit_rows, removable, restart_without
from .straight_start import rows_far_off

SCREENINGS, ROUNDS_ASIDE = 6, 3
WEAK_SHARE = 0.1  # of the points, that may be set aside because they do not settle


@dataclass(frozen=True)
class FirstSolutions:
    """At least one is there: the solution with all rows, and the one without gross errors."""

    whole: Solution | None
    screened: Screening | None = None

    @property
    def cleanest(self) -> Solution:
        return cast(Solution, self.screened.solution if self.screened else self.whole)


def reach_solution(look: Look, progress: Progress) -> FirstSolutions:
    if look.misreading:
        raise NetAdjustError(look.misreading)
    return _reach_solution(look, progress, ROUNDS_ASIDE)


def _reach_solution(look: Look, progress: Progress, may_set_aside: int) -> FirstSolutions:
    prepared, whole = look.prepared, look.whole
    if not look.is_bent:
        return FirstSolutions(whole)
    start = look.examined.solution.prepared
    other = look.relocated if start.start is prepared.start else prepared
    screened = _screen_gross_errors(start, progress) or (other and _screen_gross_errors(other, progress))
    if not screened and (whole is None or look.relocated):
        screened = _leave_out_far_off(start, progress)
    if screened and not screened.removed:
        return FirstSolutions(screened.solution)
    if screened and whole is None:
        whole = start_from(prepared, screened.solution, progress)
    if whole or screened:
        return FirstSolutions(whole, screened or None)
    smaller = _set_aside_unsettled(prepared, look.movement, may_set_aside > 0)
    return _reach_solution(Look.at(smaller, progress, is_first=False), progress, may_set_aside - 1)


def start_from(prepared: PreparedNetwork, mended: Solution, progress: Progress) -> Solution | None:
    """Try the network as it is once more, from where a solution without its faults has the points."""
    coordinates = mended.state.coordinates[: len(prepared.start)]
    keep = (prepared.role == Role.FIXED)[:, PART_OF_AXIS] | np.isnan(coordinates)
    return attempt(replace(prepared, start=np.where(keep, prepared.start, coordinates)), progress)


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
            solution = attempt(prepared, progress)
            if solution and not is_gross(solution):
                return readmit_rows(Screening(solution, tuple(removed)), SCREENED, progress)
            if prepared.allowance.is_overdrawn:
                break
    except (UnsettledError, NetAdjustError):
        return None
    return None


def _leave_out_far_off(prepared: PreparedNetwork, progress: Progress) -> Screening | None:
    """With a redundancy of one, no test can tell the rows apart. The starting coordinates still can."""
    rows, misfit = rows_far_off(prepared)
    if not len(rows):
        return None
    row = int(rows[0])
    blunder = Blunder(row, NO_ROW, NO_ROW, abs(misfit[row]) / prepared.sigma[row], 1, misfit[row])
    solution = attempt(restart_without(prepared, [blunder], progress), progress)
    return Screening(solution, (blunder,)) if solution and not is_gross(solution) else None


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
