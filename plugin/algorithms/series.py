"""netadjust:series"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from ...core.model.findings import Message
from ...core.model.progress import Progress
from ..layers.crs import Crs
from ..layers.write import Output
from .base import Log, Values
from .method_base import SHARED_VALUES, UNIT_HELP, MeasurementAlgorithm, rejection_switch
from .parameters import sink, source
from .settings import setting_parameters


class Series(MeasurementAlgorithm):
    ID = "series"
    TITLE = Message("Average repeated measurements")
    SUMMARY = Message("Gives the weighted mean of each series with its standard deviation, and tests every value.")
    HELP = (
        Message("The table needs the columns name and value, and may have a sigma. Rows of one name form a series."),
        UNIT_HELP,
        Message("Choose an angle unit for angles, so that 399.999 and 0.001 gon average to 0."),
    )
    TAGS = Message("survey, mean, average, series, repeated, standard deviation, outlier")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        parameters = (
            source("INPUT", Message("Measurements")),
            *self.value_parameters(),
            rejection_switch(Message("Leave outliers out of the mean")),
            *setting_parameters(("scaled_by", "alpha", "alpha0")),
        )
        sinks = (
            sink("OUTPUT", Message("Means"), by_default=True),
            sink("RESIDUALS", Message("Residuals of the series"), by_default=True),
        )
        self.declare(parameters, sinks, SHARED_VALUES[1:])

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.small_adjustments import series

        table, carried, keywords = self.read_input(progress)
        result = series(table, **keywords)
        outputs = (
            Output("OUTPUT", result.tables["means"]),
            Output("RESIDUALS", result.tables["observations"], carried=carried),
        )
        return self.finish(result, outputs, Crs(), log, progress.part(0.7, 1))
