"""netadjust:transform"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterCrs,
)
from qgis.core import QgsProcessingParameterFeatureSource as SourceParameter

from ...core.formats.options import ReadOptions, parse_columns
from ...core.model.arrays import int_range
from ...core.model.colours import BLUE
from ...core.model.findings import Message
from ...core.model.progress import Progress
from ...core.model.projection import Frame
from ...core.model.table import Table
from ...core.model.units import ANGLE_UNITS, LENGTH_UNITS, MM
from ...core.output.shift_findings import Tolerance, with_shifts
from ...core.small_adjustments.given import MODELS
from ..layers.attributes import CarriedAttributes
from ..layers.crs import Crs, Grid, network_crs, require_unit
from ..layers.destination import Destination
from ..layers.geometry import Places, Shapes
from ..layers.magnification import automatic_magnification, point_spacing
from ..layers.moving import MovableLayer
from ..layers.projection import projection_of
from ..layers.source import Source
from ..layers.write import Output
from ..styles.ellipses import style_ellipses
from ..styles.transformation import style_transformed_points, style_vectors
from ..translation import tr
from .base import Log, Values
from .method_base import SHARED_VALUES, MethodAlgorithm, read_table, rejection_switch, unit_choice
from .network_input import log_shifts
from .network_outputs import ALWAYS_IN_DETAIL, ELLIPSE_FIELDS, ROOM_FOR_DETAIL
from .parameters import (
    ANY_GEOMETRY,
    LINES,
    POINTS,
    POLYGONS,
    advanced,
    choice,
    explained,
    number,
    sink,
    source,
    switch,
    text,
)
from .settings import setting_parameters

if TYPE_CHECKING:
    from ...core.small_adjustments.method_result import MethodResult

_MODEL_TITLES = {
    "rigid": Message("Three parameters (shift and rotation)"),
    "helmert": Message("Helmert (also scale)"),
    "affine": Message("Affine (also two scales and shear)"),
}


@dataclass(frozen=True)
class _Side:
    layer: Source
    grid: Grid
    options: ReadOptions


class Transform(MethodAlgorithm):
    ID = "transform"
    TITLE = Message("Transform by common points")
    SUMMARY = Message("Fits a three-parameter, Helmert or affine transformation to common points, and tests them.")
    HELP = (
        Message(
            "Both tables need an id, and a position from the geometry or the columns east and north. Points with the "
            "same id are the common points. The columns sigma, or s_east and s_north (mm), or weight are optional."
        ),
        Message(
            "All source points are transformed into the target's CRS. So is a further layer, such as parcels drawn "
            "in the source's coordinates. If you distribute the residuals, the common points land exactly on the "
            "target, and their surroundings follow."
        ),
        Message("The arrows point from the target to the transformed point, magnified by the factor in the legend."),
    )
    TAGS = Message("survey, Helmert, affine, similarity, transformation, georeference, common points, rubber sheet")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        further = (
            explained(text("LEAVE_OUT", Message("Common points to leave out")), Message("Ids, separated by commas.")),
            explained(
                number("MAGNIFICATION", Message("Magnification of arrows and ellipses (0: automatic)"), 0.0),
                Message("At 1000, one millimetre is drawn as one metre."),
            ),
            QgsProcessingParameterCrs("CRS", tr(Message("CRS of a target that brings none")), optional=True),
            unit_choice("SOURCE_UNIT", Message("Unit of a source without a CRS"), LENGTH_UNITS),
            unit_choice("TARGET_UNIT", Message("Unit of a target without a CRS"), LENGTH_UNITS),
            text("SOURCE_COLUMNS", Message("Columns of the source, like east=Y; north=X")),
            text("TARGET_COLUMNS", Message("Columns of the target")),
        )
        parameters = (
            source("SOURCE", Message("Source points (to be transformed)")),
            source("TARGET", Message("Target points (known)")),
            choice("MODEL", Message("Transformation"), map(_MODEL_TITLES.__getitem__, MODELS), 1),
            explained(
                number("SIGMA", Message("σ of a coordinate, for target points without one [mm]"), None),
                Message("Without any, the points are only tested against each other."),
            ),
            rejection_switch(Message("Leave out common points that do not fit")),
            switch("DISTRIBUTE", Message("Distribute the residuals, so that common points land exactly")),
            SourceParameter("LAYER", tr(Message("Further layer to transform")), [ANY_GEOMETRY], optional=True),
            *map(advanced, (*further, *setting_parameters(("angles", "scaled_by", "confidence", "alpha", "alpha0")))),
        )
        sinks = (
            sink("OUTPUT", Message("Transformed points"), POINTS, by_default=True),
            sink("RESIDUALS", Message("Residual vectors"), LINES, by_default=True),
            sink("ELLIPSES", Message("Ellipses"), POLYGONS, by_default=True),
            sink("TRANSFORMED_LAYER", Message("Transformed layer"), ANY_GEOMETRY, by_default=True),
            sink("PARAMETERS", Message("Parameters")),
            advanced(sink("MODELS", Message("Comparison of the transformations"))),
        )
        values = (
            ("SIGMA0", Message("σ₀ [mm]"), "sigma0"),
            ("SCALE_PPM", Message("Scale [ppm]"), "scale_ppm"),
            ("ROTATION", Message("Rotation, clockwise"), "rotation"),
        )
        self.declare(parameters, sinks, (*values, *SHARED_VALUES))

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        self.read_choices(parameters, context)
        self._source = self._side(parameters, "SOURCE", Crs(), context)
        self._target = self._side(parameters, "TARGET", self.parameterAsCrs(parameters, "CRS", context), context)
        places, self._layer = [self._source.layer.place, self._target.layer.place], None
        if further := Source.of_parameter(self, parameters, "LAYER", context):
            value = parameters["LAYER"]
            whole = {"LAYER": value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value}
            self._layer = MovableLayer(further, self.parameterAsVectorLayer(whole, "LAYER", context), self._source.grid)
            places.append(further.place)
        return places

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.small_adjustments import transformation

        (given, carried), (known, _) = (
            read_table(side.layer, side.grid, side.options, progress.part(start, start + 0.1))
            for side, start in ((self._source, 0.0), (self._target, 0.1))
        )
        left_out = re.split(r"[,;\n]", self.parameterAsString(parameters, "LEAVE_OUT", context))
        result, move = transformation(
            given,
            known,
            MODELS[self.parameterAsEnum(parameters, "MODEL", context)],
            self.sigma,
            self.parameterAsBoolean(parameters, "DISTRIBUTE", context),
            [name.strip() for name in left_out if name.strip()],
            self.settings,
            (self._source.options, self._target.options),
            progress.part(0.2, 0.4),
        )
        magnification = self.parameterAsDouble(parameters, "MAGNIFICATION", context)
        outputs = _drawn(result, carried, magnification, self._target.options.grid_unit)
        if self._layer:
            tolerance = Tolerance.of_fit(result)
            moved, shifts = self._layer.output("TRANSFORMED_LAYER", move, tolerance, progress.part(0.4, 0.6))
            log_shifts(log, shifts)
            outputs, result = [*outputs, moved], with_shifts(result, shifts)
        outputs += [Output(name.upper(), result.tables[name]) for name in ("parameters", "models")]
        return self.finish(result, outputs, self._target.grid.crs, log, progress.part(0.6, 1))

    def _side(self, parameters: Values, name: str, chosen: Crs, context: QgsProcessingContext) -> _Side:
        layer = self.required(parameters, name, context)
        crs = network_crs(layer.crs, chosen, layer.name)
        options = replace(
            self.options,
            columns=parse_columns(self.parameterAsString(parameters, f"{name}_COLUMNS", context)),
            length_unit=list(LENGTH_UNITS)[self.parameterAsEnum(parameters, f"{name}_UNIT", context)],
            crs=projection_of(crs),
        )
        require_unit(crs, options.grid_unit)
        return _Side(layer, Grid(crs, context.transformContext()), options)


def _drawn(result: MethodResult, carried: CarriedAttributes, chosen: float, unit: float) -> list[Output]:
    points, residuals = result.tables["points"], result.tables["residuals"]
    places = Places(points, Frame(unit))
    spacing = point_spacing(places.at(slice(None))) * unit
    detail = spacing / ROOM_FOR_DETAIL if len(points) > ALWAYS_IN_DETAIL and spacing > 0 else 0
    known = np.column_stack([residuals["east"], residuals["north"]])
    used = ~np.isin(residuals["status"], ("rejected", "disabled"))
    magnification = chosen or automatic_magnification(spacing, points["conf_a"])
    of_arrows = chosen or automatic_magnification(point_spacing(known) * unit, residuals["d_point"][used].round(2))
    ellipses = Table({name: points[name] for name in ELLIPSE_FIELDS}).take(np.isfinite(points["conf_a"]))
    confidence, angle = result.summary["confidence"], ANGLE_UNITS[result.summary["angles"]].size
    tips = known + np.column_stack([residuals["d_east"], residuals["d_north"]]) * MM * of_arrows / unit
    rows = int_range(len(residuals))
    return [
        Output("OUTPUT", points, places.points(), partial(style_transformed_points, detail_scale=detail), carried),
        Output(
            "RESIDUALS",
            residuals.with_columns({"_station": rows, "_target": rows + len(rows)}),
            _lines_between(np.vstack([known, tips])),
            partial(style_vectors, magnification=of_arrows),
        ),
        Output(
            "ELLIPSES",
            ellipses,
            places.ellipses(magnification, angle),
            partial(
                style_ellipses, colour=BLUE, confidence=confidence, magnification=magnification, detail_scale=detail
            ),
        ),
    ]


def _lines_between(places: Any) -> Shapes:
    return Places(Table({"east": places[:, 0], "north": places[:, 1]})).sights()
