"""A job with the remedies for some mistakes, and remedies as decisions that find their rows again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..approximate.start import locate_points
from ..estimator.prepared_network import PreparedNetwork
from ..model.allowance import Allowance
from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.decisions import Decisions, Remedy
from ..model.findings import WARNING, Finding, Message
from ..model.progress import Progress
from ..model.settings import CompletedSettings
from ..observations.catalogue import per_row
from ..observations.parameter import Parameter
from ..preparation.prepare import prepare
from ..preparation.review_decisions import Decided, apply_decisions
from ..preparation.row_keys import RowKeys
from ..preparation.sets.reduction import ReducedSets, reduce_sets
from .causes.catalogue import CAUSES
from .causes.cause import Cause, Mistake


@dataclass(frozen=True)
class Remedied:
    """Its points are those of the input, and then any that the remedies add."""

    mistakes: tuple[Mistake, ...]
    unknowns: tuple[tuple[Parameter, ...], ...]  # of each mistake
    decided: Decided
    located: PreparedNetwork


@dataclass(frozen=True)
class Job:
    keys: RowKeys
    sets: ReducedSets  # of the input as it is
    settings: CompletedSettings
    decisions: Decisions
    allowance: Allowance = field(default_factory=Allowance)

    def as_decided(self, progress: Progress) -> Remedied:
        """Return the job with the remedies that were accepted."""
        found = [(remedy, _find_again(remedy, self.keys)) for remedy in self.decisions.accepted]
        remedied = self.with_remedies([mistake for _, mistake in found if mistake], progress)
        decided = remedied.decided
        renewed = tuple(as_decision(mistake, self.keys) if mistake else remedy for remedy, mistake in found)
        lapses = [_about_lapse(remedy) for remedy, mistake in found if not mistake]
        decisions = replace(decided.decisions, accepted=renewed)
        return replace(remedied, decided=replace(decided, decisions=decisions, findings=[*decided.findings, *lapses]))

    def with_remedies(self, mistakes: Sequence[Mistake], progress: Progress) -> Remedied:
        given = self.keys.given
        for mistake in mistakes:
            given = mistake.cause.edit(given, mistake)
        sets = self.sets if given is self.keys.given else reduce_sets(given, self.settings)
        decided = apply_decisions(self.decisions, sets, self.keys, self.settings)
        unknowns = tuple(
            tuple(replace(column, readings=mistake.readings) for column in mistake.cause.columns(given, mistake.names))
            if mistake.cause.is_unknown
            else ()
            for mistake in mistakes
        )
        prepared = prepare(decided.network, self.settings, decided.switched_off)
        prepared = replace(
            prepared, freed=tuple(column for own in unknowns for column in own), allowance=self.allowance
        )
        return Remedied(tuple(mistakes), unknowns, decided, locate_points(prepared, progress))


def as_decision(mistake: Mistake, keys: RowKeys) -> Remedy:
    eligible = _rows_acted_on(mistake.cause, keys)
    places = np.flatnonzero(np.isin(eligible, mistake.readings))
    stretches = np.split(eligible[places], np.flatnonzero(np.diff(places) > 1) + 1)
    ends = tuple((keys.key_of(int(stretch[0])), keys.key_of(int(stretch[-1]))) for stretch in stretches)
    return Remedy(mistake.cause.code, ends, len(places), mistake.names)


def _find_again(remedy: Remedy, keys: RowKeys) -> Mistake | None:
    """Return None if a row at the end of a stretch is gone or changed, or if their number has."""
    cause = CAUSES.get(remedy.cause)
    if cause is None or len(remedy.names) < cause.names_needed:
        return None
    eligible, stretches = _rows_acted_on(cause, keys), []
    for ends in remedy.stretches:
        first, last = map(keys.find, ends)
        if first is None or last is None:
            return None
        stretches.append(eligible[(eligible >= first) & (eligible <= last)])
    readings = np.unique(np.concatenate(stretches))
    return Mistake(cause, readings, remedy.names, accepted=True) if 0 < len(readings) == remedy.readings else None


def _rows_acted_on(cause: Cause, keys: RowKeys) -> IntArray:
    observations = keys.given.observations
    return np.flatnonzero(observations.from_field() & per_row(observations, cause.acts_on, bool))


def _about_lapse(remedy: Remedy) -> Finding:
    points = tuple(filter(None, remedy.stretches[0][0].points))
    message = Message(
        "A remedy that was accepted no longer applies, because its observations have changed: {cause}, from {points} "
        "on. If you have corrected the input, take the decision back.",
        cause=remedy.cause,
        points=list(points),
    )
    return Finding(Code.DECISION_LAPSED, WARNING, message, points)
