"""An adjustment that keeps its solution, so that a reviewer can ask it more and change it quickly."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..approximate.start import locate_points
from ..diagnosis.procedure import Outcome, adjust_and_diagnose, reported
from ..estimator.iteration import UnsettledError
from ..estimator.prepared_network import PreparedNetwork
from ..model.decisions import Decisions, RowKey
from ..model.findings import worst_first
from ..model.network import Network, Observations
from ..model.progress import SILENT, Progress
from ..model.quantities import Quantities
from ..model.result import Result
from ..model.settings import Settings
from ..model.table import Table
from ..observations import code_of
from ..output.abstracts import abstract, error_figure, sights_of
from ..output.assembly import assemble_result
from ..output.point_tables import point_table
from ..output.presentation import Presentation
from ..output.quantity_tables import Derived, derived_tables
from ..output.recording import add_record
from ..output.user_frame import coordinates_in_user_frame
from ..preparation.prepare import prepare
from ..preparation.review_decisions import decided, decision_findings, key_of, rows_of, switched_off, without_one_more
from ..preparation.sets.disputes import judge_disputes
from ..preparation.sets.reduction import ReducedSets, reduce_sets
from ..quality.ellipses import point_covariances

SECONDS_PER_ROW = 4e-6  # roughly, for the progress bar
DEFAULTS, UNDECIDED, NOTHING = Settings(), Decisions(), Quantities()


def adjust(
    network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT, quantities: Quantities = NOTHING
) -> Result:
    """Adjust a network. A result that fails its tests is still returned; without one, NetAdjustError says why."""
    split = 0.4 if len(quantities) else 0.85
    return Adjustment.of(network, settings, progress.part(0.0, split)).result(progress.part(split, 1.0), quantities)


def set_means(network: Network, settings: Settings) -> ReducedSets:
    return reduce_sets(network, settings.instrument, settings.complete(network.preferences).angles or "gon")


def prepare_network(network: Network, settings: Settings) -> PreparedNetwork:
    return prepare(network, settings.complete(network.preferences))


@dataclass(frozen=True)
class Adjustment:
    """Rows and points are numbered as in the tables of its result. Use it from one thread at a time."""

    sets: ReducedSets
    settings: Settings
    decisions: Decisions
    outcome: Outcome

    @classmethod
    def of(
        cls, network: Network, settings: Settings, progress: Progress = SILENT, decisions: Decisions = UNDECIDED
    ) -> Adjustment:
        return cls._computed(set_means(network, settings), settings, decisions, progress)

    @classmethod
    def _computed(cls, sets: ReducedSets, settings: Settings, decisions: Decisions, progress: Progress) -> Adjustment:
        progress = progress.paced(SECONDS_PER_ROW * len(sets.network.observations))
        progress.check()
        prepared = prepare_network(decided(sets.network, decisions), settings)
        prepared = switched_off(prepared, rows_of(prepared.network, decisions.switched_off))
        return cls(sets, settings, decisions, adjust_and_diagnose(locate_points(prepared, progress), progress))

    def again(self, decisions: Decisions, progress: Progress = SILENT) -> Adjustment:
        """Return the adjustment with other decisions. Switching one more row off needs no new analysis."""
        solution, added = self.outcome.solution, decisions.switched_off - self.decisions.switched_off
        rows = rows_of(self.network, added)
        plain = self.settings.outliers == "report" and not self.settings.apply_variance_components
        plain &= self.outcome.diagnosed.solution is solution and not self.outcome.diagnosed.removed
        if plain and len(rows) == 1 and self.decisions.switching(self.key_of(rows[0]), False) == decisions:
            solution.system.progress = progress.paced(SECONDS_PER_ROW * len(solution.residuals))
            try:
                if quick := without_one_more(solution, rows[0]):
                    return replace(self, decisions=decisions, outcome=reported(quick))
            except UnsettledError:
                progress.check()  # the whole procedure knows what to do about it
            finally:
                solution.system.progress = SILENT
        return self._computed(self.sets, self.settings, decisions, progress)

    @property
    def network(self) -> Network:
        """Return the network as adjusted: with set means, derived rows and those of weighted control."""
        return self.outcome.solution.prepared.network

    def key_of(self, row: int) -> RowKey:
        return key_of(self.network, row)

    def result(self, progress: Progress = SILENT, quantities: Quantities = NOTHING) -> Result:
        system = self.outcome.solution.system
        system.progress = progress.silent()
        try:
            result = assemble_result(self.outcome, quantities, progress)
        finally:
            system.progress = SILENT
        about_faces = judge_disputes(self.sets.network, self.sets.undecided, result)
        findings = worst_first(
            [*about_faces, *decision_findings(self.sets.network, self.network, self.decisions), *result.findings]
        )
        progress(1.0)
        result = replace(result, sets=self.sets.table, findings=findings)
        result = add_record(result, "adjust", self.sets.network, self.settings, quantities)
        return replace(result, record=replace(result.record, decisions=self.decisions.as_text()))

    def abstracts(self, point: int | None = None) -> tuple[Table, Table]:
        """Return one point's abstract and error figure, or those of all."""
        sights = sights_of(self._shown, point)
        table = abstract(self._shown, sights, self._points)
        figure = error_figure(self._shown, sights)
        if point is not None:
            table, figure = table.take(table["_point"] == point), figure.take(figure["_target"] == point)
        frame = self._shown.prepared.frame
        return coordinates_in_user_frame(table, frame), coordinates_in_user_frame(figure, frame)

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
