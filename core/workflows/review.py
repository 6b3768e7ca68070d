"""Reviewing an adjustment step by step, as the dock does in QGIS."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from copy import copy

import numpy as np

from ..model.codes import Code
from ..model.decisions import Decisions
from ..model.findings import Finding, Message, failure, some_of
from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.result import Result
from ..model.settings import Settings
from .adjust import DEFAULTS, UNDECIDED, Adjustment


class Review:
    """An adjusted network with a reviewer's decisions. Each step returns a new review and leaves this one as it is.

    Rows are numbered from 0, as in `result.observations`.
    """

    @with_own_stack
    def __init__(
        self,
        network: Network,
        settings: Settings = DEFAULTS,
        progress: Progress = SILENT,
        *,
        decisions: Decisions = UNDECIDED,
    ) -> None:
        self._take(Adjustment.of(network, settings, progress.part(0.0, 0.85), decisions), progress.part(0.85, 1.0))

    @property
    def result(self) -> Result:
        return self._result

    @property
    def decisions(self) -> Decisions:
        return self._adjustment.decisions

    def switch_off(self, *rows: int, progress: Progress = SILENT) -> Review:
        return self._decide(self._adjustment.switch(self._require_rows(rows), on=False), progress)

    def switch_on(self, *rows: int, progress: Progress = SILENT) -> Review:
        """This also reaches rows that the input disables."""
        return self._decide(self._adjustment.switch(self._require_rows(rows), on=True), progress)

    def release(self, *points: str, progress: Progress = SILENT) -> Review:
        """Adjust these control or datum points as new."""
        return self._decide_points(points, True, progress)

    def hold(self, *points: str, progress: Progress = SILENT) -> Review:
        """Take back the release of these points."""
        return self._decide_points(points, False, progress)

    def accept(self, *findings: Finding, progress: Progress = SILENT) -> Review:
        """Accept the remedies that these findings of the result propose."""
        return self._decide(accepting(findings, self.decisions), progress)

    def _take(self, adjustment: Adjustment, progress: Progress) -> None:
        self._adjustment, self._result = adjustment, adjustment.result(progress)

    @with_own_stack
    def _decide(self, decisions: Decisions, progress: Progress) -> Review:
        following = copy(self)
        following._take(self._adjustment.again(decisions, progress.part(0.0, 0.7)), progress.part(0.7, 1.0))
        return following

    def _decide_points(self, names: tuple[str, ...], released: bool, progress: Progress) -> Review:
        points, decisions = self._adjustment.keys.given.points, self.decisions
        control = set(points.names(np.flatnonzero(points.is_held())))
        for name in names:
            if name not in control | decisions.released:
                message = Message("The network has no control or datum point {name}. Correct the id.", name=name)
                raise failure(Code.UNKNOWN_POINT, message)
            decisions = decisions.releasing(name, released)
        return self._decide(decisions, progress)

    def _require_rows(self, rows: tuple[int, ...]) -> list[int]:
        count = len(self._result.observations)
        for row in rows:
            if isinstance(row, bool) or not 0 <= operator.index(row) < count:
                message = Message(
                    "There is no observation {row}. They count from 0 to {last}.", row=row, last=count - 1
                )
                raise failure(Code.BAD_DECISIONS, message)
        return list(rows)


def accepting(findings: Iterable[Finding], decisions: Decisions) -> Decisions:
    for finding in findings:
        if finding.remedy is None:
            raise failure(Code.BAD_DECISIONS, Message("The finding {code} has no remedy to accept.", code=finding.code))
        decisions |= finding.remedy
    return decisions


def find_proposal(findings: Iterable[Finding], code: str, point: str | None = None) -> Finding:
    """Return the one finding with a remedy that has this code and, if given, this point or source."""
    proposals = [finding for finding in findings if finding.remedy]
    fitting = [each for each in proposals if each.code == code and point in (None, each.source, *each.points)]
    if len(fitting) == 1:
        return fitting[0]
    wanted = code if point is None else f"{code}:{point}"
    if fitting:
        message = Message(
            "Several findings fit {wanted}. Name one by its point or its source: {choices}.",
            wanted=wanted,
            choices=some_of([f'"{code}:{each.source}"' for each in fitting]),
        )
    else:
        message = Message(
            "No finding proposes the remedy {wanted}. Adjust without it, and read the findings.", wanted=wanted
        )
    raise failure(Code.BAD_DECISIONS, message)
