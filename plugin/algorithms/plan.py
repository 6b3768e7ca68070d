"""netadjust:plan"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...core.model.codes import Code, Effect
from ...core.model.findings import Message, failure
from ...core.model.progress import Progress
from ...core.model.result import Result
from ...core.model.settings import PLAN, settings_for
from ..layers.source import Source
from ..layers.write import Output
from ..styles.planning import style_candidates
from ..translation import tr
from .base import Log, Values
from .influence import quantity_verdict
from .network_outputs import NetworkOutputs, findings_sink, magnification_parameter
from .parameters import ANY_GEOMETRY, LINES, POINTS, POLYGONS, advanced, explained, report, sink, source
from .quantity_input import QUANTITY_HELP, QuantityAlgorithm
from .settings import setting_parameters


class Plan(QuantityAlgorithm):
    ID = "plan"
    TITLE = Message("Plan network")
    SUMMARY = Message(
        "Predicts the precision and reliability of a survey before it is measured, and proposes which sights to add."
    )
    HELP = (
        Message(
            "Draw the points roughly where they will be, with an id and a role. Draw each sight as a line from its "
            "station to its target, or list it in a table. No values are needed. Set the precision of your "
            "instrument under the advanced parameters."
        ),
        QUANTITY_HELP,
        Message(
            "Candidates are sights that you could measure. They are ranked by what each does for the quantities, and "
            "a small set is proposed that reaches the required precisions and keeps every observation controlled."
        ),
    )
    TAGS = Message("survey, planning, design, pre-analysis, simulation, a priori, reliability, optimisation")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        candidates = source("CANDIDATES", Message("Candidate sights"), optional=True)
        for parameter in (
            *self.input_parameters(Message("Planned sights"), optional=True),
            *self.quantity_parameters(),
            explained(candidates, Message("Planned sights whose enabled is 0 are candidates too.")),
            *setting_parameters(settings_for(PLAN), basic=("tolerance_mm",)),
            magnification_parameter(),
            *self.reading_parameters(unmeasured=True),
            sink("ADJUSTED_POINTS", Message("Planned points"), POINTS, by_default=True),
            sink("RESIDUALS", Message("Planned observations"), LINES, by_default=True),
            sink("ELLIPSES", Message("Expected ellipses"), POLYGONS, by_default=True),
            sink("RESULTS", Message("Derived quantities"), ANY_GEOMETRY, by_default=True),
            sink("RANKED_CANDIDATES", Message("Ranked candidates"), LINES, by_default=True),
            findings_sink(),
            sink("RELATIVE_ELLIPSES", Message("Relative ellipses"), POLYGONS),
            advanced(sink("PARAMETERS", Message("Orientations, scales and constants"))),
            report(),
        ):
            self.addParameter(parameter)
        for output_type, name, title in (
            (QgsProcessingOutputBoolean, "REQUIREMENTS_MET", Message("All points determined and precisions reached")),
            (QgsProcessingOutputNumber, "REDUNDANCY", Message("Redundancy")),
            (QgsProcessingOutputNumber, "UNCONTROLLED", Message("Observations that nothing checks")),
            (QgsProcessingOutputNumber, "PROPOSED", Message("Candidates proposed")),
            (QgsProcessingOutputNumber, "MAGNIFICATION_USED", Message("Magnification of the ellipses")),
        ):
            self.addOutput(output_type(name, tr(title)))

    def observation_sources(self, parameters: Values, context: QgsProcessingContext) -> list[Source]:
        self._candidates = Source.of_parameter(self, parameters, "CANDIDATES", context)
        sources = [*super().observation_sources(parameters, context), *filter(None, [self._candidates])]
        if not sources:
            raise failure(Code.NO_OBSERVATIONS, Message("Choose planned sights, candidate sights, or both."))
        return sources

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.plan import plan

        if self._candidates:
            self.require_quantities()
        given = self.read_network(log, progress.part(0, 0.1), values_optional=True)
        network = given.network
        if self._candidates:
            rows = network.observations
            network = network.with_rows(enabled=rows.enabled & (rows.origin != given.observation_origins[-1]))
        asked = self.read_quantities(given.network, log, progress.part(0.1, 0.15))
        result = asked.with_arcs(plan(network, self.settings, progress.part(0.15, 0.8), asked.quantities))
        layers, carried = NetworkOutputs(result), given.observation_attributes
        magnification = self.parameterAsDouble(parameters, "MAGNIFICATION", context) or layers.magnification()
        ranked = Output("RANKED_CANDIDATES", result.candidates, layers.places.sights(), style_candidates, carried)
        outputs = (
            layers.points("ADJUSTED_POINTS", given.point_attributes),
            *layers.ellipses(magnification),
            *asked.outputs(result, layers.places, carried)[:1],
            layers.planned_observations(carried, self.settings.least_redundancy),
            *([ranked] if len(result.candidates) else []),
            layers.findings(),
            Output("PARAMETERS", result.parameters),
        )
        written = self.writer.write(outputs, self.grid.crs, progress.part(0.8, 1), result)
        log.findings(result.findings)
        log.verdict([*result.verdict, *quantity_verdict(result)])
        return {
            **written,
            "REQUIREMENTS_MET": _requirements_met(result),
            "REDUNDANCY": int(result.summary["redundancy"]),
            "UNCONTROLLED": int(np.count_nonzero(result.observations["status"] == "uncontrolled")),
            "PROPOSED": list(result.candidates["status"]).count("proposed") if len(result.candidates) else 0,
            "MAGNIFICATION_USED": magnification,
        }


def _requirements_met(result: Result) -> bool:
    missed = any(finding.effect in (Effect.SHORTFALL, Effect.STOP) for finding in result.findings)
    return not (missed or (result.points["status"] == "undetermined").any())
