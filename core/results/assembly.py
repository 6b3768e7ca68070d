"""Puts the result together."""

from __future__ import annotations

from ..adjustment.procedure import Outcome
from ..model.findings import worst_first
from ..model.progress import Progress
from ..model.result import Result
from ..quality.arithmetic import arithmetic_checks
from .culprits import control_table, culprit_findings, measured_culprits
from .observations import observation_table
from .parameters import parameter_table, variance_findings, variance_table
from .points import point_tables
from .presentation import Presentation
from .summary import check_findings, check_table, precision_findings, statistical_findings, summary_of
from .verdict import verdict_of


def result_of(outcome: Outcome, progress: Progress) -> Result:
    shown = Presentation(outcome.solution)
    culprits = measured_culprits(outcome.diagnosed, outcome.trace)
    control, suspect = control_table(shown, culprits, outcome.trace)
    checks = arithmetic_checks(outcome.solution)
    progress(0.3)
    points, pairs = point_tables(shown, suspect)
    progress(0.6)
    observations = observation_table(shown)
    progress(0.9)
    components = variance_table(shown, outcome.given_sigma)
    summary = summary_of(shown, observations)
    findings = worst_first(
        [
            *check_findings(checks),
            *culprit_findings(shown, culprits, control),
            *shown.job.findings,
            *statistical_findings(shown, summary),
            *precision_findings(shown, points, pairs),
            *variance_findings(components),
        ]
    )
    return Result(
        summary,
        points,
        observations,
        findings,
        verdict_of(shown, summary, points, observations, findings),
        parameters=parameter_table(shown),
        relative_ellipses=pairs,
        control=control,
        variance_components=components,
        checks=check_table(checks),
    )
