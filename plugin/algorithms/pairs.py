"""netadjust:pairs"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from ...core.model.findings import Message
from ...core.model.progress import Progress
from ..layers.crs import Crs
from ..layers.write import Output
from .base import Log, Values
from .method_base import SHARED_VALUES, UNIT_HELP, MeasurementAlgorithm, rejection_switch
from .parameters import explained, sink, source, switch
from .settings import setting_parameters


class Pairs(MeasurementAlgorithm):
    ID = "pairs"
    TITLE = Message("Evaluate double measurements")
    SUMMARY = Message(
        "Averages measurements that were made twice, and holds each difference against the permitted one."
    )
    HELP = (
        Message("The table needs the columns name, first and second, and may have a sigma, that of one measurement."),
        UNIT_HELP,
        Message(
            "The difference is first minus second, so both need the same sign: turn that of a return levelling. "
            "The log says whether they differ systematically."
        ),
    )
    TAGS = Message("survey, double measurement, pairs, forward, back, permitted difference, systematic, bias")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        parameters = (
            source("INPUT", Message("Double measurements")),
            *self.value_parameters(),
            explained(
                switch("SYSTEMATIC", Message("Allow for a systematic difference")),
                Message("The mean difference is then taken off before the pairs are tested and σ₀ is estimated."),
            ),
            rejection_switch(Message("Leave outliers out of σ₀ and the mean difference")),
            *setting_parameters(("scaled_by", "alpha")),
        )
        values = (
            ("SIGMA0", Message("σ₀ of one measurement"), "sigma0"),
            ("BIAS", Message("Systematic difference"), "bias"),
            ("S_BIAS", Message("σ of the systematic difference"), "s_bias"),
            ("BIAS_SIGNIFICANT", Message("The systematic difference is significant"), "bias_significant"),
        )
        self.declare(parameters, [sink("OUTPUT", Message("Pairs"), by_default=True)], (*values, *SHARED_VALUES))

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.small_adjustments import pairs

        table, carried, keywords = self.read_input(progress)
        result = pairs(table, systematic=self.parameterAsBoolean(parameters, "SYSTEMATIC", context), **keywords)
        outputs = [Output("OUTPUT", result.tables["pairs"], carried=carried)]
        return self.finish(result, outputs, Crs(), log, progress.part(0.7, 1))
