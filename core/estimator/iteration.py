"""Gauss-Newton iteration. When its steps stop helping, they are shortened, then damped (Levenberg-Marquardt)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..linalg.factor import Factor
from ..model.arrays import FloatArray
from ..model.progress import Progress
from .covariance import Covariance
from .datum import Datum
from .prepared_network import PreparedNetwork
from .solution import Solution
from .system import Linearisation, System, weights_of
from .unknowns import State
from .weights import Weights

SETTLED = 2e-6  # m
# Very weak coordinates never get below SETTLED for rounding. They count as settled once a step is this small,
# and less than a ten-thousandth of their standard deviation.
SETTLED_IF_WEAK = 1e-4
SETBACKS_ALLOWED = 2  # a long traverse that swings into place gets worse before it gets better
SHORTER_STEPS = (1 / 2, 1 / 4, 1 / 8, 1 / 16)
FIRST_DAMPING, LEAST_DAMPING = 1e-4, 1e-10


@dataclass
class SolverState:
    """A network whose unknowns are all determined, ready to iterate. `factor`, if any, belongs to `first`."""

    prepared: PreparedNetwork
    system: System
    datum: Datum
    first: Linearisation
    factor: Factor | None = None

    def take_factor(self) -> Factor | None:
        """Hand the factor over, so that its memory is free once the next one is needed."""
        factor, self.factor = self.factor, None
        return factor


class UnsettledError(Exception):
    """The iteration found no solution. `movement` is how far each point's last full step would have taken it."""

    def __init__(self, state: State, movement: FloatArray) -> None:
        super().__init__()
        self.state = state
        self.movement = movement


def first_step(solver: SolverState, progress: Progress) -> Solution:
    """Return the solution of the equations as linearised at the start."""
    weights = weights_of(solver.prepared)
    factor = solver.take_factor() or solver.system.factor(solver.first.design, weights, solver.datum.held, progress)
    return _step(solver, weights, solver.first, factor, 1)[0]


def iterate(solver: SolverState, progress: Progress) -> Solution:
    system, weights = solver.system, weights_of(solver.prepared)
    here = best = solver.first
    factor = solver.take_factor()
    least, setbacks, damping = np.inf, 0, 0.0
    from_best = None  # the full step that was taken from `best`
    movement = np.zeros(len(solver.prepared.role))
    for iteration in range(1, solver.prepared.settings.max_iterations + 1):
        omega = weights.square(here.misfit)
        if omega <= least * (1 + 1e-9) + 1e-9:
            best, least, from_best = here, omega, None
            if 0 < damping <= LEAST_DAMPING and solver.datum.held:
                # Damped steps ignore the datum. Turning back into it spoils the fit for a step, which is no setback.
                least, setbacks = np.inf, 0
            damping = damping / 30 if damping > LEAST_DAMPING else 0.0
        elif (setbacks := setbacks + 1) > SETBACKS_ALLOWED or not np.isfinite(omega):
            shorter = None if from_best is None else _shortened(system, weights, best, from_best)
            if shorter is None:
                damping = damping * 10 or FIRST_DAMPING
            else:
                best, least = shorter, weights.square(shorter.misfit)
            here, from_best = best, None
        try:
            factor = factor or system.factor(here.design, weights, solver.datum.held, progress, damping)
        except FloatingPointError:
            break
        progress.check()
        if damping:
            step = factor.solve(here.design.T @ weights.times(here.misfit))
            state = system.unknowns.apply_step(here.state, step)
        else:
            solution, step = _step(solver, weights, here, factor, iteration)
            if factor.vanished:
                step[factor.vanished] = np.inf
            movement = np.abs(system.unknowns.per_point(step)).max(axis=1)
            if _is_settled(solution, movement.max()):
                return solution
            state = solution.state
            if here is best and not factor.vanished:
                from_best = step
            del solution
        factor = None
        progress.check()
        here = system.linearise(state)
    raise UnsettledError(best.state, movement)


def _shortened(system: System, weights: Weights, start: Linearisation, step: FloatArray) -> Linearisation | None:
    """Return the first part of a step that helps. An angle goes with 1 / length, so a step that shortens overshoots."""
    omega = weights.square(start.misfit)
    for share in SHORTER_STEPS:
        there = system.linearise(system.unknowns.apply_step(start.state, share * step))
        if weights.square(there.misfit) < (1 - share / 2) * omega:  # or damping would do better
            return there
    return None


def resume(solution: Solution, prepared: PreparedNetwork, progress: Progress) -> Solution:
    """Adjust again from a solution, for a network that differs only in its weights."""
    return iterate(
        SolverState(prepared, solution.system, solution.datum, solution.system.linearise(solution.state)), progress
    )


def _step(
    solver: SolverState, weights: Weights, here: Linearisation, factor: Factor, iteration: int
) -> tuple[Solution, FloatArray]:
    """Solve Aᵀ P A x = Aᵀ P l, with l observed minus predicted, and move x into the datum. Then v = A x − l."""
    datum, unknowns = solver.datum, solver.system.unknowns
    right = here.design.T @ weights.times(here.misfit)
    solved = factor.solve(np.column_stack([right, factor.null_right_sides(np.array(datum.held, np.int64))]))
    step, covariance = solved[:, 0], Covariance(factor, solved[:, 1:].copy(), datum.columns)
    null_space = covariance.null_space
    residuals = here.design @ step - here.misfit
    if datum.held:
        current = unknowns.from_points(here.state.coordinates)[datum.columns]
        step = step - null_space @ (null_space[datum.columns].T @ (current - datum.reference + step[datum.columns]))
    state = unknowns.apply_step(here.state, step)
    return Solution(solver.prepared, solver.system, datum, weights, here, covariance, state, residuals, iteration), step


def _is_settled(solution: Solution, largest_step: float) -> bool:
    change = solution.residuals + solution.last.misfit
    if solution.factor.vanished or not largest_step < SETTLED_IF_WEAK:
        return False
    if largest_step < SETTLED:
        return bool(np.max(np.abs(change) * solution.weights.root, where=solution.weights.carrying, initial=0) < 0.1)
    return solution.weights.square(change) < 1e-8
