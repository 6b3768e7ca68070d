"""Adjusting a network. An Adjustment keeps its solution, so that a reviewer can ask it more and change it quickly."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..diagnosis.procedure import Outcome, adjust_and_diagnose
from ..diagnosis.readjustment import readjust
from ..diagnosis.remedies import Job
from ..estimator.prepared_network import PreparedNetwork
from ..model.decisions import Decisions
from ..model.findings import Finding
from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.quantities import Quantities
from ..model.result import Result
from ..model.rows import Observations
from ..model.settings import CompletedSettings, Settings
from ..model.table import Table
from ..observations.catalogue import code_of
from ..output.abstracts import abstract, error_figure, sights_of
from ..output.assembly import assemble_result
from ..output.point_tables import point_table
from ..output.presentation import Presentation
from ..output.quantity_tables import Derived, derived_tables
from ..output.recording import add_record
from ..preparation.implied_rows import add_implied_rows
from ..preparation.review_decisions import Decided, apply_decisions, switch_rows
from ..preparation.row_keys import RowKeys
from ..preparation.sets.reduction import ReducedSets, reduce_sets
from ..quality.ellipses import point_covariances

SECONDS_PER_ROW = 4e-6  # roughly, for the progress bar
DEFAULTS, UNDECIDED, NOTHING = Settings(), Decisions(), Quantities()


@with_own_stack
def adjust(
    network: Network,
    settings: Settings = DEFAULTS,
    progress: Progress = SILENT,
    quantities: Quantities = NOTHING,
    *,
    decisions: Decisions = UNDECIDED,
) -> Result:
    """Adjust a network. A result that fails its tests is still returned; without one, NetAdjustError says why."""
    split = 0.4 if len(quantities) else 0.85
    adjustment = Adjustment.of(network, settings, progress.part(0.0, split), decisions)
    return adjustment.result(progress.part(split, 1.0), quantities)


@dataclass(frozen=True)
class Adjustment:
    """Rows and points are numbered as in the tables of its result. Use it from one thread at a time."""

    keys: RowKeys
    sets: ReducedSets  # of the input as it is
    decided: Decided
    located: PreparedNetwork
    outcome: Outcome

    @classmethod
    def of(
        cls, network: Network, settings: Settings, progress: Progress = SILENT, decisions: Decisions = UNDECIDED
    ) -> Adjustment:
        completed = settings.complete(network.preferences)
        given = add_implied_rows(network, completed)
        return cls._compute(RowKeys(given), reduce_sets(given, completed), completed, decisions, progress)

    def again(self, decisions: Decisions, progress: Progress = SILENT) -> Adjustment:
        """Return the adjustment with other decisions, as `of` would, but sooner."""
        return self._compute(self.keys, self.sets, self.settings, decisions, progress, self)

    @classmethod
    def _compute(
        cls,
        keys: RowKeys,
        sets: ReducedSets,
        settings: CompletedSettings,
        decisions: Decisions,
        progress: Progress,
        earlier: Adjustment | None = None,
    ) -> Adjustment:
        progress = progress.paced(SECONDS_PER_ROW * len(sets.network.observations))
        progress.check()
        job = Job(keys, sets, settings, decisions)
        as_decided = job.as_decided(progress)
        known = readjust(earlier.outcome, earlier.located, as_decided.located, progress) if earlier else None
        outcome = adjust_and_diagnose(job, as_decided, progress, known)
        decided = replace(as_decided.decided, sets=outcome.published.decided.sets)
        return cls(keys, sets, decided, outcome.published.located, outcome)

    @property
    def settings(self) -> CompletedSettings:
        return self.located.settings

    @property
    def decisions(self) -> Decisions:
        return self.decided.decisions

    @property
    def network(self) -> Network:
        """Return the network as adjusted: with set means, derived rows, and those of weighted control and priors."""
        return self.located.network

    def renew(self, decisions: Decisions) -> Decisions:
        """Return other decisions with the keys that their rows have now, so that they compare with these."""
        return apply_decisions(decisions, self.sets, self.keys, self.settings).decisions

    def switch(self, rows: Iterable[int], on: bool) -> Decisions:
        """Return the decisions with these rows of the result switched."""
        return switch_rows(self.decided, self.keys, self.network.observations.identity[list(rows)], on)

    def add_findings(self, findings: Iterable[Finding]) -> Adjustment:
        """Return it with further findings, which the verdict then counts."""
        return replace(self, decided=replace(self.decided, findings=[*self.decided.findings, *findings]))

    def result(self, progress: Progress = SILENT, quantities: Quantities = NOTHING) -> Result:
        result = assemble_result(self.outcome, self.keys, self.decided, quantities, progress)
        progress(1.0)
        result = add_record(result, "adjust", self.sets.network, self.settings, quantities)
        return replace(
            result, record=replace(result.record, decisions=self.decisions.as_text() if len(self.decisions) else "")
        )

    def abstracts(self, point: int | None = None) -> tuple[Table, Table]:
        """Return one point's abstract and error figure, or those of all."""
        sights = sights_of(self._shown, point)
        table = abstract(self._shown, sights, self._points)
        figure = error_figure(self._shown, sights)
        if point is None:
            return table, figure
        return table.take(table["_point"] == point), figure.take(figure["_target"] == point)

    def between(self, first: int, second: int, result: Result, leading: int = 10) -> Derived:
        """Return distance and height difference of two points, with the observations that carry them."""
        rows = Observations.of(kind=[code_of("distance"), code_of("height_difference")], station=first, target=second)
        shown = Presentation(self.outcome.solution)
        shown.settings = replace(shown.settings, leading=leading)
        return derived_tables(shown, Quantities(rows, ("", "")), result.observations, SILENT)

    @cached_property
    def _shown(self) -> Presentation:
        return Presentation(self.outcome.solution)

    @cached_property
    def _points(self) -> Table:
        return point_table(
            self._shown, *point_covariances(self.outcome.solution), np.zeros(len(self.network.points), bool)
        )
