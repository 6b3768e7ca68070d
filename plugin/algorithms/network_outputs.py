"""The outputs that several algorithms make of a result."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...core.model.colours import BLUE, GREEN
from ...core.model.findings import Message, worst_first
from ...core.model.result import Result
from ...core.model.table import Table, findings_table
from ...core.model.units import ANGLE_UNITS, MM
from ..layers.attributes import CarriedAttributes
from ..layers.geometry import Places
from ..layers.magnification import automatic_magnification, point_spacing
from ..layers.write import Output
from ..styles.ellipses import style_ellipses
from ..styles.error_figure import style_error_figure
from ..styles.findings import style_findings
from ..styles.observations import style_observations, style_planned
from ..styles.points import style_points
from ..translation import qgis_translator, tr
from .parameters import POINTS, Parameter, advanced, explained, number, sink

ALWAYS_IN_DETAIL = 500  # points
ROOM_FOR_DETAIL = 0.003  # metres on the screen between neighbours
ROOM_FOR_NAMES = 0.008  # metres on the screen of an ellipse's half axis
USUAL_HALF_AXIS = 5.0  # mm
ELLIPSE_FIELDS = ("id", "east", "north", "s_point", "ell_a", "ell_b", "ell_dir", "conf_a", "conf_b", "status")


def findings_sink(by_default: bool = True) -> Parameter:
    return sink("FINDINGS", Message("Findings"), POINTS, by_default)


def magnification_parameter() -> Parameter:
    parameter = number("MAGNIFICATION", Message("Magnification of ellipses (0: automatic)"), 0.0)
    return advanced(explained(parameter, Message("At 1000, one millimetre is drawn as one metre.")))


def verdict_outputs() -> list[Any]:
    """The values that a model branches on."""
    return [
        QgsProcessingOutputNumber("SIGMA0_RATIO", tr(Message("Ratio of a posteriori to a priori σ"))),
        QgsProcessingOutputBoolean("GLOBAL_TEST_PASSED", tr(Message("Global test passed"))),
        QgsProcessingOutputNumber("OUTLIERS", tr(Message("Suspect and rejected observations"))),
    ]


def verdict_values(result: Result) -> dict[str, Any]:
    ratio = result.summary.get("sigma0_ratio")
    return {
        "SIGMA0_RATIO": None if ratio is None else float(ratio),
        "GLOBAL_TEST_PASSED": result.summary.get("global_test") == "passed",
        "OUTLIERS": int(result.summary.get("outliers") or 0),
    }


class NetworkOutputs:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.places = Places(result.points, result.frame)
        self._spacing = point_spacing(self.places.at(slice(None))) * result.frame.unit
        crowded = len(result.points) > ALWAYS_IN_DETAIL and self._spacing > 0
        self._detail_scale = self._spacing / ROOM_FOR_DETAIL if crowded else 0

    def points(self, name: str, carried: CarriedAttributes) -> Output:
        style = partial(style_points, detail_scale=self._detail_scale)
        return Output(name, self.result.points, self.places.points(), style, carried)

    def residuals(self, carried: CarriedAttributes) -> Output:
        style = partial(style_observations, detail_scale=self._detail_scale)
        return Output("RESIDUALS", self.result.observations, self.places.sights(), style, carried)

    def planned_observations(self, carried: CarriedAttributes, least_redundancy: float) -> Output:
        style = partial(style_planned, least_redundancy=least_redundancy, detail_scale=self._detail_scale)
        return Output("RESIDUALS", self.result.observations, self.places.sights(), style, carried)

    def error_figure(self, magnification: float) -> Output:
        axes = self.result.points["conf_a"]
        size = (float(np.median(axes[axes > 0])) if (axes > 0).any() else USUAL_HALF_AXIS) * MM * magnification
        shapes = self.places.error_figure(magnification, ANGLE_UNITS[self.result.summary["angles"]].size, size / 2)
        style = partial(
            style_error_figure,
            magnification=magnification,
            label_scale=size / ROOM_FOR_NAMES,
            detail_scale=self._detail_scale,
        )
        return Output("ERROR_FIGURE", self.result.error_figure, shapes, style)

    def magnification(self) -> float:
        return automatic_magnification(self._spacing, self.result.points["conf_a"])

    def ellipses(self, magnification: float) -> list[Output]:
        """Return the ellipses of points and of sights, at one magnification so that they can be compared."""
        points, summary = self.result.points, self.result.summary
        adjusted = Table({name: points[name] for name in ELLIPSE_FIELDS}).take(np.isfinite(points["conf_a"]))
        shapes = self.places.ellipses(magnification, ANGLE_UNITS[summary["angles"]].size)
        style = partial(
            style_ellipses,
            confidence=summary["confidence"],
            magnification=magnification,
            detail_scale=self._detail_scale,
        )
        return [
            Output("ELLIPSES", adjusted, shapes, partial(style, colour=BLUE)),
            Output("RELATIVE_ELLIPSES", self.result.relative_ellipses, shapes, partial(style, colour=GREEN)),
        ]

    def findings(self) -> Output:
        findings = worst_first(self.result.findings)
        named = np.empty(len(findings), object)
        for row, points in enumerate(self.places.named_by(findings)):
            named[row] = points
        table = findings_table(findings, qgis_translator()).with_columns({"_points": named})
        return Output("FINDINGS", table, self.places.clusters(), style_findings)
