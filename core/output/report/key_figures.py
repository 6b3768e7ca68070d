"""The figures on the first page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...model.findings import Message
from ...model.result import Result
from ...model.significance import chi_square_critical
from .composer import Composer
from .document import Facts
from .number_texts import dms, fixed
from .words import MODELS, STATUSES, UNITS

Pair = tuple[Message, Any]

_COUNTS = {
    "series": Message("Series"),
    "pairs": Message("Pairs"),
    "common_points": Message("Common points"),
    "observations": Message("Observations"),
    "conditions": Message("Conditions"),
    "unknowns": Message("Unknowns"),
    "defect": Message("Datum defect"),
    "redundancy": Message("Redundancy"),
    "iterations": Message("Iterations"),
    "outliers": Message("Suspect and rejected observations"),
    "closures_exceeded": Message("Closures beyond tolerance"),
}
_SCALED_BY = {"aposteriori": Message("a posteriori"), "apriori": Message("a priori")}


def network_figures(page: Composer, result: Result) -> Facts:
    summary = dict(result.summary)
    if page.record.task == "plan":
        for name in ("iterations", "outliers", "global_test"):
            summary.pop(name, None)
    pairs = [(Message("Points"), len(result.points)), *_counts(summary), *_tests(summary, page.record.settings)]
    if summary.get("global_test"):
        pairs.append((Message("Critical normalised residual"), fixed(summary["critical_value"], 2)))
    for name, title in (
        ("s_point", Message("σ point, median / largest [mm]")),
        ("s_height", Message("σ height, median / largest [mm]")),
    ):
        if name in result.points and np.isfinite(sigma := result.points[name]).any():
            pairs.append((title, f"{np.nanmedian(sigma):.2f} / {np.nanmax(sigma):.2f}"))
    return page.facts(pairs)


def method_figures(page: Composer, summary: Mapping[str, Any]) -> Facts:
    unit = "mm" if "model" in summary else summary.get("unit") or ""
    rotation = summary.get("rotation")
    if rotation is not None:
        rotation = dms(rotation) if page.angles == "dms" else f"{fixed(rotation, 6)} {summary['angles']}"
    return page.facts(
        [
            (Message("Transformation"), MODELS.get(summary.get("model", ""))),
            *_counts(summary),
            *_tests(summary, page.record.settings),
            (Message("σ₀"), _amount(summary.get("sigma0"), unit)),
            (Message("Scale"), _amount(summary.get("scale_ppm"), "ppm")),
            (Message("Rotation, clockwise"), rotation),
            (Message("Systematic difference"), _amount(summary.get("bias"), unit)),
            (Message("σ of the systematic difference"), _amount(summary.get("s_bias"), unit)),
        ]
    )


def _counts(summary: Mapping[str, Any]) -> list[Pair]:
    return [(title, summary.get(name)) for name, title in _COUNTS.items()]


def _tests(summary: Mapping[str, Any], settings: Mapping[str, Any]) -> Iterator[Pair]:
    test = summary.get("global_test")
    yield Message("Global test"), STATUSES.get(test or "")
    if test in ("passed", "failed") and summary.get("omega") is not None and "alpha" in settings:
        limit = chi_square_critical(settings["alpha"], summary["redundancy"])
        yield Message("[pvv] / its limit (χ²)"), f"{summary['omega']:.2f} / {limit:.2f}"
    if summary.get("sigma0_ratio") is not None:
        yield Message("Ratio of a posteriori to a priori σ"), fixed(summary["sigma0_ratio"], 3)
    yield Message("Standard deviations of the results"), _SCALED_BY.get(summary.get("scaled_by", ""))


def _amount(value: float | None, unit: str) -> str | None:
    if value is None:
        return None
    return f"{fixed(value, 2)} {UNITS.get(unit, unit)}" if unit else f"{value:.4g}"
