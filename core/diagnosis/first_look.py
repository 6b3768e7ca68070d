"""A first try at solving a network, and what its misfit points to."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..approximate.start import relocate_points
from ..estimator.iteration import UnsettledError, first_step, iterate, resume
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.solution import Solution
from ..estimator.weights import complete_sigmas
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, NetAdjustError, some_of
from ..model.progress import Progress
from .blunders import BlunderTrace, trace_blunders
from .determinacy import establish_datum
from .misreading import find_misreading
from .straight_start import better_start, straighten_start

GROSS = 300.0  # a residual, in standard deviations, that may have bent the geometry
SCREENED = 50.0  # least test value of what is taken out to unbend it
MISREAD = 10.0  # ratio of standard deviations at which a wrong unit is looked for
BLUNDERS_REPORTED = 25


class Examined(NamedTuple):
    solution: Solution
    trace: BlunderTrace


@dataclass(frozen=True)
class Look:
    prepared: PreparedNetwork  # its determined part
    whole: Solution | None  # with all rows, if that settles
    progress: Progress
    relocated: PreparedNetwork | None = None  # from its control alone, if rough coordinates were given and it is bent
    movement: FloatArray = None  # of each point in the last step, if it does not settle
    is_first: bool = True  # only then is it worth the time to straighten the start

    @classmethod
    def at(cls, prepared: PreparedNetwork, progress: Progress, is_first: bool = True) -> Look:
        solver = establish_datum(prepared, progress)
        prepared, whole, movement = solver.prepared, None, None
        try:
            whole = iterate(solver, progress)
        except UnsettledError as error:
            movement = error.movement
        del solver
        relocated = None
        if whole is None or is_gross(whole):
            relocated = relocate_points(prepared, progress)
            again = attempt(relocated, progress) if relocated else None
            if again and (whole is None or again.omega < 0.99 * whole.omega):
                whole = _note_poor_start(again)
        if whole and not is_gross(whole):
            whole = refine_sigmas(whole, progress)
        return cls(prepared, whole, progress, relocated, movement, is_first)

    @cached_property
    def is_bent(self) -> bool:
        return self.whole is None or is_gross(self.whole)

    @cached_property
    def examined(self) -> Examined:
        """Examine the solution, or if that is bent the equations as linearised at the start."""
        if self.whole and not self.is_bent:
            return Examined(self.whole, trace_blunders(self.whole, self.progress, BLUNDERS_REPORTED, by_causes=True))
        start = better_start(self.prepared, self.relocated)
        examined = self._examine_start(start)
        if examined.trace.count == 1 and examined.trace.variance_factor < SCREENED**2:
            return examined
        straight = straighten_start(start, self.progress) if self.is_first else start
        return examined if straight is start else self._examine_start(straight)

    def _examine_start(self, start: PreparedNetwork) -> Examined:
        linear = first_step(establish_datum(start, self.progress), self.progress)
        return Examined(linear, trace_blunders(linear, self.progress, BLUNDERS_REPORTED, SCREENED, by_causes=True))

    @cached_property
    def misreading(self) -> Finding | None:
        may_be = self.whole is None or self.relocated or may_be_misread(self.whole)
        return find_misreading(self.prepared, self.progress) if may_be else None


def may_be_misread(solution: Solution) -> bool:
    return solution.omega > MISREAD**2 * max(solution.redundancy, 1)


def is_gross(solution: Solution, limit: float = GROSS) -> bool:
    return bool((np.abs(solution.residuals) * solution.weights.root > limit).any())


def attempt(prepared: PreparedNetwork, progress: Progress) -> Solution | None:
    """Return None unless the network converges with all that it has."""
    try:
        solver = establish_datum(prepared, progress)
        return iterate(solver, progress) if np.array_equal(solver.prepared.active, prepared.active) else None
    except (UnsettledError, NetAdjustError):
        return None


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
