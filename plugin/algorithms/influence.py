"""netadjust:influence"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingOutputNumber

from ...core.model.findings import Message, some_of
from ...core.model.progress import Progress
from ...core.model.result import Result
from ...core.model.settings import ADJUST, INFLUENCE, settings_for
from ...core.output.report.words import TYPES
from ..translation import tr
from .base import Log, Values
from .network_outputs import NetworkOutputs, findings_sink, verdict_outputs, verdict_values
from .parameters import ANY_GEOMETRY, LINES, report, sink
from .quantity_input import QUANTITY_HELP, QuantityAlgorithm
from .settings import setting_parameters

QUANTITIES_LOGGED = 5
LEADING_LOGGED = 5


class Influence(QuantityAlgorithm):
    ID = "influence"
    TITLE = Message("Derived quantities and influence")
    SUMMARY = Message(
        "Computes distances, angles, height differences and parcel areas with their standard deviations, and shows "
        "which measurements carry each of them."
    )
    HELP = (
        Message("Points and observations are those of “Adjust network”. Observations without values count as a plan."),
        QUANTITY_HELP,
        Message(
            "On the map, the wider a band, the greater that measurement's share of the variance. The five leading "
            "ones are labelled. The legend has an entry for each quantity: tick the one that you want to see."
        ),
    )
    TAGS = Message("survey, parcel, area, precision, error propagation, Kubik, boundary, sensitivity")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        for parameter in (
            *self.input_parameters(),
            *self.quantity_parameters(),
            *setting_parameters(settings_for(ADJUST, INFLUENCE)),
            *self.reading_parameters(unmeasured=True),
            sink("RESULTS", Message("Derived quantities"), ANY_GEOMETRY, by_default=True),
            sink("INFLUENCE", Message("Influence"), LINES, by_default=True),
            findings_sink(by_default=False),
            report(),
        ):
            self.addParameter(parameter)
        for name, title in (
            ("VALUE", Message("Value of the first quantity")),
            ("SIGMA", Message("A priori σ of the first quantity")),
            ("IMPRECISE", Message("Quantities that miss their required precision")),
            ("UNDETERMINED", Message("Quantities without a value")),
        ):
            self.addOutput(QgsProcessingOutputNumber(name, tr(title)))
        for output in verdict_outputs():
            self.addOutput(output)

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.adjust import adjust
        from ...core.workflows.plan import is_measured, plan

        self.require_quantities()
        given = self.read_measured_or_planned(log, progress.part(0, 0.1))
        asked = self.read_quantities(given.network, log, progress.part(0.1, 0.2))
        workflow = adjust if is_measured(given.network) else plan
        result = asked.with_arcs(workflow(given.network, self.settings, progress.part(0.2, 0.8), asked.quantities))
        layers = NetworkOutputs(result)
        outputs = (*asked.outputs(result, layers.places, given.observation_attributes), layers.findings())
        written = self.writer.write(outputs, self.grid.crs, progress.part(0.8, 1), result)
        log.findings(result.findings)
        log.verdict([*result.verdict, *quantity_verdict(result, with_leaders=True)])
        log.last_word(result)
        first, status = next(result.quantities.rows()), list(result.quantities["status"])
        return {
            **written,
            **verdict_values(result),
            "VALUE": first["value"],
            "SIGMA": first["sigma"],
            "IMPRECISE": _imprecise(result),
            "UNDETERMINED": status.count("undetermined"),
        }


def quantity_verdict(result: Result, with_leaders: bool = False) -> Iterator[Message]:
    """Yield a few lines on the first quantities, and one on them all."""
    if not len(result.quantities):
        return
    for number, row in enumerate(result.quantities.take(slice(QUANTITIES_LOGGED)).rows()):
        if row["sigma"] is None:
            continue
        if row["value"] is None:
            yield Message("{name}: σ {sigma:.2f} {unit} a priori.", **row)
        elif row["type"] == "area":
            squared = {**row, "unit": row["unit"].replace("2", "²")}
            yield Message("Area of {name}: {value:.2f} ± {sigma:.2f} {unit} a priori.", **squared)
        else:
            yield Message("{name}: {value:.4f}, σ {sigma:.2f} {unit} a priori.", **row)
        if with_leaders:
            yield from _leaders(result, number)
    status = list(result.quantities["status"])
    yield Message(
        "Quantities: {count}. Beyond their required precision: {imprecise}. Without a value: {open}.",
        count=len(status),
        imprecise=_imprecise(result),
        open=status.count("undetermined"),
    )


def _imprecise(result: Result) -> int:
    """Not by the status, which is `suspect` for all quantities of a failed adjustment."""
    return int(np.count_nonzero(result.quantities["sigma"] > result.quantities["permitted"]))


def _leaders(result: Result, quantity: int) -> Iterator[Message]:
    table = result.influence
    rows = np.flatnonzero((table["_quantity"] == quantity) & (table["_row"] >= 0) & (table["share"] > 0))
    leading = list(table.take(rows[:LEADING_LOGGED]).rows())
    if leading:
        names = [
            Message(
                "{type} {points} ({percent:.0f} %)",
                type=TYPES[row["type"]],
                points=" → ".join(filter(None, (row["station"], row["target"]))),
                percent=100 * row["share"],
            )
            for row in leading
        ]
        yield Message("It rests most on: {observations}.", observations=some_of(names))
