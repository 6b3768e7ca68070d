"""Double measurements, with and without a systematic difference."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, int_range
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, capped, failure
from ..model.progress import Progress
from ..model.settings import Settings
from ..model.significance import f_critical, normal_critical
from ..model.table import Table, text_column
from ..model.units import FULL_CIRCLE, Unit, wrap
from .given import Measurements, is_angle
from .mean import WeightedMean, mean_of
from .method_result import MethodResult, common_settings, headline, plain, ratio_line, significant
from .precision import Precision, precision_of_rows
from .screening import screen

ROOT_TWO = math.sqrt(2)


def adjust_pairs(
    given: Measurements, sigma: float | None, systematic: bool, settings: Settings, progress: Progress
) -> MethodResult:
    unit = _only_unit(given)
    first, second = given.values.T
    difference = wrap(first - second) if is_angle(unit) else first - second
    precision = precision_of_rows(given, int_range(len(given)), sigma)
    spread = ROOT_TWO * precision.sigma
    refit = partial(mean_of, difference, spread, estimated=systematic)
    # Each pair is held against the permitted difference, whose level is that of the whole set.
    screened = screen(refit(given.enabled), refit, 1, precision, replace(settings, alpha0=0.5))
    progress(0.5)
    fit = screened.fit
    permitted = _permitted(fit, precision, settings.alpha)
    beyond = fit.used & (np.abs(fit.residuals) > permitted)
    status = replace(screened, suspect=beyond if precision.known else beyond | screened.suspect).status()
    ratio, scale = precision.ratio(fit.omega, fit.redundancy), precision.scale(fit.omega, fit.redundancy, settings)
    mean = first - difference / 2
    if is_angle(unit):
        mean = np.where(
            (given.values < 0).any(axis=1), mean, np.where(np.abs(wrap(mean)) > 1e-14, mean, 0) % FULL_CIRCLE
        )
    shown, normalised = precision.sigma / unit.fine_size, -fit.residuals / fit.residual_sigma
    nothing = np.full(len(given), np.nan)
    table = Table(
        {
            "name": given.names,
            "mean": mean / unit.size,
            "diff": difference / unit.fine_size,
            "permitted": permitted / unit.fine_size,
            "status": status,
            "first": first / unit.size,
            "second": second / unit.size,
            "unit": text_column([unit.fine_name or None] * len(given)),
            "sigma": shown if precision.known else nothing,
            "s_post": shown * ratio,
            "s_mean": shown * scale / ROOT_TWO,
            "diff_net": -fit.residuals / unit.fine_size,
            "nv": normalised if precision.known else nothing,
            "sv": normalised / (ratio or math.nan),
            "source": given.sources(),
            **given.links(),
        }
    )
    summary: dict[str, Any] = {
        "pairs": int(fit.used.sum()),
        "redundancy": fit.redundancy,
        "omega": fit.omega,
        "unit": unit.fine_name,
        "sigma0": plain(ratio * precision.sigma0),
        "sigma0_ratio": plain(ratio) if precision.known else None,
        "scaled_by": precision.scaled_by(fit.redundancy, settings),
        "global_test": precision.global_test(fit.omega, fit.redundancy, settings.alpha),
        "outliers": int(np.isin(status, ("suspect", "rejected")).sum()),
        **_bias(mean_of(difference, spread, fit.used), precision, unit, settings.alpha),
    }
    findings = [*given.findings, *_signs(first, second), *_outliers(table), *_bias_findings(summary, systematic)]
    verdict = [
        headline(fit.redundancy, summary["global_test"], int((status == "suspect").sum()), findings),
        *_figures(summary),
        *ratio_line(ratio if precision.known else math.nan),
    ]
    used = {"sigma": sigma, "systematic": systematic, **common_settings(settings)}
    del used["alpha0"]
    return MethodResult("pairs", summary, {"pairs": table}, findings, verdict, used)


def _only_unit(given: Measurements) -> Unit:
    for row, unit in enumerate(given.units):
        if unit != given.units[0]:
            message = Message("The pairs have more than one unit. Adjust those of each unit on their own.")
            raise failure(Code.MIXED_UNITS, message, source=given.source(row))
    return given.units[0]


def _permitted(fit: WeightedMean, precision: Precision, alpha: float) -> FloatArray:
    """D·√2·σ. Without a given σ, the same limit of Pope's test, in which each pair is judged by the others."""
    alpha /= int(fit.used.sum())
    if precision.known:
        return normal_critical(alpha) * fit.residual_sigma
    rest = fit.redundancy - 1
    if rest < 1:
        return np.full(len(fit.used), np.nan)
    limit = f_critical(alpha, 1, rest)
    return math.sqrt(limit * max(fit.omega / (rest + limit), precision.floor)) * fit.residual_sigma


