"""Repeated measurements of the same quantity."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, capped, failure
from ..model.progress import Progress
from ..model.settings import Settings
from ..model.table import Table, text_column
from ..model.units import FULL_CIRCLE, Unit, wrap
from .given import Measurements, is_angle
from .mean import WeightedMean, mean_of
from .method_result import MethodResult, common_settings, headline, significant
from .precision import Precision, precision_of_rows
from .screening import Screened, screen

MEANS_LOGGED = 5


@dataclass(frozen=True)
class _Series:
    name: str
    rows: IntArray
    unit: Unit
    mean: float
    precision: Precision
    screened: Screened[WeightedMean]


def adjust_series(given: Measurements, sigma: float | None, settings: Settings, progress: Progress) -> MethodResult:
    groups: dict[str, list[int]] = {}
    for row, name in enumerate(given.names.tolist()):
        groups.setdefault(name, []).append(row)
    series = []
    for done, rows in enumerate(groups.values()):
        progress(done / len(groups))
        series.append(_adjusted(given, np.array(rows, np.int64), sigma, settings))
    means = _stacked([_mean_row(each, settings) for each in series])
    in_input_order = np.argsort(np.concatenate([each.rows for each in series]))
    rows_table = _stacked([_value_rows(given, each) for each in series]).take(in_input_order)
    observations = rows_table.with_columns({"source": given.sources(), **given.links()})
    findings = [*given.findings, *_outliers(observations), *_doubts(given, series, means)]
    summary: dict[str, Any] = {
        "series": len(series),
        "observations": int(means["n"].sum()),
        "redundancy": int(means["n"].sum()) - len(series),
        "global_test": _pooled_test(series, settings.alpha),
        "outliers": int(np.isin(observations["status"], ("suspect", "rejected")).sum()),
    }
    suspects = int((means["status"] == "suspect").sum())
    verdict = [headline(summary["redundancy"], summary["global_test"], suspects, findings), *_figures(summary, means)]
    verdict += [finding.message for finding in findings if finding.code == Code.ANGLE_UNIT]
    tables = {"means": means, "observations": observations}
    return MethodResult("series", summary, tables, findings, verdict, {"sigma": sigma, **common_settings(settings)})


def _adjusted(given: Measurements, rows: IntArray, sigma: float | None, settings: Settings) -> _Series:
    name, unit, values = given.names[rows[0]], given.units[rows[0]], given.values[rows, 0]
    for row in rows.tolist():
        if given.units[row] != unit:
            message = Message("The series {name} has more than one unit. Give all its rows the same.", name=name)
            raise failure(Code.MIXED_UNITS, message, source=given.source(row))
    used = given.enabled[rows]
    if not used.any():
        message = Message("All rows of the series {name} are switched off. Switch one on, or delete them.", name=name)
        raise failure(Code.NO_OBSERVATIONS, message, source=given.source(rows[0]))
    start = float(np.angle(np.exp(1j * values[used]).sum()) if is_angle(unit) else np.median(values[used]))
    offsets = wrap(values - start) if is_angle(unit) else values - start
    precision = precision_of_rows(given, rows, sigma)
    fit = partial(mean_of, offsets, precision.sigma)
    screened = screen(fit(used), fit, 1, precision, settings)
    mean = start + screened.fit.value
    return _Series(name, rows, unit, _like_given(mean, values) if is_angle(unit) else mean, precision, screened)


def _like_given(angle: float, given: FloatArray) -> float:
    """Return an angle within one circle, or around zero if the given ones have signs."""
    if (given < 0).any():
        return float(angle - FULL_CIRCLE * round((angle - given[0]) / FULL_CIRCLE))
    return angle % FULL_CIRCLE if abs(wrap(angle)) > 1e-14 else 0.0


def _pooled_test(series: list[_Series], alpha: float) -> str:
    """Of many sound series, some fail their own test by chance."""
    known = [each for each in series if each.precision.known]
    if not known:
        return "none"
    fits = [each.screened.fit for each in known]
    return known[0].precision.global_test(sum(fit.omega for fit in fits), sum(fit.redundancy for fit in fits), alpha)


def _mean_row(series: _Series, settings: Settings) -> dict[str, Any]:
    fit, precision, unit = series.screened.fit, series.precision, series.unit
    ratio, sigma = precision.ratio(fit.omega, fit.redundancy), fit.sigma / unit.fine_size
    test = precision.global_test(fit.omega, fit.redundancy, settings.alpha)
    suspect = series.screened.suspect.any() or test == "failed"
    row = {
        "name": series.name,
        "n": np.int64(fit.used.sum()),
        "mean": series.mean / unit.size,
        "s_mean": sigma * precision.scale(fit.omega, fit.redundancy, settings),
        "sigma0": ratio * precision.sigma0,
        "unit": unit.fine_name or None,
        "s_prior": sigma if precision.known else math.nan,
        "s_post": sigma * ratio,
        "ratio": ratio if precision.known else math.nan,
        "global": test,
        "spread": np.ptp(fit.residuals[fit.used]) / unit.fine_size,
        "rejected": np.int64(series.screened.rejected.sum()),
        "status": "suspect" if suspect else "ok" if fit.redundancy else "uncontrolled",
    }
    return {name: np.array([value], object if name == "unit" else None) for name, value in row.items()}


def _value_rows(given: Measurements, series: _Series) -> dict[str, Any]:
    fit, precision, unit, count = series.screened.fit, series.precision, series.unit, len(series.rows)
    ratio, nothing = precision.ratio(fit.omega, fit.redundancy), np.full(count, np.nan)
    normalised = fit.residuals / fit.residual_sigma
    return {
        "name": given.names[series.rows],
        "value": given.values[series.rows, 0] / unit.size,
        "adjusted": np.full(count, series.mean / unit.size),
        "residual": fit.residuals / unit.fine_size,
        "unit": text_column([unit.fine_name or None] * count),
        "sigma": precision.sigma / unit.fine_size if precision.known else nothing,
        "s_post": precision.sigma / unit.fine_size * ratio,
        "redundancy": fit.shares,
        "nv": normalised if precision.known else nothing,
        "sv": normalised / (ratio or math.nan),
        "status": series.screened.status(),
    }


def _stacked(parts: list[dict[str, Any]]) -> Table:
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Table({name: each.astype(object) if each.dtype.kind == "U" else each for name, each in columns.items()})


def _outliers(observations: Table) -> list[Finding]:
    def finding(row: dict[str, Any]) -> Finding:
        values = {"name": row["name"], "value": row["value"], "off": -row["residual"], "unit": row["unit"] or ""}
        if row["status"] == "rejected":
            message = Message("The value {value:.10g} of {name} is left out: it is {off:+.1f} {unit} off.", **values)
            return Finding(Code.REJECTED, WARNING, message, source=row["source"])
        message = Message("The value {value:.10g} of {name} is {off:+.1f} {unit} off the mean. Check it.", **values)
        return Finding(Code.BLUNDER, WARNING, message, source=row["source"])

    return capped(list(observations.take(np.isin(observations["status"], ("suspect", "rejected"))).rows()), finding)


def _doubts(given: Measurements, series: list[_Series], means: Table) -> Iterator[Finding]:
    def scatters(row: int) -> Finding:
        message = Message(
            "The series {name} scatters {ratio:.1f} times as much as its standard deviations say.",
            name=series[row].name,
            ratio=means["ratio"][row],
        )
        return Finding(Code.GLOBAL_TEST_FAILED, WARNING, message, source=given.source(series[row].rows[0]))

    yield from capped(np.flatnonzero(means["global"] == "failed"), scatters)
    for each in series:
        span = np.ptp(given.values[each.rows, 0]) / each.unit.size
        if not is_angle(each.unit) and min(abs(span - 400), abs(span - 360)) < 1:
            message = Message(
                "The values of {name} look like angles on both sides of zero, but are not read as angles. "
                "Choose their unit, or the mean is wrong.",
                name=each.name,
            )
            yield Finding(Code.ANGLE_UNIT, WARNING, message, source=given.source(each.rows[0]))
            break


def _figures(summary: dict[str, Any], means: Table) -> Iterator[Message]:
    yield Message(
        "Series: {series}. Values used: {used}. Suspect or rejected: {outliers}.",
        series=summary["series"],
        used=summary["observations"],
        outliers=summary["outliers"],
    )
    for row in means.rows() if len(means) <= MEANS_LOGGED else ():
        if row["s_mean"] is not None:
            values = {"name": row["name"], "mean": row["mean"], "unit": row["unit"] or ""}
            yield Message("{name}: {mean:.5f}, ±{sigma} {unit}", sigma=significant(row["s_mean"]), **values)
