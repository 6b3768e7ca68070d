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
from ..model.arrays import BoolArray, FloatArray, int_range
from ..model.codes import Code
from ..model.findings import ERROR, Finding, Message, NetAdjustError
from ..model.network import EAST, PART_OF_AXIS, PLANE, Role
from ..model.progress import Progress
from ..model.rows import NO_POINT
from ..preparation.counting import set_aside_underobserved
from ..preparation.orientation_marks import mark_findings, place_marks
from .datum_choice import DATUM_CODES, choose_datum, lost_datum_points, strays
from .freedom import MOVING, Freedom, Island
from .rigid_parts import keep_largest_part

SMALLEST_EIGENVALUE = 1e-16  # of N scaled to a unit diagonal; normal equations cannot resolve a smaller one


def establish_datum(prepared: PreparedNetwork, progress: Progress) -> SolverState:
    """Return the determined part of a network with its datum."""
    prepared = replace(prepared, findings=tuple(one for one in prepared.findings if one.code not in DATUM_CODES))
    while True:
        prepared = place_marks(set_aside_underobserved(prepared))
        if not prepared.active.any():
            message = Message(
                "No observation is left to adjust. Add observations or control points that tie the points down."
            )
            raise NetAdjustError(*prepared.findings, Finding(Code.NOTHING_TO_ADJUST, ERROR, message))
        try:
            outcome = _Examination(prepared, progress).outcome()
        except NetAdjustError as error:
            if lost := lost_datum_points(prepared):  # it may be why the others are too few
                raise NetAdjustError(*error.findings, *lost) from None
            raise
        if isinstance(outcome, SolverState):
            outcome.prepared = outcome.prepared.add_findings(*mark_findings(prepared), *lost_datum_points(prepared))
            return outcome
        prepared = outcome


class _Examination:
    def __init__(self, prepared: PreparedNetwork, progress: Progress) -> None:
        self._prepared, self._progress = prepared, progress
        self._system = system = System(prepared, progress)
        self._weights = weights_of(prepared)
        progress.check()
        self._first = system.linearise(system.starting_state(prepared))

    def outcome(self) -> SolverState | PreparedNetwork:
        """Return the solver's state, or a smaller network to examine next."""
        factor, loose = self._factor([])
        if not loose:
            return SolverState(self._prepared, self._system, Datum(), self._first, factor)

        freedom = Freedom(self._prepared, self._system, self._first, self._weights, factor.diagonal_scale)
        del factor
        if (adrift := strays(freedom)).any():
            return freedom.set_aside(adrift)
        islands = freedom.islands_with(loose)
        held = [unknown for island in islands for unknown in freedom.hold(island, spread=True)]
        factor, loose = self._factor(held)
        if not loose:
            return self._with_datum(freedom, islands, held, factor)

        del factor
        moving = self._moving_parts(freedom, islands, loose)
        if moving[freedom.unknowns.point == NO_POINT].any():
            return freedom.set_aside(moving)
        unsettled = self._unsettled_by_datum_points(freedom, held, moving)
        if unsettled.any():
            return freedom.set_aside(unsettled)
        factor, loose = self._factor(held)
        null_space = factor.solve(factor.null_right_sides(np.array([*held, *loose], np.int64)))
        del factor
        islands = freedom.flexing_islands(islands, [*held, *loose], null_space)
        held = [unknown for island in islands for unknown in freedom.hold(island, spread=True)]
        factor, loose = self._factor(held)
        return freedom.set_aside(moving) if loose else self._with_datum(freedom, islands, held, factor)

    def _with_datum(
        self, freedom: Freedom, islands: list[Island], held: list[int], factor: Factor
    ) -> SolverState | PreparedNetwork:
        outcome = choose_datum(freedom, islands, held)
        if isinstance(outcome, tuple):
            return SolverState(outcome[0], self._system, outcome[1], self._first, factor)
        return outcome

    def _moving_parts(self, freedom: Freedom, islands: list[Island], loose: list[int]) -> BoolArray:
        """Parts move against each other. Hold each island at one well-tied spot, so that only the others move."""
        moving = None
        for _ in range(2):
            held = [unknown for island in islands for unknown in freedom.hold(island, spread=False, among=moving)]
            null_vector, found = self._movement(held)
            if islands and found.mean() > 0.5:
                relative = freedom.against_core(max(islands, key=lambda island: len(island.columns)), null_vector)
                found = relative if 0 < relative.sum() < found.sum() / 2 else found
            if moving is None or 0 < found.sum() < moving.sum():
                moving = found
            if not islands or found.mean() <= 0.5:
                break
        if moving is None or not moving.any():
            return np.isin(int_range(freedom.unknowns.count), loose)
        if not moving[freedom.unknowns.point == NO_POINT].any():
            # The best-tied spot can lie in a small part, or on a hinge. What the control determines stays anyway.
            unknowns = freedom.unknowns
            at_rest = ~unknowns.parts(np.flatnonzero(moving))[unknowns.point, PLANE] & (unknowns.axis == EAST)
            determined = freedom.group_of[at_rest]
            floating = [freedom.group_of[island.columns[0]] for island in islands]
            for number in np.setdiff1d(freedom.group_of[moving], np.setdiff1d(determined, floating)):
                group = freedom.groups[number]
                moving[group] = keep_largest_part(freedom, group, null_vector, moving)
        return moving

    def _unsettled_by_datum_points(self, freedom: Freedom, held: list[int], moving: BoolArray) -> BoolArray:
        """Return what has to be set aside although the chosen datum points settle every defect that they can."""
        prepared, unknowns = self._prepared, freedom.unknowns
        chosen = (prepared.role[:, PART_OF_AXIS] == Role.DATUM) & np.isfinite(prepared.network.points.coordinates)
        anchors = unknowns.from_points(chosen) > 0
        if not (anchors & moving).any():
            return moving
        # As in Gama, a point that can move all alone is dropped: its result would only repeat what was given.
        anchors &= ~freedom.moving_alone(anchors & moving)
        # An island's heights, or its positions, may have no datum points. Their shifts are not the question here.
        kind = 2 * freedom.group_of + np.take(PART_OF_AXIS, unknowns.axis)
        others = np.array(held, np.int64)[~np.isin(kind[held], kind[anchors])]
        unsettled = self._movement([*np.flatnonzero(anchors).tolist(), *others.tolist()])[1]
        core_moves = freedom.group_of[unsettled & ~moving & (unknowns.axis >= 0)]
        settled = np.setdiff1d(freedom.group_of[anchors], core_moves)
        return moving & (unsettled | ~np.isin(freedom.group_of, settled))

    def _movement(self, held: Sequence[int]) -> tuple[FloatArray, BoolArray]:
        """Return a null vector that leaves `held` at rest, and the unknowns that it moves."""
        factor, loose = self._factor(held)
        null_vector = _null_mixture(factor, loose)
        size = np.abs(null_vector) * np.sqrt(factor.diagonal_scale)
        return null_vector, size > MOVING * size.max(initial=0)

    def _factor(self, held: Sequence[int]) -> tuple[Factor, list[int]]:
        return _factor_and_loose(self._system, self._first, self._weights, held, self._progress)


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
