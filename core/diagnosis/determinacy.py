"""Finds what the observations leave open. A datum defect is resolved; whatever else is loose is set aside."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..estimator.datum import Datum
from ..estimator.iteration import SolverState
from ..estimator.prepared_network import PreparedNetwork
from ..estimator.system import Linearisation, System, weights_of
from ..estimator.weights import Weights
from ..linalg.factor import Factor
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import ERROR, Finding, Message, NetAdjustError
from ..model.progress import Progress
from ..preparation.counting import set_aside_underobserved
from .datum_choice import DATUM_CODES, choose_datum
from .freedom import MOVING, Freedom

SMALLEST_EIGENVALUE = 1e-16  # of N scaled to a unit diagonal; normal equations cannot resolve a smaller one


def establish_datum(prepared: PreparedNetwork, progress: Progress) -> SolverState:
    """Return the determined part of a network with its datum."""
    prepared = replace(prepared, findings=tuple(one for one in prepared.findings if one.code not in DATUM_CODES))
    while True:
        prepared = set_aside_underobserved(prepared)
        if not prepared.active.any():
            message = Message(
                "No observation is left to adjust. Add observations or control points that tie the points down."
            )
            raise NetAdjustError(*prepared.findings, Finding(Code.NOTHING_TO_ADJUST, ERROR, message))
        outcome = _examine(prepared, System(prepared, progress), progress)
        if isinstance(outcome, SolverState):
            return outcome
        prepared = outcome


def _examine(prepared: PreparedNetwork, system: System, progress: Progress) -> SolverState | PreparedNetwork:
    """Return the solver's state, or a smaller network to examine next."""
    weights = weights_of(prepared)
    progress.check()
    first = system.linearise(system.starting_state(prepared))
    factor, loose = _factor_and_loose(system, first, weights, [], progress)
    if not loose:
        return SolverState(prepared, system, Datum(), first, factor)

    freedom = Freedom(prepared, system, first, weights, factor.diagonal_scale)
    islands = freedom.islands_with(loose)
    del factor
    held = [unknown for island in islands for unknown in freedom.hold(island, spread=True)]
    factor, loose = _factor_and_loose(system, first, weights, held, progress)
    if not loose:
        outcome = choose_datum(freedom, islands, held)
        return SolverState(outcome[0], system, outcome[1], first, factor) if isinstance(outcome, tuple) else outcome

    # Parts move against each other. Hold each island at one well-tied spot, so that only the others move.
    del factor
    moving = None
    for _ in range(2):
        held = [unknown for island in islands for unknown in freedom.hold(island, spread=False, among=moving)]
        factor, others = _factor_and_loose(system, first, weights, held, progress)
        null_vector = _null_mixture(factor, others)
        size = np.abs(null_vector) * np.sqrt(factor.diagonal_scale)
        found = size > MOVING * size.max(initial=0)
        del factor
        if islands and found.mean() > 0.5:
            relative = freedom.against_core(max(islands, key=lambda island: len(island.columns)), null_vector)
            found = relative if 0 < relative.sum() < found.sum() / 2 else found
        if moving is None or 0 < found.sum() < moving.sum():
            moving = found
        if not islands or found.mean() <= 0.5:
            break
    if moving is None or not moving.any():
        moving = np.isin(np.arange(system.unknowns.count), loose)
    return freedom.set_aside(moving)


def _factor_and_loose(
    system: System, here: Linearisation, weights: Weights, held: Sequence[int], progress: Progress
) -> tuple[Factor, list[int]]:
    """Return a regular factor, and the unknowns that had to be held besides `held`.

    In a large network rounding can leave a null vector's pivot well above zero. Inverse iteration finds it all the
    same, and its eigenvalue is then measured through the design matrix, which has twice the digits.
    """
    hidden: list[int] = []
    while True:
        factor = system.factor(here.design, weights, [*held, *hidden], progress)
        if not system.unknowns.count:
            return factor, []
        root = np.sqrt(factor.diagonal_scale)
        mode = factor.solve(root * _fixed_noise(len(root)))
        constraints = (root * mode)[factor.held + factor.vanished]
        if weights.square(here.design @ mode) + constraints @ constraints > SMALLEST_EIGENVALUE * np.sum(
            (root * mode) ** 2
        ):
            return factor, hidden + factor.vanished
        hidden.append(int(np.argmax(np.abs(root * mode))))


def _null_mixture(factor: Factor, loose: list[int]) -> FloatArray:
    """Return a null vector in which every unknown changes that changes in any."""
    right_side = np.zeros(factor.structure.size)
    right_side[loose] = np.sqrt(factor.diagonal_scale[loose]) * (1.5 + _fixed_noise(len(loose)))
    return factor.solve(right_side)


def _fixed_noise(count: int) -> FloatArray:
    return np.random.default_rng(0).uniform(-1, 1, count)
