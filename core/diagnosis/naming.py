"""Names the mistakes in a job, round by round: each round applies the remedies found so far, and looks again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..approximate.start import relocate_points
from ..estimator.iteration import UnsettledError
from ..estimator.solution import Solution
from ..model.findings import NetAdjustError
from ..model.progress import Progress
from ..model.significance import normal_critical
from ..observations.parameter import Parameter
from .blunders import NO_ROW, BlunderTrace, trace_blunders
from .causes.catalogue import CAUSES
from .causes.cause import Clues, Mistake
from .consequences import points_beyond_precision
from .explanations import AS_LIKELY
from .first_look import BLUNDERS_REPORTED, SCREENED, Look, is_gross
from .misnaming import find_wrong_names
from .remedies import Job, Remedied
from .rescue import FirstSolutions, reach_solution
from .straight_start import count_far_off

ROUNDS = 6
MOST_MISTAKES = 50  # each unknown one costs a column over all rows
TRIALS, TRIALS_OF_A_CAUSE = 10, 4  # in all, and in each round: each costs an adjustment
LAST_TRIALS = 2  # once the work for locating is spent
MISNAMED = 30.0  # a residual, in standard deviations, from which names are checked
MOST_CLUES = 2000
FEW_ERRORS = 4
BEYOND_CHANCE = 16.0  # a variance factor; the global test also fails one faultless job in twenty


@dataclass(frozen=True)
class Named:
    remedied: Remedied
    solutions: FirstSolutions
    trace: BlunderTrace | None  # of the solution without gross errors, if it names no further mistake


def name_mistakes(job: Job, remedied: Remedied, look: Look, progress: Progress) -> Named:
    rounds = _Rounds(job, progress)
    try:
        return rounds.run(remedied, look)
    except (NetAdjustError, UnsettledError):
        if not rounds.applied_any:
            raise
    # Remedies that lead to no solution were wrong.
    return Named(remedied, reach_solution(look, progress), None)


class _Rounds:
    def __init__(self, job: Job, progress: Progress) -> None:
        self._job, self._progress = job, progress
        self.applied_any = False
        self._tried: set[tuple[object, ...]] = set()

    def run(self, remedied: Remedied, look: Look) -> Named:
        for _ in range(ROUNDS):
            found = self._wrong_names(remedied, look) or self._from_misfit(remedied, look)
            if not found:
                named = self._finish(remedied, look)
                found = named.trace.mistakes if named.trace else []
                if not found:
                    return self._prune(named)
            room = MOST_MISTAKES - len(remedied.mistakes)
            if room <= 0:
                break
            self.applied_any = True
            remedied = self._apply(remedied, found[:room])
            look = self._look_at(remedied)
        return Named(remedied, reach_solution(look, self._progress), None)

    def _apply(self, remedied: Remedied, found: list[Mistake]) -> Remedied:
        mistakes = [with_all_readings(mistake, remedied) for mistake in found]
        return self._job.with_remedies([*remedied.mistakes, *mistakes], self._progress)

    def _look_at(self, remedied: Remedied) -> Look:
        return Look.at(remedied.located, self._progress, is_first=False)

    def _finish(self, remedied: Remedied, look: Look) -> Named:
        solutions = reach_solution(look, self._progress)
        if not look.is_bent:
            return Named(remedied, solutions, look.examined.trace)
        clean = solutions.cleanest
        if is_gross(clean):
            return Named(remedied, solutions, None)
        return Named(remedied, solutions, trace_blunders(clean, self._progress, BLUNDERS_REPORTED, by_causes=True))

    def _wrong_names(self, remedied: Remedied, look: Look) -> list[Mistake]:
        if look.whole and not is_gross(look.whole, MISNAMED):
            return []
        located = look.relocated or relocate_points(look.prepared, self._progress) or look.prepared
        return find_wrong_names(located, remedied.decided.sets.given, self._progress)

    def _from_misfit(self, remedied: Remedied, look: Look) -> list[Mistake]:
        if look.is_bent and look.misreading:
            return []
        return self._try_out(remedied, look) or (look.examined.trace.mistakes if _is_convincing(look) else [])

    def _prune(self, named: Named) -> Named:
        """Take back the unknowns that turn out to be zero: they had stood in for a mistake that was named later."""
        solution = named.solutions.cleanest
        kept = [
            mistake
            for mistake, unknowns in zip(named.remedied.mistakes, named.remedied.unknowns)
            if mistake.accepted or not unknowns or any(_is_significant(solution, each) for each in unknowns)
        ]
        if len(kept) == len(named.remedied.mistakes):
            return named
        remedied = self._job.with_remedies(kept, self._progress)
        named = self._finish(remedied, self._look_at(remedied))
        return replace(named, trace=None) if named.trace and named.trace.mistakes else named

    def _try_out(self, remedied: Remedied, look: Look) -> list[Mistake]:
        """Return the proposal that leaves the least misfit, if any leaves less than there is."""
        successes: list[tuple[Mistake, Look]] = []
        for proposal in self._proposals(remedied, look):
            try:
                edited = self._apply(remedied, [proposal])
                if look.is_bent and count_far_off(edited.located) >= max(count_far_off(look.prepared), 1):
                    continue
                trial = self._look_at(edited)
                if _trouble(trial) < _trouble(look) and _fits_now(proposal, trial):
                    successes.append((proposal, trial))
                    self._tried.remove(_key(proposal))  # it may be wanted in the next round
            except (NetAdjustError, UnsettledError):
                continue
        if not successes:
            return []
        best, trial = min(successes, key=lambda success: (_trouble(success[1]), success[1].examined.solution.omega))
        solution, rivals, doubtful = trial.examined.solution, [], best.doubtful
        for proposal, other in successes:
            if proposal is not best and abs(other.examined.solution.omega - solution.omega) < AS_LIKELY:
                shift = np.nan_to_num(other.examined.solution.state.coordinates - solution.state.coordinates)
                moved = points_beyond_precision(solution, solution.system.unknowns.from_points(shift))
                rivals.append(with_all_readings(proposal, remedied))
                doubtful = np.union1d(doubtful, moved)
        return [replace(best, rivals=tuple(rivals), doubtful=doubtful)]

    def _proposals(self, remedied: Remedied, look: Look) -> Iterator[Mistake]:
        solution = look.examined.solution
        if not (
            look.examined.trace.blunders
            or look.examined.trace.mistakes
            or not look.examined.trace.fits
            or remedied.decided.sets.row_of_identity is not None
        ):
            return
        statistics = solution.statistics
        size = np.nan_to_num(np.abs(statistics.normalised)) * solution.weights.carrying
        suspect = np.flatnonzero(size > normal_critical(solution.prepared.settings.alpha0))
        blamed = [blunder.row for blunder in look.examined.trace.blunders if blunder.row != NO_ROW]
        rows = np.array(
            list(dict.fromkeys([*blamed, *suspect[np.argsort(-size[suspect])][:MOST_CLUES].tolist()])), np.int64
        )
        clues = Clues(
            solution.prepared, remedied.decided.sets, rows, statistics.error[rows], statistics.error_sigma[rows]
        )
        for cause in CAUSES.values():
            for proposal in islice(
                (one for one in cause.proposals(clues) if _key(one) not in self._tried), TRIALS_OF_A_CAUSE
            ):
                if len(self._tried) < (TRIALS if self._job.allowance else LAST_TRIALS):
                    self._tried.add(_key(proposal))
                    yield proposal


def with_all_readings(mistake: Mistake, remedied: Remedied) -> Mistake:
    """A mistake in the mean of a set is one in all its readings."""
    return replace(mistake, readings=remedied.decided.sets.readings_of(mistake.readings))


def _is_convincing(look: Look) -> bool:
    """Equations that are linearised at a wrong start can be explained too, but only by many errors at once."""
    trace = look.examined.trace
    few = trace.count <= max(FEW_ERRORS, look.examined.solution.redundancy // 20)
    return few or not look.is_bent


def _is_significant(solution: Solution, unknown: Parameter) -> bool:
    column = solution.system.unknowns.parameters[unknown].column
    limit = normal_critical(solution.prepared.settings.alpha0) ** 2 * solution.covariance.entries(column, column)
    return bool((solution.state.parameters[unknown] ** 2 > limit).any())


def _key(proposal: Mistake) -> tuple[object, ...]:
    return proposal.cause, proposal.readings.tobytes(), proposal.names


def _trouble(look: Look) -> tuple[int, int, int]:
    """Return what is still wrong, the worst first: gross errors, all errors, and rows that are not used."""
    trace = look.examined.trace
    errors = trace.count
    gross = max(errors, 1) if look.is_bent else 0
    unexplained = 0 if trace.fits or look.is_bent else 1 + (trace.variance_factor > BEYOND_CHANCE)
    return gross, errors + unexplained, -int(look.prepared.used.sum())


def _fits_now(proposal: Mistake, trial: Look) -> bool:
    prepared, trace = trial.examined.solution.prepared, trial.examined.trace
    own = np.isin(prepared.network.observations.identity, proposal.readings) & prepared.used
    blamed = [row for blunder in trace.blunders for row in (blunder.row, *blunder.twin_rows) if row != NO_ROW]
    limit = normal_critical(prepared.settings.alpha0) * np.sqrt(max(trace.variance_factor, 1.0))
    if trial.is_bent:
        limit = SCREENED
    return bool(own.any() and not own[blamed].any() and trace.test_values[own].max() < limit)
