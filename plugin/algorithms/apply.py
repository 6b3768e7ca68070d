"""netadjust:apply"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputNumber,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingUtils,
)

from ...core.cadastre.moved_points import MovedPoints, Spot
from ...core.formats.options import ReadOptions
from ...core.model.arrays import int_cumsum
from ...core.model.codes import Code
from ...core.model.findings import WARNING, Finding, Message, failure
from ...core.model.progress import Progress
from ...core.model.units import LENGTH_UNITS
from ...core.output.shift_findings import Tolerance
from ...core.workflows.move_features import Rules
from ..layers.changes import Moved, move_together
from ..layers.copies import Copies
from ..layers.crs import Grid, describe, network_crs, require_unit
from ..layers.destination import Destination
from ..layers.originals import Original
from ..layers.projection import projection_of
from ..layers.source import Source
from ..translation import tr
from .apply_outputs import changes_output, findings_output, shifts_output, totals, verdict
from .base import Algorithm, Log, Values
from .method_base import read_table, unit_choice
from .network_input import log_shifts
from .network_outputs import findings_sink
from .parameters import (
    ANY_GEOMETRY,
    LINES,
    POINTS,
    advanced,
    explained,
    number,
    sink,
    source,
    switch,
)
from .settings import option_parameters, read_options

_DEFAULT = Rules()
_WORST_SHIFT = 2000.0  # m, by which a wrong datum may put a vertex away from its point
_VALUES = {
    "POINTS_USED": Message("Points with a vertex on them"),
    "FEATURES_MOVED": Message("Features moved"),
    "VERTICES_MOVED": Message("Vertices moved"),
    "LARGEST_MOVE": Message("Largest move [mm]"),
    "INVALID": Message("Features that have become invalid"),
    "WARNINGS": Message("Warnings"),
}


class Apply(Algorithm):
    ID = "apply"
    TITLE = Message("Apply adjusted points to layers")
    SUMMARY = Message(
        "Makes copies of parcel, building and utility layers, with the vertices that lie on adjusted points moved to "
        "their new places."
    )
    HELP = (
        Message(
            "Move all layers that touch each other in one run. Shared boundaries then stay shared, and a vertex that "
            "lies on another feature's edge stays on it. Arcs, Z, M, attributes and styles are kept. The layers "
            "themselves are never changed."
        ),
        Message(
            "The old places are the coordinates that went into the adjustment. If the layers were drawn from others, "
            "choose those as the original points."
        ),
        Message(
            "“Changes” has the area of each feature before and after. Features that have become invalid are red, and "
            "the log ends with the verdict."
        ),
    )
    TAGS = Message("survey, cadastre, parcels, buildings, update, move vertices, homogenisation, rubber sheet")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        further = QgsProcessingParameterMultipleLayers(
            "FURTHER_LAYERS", tr(Message("Further layers to move")), ANY_GEOMETRY, optional=True
        )
        package = QgsProcessingParameterFileDestination(
            "FURTHER_OUTPUT", tr(Message("GeoPackage for the further layers")), "GeoPackage (*.gpkg)", optional=True
        )
        rarely_needed = (
            explained(
                number("REACH", Message("Carry along up to this distance from a point [m]"), _DEFAULT.reach, 0.001),
                Message("In full up to half of it. Vertices further from every point stay where they are."),
            ),
            explained(
                number(
                    "EDGE_TOLERANCE", Message("A vertex lies on an edge within [m]"), _DEFAULT.edge_tolerance, 1e-6, 1
                ),
                Message("Raise it for layers whose coordinates are rounded to centimetres."),
            ),
            number("LARGE_MOVE", Message("Warn of points that move by more than [m]"), _DEFAULT.large_move),
            number("MAGNIFICATION", Message("Magnification of arrows (0: automatic)"), 0.0),
            QgsProcessingParameterCrs("CRS", tr(Message("CRS of points that bring none")), optional=True),
            unit_choice("UNIT", Message("Unit of points without a CRS"), LENGTH_UNITS),
            *option_parameters(("columns", "decimal", "encoding")),
        )
        for parameter in (
            source("ADJUSTED_POINTS", Message("Adjusted points")),
            QgsProcessingParameterFeatureSource("INPUT", tr(Message("Layer to move")), [ANY_GEOMETRY]),
            further,
            explained(
                source("ORIGINAL_POINTS", Message("Original points"), optional=True),
                Message("Matched by id. Without them, the old places are those that went into the adjustment."),
            ),
            explained(
                number("SNAP", Message("Snap distance of vertices to points [m]"), _DEFAULT.snap),
                Message("Such a vertex lands exactly on the point's new place."),
            ),
            explained(
                switch("CARRY", Message("Carry the other vertices along")),
                Message("They follow the points around them smoothly. Fixed points hold their surroundings."),
            ),
            *map(advanced, rarely_needed),
            QgsProcessingParameterFeatureSink("OUTPUT", tr(Message("Moved layer")), ANY_GEOMETRY),
            package,
            sink("CHANGES", Message("Changes"), POINTS, by_default=True),
            sink("SHIFTS", Message("Shifts"), LINES, by_default=True),
            findings_sink(),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputMultipleLayers("MOVED_LAYERS", tr(Message("All moved layers"))))
        for name, title in _VALUES.items():
            self.addOutput(QgsProcessingOutputNumber(name, tr(title)))

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        self._adjusted, first = (self.required(parameters, name, context) for name in ("ADJUSTED_POINTS", "INPUT"))
        self._original = Source.of_parameter(self, parameters, "ORIGINAL_POINTS", context)
        crs = network_crs(self._adjusted.crs, self.parameterAsCrs(parameters, "CRS", context), self._adjusted.name)
        self._grid = Grid(crs, context.transformContext())
        self._options = ReadOptions(
            length_unit=list(LENGTH_UNITS)[self.parameterAsEnum(parameters, "UNIT", context)],
            crs=projection_of(crs),
            **read_options(self, parameters, context, ("columns", "decimal", "encoding")),
        )
        require_unit(crs, self._options.grid_unit)
        lengths = [spec.name for spec in fields(Rules) if spec.name != "carry"]
        self._rules = Rules(
            carry=self.parameterAsBoolean(parameters, "CARRY", context),
            **{name: self.parameterAsDouble(parameters, name.upper(), context) for name in lengths},
        )
        further = parameters.get("FURTHER_LAYERS") or []
        self._layers = [self._layer(first, parameters["INPUT"], context)]
        for value in further if isinstance(further, list) else [further]:
            layer = Source.of_value(value, context)
            if all(layer.uri != earlier.source.uri for earlier in self._layers):  # “Select All” includes the first
                self._layers.append(self._layer(layer, value, context))
        sources = (self._adjusted, self._original, *(each.source for each in self._layers))
        return [each.place for each in sources if each]

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.formats.adjusted_points import read_moved_points

        log.say(describe(self._grid.crs))
        # Undetermined points move nothing, but their places tell which vertices to warn of.
        adjusted, _ = read_table(self._adjusted, self._grid, self._options, progress.part(0, 0.05), guesses=True)
        original, snap = None, Tolerance.of_snapping(self._rules.snap)
        if self._original:
            original, _ = read_table(self._original, self._grid, self._options, progress.part(0.05, 0.1), False, snap)
        points, findings = read_moved_points(adjusted, original, self._options)
        for layer, part in zip(self._layers, _shares(progress.part(0.1, 0.2), self._layers)):
            layer.read(part)
            findings += layer.shift_findings(points.old, (self._rules.reach + _WORST_SHIFT) / points.unit, snap)
        log_shifts(log, findings)
        moved = move_together(self._layers, points, self._rules, progress.part(0.2, 0.6))
        spots = [*map(Spot, (*findings, *self._doubts(moved))), *moved.spots]
        written = self._write(parameters, context, points, moved, spots, progress.part(0.6, 1))
        values = totals(moved, spots)
        log.findings([spot.finding for spot in spots])
        log.verdict(list(verdict(values, moved, len(points.names))))
        return {**written, **values}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> Values:
        self._copies.present(context)
        return super().postProcessAlgorithm(context, feedback)

    def _layer(self, given: Source, value: Any, context: QgsProcessingContext) -> Original:
        whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        return Original(given, self.parameterAsVectorLayer({"INPUT": whole}, "INPUT", context), self._grid)

    def _doubts(self, moved: Moved) -> Iterator[Finding]:
        if not moved.landed.any():
            message = Message(
                "No vertex lies on the old place of a point. Check the CRS of the layers, raise the snap distance, or "
                "choose the points that the layers were drawn from as “Original points”."
            )
            yield Finding(Code.NOTHING_ON_POINTS, WARNING, message)

    def _write(
        self,
        parameters: Values,
        context: QgsProcessingContext,
        points: MovedPoints,
        moved: Moved,
        spots: list[Spot],
        progress: Progress,
    ) -> Values:
        self._copies = copies = Copies(context, self.writer.run, self.writer.sinks)
        magnification = self.parameterAsDouble(parameters, "MAGNIFICATION", context)
        outputs = findings_output(spots), changes_output(moved), shifts_output(points, moved, magnification)
        first, *further = zip(self._layers, moved.geometries, _shares(progress.part(0, 0.6), self._layers))
        package = self._package(parameters, context) if further else None
        ids = [copies.write(first[0], first[1], parameters["OUTPUT"], first[2])]
        load = context.willLoadLayerOnCompletion(ids[0])
        ids += [copies.write_into(layer, new, package, load, part) for layer, new, part in further if package]
        written = self.writer.write(outputs, self._grid.crs, progress.part(0.6, 1))
        return {**written, "OUTPUT": ids[0], "FURTHER_OUTPUT": package and str(package), "MOVED_LAYERS": ids}

    def _package(self, parameters: Values, context: QgsProcessingContext) -> Path:
        chosen = self.parameterAsFileOutput(parameters, "FURTHER_OUTPUT", context)
        path = Path(chosen or QgsProcessingUtils.generateTempFilename("moved.gpkg"))
        if path.suffix.lower() != ".gpkg":
            message = Message("The further layers go into a GeoPackage. Choose a file that ends in .gpkg.")
            raise failure(Code.BAD_SETTING, message, source=str(path))
        return path.resolve()


def _shares(progress: Progress, layers: Sequence[Original]) -> list[Progress]:
    ends = int_cumsum([0, *(max(layer.source.count, 1) for layer in layers)])
    return [progress.part(start / ends[-1], end / ends[-1]) for start, end in zip(ends.tolist(), ends[1:].tolist())]
