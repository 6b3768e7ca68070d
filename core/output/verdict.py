"""The few lines that tell a surveyor whether the result can be used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.codes import Code, Effect
from ..model.findings import WARNING, Finding, Message
from ..model.network import Role
from ..model.table import Table
from ..observations.catalogue import describe
from .presentation import Presentation

UNCHECKED_NAMED = 3
TELLING_AT_A_MISFIT = (Code.STATION_REVISITED, Code.LARGE_RESIDUAL)


def verdict_of(
    shown: Presentation,
    summary: dict[str, Any],
    points: Table,
    observations: Table,
    findings: list[Finding],
    is_guessed: bool,
) -> list[Message]:
    """`is_guessed` says that a remedy is applied which nobody has accepted."""
    is_new = (shown.prepared.adjusted() & (shown.prepared.role != Role.WEIGHTED)).any(axis=1)
    checked = int(np.count_nonzero(is_new & np.isin(points["status"], ("ok", "imprecise", "released"))))
    none_checked = bool(is_new.any()) and not checked
    return [
        _headline(summary, points, findings, is_guessed, none_checked),
        *_figures(summary, points),
        Message("New points that are checked: {checked} of {count}.", checked=checked, count=int(is_new.sum())),
        *(_unchecked_rows(shown, observations) if none_checked and summary["redundancy"] else ()),
        *_blunders(shown, observations, findings),
        *_worst_point(points),
    ]


def in_view_of_misfit(findings: Iterable[Finding], is_misfit: bool) -> list[Finding]:
    """Some findings are worth only a note as long as the network fits."""
    return [
        replace(finding, severity=WARNING) if is_misfit and finding.code in TELLING_AT_A_MISFIT else finding
        for finding in findings
    ]


def plan_verdict(summary: dict[str, Any], points: Table, observations: Table, findings: list[Finding]) -> list[Message]:
    effects = {finding.effect for finding in findings}
    uncontrolled = int(np.count_nonzero(observations["status"] == "uncontrolled"))
    if Effect.STOP in effects:
        headline = _headline(summary, points, findings)
    elif Effect.SHORTFALL in effects:
        headline = Message("PLAN FALLS SHORT: a required precision is not reached.")
    elif (points["status"] == "undetermined").any():
        headline = Message("PLAN FALLS SHORT: it does not determine every point.")
    elif uncontrolled:
        headline = Message("PLAN IS WEAK: observations that nothing checks: {count}.", count=uncontrolled)
    else:
        headline = Message("PLAN IS SOUND: every observation is checked, and no requirement is missed.")
    proposal = [finding.message for finding in findings if finding.code == Code.PROPOSAL]
    return [headline, *_figures(summary, points), *proposal, *_worst_point(points)]


def _headline(
    summary: dict[str, Any], points: Table, findings: list[Finding], is_guessed: bool = False, unchecked: bool = False
) -> Message:
    warnings = sum(finding.severity == WARNING for finding in findings)
    effects = {finding.effect for finding in findings}
    if Effect.STOP in effects:
        return Message("DO NOT USE: the computation did not pass its own checks.")
    if summary["global_test"] == "none":
        return Message("UNCHECKED: there is no redundancy, so no error can show.")
    if summary["global_test"] == "failed":
        return Message("FAILED: the observations do not fit as well as their standard deviations say.")
    if is_guessed:
        return Message("CHECK: the observations fit only with a remedy that you have not accepted yet.")
    if Effect.MISFIT in effects:
        return Message("CHECK: the global test passed, but an observation or control point does not fit.")
    if Effect.DOUBT in effects:
        return Message("CHECK: the observations fit, but the coordinates rest on something doubtful.")
    if unchecked:
        return Message("UNCHECKED: the observations fit, but an error could move every new point unnoticed.")
    if (points["status"] == "undetermined").any():
        return Message("INCOMPLETE: what could be adjusted fits, but some points could not.")
    if warnings:
        return Message("PASSED, with warnings to read: {count}.", count=warnings)
    return Message("PASSED: the observations fit, and no blunder stands out.")


def _figures(summary: dict[str, Any], points: Table) -> Iterator[Message]:
    datum = {
        "fixed": Message("fixed control"),
        "weighted": Message("weighted control"),
        "free": Message("free network, defect {defect}", defect=summary["defect"]),
        "partly_fixed": Message("partly fixed, defect {defect}", defect=summary["defect"]),
    }
    yield Message(
        "Points adjusted: {points}. Observations: {observations}. Redundancy: {redundancy}. Datum: {datum}.",
        points=int(np.count_nonzero(np.isfinite(points["s_east"]) | np.isfinite(points["s_height"]))),
        observations=summary["observations"],
        redundancy=summary["redundancy"],
        datum=datum[summary["datum"]],
    )
    if summary["sigma0_ratio"] is not None:
        yield Message("Ratio of standard deviations: {ratio:.3f} (1 is as expected).", ratio=summary["sigma0_ratio"])
    if set_aside := int(np.count_nonzero(points["status"] == "undetermined")):
        yield Message("Points set aside as undetermined: {count}.", count=set_aside)


def _unchecked_rows(shown: Presentation, observations: Table) -> Iterator[Message]:
    """Those to given points come first: often a single backsight is all that is unchecked."""
    rows = np.flatnonzero(observations["status"] == "uncontrolled")
    is_located = shown.prepared.adjusted().any(axis=1)[shown.network.observations.target[rows]]
    if len(rows):
        named = [describe(shown.network, row) for row in rows[np.argsort(is_located, kind="stable")][:UNCHECKED_NAMED]]
        yield Message("Observations that nothing checks: {count}, first {rows}.", count=len(rows), rows=named)


def _blunders(shown: Presentation, observations: Table, findings: list[Finding]) -> Iterator[Message]:
    if rejected := int(np.count_nonzero(observations["_rejected"])):
        yield Message("Observations rejected: {count}.", count=rejected)
    suspect = np.flatnonzero(observations["_suspect"])
    blamed = next((one for effect in (Effect.MISFIT, Effect.DOUBT) for one in findings if one.effect is effect), None)
    if len(suspect):
        yield Message(
            "Suspect observations: {count} (chance alone gives about {expected:.1f}).",
            count=len(suspect),
            expected=shown.settings.alpha0 * shown.solution.weights.carrying.sum(),
        )
    if blamed:
        yield blamed.message
    if len(suspect) and not blamed:
        worst = suspect[np.argmax(np.abs(observations["nv"][suspect]))]
        yield Message(
            "Largest test value: {test:.1f}, of the {it}.",
            test=abs(observations["nv"][worst]),
            it=describe(shown.network, worst),
        )


def _worst_point(points: Table) -> Iterator[Message]:
    if np.isfinite(points["s_point"]).any():
        worst = np.nanargmax(points["s_point"])
        yield Message(
            "Weakest position: {name}, ±{sigma:.1f} mm.", name=points["id"][worst], sigma=points["s_point"][worst]
        )
    if np.isfinite(points["s_height"]).any():
        worst = np.nanargmax(points["s_height"])
        yield Message(
            "Weakest height: {name}, ±{sigma:.1f} mm.", name=points["id"][worst], sigma=points["s_height"][worst]
        )
