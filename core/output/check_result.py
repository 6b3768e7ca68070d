"""The result of checking a network without adjusting it."""

from __future__ import annotations

from collections.abc import Sequence

from ..estimator.iteration import SolverState
from ..estimator.prepared_network import PreparedNetwork
from ..model.codes import Code, Effect
from ..model.display import Display
from ..model.findings import ERROR, WARNING, Finding, Message, capped, worst_first
from ..model.network import Network, known_parts
from ..model.result import Result
from ..model.table import Table, first_that_holds
from .point_tables import located_columns, own_role_columns
from .verdict import in_view_of_misfit


def assemble_check(
    prepared: PreparedNetwork, solver: SolverState | None, closures: Table, findings: Sequence[Finding]
) -> Result:
    """`solver` is None if the diagnosis ended in an error."""
    observed = prepared.observed() & ~prepared.marks.parts(len(prepared.role))
    status = first_that_holds(
        "ok",
        undetermined=prepared.undetermined.any(axis=1),
        unused=~observed.any(axis=1),
        fixed=~prepared.adjusted().any(axis=1),
        located=(observed & ~known_parts(prepared.network.points.coordinates)).any(axis=1),
    )
    summary = {"observations": int(prepared.active.sum())}
    if solver:
        unknowns, defect = solver.system.unknowns.count, len(solver.datum.held)
        summary.update(unknowns=unknowns, defect=defect, redundancy=summary["observations"] - unknowns + defect)
    exceeded = closures.take(closures["status"] == "exceeded") if len(closures) else closures
    findings = [*findings, *capped(range(len(exceeded)), lambda row: _closure(prepared.network, exceeded, row))]
    findings = worst_first(in_view_of_misfit(findings, any(each.effect is Effect.MISFIT for each in findings)))
    summary["closures_exceeded"] = len(exceeded)
    verdict = [_headline(findings)]
    if solver:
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
    located = located_columns(prepared, prepared.start)
    display = Display(prepared.settings.angles, prepared.frame)
    points = display.table({**located, "status": status, **own_role_columns(prepared, located)})
    return Result(summary, points, Table(), findings, verdict, closures=closures, frame=prepared.frame)


def _headline(findings: Sequence[Finding]) -> Message:
    errors, warnings = (sum(finding.severity == severity for finding in findings) for severity in (ERROR, WARNING))
    if errors:
        return Message("NOT READY: errors to correct before adjusting: {count}.", count=errors)
    if any(finding.code == Code.CLOSURE_EXCEEDED for finding in findings):
        return Message("CHECK: it can be adjusted, but a closure exceeds its tolerance.")
    if any(finding.effect in (Effect.MISFIT, Effect.DOUBT) for finding in findings):
        return Message("CHECK: it can be adjusted, but something does not fit or is doubtful.")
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
    return Finding(
        Code.CLOSURE_EXCEEDED, WARNING, message, network.points.names(dict.fromkeys(closures["_points"][row]))
    )
