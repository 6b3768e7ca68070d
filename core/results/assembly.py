"""Puts the result together."""

from __future__ import annotations

from ..adjustment.equations import reductions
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
from .reductions import reduction_findings, scale_findings
from .summary import check_findings, check_table, precision_findings, statistical_findings, summary_of
from .user_frame import in_user_frame
from .verdict import verdict_of


def result_of(outcome: Outcome, progress: Progress) -> Result:
    shown = Presentation(outcome.solution)
    culprits = measured_culprits(outcome.diagnosed, outcome.trace)
    control, suspect = control_table(shown, culprits, outcome.trace)
    checks = arithmetic_checks(outcome.solution)
    progress(0.3)
    points, pairs = point_tables(shown, suspect)
    progress(0.6)
    applied = reductions(shown.network.observations, outcome.solution.state.coordinates, shown.job.earth)
    observations = observation_table(shown, applied)
    progress(0.9)
    components = variance_table(shown, outcome.given_sigma)
    summary = summary_of(shown, observations)
    findings = worst_first(
        [
            *check_findings(checks),
            *scale_findings(outcome.diagnosed.solution, outcome.trace),
            *culprit_findings(shown, culprits, control),
            *shown.job.findings,
            *reduction_findings(shown, applied),
            *statistical_findings(shown, summary),
            *precision_findings(shown, points, pairs),
            *variance_findings(components),
        ]
    )
    result = Result(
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
    return in_user_frame(result, shown.network, shown.job.frame)
