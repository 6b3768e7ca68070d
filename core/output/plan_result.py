"""The result of planning: what needs no measured value, and the ranking of candidates."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..estimator.solution import Solution
from ..model.arrays import FloatArray, IntArray, int_range
from ..model.codes import Code
from ..model.display import RowUnits
from ..model.fields import FIELDS
from ..model.findings import INFO, WARNING, Finding, Message, some_of, worst_first
from ..model.network import HEIGHT
from ..model.progress import Progress
from ..model.quantities import Quantities
from ..model.result import Result
from ..model.table import Table, first_that_holds, text_column
from ..observations.catalogue import KINDS, describe, per_row
from ..planning.proposal import Proposal
from ..quality.arithmetic import arithmetic_checks
from .observation_table import observation_table
from .parameter_tables import parameter_table
from .point_tables import point_tables
from .presentation import Presentation
from .quantity_tables import derived_tables
from .summary import check_findings, check_table, precision_findings, summary_of
from .verdict import plan_verdict


def assemble_plan(solution: Solution, quantities: Quantities, proposal: Proposal | None, progress: Progress) -> Result:
    shown = Presentation(solution)
    points, pairs = point_tables(shown, np.zeros(len(solution.prepared.role), bool), progress)
    given = shown.network.points.coordinates
    points = points.with_columns({"height": np.where(np.isnan(given[:, 2]), np.nan, points["height"])})
    observations = observation_table(shown, {}, np.zeros(len(solution.residuals), bool), progress)
    derived = derived_tables(shown, quantities, observations, progress)
    summary = {**summary_of(shown, observations), "omega": None, "sigma0_ratio": None, "global_test": "none"}
    checks = arithmetic_checks(solution, progress)
    findings = [
        *check_findings(checks),
        *shown.prepared.findings,
        *derived.findings,
        *precision_findings(shown, points, pairs),
    ]
    candidates = Table()
    if proposal:
        candidates = _candidate_table(shown, proposal, derived.quantities)
        findings[:0] = _proposal_findings(shown, proposal, derived.quantities)
    return Result(
        summary,
        _blank_measured(points),
        _blank_measured(observations),
        worst_first(findings),
        plan_verdict(summary, points, observations, findings),
        parameters=_blank_measured(parameter_table(shown)),
        relative_ellipses=pairs,
        checks=check_table(checks),
        quantities=_blank_measured(_blank_assumed_heights(derived.quantities, quantities, given), kept="value"),
        influence=derived.influence,
        candidates=candidates,
        frame=shown.prepared.frame,
    )


def _blank_measured(table: Table, kept: str = "") -> Table:
    return table.with_columns(
        {name: np.full(len(table), np.nan) for name in table.fields if FIELDS[name].needs_values and name != kept}
    )


def _blank_assumed_heights(table: Table, quantities: Quantities, given: FloatArray) -> Table:
    """A plan assumes a height for points that have none. That serves a precision, but gives no value."""
    rows = quantities.rows
    if not len(rows):
        return table
    lacking = np.append(np.isnan(given[:, HEIGHT]), False)[rows.ends()].any(axis=1)
    value = table["value"].copy()
    value[np.flatnonzero(lacking & per_row(rows, lambda kind: HEIGHT in kind.axes))] = np.nan
    return table.with_columns({"value": value})


def _candidate_table(shown: Presentation, proposal: Proposal, quantities: Table) -> Table:
    """A candidate's gain is for the quantity that it helps most, among those that miss their precision if any do."""
    with np.errstate(all="ignore"):
        gains = np.nan_to_num(1 - proposal.with_each / proposal.before)
    lacking = proposal.before / quantities["_fine"] > quantities["permitted"]
    best = np.argmax(np.where(lacking | ~lacking.any(), gains, -1), axis=1)
    every = int_range(len(best))
    observations = shown.network.observations
    first = np.array([rows[0] for rows in proposal.candidates], np.int64)
    ends = {role: getattr(observations, role)[first] for role in ("station", "target", "backsight")}
    types = [
        " + ".join(dict.fromkeys(KINDS[code].name for code in observations.booked_kind[rows]))
        for rows in proposal.candidates
    ]
    order = np.argsort(-gains[every, best], kind="stable")
    table = {
        "rank": np.argsort(order) + 1,
        "type": text_column(types),
        **{role: shown.ids[points] for role, points in ends.items()},
        "quantity": quantities["name"][best],
        "gain": np.maximum(gains[every, best], 0.0),
        "s_before": proposal.before[best],
        "s_after": proposal.with_each[every, best],
        "status": first_that_holds("spare", proposed=proposal.proposed),
        "source": text_column([shown.network.source_of_row(row) for row in first]),
        "_origin": observations.origin[first],
        "_line": observations.line[first],
        **{f"_{role}": points for role, points in ends.items()},
    }
    return shown.display.table(table, RowUnits(quantities["_unit"][best])).take(order)


def _named(shown: Presentation, rows: IntArray) -> Message:
    """A candidate of several types, such as a direction with its distance, is not named after one of them."""
    observations = shown.network.observations
    if len({KINDS[code].name for code in observations.booked_kind[rows]}) == 1:
        return describe(shown.network, rows[0])
    station, target = shown.ids[observations.station[rows[0]]], shown.ids[observations.target[rows[0]]]
    return Message("sight {station} → {target}", station=station, target=target)


def _proposal_findings(shown: Presentation, proposal: Proposal, quantities: Table) -> Iterator[Finding]:
    reached = proposal.with_all / quantities["_fine"]
    for row in np.flatnonzero(reached > quantities["permitted"]):
        values = {name: quantities[name][row] for name in ("name", "permitted", "unit")}
        if math.isinf(reached[row]):
            message = Message("Even all candidates together do not determine {name}. Draw other sights.", **values)
        else:
            message = Message(
                "No choice of candidates gives {name} the required {permitted:g} {unit}: all of them together, as in "
                "the result, reach {reached:.2f}. Draw other sights, or use a better instrument.",
                reached=reached[row],
                **values,
            )
        yield Finding(Code.TARGET_UNREACHABLE, WARNING, message)
    if not proposal.feasible or not np.isfinite(quantities["permitted"]).any():
        return
    chosen = [_named(shown, rows) for rows, yes in zip(proposal.candidates, proposal.proposed) if yes]
    if chosen:
        message = Message(
            "Measure {count} of the {total} candidates: {sights}. The result includes them.",
            count=len(chosen),
            total=len(proposal.candidates),
            sights=some_of(chosen),
        )
    else:
        message = Message("The plan meets the required precisions without any candidate.")
    yield Finding(Code.PROPOSAL, INFO, message)
    if len(proposal.uncontrollable):
        message = Message(
            "No candidate raises the redundancy number of these observations to {least:g}: {rows}. "
            "Draw sights that check them.",
            least=shown.settings.least_redundancy,
            rows=some_of([describe(shown.network, row) for row in proposal.uncontrollable]),
        )
        yield Finding(Code.UNCONTROLLABLE, WARNING, message, shown.network.points_of_rows(proposal.uncontrollable))
