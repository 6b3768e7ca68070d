"""The result of checking a network without adjusting it."""

from __future__ import annotations

from collections.abc import Sequence

from ..estimator.iteration import Setup
from ..estimator.prepared_network import Job, known_parts
from ..model.findings import ERROR, WARNING, Finding, Message, capped, worst_first
from ..model.network import Network
from ..model.result import Result
from ..model.table import Table, first_that_holds
from .point_tables import located_columns
from .user_frame import in_user_frame


def checked_result(job: Job, setup: Setup | None, closures: Table, findings: Sequence[Finding]) -> Result:
    """`setup` is None if the diagnosis ended in an error."""
    observed = job.observed()
    status = first_that_holds(
        "ok",
        undetermined=job.undetermined.any(axis=1),
        unused=~observed.any(axis=1),
        fixed=~job.adjusted().any(axis=1),
        located=(observed & ~known_parts(job.network.points.coordinates)).any(axis=1),
    )
    summary = {"observations": int(job.active.sum())}
    if setup:
        unknowns, defect = setup.system.unknowns.count, len(setup.datum.held)
        summary.update(unknowns=unknowns, defect=defect, redundancy=summary["observations"] - unknowns + defect)
    exceeded = closures.take(closures["status"] == "exceeded") if len(closures) else closures
    findings = worst_first([*findings, *capped(range(len(exceeded)), lambda row: _closure(job.network, exceeded, row))])
    summary["closures_exceeded"] = len(exceeded)
    verdict = [_headline(findings)]
    if setup:
        verdict.append(
            Message(
                "Observations: {observations}. Unknowns: {unknowns}. Datum defect: {defect}. Redundancy: {redundancy}.",
                **summary,
            )
        )
    if len(closures):
        verdict.append(
            Message("Closures: {count}, beyond tolerance: {exceeded}.", count=len(closures), exceeded=len(exceeded))
        )
    points = Table({**located_columns(job, job.start), "status": status})
    return in_user_frame(Result(summary, points, Table(), findings, verdict, closures=closures), job.network, job.frame)


def _headline(findings: Sequence[Finding]) -> Message:
    errors, warnings = (sum(finding.severity == severity for finding in findings) for severity in (ERROR, WARNING))
    if errors:
        return Message("NOT READY: errors to correct before adjusting: {count}.", count=errors)
    if any(finding.code == "closure_exceeded" for finding in findings):
        return Message("CHECK: it can be adjusted, but a closure exceeds its tolerance.")
    if warnings:
        return Message("READY to adjust, with warnings to read: {count}.", count=warnings)
    return Message("READY to adjust: nothing was found.")


def _closure(network: Network, closures: Table, row: int) -> Finding:
    message = Message(
        "The closure along {path} is {misclosure:.1f} {unit}, where {permitted:.1f} is permitted. "
        "Check the observations on this path and the control at its ends.",
        path=closures["points"][row],
        **{name: closures[name][row] for name in ("misclosure", "permitted", "unit")},
    )
    return Finding("closure_exceeded", WARNING, message, network.points.names(dict.fromkeys(closures["_points"][row])))
