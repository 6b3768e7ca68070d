"""Says which mistakes were named, what else it could be, and what became of the remedy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..diagnosis.causes.booking import Booking
from ..diagnosis.causes.cause import Mistake
from ..diagnosis.causes.wording import Wording
from ..diagnosis.consequences import points_beyond_precision, points_hanging_on
from ..diagnosis.procedure import Outcome
from ..diagnosis.remedies import as_decision
from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.decisions import Decisions
from ..model.findings import INFO, WARNING, Finding, Message, some_of
from ..observations.catalogue import about_row, describe
from ..preparation.row_keys import RowKeys
from ..quality.reliability import are_uncontrolled

RIVALS_NAMED = 2


class MistakeReport:
    def __init__(self, outcome: Outcome, keys: RowKeys) -> None:
        self._outcome, self._keys = outcome, keys
        self._solution = solution = outcome.diagnosed.solution
        self._words = Wording(outcome.remedied.decided.sets.given, solution.prepared, solution.state.coordinates)
        self.mistakes = outcome.remedied.mistakes
        self.are_applied = outcome.published is outcome.remedied

    @property
    def pending(self) -> list[Mistake]:
        return [mistake for mistake in self.mistakes if not mistake.accepted]

    def findings(self) -> Iterator[Finding]:
        for mistake, unknowns in zip(self.mistakes, self._outcome.remedied.unknowns):
            sizes = [self._solution.state.parameters[unknown] for unknown in unknowns]
            if not all(map(len, sizes)):
                yield self._about_undetermined(mistake)
                continue
            if sizes:
                mistake = replace(mistake, size=np.concatenate(sizes))
            if mistake.accepted:
                yield self._about_accepted(mistake)
            else:
                yield self._about_pending(mistake)
                yield from [*self.rivals(mistake.rivals), *self._twins(mistake)][:RIVALS_NAMED]

    def rivals(self, rivals: Sequence[Mistake]) -> list[Finding]:
        findings = []
        for rival in rivals[:RIVALS_NAMED]:
            finding = self._proposal(
                replace(rival, readings=self._outcome.remedied.decided.sets.readings_of(rival.readings))
            )
            message = Message("Another explanation fits as well: {what}", what=finding.message)
            findings.append(replace(finding, message=message))
        return findings

    def doubtful_points(self, rivals: Iterable[Mistake]) -> Iterator[IntArray]:
        """Yield the points of which nothing tells whether the mistakes, or these rivals of blunders, spoil them."""
        network = self._solution.prepared.network
        for mistake in (*self.mistakes, *rivals):
            yield mistake.doubtful
            if names := mistake.cause.doubtful_names(mistake):
                yield np.flatnonzero([name in names for name in network.points.ids])
            rows = np.flatnonzero(np.isin(network.observations.identity, mistake.readings))
            if len(rows):
                yield points_hanging_on(self._solution, mistake.cause.doubtful_rows(self._booking, rows))

    def unmended(self) -> tuple[IntArray, list[Finding]]:
        """Return the points that remedies would move, if they are not applied."""
        if self.are_applied:
            return np.zeros(0, np.int64), []
        published, mended = self._outcome.solution.state.coordinates, self._solution.state.coordinates
        shift = np.zeros(mended.shape)
        shift[: len(published)] = np.nan_to_num(published - mended[: len(published)])
        points = points_beyond_precision(self._solution, self._solution.system.unknowns.from_points(shift))
        if not len(points):
            return points, []
        size = np.linalg.norm(shift[points], axis=1)
        names = self._solution.prepared.network.points.names(points[np.argsort(-size, kind="stable")])
        message = Message(
            "No remedy is applied, so these points seem to be up to {size} off: {names}.",
            size=self._words.length(size.max()),
            names=some_of(names),
        )
        return points, [Finding(Code.SUSPECT_POINTS, WARNING, message, names)]

    @cached_property
    def _booking(self) -> Booking:
        prepared = self._solution.prepared
        to_control = np.append(prepared.network.points.is_held(), False)[prepared.network.observations.target]
        return Booking(prepared, prepared.used & (~are_uncontrolled(self._solution) | to_control))

    def _words_for(self, mistake: Mistake) -> Wording:
        """A wrong name is told as it was booked, and any other mistake with the right names."""
        return replace(self._words, given=self._keys.given) if mistake.cause.names_needed else self._words

    def _proposal(self, mistake: Mistake) -> Finding:
        remedy = Decisions(accepted=(as_decision(mistake, self._keys),))
        return replace(mistake.cause.advise(self._words_for(mistake), mistake), remedy=remedy)

    def _about_pending(self, mistake: Mistake) -> Finding:
        finding = self._proposal(mistake)
        values = {"what": finding.message, "remedy": mistake.cause.remedy}
        if self.are_applied and self._solution.prepared.settings.outliers == "report":
            message = Message(
                "{what} No solution can be reached as booked, so this remedy is applied, as a guess until you accept "
                "it: {remedy}",
                **values,
            )
        elif self.are_applied:
            message = Message("{what} This remedy is applied, as a guess until you accept it: {remedy}", **values)
        else:
            message = Message("{what} Or accept this remedy: {remedy}", **values)
        return replace(finding, message=message)

    def _about_accepted(self, mistake: Mistake) -> Finding:
        finding = mistake.cause.describe(self._words_for(mistake), mistake)
        message = Message(
            "{what} This remedy was accepted in the review: {remedy}", what=finding.message, remedy=mistake.cause.remedy
        )
        return replace(finding, code=Code.REMEDY_ACCEPTED, severity=INFO, message=message)

    def _about_undetermined(self, mistake: Mistake) -> Finding:
        message = Message(
            "The size of the mistake {where} can no longer be determined, so its remedy is not applied in full. "
            "Correct the input, or switch the observations on that showed it.",
            where=self._words.scope(mistake.readings),
        )
        return self._words.finding(
            Code.DECISION_LAPSED, message, mistake.readings, self._words.station_if_one(mistake.readings)
        )

    def _twins(self, mistake: Mistake) -> Iterator[Finding]:
        given = self._keys.given
        for name in given.points.names(mistake.twin_points[:1]):
            message = Message(
                "It may as well be control point {name} that has moved. Check its mark and its coordinates.", name=name
            )
            yield Finding(Code.CONTROL_MOVED, WARNING, message, (name,), remedy=Decisions(released=frozenset([name])))
        if len(mistake.twin_readings):
            rows = some_of([describe(given, reading) for reading in mistake.twin_readings])
            message = Message("An error in just one of these would look the same: {rows}.", rows=rows)
            yield about_row(given, mistake.twin_readings[0], Code.BLUNDER, WARNING, message)
