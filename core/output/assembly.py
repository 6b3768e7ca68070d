"""Puts the result together."""

from __future__ import annotations

from dataclasses import replace

from ..diagnosis.disputed_readings import judge_disputes
from ..diagnosis.procedure import Outcome
from ..estimator.solution import Solution
from ..geodesy.reductions import reductions
from ..model.arrays import FloatArray
from ..model.findings import worst_first
from ..model.progress import Progress
from ..model.quantities import Quantities
from ..model.result import Result
from ..preparation.review_decisions import Decided
from ..preparation.row_keys import RowKeys
from ..quality.arithmetic import arithmetic_checks
from .abstracts import abstract, error_figure, sights_of
from .blame import assign_blame
from .observation_table import observation_table
from .parameter_tables import parameter_table
from .point_tables import point_tables
from .presentation import Presentation
from .quantity_tables import derived_tables
from .reduction_findings import reduction_findings, scale_findings
from .summary import check_findings, check_table, datum_findings, precision_findings, statistical_findings, summary_of
from .variance_table import variance_findings, variance_table
from .verdict import in_view_of_misfit, verdict_of


def _applied_reductions(solution: Solution) -> dict[str, FloatArray]:
    prepared, state = solution.prepared, solution.state
    orientation = solution.system.unknowns.orientation_of_rows(state) if prepared.earth else 0.0
    return reductions(prepared.network.observations, state.coordinates, prepared.earth, orientation)


def assemble_result(
    outcome: Outcome, keys: RowKeys, decided: Decided, quantities: Quantities, progress: Progress
) -> Result:
    outcome.solution.covariance.selected_inverse(progress)
    shown = Presentation(outcome.solution)
    blame, sets = assign_blame(shown, outcome, keys), decided.sets
    checks = arithmetic_checks(outcome.solution, progress)
    progress(0.1)
    points, pairs = point_tables(shown, blame.points, progress)
    progress(0.2)
    applied = _applied_reductions(outcome.solution)
    observations = observation_table(shown, applied, blame.rows, progress)
    derived = derived_tables(shown, quantities, observations, progress.part(0.3, 0.9))
    progress.check()
    components = variance_table(shown, outcome.given_sigma)
    holds_faults = shown.settings.outliers == "report" and outcome.diagnosed.solution is not outcome.solution
    progress.check()
    summary = summary_of(shown, observations)
    summary["outliers"] += blame.others
    findings = worst_first(
        [
            *judge_disputes(outcome.solution, sets.undecided, shown.scale),
            *decided.findings,
            *check_findings(checks),
            *scale_findings(outcome.diagnosed.solution),
            *in_view_of_misfit([*blame.findings, *shown.prepared.findings], summary["global_test"] == "failed"),
            *reduction_findings(shown, applied),
            *datum_findings(shown),
            *statistical_findings(shown, summary),
            *precision_findings(shown, points, pairs),
            *derived.findings,
            *variance_findings(components, shown.settings.apply_variance_components, holds_faults),
        ]
    )
    result = Result(
        summary,
        points,
        observations,
        findings,
        verdict_of(shown, summary, points, observations, findings, blame.is_guessed),
        parameters=parameter_table(shown),
        relative_ellipses=pairs,
        control=blame.control,
        variance_components=components,
        checks=check_table(checks),
        quantities=derived.quantities,
        influence=derived.influence,
        sets=sets.table,
        frame=shown.prepared.frame,
    )
    if shown.settings.abstracts:
        sights = sights_of(shown)
        result = replace(result, abstract=abstract(shown, sights, points), error_figure=error_figure(shown, sights))
    return result
