"""What the algorithms share that adjust something other than a network."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
)

from ...core.formats.method_tables import header_options
from ...core.formats.options import ReadOptions
from ...core.formats.tables import RawTable
from ...core.model.findings import Message, worst_first
from ...core.model.progress import Progress
from ...core.model.table import findings_table
from ...core.output.shift_findings import Tolerance
from ...core.small_adjustments.given import UNITS
from ..layers.attributes import CarriedAttributes
from ..layers.crs import Crs, Grid
from ..layers.destination import Destination
from ..layers.read import read_layer
from ..layers.source import Source
from ..layers.write import Output
from ..translation import qgis_translator, tr
from .base import Algorithm, Log, Values
from .parameters import Parameter, advanced, choice, explained, number, report, sink, switch, text
from .settings import option_parameters, read_options, read_settings

if TYPE_CHECKING:
    from ...core.small_adjustments.method_result import MethodResult

UNIT_HELP = Message(
    "Values are in the chosen unit, unless a column unit says otherwise (m, gon, deg, dms). Standard deviations and "
    "residuals are in mm, mgon or arc seconds. In place of sigma, a column weight may give relative weights."
)
_UNIT_TITLES = {
    "m": Message("Metres"),
    "gon": Message("Gon"),
    "deg": Message("Decimal degrees"),
    "dms": Message("Degrees, minutes and seconds"),
    "ft": Message("Feet"),
    "us-ft": Message("US survey feet"),
    "none": Message("None (plain numbers)"),
}
# Output, title and key in the summary.
SHARED_VALUES = (
    ("SIGMA0_RATIO", Message("Ratio of a posteriori to a priori σ"), "sigma0_ratio"),
    ("REDUNDANCY", Message("Redundancy"), "redundancy"),
    ("OUTLIERS", Message("Suspect and rejected observations"), "outliers"),
)


def unit_choice(name: str, title: Message, units: Iterable[str] = UNITS) -> Parameter:
    return choice(name, title, map(_UNIT_TITLES.__getitem__, units))


def rejection_switch(title: Message) -> Parameter:
    help_text = Message("One by one, and never more than a third. They stay in the output, with their misfit.")
    return explained(switch("REJECT_OUTLIERS", title), help_text)


class MethodAlgorithm(Algorithm):
    """After `open_inputs`, it has `settings`, `sigma` and `options`."""

    def declare(self, parameters: Iterable[Parameter], sinks: Iterable[Parameter], values: Iterable[Any]) -> None:
        reading = option_parameters(("decimal", "encoding"))
        for parameter in (*parameters, *reading, *sinks, sink("FINDINGS", Message("Findings")), report()):
            self.addParameter(parameter)
        self._values = tuple(values)
        for name, title, _ in self._values:
            kind = QgsProcessingOutputBoolean if name.endswith("_SIGNIFICANT") else QgsProcessingOutputNumber
            self.addOutput(kind(name, tr(title)))
        self.addOutput(QgsProcessingOutputBoolean("GLOBAL_TEST_PASSED", tr(Message("Global test passed"))))

    def read_choices(self, parameters: Values, context: QgsProcessingContext) -> None:
        self.settings = read_settings(self, parameters, context)
        if self.parameterAsBoolean(parameters, "REJECT_OUTLIERS", context):
            self.settings = replace(self.settings, outliers="snoop")
        self.sigma = self.parameterAsDouble(parameters, "SIGMA", context) or None
        self.options = ReadOptions(**read_options(self, parameters, context, ("decimal", "encoding")))

    def finish(self, result: MethodResult, outputs: Iterable[Output], crs: Crs, log: Log, progress: Progress) -> Values:
        table = findings_table(worst_first(result.findings), qgis_translator())
        outputs = [*outputs, Output("FINDINGS", table)]
        written = self.writer.write(outputs, crs, progress, result)
        log.findings(result.findings)
        log.verdict(result.verdict)
        values = {name: result.summary[key] for name, _, key in self._values}
        return {**written, **values, "GLOBAL_TEST_PASSED": result.summary["global_test"] == "passed"}


class MeasurementAlgorithm(MethodAlgorithm):
    """Takes one table of named values, `INPUT`."""

    def value_parameters(self) -> list[Parameter]:
        sigma = number("SIGMA", Message("σ of rows without one [mm, mgon or arc seconds]"), None)
        columns = text("COLUMNS", Message("Columns, like name=Line; sigma=s"))
        return [
            explained(unit_choice("UNIT", Message("Unit of the values")), Message("For rows that name no unit.")),
            explained(sigma, Message("That of one measurement of weight 1. Without any, the scatter decides.")),
            advanced(explained(columns, Message("Only for columns that are not recognised."))),
            *option_parameters(["packed_dms"]),
        ]

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        self.read_choices(parameters, context)
        self._input = self.required(parameters, "INPUT", context)
        self._grid = Grid(self._input.crs, context.transformContext())
        self._unit = list(UNITS)[self.parameterAsEnum(parameters, "UNIT", context)]
        chosen = read_options(self, parameters, context, ("packed_dms", "columns"))
        self.options = replace(self.options, angles="dms", **chosen)
        return [self._input.place]

    def read_input(self, progress: Progress) -> tuple[RawTable, CarriedAttributes, dict[str, Any]]:
        """Return the table, its attributes, and the keywords that all three computations take."""
        table, carried = read_table(self._input, self._grid, self.options, progress.part(0, 0.2))
        keywords = {"unit": self._unit, "sigma": self.sigma, "settings": self.settings, "options": self.options}
        return table, carried, {**keywords, "progress": progress.part(0.2, 0.7)}


def read_table(
    layer: Source,
    grid: Grid,
    options: ReadOptions,
    progress: Progress,
    guesses: bool = False,
    tolerance: Tolerance | None = None,
) -> tuple[RawTable, CarriedAttributes]:
    table, attributes = read_layer(layer, grid, header_options(options), progress, guesses, tolerance)
    layer.refuse_empty_selection(len(table))
    return table, CarriedAttributes({0: attributes})
