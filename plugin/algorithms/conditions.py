"""netadjust:conditions"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from ...core.model.findings import Message
from ...core.model.progress import Progress
from ..layers.crs import Crs
from ..layers.write import Output
from .base import Log, Values
from .method_base import SHARED_VALUES, UNIT_HELP, MeasurementAlgorithm
from .parameters import explained, sink, source, text
from .settings import setting_parameters


class Conditions(MeasurementAlgorithm):
    ID = "conditions"
    TITLE = Message("Adjust by conditions")
    SUMMARY = Message("Adjusts named observations so that they meet the equations that you type, linear or not.")
    HELP = (
        Message("The table needs the columns name and value, and may have sigma and unit."),
        UNIT_HELP,
        Message("Type one condition to a line, with constants and angles in the observations' unit:"),
        Message("a1 + b2 + c3 = 200"),
        Message("sin(a1) * sin(a4) = sin(b2) * sin(b5)"),
        Message("Functions of the adjusted observations get a value and a standard deviation:"),
        Message("side = base * sin(a1) / sin(b2)"),
        Message(
            "There are + - * / ^, brackets, pi, sin, cos, tan, cot, asin, acos, atan, atan2, hypot, sqrt, abs, exp, "
            'ln and log10. Put a name like "12-13" in quotation marks. # starts a comment.'
        ),
    )
    TAGS = Message("survey, least squares, condition, correlates, misclosure, triangle, angle sum, error propagation")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        parameters = (
            source("INPUT", Message("Observations")),
            explained(
                text("CONDITIONS", Message("Conditions, like a + b + c = 200"), lines=True),
                Message("One to a line, or separated by semicolons. Without any, the functions are only propagated."),
            ),
            text("FUNCTIONS", Message("Functions, like outer = 400 - a"), lines=True),
            *self.value_parameters(),
            *setting_parameters(("scaled_by", "alpha", "alpha0", "power", "max_iterations")),
        )
        sinks = (
            sink("OUTPUT", Message("Adjusted observations"), by_default=True),
            sink("MISCLOSURES", Message("Misclosures and correlates"), by_default=True),
            sink("RESULTS", Message("Values of the functions"), by_default=True),
            sink("INFLUENCE", Message("Influence on the functions")),
        )
        self.declare(parameters, sinks, SHARED_VALUES)

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.small_adjustments import conditions

        table, carried, keywords = self.read_input(progress)
        typed, wanted = (self.parameterAsString(parameters, name, context) for name in ("CONDITIONS", "FUNCTIONS"))
        result = conditions(table, typed, wanted, **keywords)
        outputs = [
            Output("OUTPUT", result.tables["observations"], carried=carried),
            Output("MISCLOSURES", result.tables["conditions"]),
        ]
        if len(result.tables["functions"]):
            outputs += [Output("RESULTS", result.tables["functions"]), Output("INFLUENCE", result.tables["influence"])]
        return self.finish(result, outputs, Crs(), log, progress.part(0.7, 1))
