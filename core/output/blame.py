"""What is blamed for the misfit. Findings and the statuses in the tables both come from here, so that they agree."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..diagnosis.blunders import NO_ROW, Blunder
from ..diagnosis.guard import find_doubts
from ..diagnosis.procedure import Outcome
from ..diagnosis.reweighting import REJECTED_WEIGHT
from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.codes import Code
from ..model.findings import FINDINGS_OF_A_KIND, INFO, WARNING, Finding, Message, capped, some_of
from ..model.rows import Observations, Provenance
from ..model.table import Table
from ..observations.catalogue import about_row, describe
from ..preparation.row_keys import RowKeys
from ..quality.reliability import are_uncontrolled
from .blunder_findings import blunder_findings, control_table, measure_blunders
from .mistake_findings import MistakeReport
from .presentation import Presentation


@dataclass(frozen=True)
class Blame:
    findings: list[Finding]
    rows: BoolArray  # suspect
    points: BoolArray  # suspect
    control: Table
    others: int  # mistakes and held control points that are blamed without a row being marked
    is_guessed: bool  # a remedy is applied that nobody has accepted


def assign_blame(shown: Presentation, outcome: Outcome, keys: RowKeys) -> Blame:
    solution, prepared, observations = shown.solution, shown.prepared, shown.network.observations
    row_of = _published_rows(outcome.diagnosed.solution.prepared.network.observations, observations)
    rejected = prepared.active & (prepared.weight < REJECTED_WEIGHT)
    blunders = _renumber(measure_blunders(outcome.diagnosed, outcome.trace), row_of)
    blunders += _further_rejections(shown, rejected, blunders)
    control, suspect_points = control_table(shown, blunders, outcome.trace)
    report = MistakeReport(outcome, keys)
    findings = [*report.findings(), *blunder_findings(shown, blunders, control, keys, report.rivals)]

    suspect = np.zeros(len(observations), bool)
    for blunder in blunders:
        suspect[blunder.twin_rows] = True
        suspect[blunder.row] |= blunder.row != NO_ROW
    uncontrolled = are_uncontrolled(solution)
    for mistake in () if report.are_applied else report.pending:
        suspect |= np.isin(observations.identity, mistake.readings) & (~uncontrolled | (not mistake.cause.is_unknown))
    suspect &= prepared.active & ~rejected
    test_values = np.zeros(len(observations) + 1)
    test_values[row_of] = outcome.trace.test_values
    large = (test_values[:-1] > shown.critical) & prepared.active & ~rejected & ~suspect

    doubts = list(find_doubts(solution, outcome.published.decided.sets, rejected, uncontrolled))
    doubtful = np.concatenate(
        [
            row_of[:0],
            *report.doubtful_points(rival for each in blunders[:FINDINGS_OF_A_KIND] for rival in each.rivals),
            *(each.doubtful for each in blunders),
            *(each.points for each in doubts),
        ]
    )
    doubtful = np.intersect1d(
        doubtful, np.flatnonzero(prepared.adjusted().any(axis=1) & ~prepared.released.any(axis=1))
    )
    unmended, about_unmended = report.unmended()
    suspect_points[doubtful] = suspect_points[unmended] = True
    findings += [
        *(doubt.finding for doubt in doubts),
        *about_unmended,
        *_about_doubtful(shown, np.setdiff1d(doubtful, unmended)),
        *_about_large(shown, np.flatnonzero(large), test_values),
    ]
    held = np.count_nonzero(control["status"] == "suspect") if not suspect.any() else 0
    applied = len(report.pending) if report.are_applied else 0
    return Blame(
        findings,
        suspect | large,
        suspect_points,
        control,
        int(held) + applied,
        bool(applied or prepared.released.any()),
    )


def _published_rows(diagnosed: Observations, published: Observations) -> IntArray:
    """Return the published row for each diagnosed one, or NO_ROW. Remedies can change which rows there are."""
    if diagnosed is published:
        return int_range(len(published))
    keys = [rows.identity.astype(np.int64) * len(Provenance) + rows.provenance for rows in (diagnosed, published)]
    row_of_key = np.full(max(each.max() for each in keys) + 1, NO_ROW, np.int64)
    row_of_key[keys[1]] = int_range(len(published))
    return row_of_key[keys[0]]


def _renumber(blunders: list[Blunder], row_of: IntArray) -> list[Blunder]:
    return [
        replace(
            blunder,
            row=NO_ROW if blunder.row == NO_ROW else int(row_of[blunder.row]),
            twin_rows=np.setdiff1d(row_of[blunder.twin_rows], NO_ROW),
        )
        for blunder in blunders
        if blunder.row == NO_ROW or row_of[blunder.row] != NO_ROW
    ]


def _further_rejections(shown: Presentation, rejected: BoolArray, blunders: list[Blunder]) -> list[Blunder]:
    """Reweighting can take the weight off rows that the trace does not blame."""
    statistics = shown.solution.statistics
    rows = np.setdiff1d(np.flatnonzero(rejected & shown.prepared.used), [blunder.row for blunder in blunders])
    return [
        Blunder(row, NO_ROW, NO_ROW, abs(statistics.normalised[row]), 1, statistics.error[row]) for row in rows.tolist()
    ]


def _about_doubtful(shown: Presentation, points: IntArray) -> list[Finding]:
    names = shown.network.points.names(points)
    message = Message(
        "These points hang on something doubtful that nothing checks, so they may be wrong: {names}. "
        "Measure them again, or switch their sights off.",
        names=some_of(names),
    )
    return [Finding(Code.SUSPECT_POINTS, WARNING, message, names)] if names else []


def _about_large(shown: Presentation, rows: IntArray, test_values: FloatArray) -> list[Finding]:
    def finding(row: int) -> Finding:
        message = Message(
            "The {it} has the test value {test:.1f}, above the critical {critical:.1f}. It does not stand out from the "
            "others: that may be chance, or standard deviations that are too small.",
            it=describe(shown.network, row),
            test=test_values[row],
            critical=shown.critical,
        )
        return about_row(shown.network, row, Code.LARGE_RESIDUAL, INFO, message)

    return capped(rows[np.argsort(-test_values[rows], kind="stable")], finding)
