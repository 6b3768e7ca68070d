"""netadjust:adjust"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...core.model.findings import Message
from ...core.model.progress import Progress
from ..layers.write import Output
from ..translation import tr
from .base import Log, Values
from .network_input import INPUT_HELP, NetworkAlgorithm
from .network_outputs import NetworkOutputs, findings_sink, magnification_parameter
from .parameters import LINES, POINTS, POLYGONS, advanced, pdf_report, report, sink
from .settings import ADJUSTMENT, setting_parameters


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

    def initAlgorithm(self, _configuration: Any = None) -> None:
        for parameter in (
            *self.input_parameters(),
            *setting_parameters(ADJUSTMENT),
            magnification_parameter(),
            *self.reading_parameters(),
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
        for output_type, name, title in (
            (QgsProcessingOutputNumber, "SIGMA0_RATIO", Message("Ratio of a posteriori to a priori σ")),
            (QgsProcessingOutputNumber, "REDUNDANCY", Message("Redundancy")),
            (QgsProcessingOutputBoolean, "GLOBAL_TEST_PASSED", Message("Global test passed")),
            (QgsProcessingOutputNumber, "OUTLIERS", Message("Suspect and rejected observations")),
            (QgsProcessingOutputNumber, "MAGNIFICATION_USED", Message("Magnification of the ellipses")),
        ):
            self.addOutput(output_type(name, tr(title)))

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.report.writing import for_report
        from ...core.workflows import adjust

        given = self.read_network(log, progress.part(0, 0.2))
        settings = replace(self.settings, abstracts=any(map(self.writer.is_wanted, ("ABSTRACT", "ERROR_FIGURE"))))
        if self.writer.wants_report():
            settings = for_report(settings, given.network)
        result = adjust(given.network, settings, progress.part(0.2, 0.6))
        layers = NetworkOutputs(result)
        magnification = self.parameterAsDouble(parameters, "MAGNIFICATION", context) or layers.magnification()
        outputs = (
            layers.points("ADJUSTED_POINTS", given.point_attributes),
            layers.error_figure(magnification),
            *layers.ellipses(magnification),
            layers.residuals(given.observation_attributes),
            layers.findings(),
            Output("ABSTRACT", result.abstract),
            Output("PARAMETERS", result.parameters),
            Output("CONTROL", result.control),
            Output("VARIANCE_COMPONENTS", result.variance_components),
        )
        written = self.writer.write(outputs, self.grid.crs, progress.part(0.6, 1), result)
        log.findings(result.findings)
        log.verdict(result.verdict)
        ratio = result.summary["sigma0_ratio"]
        return {
            **written,
            "SIGMA0_RATIO": None if ratio is None else float(ratio),
            "REDUNDANCY": int(result.summary["redundancy"]),
            "GLOBAL_TEST_PASSED": result.summary["global_test"] == "passed",
            "OUTLIERS": int(result.summary["outliers"]),
            "MAGNIFICATION_USED": magnification,
        }
