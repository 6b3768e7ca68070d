"""From two lists of points to the transformed ones, with their tests."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...geodesy.distribution import Distribution
from ...model.arrays import BoolArray, FloatArray
from ...model.codes import Code
from ...model.findings import WARNING, Finding, Message, capped
from ...model.progress import Progress
from ...model.settings import Settings
from ...model.significance import chi_square_critical, confidence_factor, f_critical
from ...model.table import Table, text_column
from ...model.units import ANGLE_UNITS, MM, Unit
from ...quality.ellipses import PlaneCovariance, root
from ..given import PointList
from ..method_result import MethodResult, common_settings, headline, plain, ratio_line
from ..screening import Screened, item_level, screen
from .common_points import CommonPoints, common_points
from .fit import UNKNOWNS, PointFit, Transformation
from .parameters import MODEL_NAMES, model_findings, model_table, parameter_table

LOW_REDUNDANCY = 2


@dataclass(frozen=True)
class Mover:
    """Takes places, as (n, 2), from the source's coordinates to the target's, each in its own unit."""

    transformation: Transformation
    distribution: Distribution | None
    source_unit: float
    target_unit: float

    def __call__(self, places: FloatArray) -> FloatArray:
        places = np.asarray(places, float) * self.source_unit
        moved = self.transformation(places)
        return (moved + self.distribution(places) if self.distribution else moved) / self.target_unit


def transform_points(
    source: PointList,
    target: PointList,
    model: str,
    sigma: float | None,
    distribute: bool,
    leave_out: Collection[str],
    settings: Settings,
    progress: Progress,
) -> tuple[MethodResult, Mover]:
    common = common_points(source, target, model, sigma, leave_out)
    precision, angle = common.precision, ANGLE_UNITS[settings.angles or "gon"]

    def refit(used: BoolArray) -> PointFit:
        progress.check()
        return common.fit(model, used)

    screened = screen(refit(common.enabled), refit, 2, precision, settings)
    progress(0.5)
    fit = screened.fit
    ratio, scale = precision.ratio(fit.omega, fit.redundancy), precision.scale(fit.omega, fit.redundancy, settings)
    distribution = Distribution(common.source[fit.used], -fit.residuals[fit.used]) if distribute else None
    mover = Mover(fit.transformation, distribution, source.unit, target.unit)
    parameters = parameter_table(fit.transformation, model, scale, angle, source.unit, target.unit)
    values = dict(zip(parameters["name"], parameters["value"]))
    scaled_by, confidence = precision.scaled_by(fit.redundancy, settings), settings.confidence or 0.95
    estimated_from = fit.redundancy if scaled_by == "aposteriori" and fit.redundancy else None
    summary: dict[str, Any] = {
        "model": model,
        "common_points": int(fit.used.sum()),
        "unknowns": UNKNOWNS[model],
        "redundancy": fit.redundancy,
        "omega": fit.omega,
        "sigma0": plain(ratio * precision.sigma0),
        "sigma0_ratio": plain(ratio) if precision.known else None,
        "scaled_by": scaled_by,
        "global_test": precision.global_test(fit.omega, fit.redundancy, settings.alpha),
        "outliers": int((screened.suspect | screened.rejected).sum()),
        "scale_ppm": plain(values["scale"]),
        "rotation": plain(values["rotation"]),
        "angles": angle.name,
        "confidence": confidence,
        "confidence_factor": confidence_factor(confidence, 2, estimated_from),
    }
    residuals = _residual_table(common, screened, target.unit, settings)
    models = model_table(common, fit.used, settings.alpha)
    points = _point_table(source, common, screened, mover, scale, angle, summary["confidence_factor"])
    findings = [*source.findings, *target.findings, *common.findings, *_doubts(residuals, summary, distribute)]
    findings += model_findings(models, model)
    verdict = [
        headline(fit.redundancy, summary["global_test"], int(screened.suspect.sum()), findings),
        *_figures(summary, parameters, residuals.take(fit.used), angle),
        *ratio_line(ratio if precision.known else math.nan),
    ]
    tables = {"points": points, "residuals": residuals, "parameters": parameters, "models": models}
    used = {"model": model, "sigma": sigma, "distribute": distribute, "leave_out": list(leave_out)}
    used.update(angles=settings.angles, confidence=confidence, **common_settings(settings))
    return MethodResult("transform", summary, tables, findings, verdict, used), mover


def _residual_table(common: CommonPoints, screened: Screened[PointFit], unit: float, settings: Settings) -> Table:
    fit, precision = screened.fit, common.precision
    rest = fit.redundancy - 2 * fit.used
    if precision.known:
        test = fit.misfit / chi_square_critical(item_level(settings, common.enabled.sum()), 2)
    else:
        rest = np.where(rest > 0, rest, np.nan)
        variance = np.maximum((fit.omega - np.where(fit.used, fit.misfit, 0)) / rest, precision.floor)
        test = fit.misfit / variance / f_critical(settings.alpha / common.enabled.sum(), 2, rest)
    sigma = precision.sigma / MM * (1.0 if precision.known else math.nan)
    return Table(
        {
            "id": common.names,
            "east": common.target[:, 0] / unit,
            "north": common.target[:, 1] / unit,
            "d_east": fit.residuals[:, 0] / MM,
            "d_north": fit.residuals[:, 1] / MM,
            "d_point": np.hypot(*fit.residuals.T) / MM,
            "s_east": sigma[:, 0],
            "s_north": sigma[:, 1],
            "redundancy": fit.shares.sum(axis=1).round(12),
            "test": test,
            "status": screened.status(),
        }
    )


def _point_table(
    source: PointList,
    common: CommonPoints,
    screened: Screened[PointFit],
    mover: Mover,
    scale: float,
    angle: Unit,
    confidence: float,
) -> Table:
    places, count = mover(source.places / source.unit), len(source)
    role = text_column(["new"] * count)
    role[common.rows] = "common"
    status = text_column(["ok", "undetermined"])[np.isnan(places[:, 0]).astype(np.int64)]
    status[common.rows] = screened.status()
    difference = np.full((count, 2), np.nan)
    difference[common.rows] = (places[common.rows] * mover.target_unit - common.target) / MM
    # A point that took no part adds its own error. That of the others is in their weights.
    own = np.nan_to_num(source.sigma) ** 2
    own[common.rows[screened.fit.used]] = 0.0
    (m11, m12), (m21, m22) = mover.transformation.matrix
    fitted = mover.transformation.covariance(source.places)
    covariance = PlaneCovariance(
        (fitted.east * scale**2 + own @ [m11**2, m12**2]) / MM**2,
        (fitted.north * scale**2 + own @ [m21**2, m22**2]) / MM**2,
        (fitted.mixed * scale**2 + own @ [m11 * m21, m12 * m22]) / MM**2,
    )
    circular = np.hypot(covariance.east - covariance.north, covariance.mixed) < 1e-9 * covariance.east
    major, minor, bearing = covariance.ellipse()
    nothing = np.full(count, np.nan)
    return Table(
        {
            "id": source.names,
            "role": role,
            "east": places[:, 0],
            "north": places[:, 1],
            "height": source.height,
            "s_east": root(covariance.east),
            "s_north": root(covariance.north),
            "s_height": nothing,
            "s_point": root(covariance.east + covariance.north),
            "ell_a": major,
            "ell_b": minor,
            "ell_dir": np.where(circular, 0.0, bearing) / angle.size,
            "d_east": difference[:, 0],
            "d_north": difference[:, 1],
            "d_height": nothing,
            "status": status,
            "conf_a": major * confidence,
            "conf_b": minor * confidence,
            **source.links(),
        }
    )


def _doubts(residuals: Table, summary: dict[str, Any], distribute: bool) -> Iterator[Finding]:
    def outlier(row: dict[str, Any]) -> Finding:
        values = {"name": row["id"], "off": row["d_point"]}
        if row["status"] == "rejected":
            message = Message("Point {name} is left out of the fit: it is {off:.1f} mm off.", **values)
            return Finding(Code.REJECTED, WARNING, message, (row["id"],))
        message = Message(
            "Point {name} does not fit: its residual is {off:.1f} mm. Check its id and coordinates, or leave it out.",
            **values,
        )
        return Finding(Code.BLUNDER, WARNING, message, (row["id"],))

    status = residuals["status"]
    yield from capped(list(residuals.take(np.isin(status, ("suspect", "rejected"))).rows()), outlier)
    if distribute and (status == "suspect").any():
        message = Message("The residuals of suspect points are distributed too, and distort their surroundings.")
        yield Finding(Code.SUSPECT_DISTRIBUTED, WARNING, message)
    if 0 < summary["redundancy"] <= LOW_REDUNDANCY:
        message = Message("With so few common points, a wrong one cannot be told from the others. Add more.")
        yield Finding(Code.LOW_REDUNDANCY, WARNING, message)


def _figures(summary: dict[str, Any], parameters: Table, residuals: Table, angle: Unit) -> Iterator[Message]:
    yield Message(
        "Transformation: {model}. Common points used: {count}. Redundancy: {redundancy}.",
        model=MODEL_NAMES[summary["model"]],
        count=summary["common_points"],
        redundancy=summary["redundancy"],
    )
    rows = {row["name"]: row for row in parameters.rows()}
    scale, rotation = rows["scale"], rows["rotation"]
    if scale["sigma"] is not None:
        yield Message("Scale: {value:+.1f} ±{sigma:.1f} ppm.", value=scale["value"], sigma=scale["sigma"])
    if rotation["sigma"] is not None:
        yield Message(
            "Rotation: {value:.5f} {unit} ±{sigma:.2f} {fine}.",
            value=rotation["value"],
            unit=angle.name,
            sigma=rotation["sigma"],
            fine=angle.fine_name,
        )
    if summary["sigma0"] is not None:
        worst = residuals["d_point"].argmax()
        yield Message(
            "σ₀: {sigma:.1f} mm. Largest residual: {off:.1f} mm, at {name}.",
            sigma=summary["sigma0"],
            off=residuals["d_point"][worst],
            name=residuals["id"][worst],
        )