def _bias(fit: WeightedMean, precision: Precision, unit: Unit, alpha: float) -> dict[str, Any]:
    ratio, part = precision.ratio(fit.omega, fit.redundancy), (fit.value / fit.sigma) ** 2
    if fit.redundancy:
        significant = precision.chance(part, 1, fit.omega + part, fit.redundancy + 1) < alpha
    else:
        significant = precision.known and part > normal_critical(alpha) ** 2
    return {
        "bias": fit.value / unit.fine_size,
        "s_bias": plain(fit.sigma / unit.fine_size * ratio),
        "s_bias_prior": fit.sigma / unit.fine_size if precision.known else None,
        "bias_significant": bool(significant),
        "sigma0_with_bias": plain(ratio * precision.sigma0),
        "sigma0_without_bias": precision.ratio(fit.omega + part, fit.redundancy + 1) * precision.sigma0,
    }


def _signs(first: FloatArray, second: FloatArray) -> Iterator[Finding]:
    if np.abs(first + second).sum() < np.abs(first - second).sum() / 10:
        message = Message(
            "The second measurements have the opposite sign, as on the way back of a levelling. Turn their sign, or "
            "the means are wrong."
        )
        yield Finding(Code.OPPOSITE_SIGNS, WARNING, message)


def _outliers(table: Table) -> list[Finding]:
    def finding(row: dict[str, Any]) -> Finding:
        values = {"name": row["name"], "diff": row["diff_net"], "unit": row["unit"] or ""}
        if row["status"] == "rejected":
            message = Message("The pair {name} is left out: it differs by {diff:+.1f} {unit}.", **values)
            return Finding(Code.REJECTED, WARNING, message, source=row["source"])
        if abs(row["diff_net"]) > (row["permitted"] or math.inf):
            message = Message(
                "The pair {name} differs by {diff:+.1f} {unit}, where {permitted:.1f} is permitted. Measure it again.",
                permitted=row["permitted"],
                **values,
            )
        else:
            message = Message("The pair {name} differs by {diff:+.1f} {unit}, far more than most. Check it.", **values)
        return Finding(Code.BLUNDER, WARNING, message, source=row["source"])

    return capped(list(table.take(np.isin(table["status"], ("suspect", "rejected"))).rows()), finding)


def _bias_findings(summary: dict[str, Any], systematic: bool) -> Iterator[Finding]:
    if summary["bias_significant"] and not systematic:
        message = Message(
            "First and second measurement differ systematically, by {bias:+.2f} {unit}. Look for the cause, or "
            "allow for a systematic difference.",
            bias=summary["bias"],
            unit=summary["unit"],
        )
        yield Finding(Code.BIAS_SIGNIFICANT, WARNING, message)
    elif systematic and not summary["bias_significant"]:
        message = Message("The systematic difference is not significant, so you can do without it.")
        yield Finding(Code.BIAS_INSIGNIFICANT, INFO, message)


def _figures(summary: dict[str, Any]) -> Iterator[Message]:
    unit = summary["unit"]
    yield Message(
        "Pairs used: {pairs}. Suspect or rejected: {outliers}.", pairs=summary["pairs"], outliers=summary["outliers"]
    )
    if summary["sigma0"] is not None:
        yield Message("σ₀ of one measurement: {sigma} {unit}.", sigma=significant(summary["sigma0"]), unit=unit)
    if summary["s_bias"] is not None:
        values = {"bias": summary["bias"], "sigma": summary["s_bias"], "unit": unit}
        if summary["bias_significant"]:
            yield Message("First minus second: {bias:+.2f} ±{sigma:.2f} {unit}, which is significant.", **values)
        else:
            yield Message("First minus second: {bias:+.2f} ±{sigma:.2f} {unit}, which is not significant.", **values)
