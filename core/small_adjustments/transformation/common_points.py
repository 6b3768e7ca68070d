"""The points that both lists have, and whether they can carry a transformation."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ...model.arrays import BoolArray, FloatArray, IntArray, TextArray
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Finding, Message, failure, some_of
from ...model.units import MM
from ..given import PointList
from ..precision import Precision, precision_of
from .fit import UNKNOWNS, PointFit, fit_points

SAME_PLACE = 1e-3  # m
ON_A_LINE, NEARLY_ON_A_LINE = 1e-3, 0.03  # width of the figure over its length
MIRROR_GAIN = 50  # in omega
GROSS = 0.05  # m; a smaller misfit says nothing about a mirror image


@dataclass(frozen=True)
class CommonPoints:
    rows: IntArray  # in the source
    names: TextArray
    source: FloatArray
    target: FloatArray
    enabled: BoolArray
    precision: Precision
    findings: list[Finding]

    def fit(self, model: str, used: BoolArray) -> PointFit:
        return fit_points(model, self.source, self.target, self.precision.sigma, used)

    def carries(self, model: str, used: BoolArray) -> bool:
        return 2 * used.sum() >= UNKNOWNS[model] and (model != "affine" or _width(self.source[used]) > ON_A_LINE)


def common_points(
    source: PointList, target: PointList, model: str, sigma: float | None, left_out: Collection[str]
) -> CommonPoints:
    index = {name: row for row, name in enumerate(target.names.tolist())}
    partner = np.array([index.get(name, -1) for name in source.names.tolist()], np.int64)
    placed = np.isfinite(source.places[:, 0])
    rows = np.flatnonzero((partner >= 0) & placed & np.isfinite(target.places[partner, 0]))
    others, names = partner[rows], source.names[rows]
    if unknown := sorted(set(left_out) - set(names)):
        message = Message(
            "These points cannot be left out, since they are not common: {names}.", names=some_of(unknown)
        )
        raise failure(Code.BAD_SETTING, message)
    enabled = source.enabled[rows] & target.enabled[others] & ~np.isin(names, list(left_out))
    _require_enough(source, target, model, int(enabled.sum()))
    findings = list(_unmatched(source, target, placed, others))
    # The source's errors act like the target's, at the scale between the two.
    scale = _extents(target.places[others[enabled]])[0] / max(_extents(source.places[rows[enabled]])[0], SAME_PLACE)
    of_source = ((1.0 if model == "rigid" else scale) * source.sigma[rows]) ** 2
    variances = np.stack([target.sigma[others] ** 2, np.repeat(of_source.mean(axis=1)[:, None], 2, 1)])
    weight = np.where(np.isnan(target.weight[others]), source.weight[rows], target.weight[others])[:, None]
    if sigma is not None:
        variances[0] = np.where(np.isnan(variances[0]), (sigma * MM) ** 2 / np.nan_to_num(weight, nan=1), variances[0])
    given = np.sqrt(np.nansum(variances, axis=0))
    given[given == 0] = np.nan
    lacking = np.isnan(given).any(axis=1)
    if (lacking & enabled).any() and not lacking.all():
        message = Message(
            "These common points have no standard deviation: {names}. So those of the others are not used. To use "
            "them, give a standard deviation for points without one.",
            names=some_of(names[lacking & enabled].tolist()),
        )
        findings.append(Finding(Code.MISSING_SIGMA, WARNING, message, tuple(names[lacking & enabled])))
    elif not lacking.all():
        given[lacking] = given[~lacking].max()  # these take no part
    precision = precision_of(given, np.repeat(weight, 2, 1), sigma, MM, target.places[others] / target.unit)
    common = CommonPoints(rows, names, source.places[rows], target.places[others], enabled, precision, findings)
    findings.extend(_check_figure(common, model))
    return common


def _require_enough(source: PointList, target: PointList, model: str, count: int) -> None:
    needed = (UNKNOWNS[model] + 1) // 2
    if count < needed:
        message = Message(
            "Too few common points: {count}, where this transformation needs at least {needed}. Points are matched "
            "by their id, and 007 is not 7. The source has {source}; the target has {target}.",
            count=count,
            needed=needed,
            source=some_of(source.names.tolist(), 5),
            target=some_of(target.names.tolist(), 5),
        )
        raise failure(Code.TOO_FEW_POINTS, message)


def _unmatched(source: PointList, target: PointList, placed: BoolArray, matched: IntArray) -> Iterator[Finding]:
    if not placed.all():
        names = source.names[~placed].tolist()
        message = Message("These points have no position, and are not transformed: {names}.", names=some_of(names))
        yield Finding(Code.MISSING_COORDINATE, WARNING, message, source=source.origin.name)
    if names := np.delete(target.names, matched).tolist():
        message = Message("These target points have no partner in the source: {names}.", names=some_of(names))
        yield Finding(Code.UNMATCHED_POINTS, INFO, message, source=target.origin.name)


def _extents(places: FloatArray) -> FloatArray:
    """Return the spread along the figure's longest direction, and across it."""
    return np.linalg.svd(places - places.mean(axis=0), compute_uv=False) / np.sqrt(len(places))


def _width(places: FloatArray) -> float:
    along, across = _extents(places)
    return float(across / max(along, SAME_PLACE))


def _check_figure(common: CommonPoints, model: str) -> Iterator[Finding]:
    used, names = common.enabled, common.names[common.enabled]
    source, target = common.source[used], common.target[used]
    if min(_extents(source)[0], _extents(target)[0]) < SAME_PLACE:
        message = Message("The common points all lie at one place, which fixes no rotation. Add one further away.")
        raise failure(Code.COINCIDENT_POINTS, message, names)
    width = min(_width(source), _width(target))
    if model == "affine" and width <= ON_A_LINE:
        message = Message(
            "The common points are collinear: they lie on one straight line, so an affine transformation is open "
            "across it. Add a point off the line, or choose the Helmert transformation."
        )
        raise failure(Code.COLLINEAR_POINTS, message, names)
    if model == "affine" and width < NEARLY_ON_A_LINE:
        message = Message("The common points are nearly collinear. Away from their line, the result is weak.")
        yield Finding(Code.COLLINEAR_POINTS, WARNING, message, tuple(names))
    elif width <= ON_A_LINE:
        message = Message("The common points are collinear, so swapped east and north would not show.")
        yield Finding(Code.COLLINEAR_POINTS, INFO, message, tuple(names))
    if width > ON_A_LINE and _is_mirrored(common, model):
        if model != "affine":
            message = Message(
                "The source is mirrored against the target. East and north are probably swapped in one of them, or "
                "the ids of two points. Correct that, or map the columns the other way round, as in east=X; north=Y."
            )
            raise failure(Code.MIRRORED_POINTS, message, names)
        message = Message(
            "The source is mirrored against the target, and the affine transformation mirrors it back. If you did "
            "not expect that, east and north are swapped in one of them."
        )
        yield Finding(Code.MIRRORED_POINTS, WARNING, message)


def _is_mirrored(common: CommonPoints, model: str) -> bool:
    used = common.enabled
    if model == "affine":
        return bool(np.linalg.det(common.fit(model, used).transformation.matrix) < 0)
    mirror = fit_points("helmert", common.source[:, ::-1], common.target, common.precision.sigma, used)
    direct = common.fit("helmert", used)
    return bool(direct.omega > MIRROR_GAIN * mirror.omega and np.abs(direct.residuals[used]).max() > GROSS)
