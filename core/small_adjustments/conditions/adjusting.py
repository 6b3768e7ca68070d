"""From observations and typed lines to the adjusted observations, with their tests."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...estimator.residuals import residual_statistics
from ...estimator.weights import Weights
from ...model.arrays import BoolArray, FloatArray, int_range
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Finding, Message, capped, some_of
from ...model.progress import Progress
from ...model.settings import Settings
from ...model.significance import noncentrality, normal_critical
from ...model.table import Table, first_that_holds, text_column
from ...model.units import ANGLE_UNITS, FULL_CIRCLE
from ...quality.ellipses import root
from ...quality.reliability import UNCONTROLLED
from ..given import Measurements, is_angle
from ..method_result import MethodResult, common_settings, headline, plain, ratio_line, significant
from ..precision import Precision, precision_of_rows
from ..screening import item_level
from .function_values import function_tables
from .lines import Line, linearised, read_lines
from .solver import Problem, Solved, solve, spread_of

NEAR_A_CIRCLE = 0.0025  # of a circle
GROSS = 1000  # standard deviations
LOW_REDUNDANCY = 3
FUNCTIONS_LOGGED = 5


def adjust_conditions(
    given: Measurements, conditions: str, functions: str, sigma: float | None, settings: Settings, progress: Progress
) -> MethodResult:
    lines, wanted = read_lines(conditions, functions, given, ANGLE_UNITS[settings.angles or "gon"])
    precision = precision_of_rows(given, int_range(len(given)), sigma)
    size, fine = np.array([(unit.size, unit.fine_size) for unit in given.units]).T
    values = given.values[:, 0] / size
    misclosure, gradient = linearised(lines, values)
    offsets = np.array([_full_circles(line, value) for line, value in zip(lines, misclosure)])
    problem = Problem(lines, offsets, values, precision.sigma / size, fine / size, settings.max_iterations, progress)
    solved = solve(problem)
    progress(0.6)
    redundancy, omega = len(solved.kept), float(((solved.residuals / problem.sigma) ** 2).sum())
    ratio, scale = precision.ratio(omega, redundancy), precision.scale(omega, redundancy, settings)
    firmness = solved.normal.firmness() if solved.normal else np.zeros(len(given))
    observations = _observation_table(given, problem, solved, firmness, precision, omega, settings)
    before = _condition_table(
        lines, misclosure - offsets, spread_of(gradient, problem.sigma), solved, precision, settings
    )
    results, influence = function_tables(wanted, given, problem, solved, firmness, scale, settings.weak_loss)
    summary: dict[str, Any] = {
        "observations": len(given),
        "conditions": len(lines),
        "redundancy": redundancy,
        "omega": omega,
        "sigma0": plain(ratio * precision.sigma0),
        "sigma0_ratio": plain(ratio) if precision.known else None,
        "scaled_by": precision.scaled_by(redundancy, settings),
        "global_test": precision.global_test(omega, redundancy, settings.alpha),
        "iterations": solved.iterations,
        "outliers": int((observations["status"] == "suspect").sum()),
    }
    findings = [
        *given.findings,
        *solved.findings,
        *_of_conditions(lines, before, offsets),
        *_of_observations(given, observations, summary, precision),
    ]
    suspects = summary["outliers"] or int((before["status"] == "suspect").sum())
    verdict = [
        headline(redundancy, summary["global_test"], suspects, findings),
        Message("Observations: {count}. Independent conditions: {kept}.", count=len(given), kept=redundancy),
        *ratio_line(ratio if precision.known else math.nan),
        *_function_lines(results),
    ]
    tables = {"observations": observations, "conditions": before, "functions": results, "influence": influence}
    used = {"sigma": sigma, **common_settings(settings), "power": settings.power, "weak_loss": settings.weak_loss}
    del used["outliers"]
    return MethodResult("conditions", summary, tables, findings, verdict, used)


def _full_circles(line: Line, misclosure: float) -> float:
    """Differences of directions, and bearings along a traverse, close only up to whole circles."""
    if not is_angle(line.unit):
        return 0.0
    circle = round(FULL_CIRCLE / line.unit.size)
    turns = misclosure / circle
    return float(round(turns) * circle) if abs(turns - round(turns)) < NEAR_A_CIRCLE else 0.0


def _observation_table(
    given: Measurements,
    problem: Problem,
    solved: Solved,
    firmness: FloatArray,
    precision: Precision,
    omega: float,
    settings: Settings,
) -> Table:
    sigma, fine, redundancy = problem.sigma, problem.fine, len(solved.kept)
    weights = Weights(sigma, np.ones(len(sigma)), ())
    statistics = residual_statistics(solved.residuals, sigma, weights, sigma**2 * (1 - sigma**2 * firmness), ())
    normalised, scale = statistics.normalised, precision.scale(omega, redundancy, settings)
    if precision.known:
        suspect = np.abs(normalised) > normal_critical(item_level(settings, len(sigma)))
    else:
        suspect = precision.chance(normalised**2, 1, omega, redundancy) < settings.alpha / len(sigma)
    if_known = 1.0 if precision.known else math.nan
    return Table(
        {
            "name": given.names,
            "value": problem.values,
            "adjusted": problem.values + solved.residuals,
            "residual": solved.residuals / fine,
            "unit": text_column([unit.fine_name or None for unit in given.units]),
            "sigma": sigma / fine * if_known,
            "s_adjusted": root(statistics.adjusted_variance) / fine * scale,
            "redundancy": statistics.redundancy.round(12),
            "nv": normalised * if_known,
            "sv": normalised / (precision.ratio(omega, redundancy) or math.nan),
            "mdb": noncentrality(settings.alpha0, settings.power) * statistics.error_sigma / fine * if_known,
            "status": first_that_holds(
                "ok", disabled=~given.enabled, suspect=suspect, uncontrolled=statistics.redundancy < UNCONTROLLED
            ),
            "source": given.sources(),
            "s_residual": sigma * root(statistics.redundancy) / fine * scale,
            **given.links(),
        }
    )


def _condition_table(
    lines: Sequence[Line],
    misclosure: FloatArray,
    spread: FloatArray,
    solved: Solved,
    precision: Precision,
    settings: Settings,
) -> Table:
    to_fine = np.array([line.unit.size / line.unit.fine_size for line in lines])
    spread = spread * (1.0 if precision.known else math.nan)
    permitted = normal_critical(item_level(settings, len(lines))) * spread
    correlates = np.full(len(lines), np.nan)
    correlates[solved.kept] = solved.correlates * precision.sigma0**2
    return Table(
        {
            "name": text_column([line.name for line in lines]),
            "line": np.array([line.number for line in lines], np.int64),
            "formula": text_column([line.text for line in lines]),
            "misclosure": misclosure * to_fine,
            "unit": text_column([line.unit.fine_name or None for line in lines]),
            "sigma": spread * to_fine,
            "permitted": permitted * to_fine,
            "correlate": correlates / to_fine,
            "status": first_that_holds("ok", dependent=np.isnan(correlates), suspect=np.abs(misclosure) > permitted),
        }
    )


def _of_conditions(lines: Sequence[Line], table: Table, offsets: FloatArray) -> Iterator[Finding]:
    def beyond(row: int) -> Finding:
        off, unit = table["misclosure"][row], lines[row].unit
        if abs(off) > GROSS * table["sigma"][row] or math.isnan(table["sigma"][row]):
            message = Message(
                "The misclosure is {off:+.6g} {unit}, which is gross. Check the formula, and that its constants are "
                "in the observations' unit.",
                off=off * unit.fine_size / unit.size,
                unit=unit.name,
            )
        else:
            message = Message(
                "The misclosure is {off:+.4g} {unit}, where {permitted:.4g} is permitted.",
                off=off,
                unit=unit.fine_name,
                permitted=table["permitted"][row],
            )
        return lines[row].finding(Code.MISCLOSURE, WARNING, message)

    measured: BoolArray = np.isin(table["unit"], ("mm", "mgon", "arcsec"))
    gross = measured & np.isnan(table["sigma"]) & (np.abs(table["misclosure"]) > GROSS)
    yield from capped(np.flatnonzero((table["status"] == "suspect") | gross), beyond)
    circles = Message("This is met up to whole circles, which are taken off.")
    yield from capped(np.flatnonzero(offsets), lambda row: lines[row].finding(Code.FULL_CIRCLES, INFO, circles))


def _of_observations(
    given: Measurements, table: Table, summary: dict[str, Any], precision: Precision
) -> Iterator[Finding]:
    suspect = np.flatnonzero(table["status"] == "suspect")
    if len(suspect):
        tests = np.abs(table["nv" if precision.known else "sv"][suspect])
        worst = suspect[tests > tests.max() * (1 - 1e-4)]
        if len(worst) > 1:
            message = Message(
                "One of {names} is probably wrong. The conditions cannot tell which.",
                names=some_of(given.names[worst].tolist()),
            )
        else:
            message = Message(
                "{name} is the likeliest blunder: it seems to be {off:+.1f} {unit} off. Check it.",
                name=given.names[worst[0]],
                off=-table["residual"][worst[0]] / table["redundancy"][worst[0]],
                unit=given.units[worst[0]].fine_name,
            )
        yield Finding(Code.BLUNDER, WARNING, message, source=given.source(worst[0]))
    if unchecked := given.names[given.enabled & (table["redundancy"] == 0)].tolist():
        message = Message("No condition checks these observations: {names}.", names=some_of(unchecked))
        yield Finding(Code.UNCONTROLLED, INFO, message)
    if not precision.known and len({unit.fine_name for unit in given.units}) > 1:
        message = Message(
            "Without standard deviations, 1 mm counts as much as 1 mgon or 1 arc second. Add a column sigma."
        )
        yield Finding(Code.MISSING_SIGMA, WARNING, message)
    if summary["scaled_by"] == "aposteriori" and 0 < summary["redundancy"] < LOW_REDUNDANCY:
        message = Message(
            "From so few conditions, a posteriori standard deviations say little. Prefer the a priori ones."
        )
        yield Finding(Code.LOW_REDUNDANCY, INFO, message)


def _function_lines(results: Table) -> Iterator[Message]:
    for row in results.take(slice(FUNCTIONS_LOGGED)).rows():
        if row["sigma"] is not None:
            values = {"name": row["name"], "value": row["value"], "unit": row["unit"] or ""}
            yield Message("{name}: {value:.5f}, ±{sigma} {unit}", sigma=significant(row["sigma"]), **values)
