"""netadjust:adjust"""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingParameterString,
)

from ...core.formats.decision_files import parse_decisions
from ...core.model.findings import Message
from ...core.model.progress import Progress
from ...core.model.settings import ADJUST, settings_for
from ..translation import tr
from .base import Log, Values, is_in_model
from .handover import LISTENERS, Finished, Solved, announce
from .network_input import INPUT_HELP, NetworkAlgorithm
from .network_outputs import findings_sink, magnification_parameter, verdict_outputs, verdict_values
from .parameters import LINES, POINTS, POLYGONS, advanced, explained, pdf_report, report, sink
from .settings import setting_parameters

DECISIONS_HELP = Message(
    "Observations to switch off or on, control points to release, and remedies to accept. In the review, More › Copy "
    "Decisions gives this text."
)


class Adjust(NetworkAlgorithm):
    ID = "adjust"
    TITLE = Message("Adjust network")
    SUMMARY = Message("Adjusts a height, plane or 3D survey network by least squares, and tests every observation.")
    HELP = (
        *INPUT_HELP,
        Message(
            "The log ends with the verdict. On the map, suspect observations are red, and the ellipses are "
            "magnified by the factor in the legend. Residuals and standard deviations are in mm and mgon "
            "(arc seconds with degrees)."
        ),
        Message("To try it, choose Vector › NetAdjust › Load Example."),
    )
    TAGS = Message("survey, least squares, adjustment, traverse, levelling, GNSS, error ellipse, blunder")
    _finished: Finished | None = None

    def initAlgorithm(self, _configuration: Any = None) -> None:
        decisions = QgsProcessingParameterString("DECISIONS", tr(Message("Decisions of a review")), optional=True)
        for parameter in (
            *self.input_parameters(),
            *setting_parameters(settings_for(ADJUST)),
            magnification_parameter(),
            *self.reading_parameters(),
            advanced(explained(decisions, DECISIONS_HELP)),
            sink("ADJUSTED_POINTS", Message("Adjusted points"), POINTS, by_default=True),
            sink("RESIDUALS", Message("Residuals"), LINES, by_default=True),
            sink("ELLIPSES", Message("Ellipses"), POLYGONS, by_default=True),
            findings_sink(),
            sink("RELATIVE_ELLIPSES", Message("Relative ellipses"), POLYGONS),
            report(by_default=True),
            pdf_report(),
            advanced(sink("ERROR_FIGURE", Message("Error figure"), LINES)),
            advanced(sink("ABSTRACT", Message("Abstract"))),
            advanced(sink("PARAMETERS", Message("Orientations, scales and constants"))),
            advanced(sink("CONTROL", Message("Test of the control points"))),
            advanced(sink("VARIANCE_COMPONENTS", Message("Variance components"))),
        ):
            self.addParameter(parameter)
        for output in (
            *verdict_outputs(),
            QgsProcessingOutputNumber("REDUNDANCY", tr(Message("Redundancy"))),
            QgsProcessingOutputNumber("MAGNIFICATION_USED", tr(Message("Magnification of the ellipses"))),
        ):
            self.addOutput(output)

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.output.report.writing import for_report
        from ...core.workflows.adjust import Adjustment

        decisions = parse_decisions(self.parameterAsString(parameters, "DECISIONS", context))
        given = self.read_network(log, progress.part(0, 0.2))
        settings = replace(self.settings, abstracts=any(map(self.writer.is_wanted, ("ABSTRACT", "ERROR_FIGURE"))))
        if self.writer.wants_report():
            settings = for_report(settings, given.network)
        adjustment = Adjustment.of(given.network, settings, progress.part(0.2, 0.54), decisions)
        result = adjustment.result(progress.part(0.54, 0.6))
        solved = Solved(given, adjustment, result, self.grid.crs)
        magnification = self.parameterAsDouble(parameters, "MAGNIFICATION", context) or solved.layers.magnification()
        outputs = solved.outputs(magnification)
        written = self.writer.write(outputs, self.grid.crs, progress.part(0.6, 1), result)
        if LISTENERS:
            in_model = is_in_model(context)
            plain = self._plain_parameters(parameters, context)
            self._finished = Finished(
                self.writer.run, solved, outputs, magnification, plain, self.points, self.observations, in_model
            )
        log.findings(result.findings)
        log.verdict(result.verdict)
        return {
            **written,
            **verdict_values(result),
            "REDUNDANCY": int(result.summary["redundancy"]),
            "MAGNIFICATION_USED": magnification,
        }

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: Any) -> Values:
        finished, self._finished = self._finished, None
        self.writer.present(context, partial(announce, finished) if finished else None)
        return {}

    def _plain_parameters(self, parameters: Values, context: QgsProcessingContext) -> Values:
        """Return the values as they count now, since expressions, defaults and instrument models may change."""
        readers = {
            "enum": self.parameterAsEnum,
            "boolean": self.parameterAsBoolean,
            "number": self.parameterAsDouble,
            "string": self.parameterAsString,
        }
        plain: Values = {}
        for definition in self.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if kind in readers and name not in ("DECISIONS", "INSTRUMENT"):
                is_empty = kind == "number" and not self.parameterAsString(parameters, name, context)
                plain[name] = None if is_empty else readers[kind](parameters, name, context)
        plain.update({name.upper(): value for name, value in asdict(self.settings.instrument).items()})
        crs = self.parameterAsCrs(parameters, "CRS", context)
        return {**plain, "CRS": (crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt()) or None}
