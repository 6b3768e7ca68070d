"""The key figures of an adjustment, and the findings that follow from them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.codes import Code
from ..model.findings import ERROR, INFO, WARNING, Finding, Message, some_of
from ..model.network import Role
from ..model.significance import LOW_REDUNDANCY, ratio_limits
from ..model.table import Table, text_column
from ..observations.catalogue import describe
from ..quality.arithmetic import Check
from .presentation import Presentation

NOTICEABLY_SCALED = 0.995  # more rounds to 100 %
ROUGH_DATUM = 0.5  # m
WEAK_OVER_TYPICAL = 30.0
WEAK_POINT_MM = (100.0, 2000.0)  # a standard deviation below is never called weak, one above always


def summary_of(shown: Presentation, observations: Table) -> dict[str, Any]:
    solution = shown.solution
    redundancy = solution.redundancy
    return {
        "observations": int(solution.weights.carrying.sum()),
        "unknowns": solution.system.unknowns.count,
        "defect": len(solution.datum.held),
        "redundancy": redundancy,
        "omega": solution.omega,
        "sigma0_ratio": None if math.isnan(shown.ratio) else shown.ratio,
        "scaled_by": "aposteriori" if shown.aposteriori else "apriori",
        "global_test": "failed" if solution.fails_global_test else "passed" if redundancy > 0 else "none",
        "iterations": solution.iterations,
        "outliers": int(np.count_nonzero(observations["_suspect"] | observations["_rejected"])),
        "datum": _datum_name(shown),
        "defects": list(solution.datum.defects),
        "angles": shown.angle.name,
        "confidence": shown.confidence,
        "confidence_factor": shown.confidence_factor,
        "critical_value": shown.critical,
        "crs": shown.network.projection.name if shown.network.projection else None,
    }


def _datum_name(shown: Presentation) -> str:
    roles = shown.prepared.role[shown.prepared.observed()]
    fixed, weighted = (roles == Role.FIXED).any(), (roles == Role.WEIGHTED).any()
    if shown.solution.datum.held:
        return "partly_fixed" if fixed or weighted else "free"
    return "fixed" if fixed else "weighted"


def check_table(checks: list[Check]) -> Table:
    return Table(
        {
            "name": text_column([check.name for check in checks]),
            "computed": np.array([check.computed for check in checks], float),
            "expected": np.array([check.expected for check in checks], float),
            "status": text_column(["passed" if check.passed else "failed" for check in checks]),
            "_label": text_column([check.label for check in checks]),
        }
    )


def check_findings(checks: list[Check]) -> Iterator[Finding]:
    for check in checks:
        if not check.passed:
            message = Message(
                "An arithmetic check failed ({check}: {computed:.6g} instead of {expected:.6g}). Do not use this "
                "result. The network is too weak, or its standard deviations differ too much; add control or even "
                "them out.",
                check=check.label,
                computed=check.computed,
                expected=check.expected,
            )
            yield Finding(Code.CHECK_FAILED, ERROR, message)


def statistical_findings(shown: Presentation, summary: dict[str, Any]) -> Iterator[Finding]:
    redundancy = summary["redundancy"]
    if redundancy == 0:
        message = Message(
            "There is no redundancy: no observation is checked, and the standard deviations are a priori. "
            "Add observations before you rely on the result."
        )
        yield Finding(Code.NO_REDUNDANCY, WARNING, message)
        return
    if summary["global_test"] == "failed":
        message = Message(
            "The global test failed: the residuals are {ratio:.2f} times as large as the standard deviations allow "
            "for. Look for blunders and moved control first, then at the standard deviations.",
            ratio=shown.ratio,
        )
        yield Finding(Code.GLOBAL_TEST_FAILED, WARNING, message)
        if redundancy == 1:
            rows = np.flatnonzero(shown.solution.weights.carrying & np.isfinite(shown.solution.statistics.error))
            message = Message(
                "With a redundancy of 1, an error in any of these would look the same: {rows}. "
                "Measure them again, or add an observation that checks them.",
                rows=some_of([describe(shown.network, row) for row in rows]),
            )
            yield Finding(Code.INSEPARABLE, WARNING, message, shown.network.points_of_rows(rows))
    elif shown.ratio < min(ratio_limits(shown.settings.alpha, redundancy)[0], 0.8):
        message = Message(
            "The residuals are only {ratio:.2f} times as large as the standard deviations allow for. "
            "These may be too cautious, or the observations not independent.",
            ratio=shown.ratio,
        )
        yield Finding(Code.SIGMAS_PESSIMISTIC, WARNING if shown.aposteriori and shown.ratio < 0.5 else INFO, message)
    yield from _low_redundancy_findings(shown)


def _low_redundancy_findings(shown: Presentation) -> Iterator[Finding]:
    redundancy = shown.scaling.redundancy
    if redundancy >= LOW_REDUNDANCY:
        return
    percent = 100 / math.sqrt(2 * redundancy)
    if shown.scaling.held_back and shown.prepared.sigma_redundancy is None:
        message = Message(
            "The redundancy is only {redundancy}, so the good fit (ratio {ratio:.2f}) may be chance. The standard "
            "deviations were not scaled down by it: they are a priori. Add observations to confirm them.",
            redundancy=redundancy,
            ratio=shown.ratio,
        )
    elif shown.scale < NOTICEABLY_SCALED:
        message = Message(
            "The standard deviations were scaled down to {share:.0f} % of the a priori ones, from a redundancy of only "
            "{redundancy}. That factor is itself uncertain by about {percent:.0f} %. Add observations, or choose a "
            "priori standard deviations.",
            share=100 * shown.scale,
            redundancy=redundancy,
            percent=percent,
        )
    elif shown.aposteriori or shown.scaling.held_back:
        message = Message(
            "The redundancy is only {redundancy}, so the a posteriori standard deviations are themselves uncertain "
            "by about {percent:.0f} %. Add observations, or choose a priori standard deviations.",
            redundancy=redundancy,
            percent=percent,
        )
    else:
        return
    yield Finding(Code.LOW_REDUNDANCY, WARNING, message)


def datum_findings(shown: Presentation) -> Iterator[Finding]:
    solution = shown.solution
    datum, unknowns = solution.datum, solution.system.unknowns
    given = unknowns.from_points(shown.network.points.coordinates)[datum.columns]
    moved = np.nan_to_num(np.abs(unknowns.from_points(solution.state.coordinates)[datum.columns] - given))
    if moved.max(initial=0) > ROUGH_DATUM:
        order = np.argsort(-moved)[: np.count_nonzero(moved > moved.max() / 2)]
        names = shown.network.points.names(dict.fromkeys(unknowns.point[datum.columns[order]].tolist()))
        message = Message(
            "The network is fitted onto given coordinates that are up to {size:.2f} m off ({names}), and that shifts "
            "every point. Give the role “datum” to points with good coordinates only.",
            size=moved.max(),
            names=some_of(names),
        )
        yield Finding(Code.DATUM_ROUGH, WARNING, message, names)
    if "scale" in datum.defects and shown.settings.scale:
        message = Message(
            "The scale is estimated against the given coordinates of the datum points. Its standard deviation leaves "
            "out their errors."
        )
        yield Finding(Code.SCALE_FROM_DATUM, INFO, message)


def precision_findings(shown: Presentation, points: Table, pairs: Table) -> Iterator[Finding]:
    def named(rows: Any) -> tuple[str, ...]:
        return tuple(points["id"][rows].tolist())

    guessed = np.array(shown.prepared.guessed, np.int64)
    if not shown.solution.datum.held and (names := named(guessed[np.isfinite(points["s_east"][guessed])])):
        message = Message(
            "The observations did not suffice to locate {names}, so the adjustment started from a guess and may have "
            "found a mirror solution. Compare with a sketch, or give approximate coordinates.",
            names=some_of(names),
        )
        yield Finding(Code.GUESSED_START, WARNING, message, names)
    size = np.fmax(points["ell_a"], points["s_height"])
    if np.isfinite(size).any() and shown.scale > 0:
        apriori = size / shown.scale
        if names := named(apriori > np.clip(WEAK_OVER_TYPICAL * np.nanmedian(apriori), *WEAK_POINT_MM)):
            message = Message(
                "These points are barely determined, with standard deviations of up to {size:.0f} mm: {names}. "
                "Add sights from other directions.",
                size=np.nanmax(size),
                names=some_of(names),
            )
            yield Finding(Code.WEAK_POINTS, WARNING, message, names)
    if shown.solution.redundancy and (names := named(points["status"] == "uncontrolled")):
        message = Message(
            "A blunder could move these points without being noticed: {names}. Measure them again from elsewhere.",
            names=some_of(names),
        )
        yield Finding(Code.UNCONTROLLED_POINTS, INFO, message, names)
    if names := named(points["status"] == "imprecise"):
        message = Message(
            "These points exceed the tolerance of {tolerance:g} mm: {names}. Add or repeat sights to them.",
            tolerance=shown.settings.tolerance_mm,
            names=some_of(names),
        )
        yield Finding(Code.TOLERANCE_EXCEEDED, WARNING, message, names)
    beyond = pairs.take(pairs["status"] == "imprecise")
    if len(beyond):
        message = Message(
            "The relative ellipses of these sights exceed the tolerance: {sights}. Add or repeat observations there.",
            sights=some_of([f"{station} – {target}" for station, target in zip(beyond["station"], beyond["target"])]),
        )
        yield Finding(
            Code.TOLERANCE_EXCEEDED, WARNING, message, named(np.union1d(beyond["_station"], beyond["_target"]))
        )
