"""netadjust:check"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputNumber

from ...core.model.findings import ERROR, WARNING, Message
from ...core.model.progress import Progress
from ...core.model.settings import CHECK, settings_for
from ..layers.write import Output
from ..styles.findings import style_closures
from ..translation import tr
from .base import Log, Values
from .network_input import INPUT_HELP, NetworkAlgorithm
from .network_outputs import NetworkOutputs, findings_sink
from .parameters import LINES, POINTS, report, sink
from .settings import setting_parameters


class Check(NetworkAlgorithm):
    ID = "check"
    TITLE = Message("Check network")
    SUMMARY = Message(
        "Looks for faults without adjusting: locates the new points, names what cannot be determined, and lists "
        "the closures of levelling loops and traverses."
    )
    HELP = INPUT_HELP
    TAGS = Message("survey, diagnosis, approximate coordinates, misclosure, loop, traverse, levelling")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        for parameter in (
            *self.input_parameters(),
            *setting_parameters(settings_for(CHECK)),
            *self.reading_parameters(),
            findings_sink(),
            sink("LOCATED_POINTS", Message("Located points"), POINTS, by_default=True),
            sink("CLOSURES", Message("Closures"), LINES, by_default=True),
            report(),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr(Message("Number of errors"))))
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", tr(Message("Number of warnings"))))

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.check import check

        given = self.read_network(log, progress.part(0, 0.3))
        result = check(given.network, self.settings, progress.part(0.3, 0.8))
        layers = NetworkOutputs(result)
        outputs = (
            layers.points("LOCATED_POINTS", given.point_attributes),
            layers.findings(),
            Output("CLOSURES", result.closures, layers.places.paths(), style_closures),
        )
        written = self.writer.write(outputs, self.grid.crs, progress.part(0.8, 1), result)
        log.findings(result.findings)
        log.verdict(result.verdict)
        severities = [finding.severity for finding in result.findings]
        return {**written, "ERRORS": severities.count(ERROR), "WARNINGS": severities.count(WARNING)}
