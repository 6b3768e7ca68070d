"""The Processing models in models/, as entries of the toolbox with lasting ids and translated titles."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm

from ..core.model.findings import Message
from .instruments.parameter import NAME as INSTRUMENT
from .instruments.parameter import TITLE as INSTRUMENT_TITLE
from .instruments.parameter import offer_saved_names
from .translation import tr

FOLDER = Path(__file__).parents[1] / "models"
GROUP = Message("Workflows")
_SHARED = {
    "ANGLES": Message("Angle unit"),
    "OUTLIERS": Message("Blunders"),
    INSTRUMENT: INSTRUMENT_TITLE,
    "adjust:ADJUSTED_POINTS": Message("Adjusted points"),
    "adjust:RESIDUALS": Message("Residuals"),
    "adjust:ELLIPSES": Message("Ellipses"),
    "adjust:FINDINGS": Message("Findings"),
    "adjust:REPORT": Message("Report"),
}


class ShippedModel(QgsProcessingModelAlgorithm):
    """Make one only while the provider is registered: a model looks up its steps as it loads."""

    ID: ClassVar[str]
    TITLE: ClassVar[Message]
    SUMMARY: ClassVar[Message]
    TITLES: ClassVar[Mapping[str, Message]]  # of the parameters

    def __init__(self) -> None:
        super().__init__()
        self.fromFile(str(self.file()))

    @classmethod
    def file(cls) -> Path:
        return FOLDER / f"{cls.ID}.model3"

    def initAlgorithm(self, _configuration: Any = None) -> None:
        for parameter in self.parameterDefinitions():
            parameter.setDescription(tr(self.TITLES[parameter.name()]))
            if parameter.type() == "enum":  # the choices of the step that takes it
                step = self.childAlgorithm("adjust").algorithm()
                parameter.setOptions(step.parameterDefinition(parameter.name()).options())
            if parameter.name() == INSTRUMENT:
                offer_saved_names(parameter)
        for output in self.outputDefinitions():
            if output.name() in self.TITLES:
                output.setDescription(tr(self.TITLES[output.name()]))

    def processAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any) -> Any:
        """QGIS would call each layer by the output's name rather than its title."""
        results = super().processAlgorithm(parameters, context, feedback)
        for name in self.TITLES.keys() & results.keys():
            if context.willLoadLayerOnCompletion(str(results[name])):
                context.layerToLoadOnCompletionDetails(results[name]).name = tr(self.TITLES[name])
        return results

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def group(self) -> str:
        return tr(GROUP)

    def groupId(self) -> str:
        return "workflows"

    def shortDescription(self) -> str:
        return tr(self.SUMMARY)

    def shortHelpString(self) -> str:
        advice = Message(
            "This is a Processing model. To adapt it, open {file} in the model designer, and save it under another "
            "name.",
            file=str(self.file()),
        )
        return "\n".join(escape(tr(paragraph), quote=False) for paragraph in (self.SUMMARY, advice))

    def createInstance(self) -> ShippedModel:
        return type(self)()


class FieldToReport(ShippedModel):
    ID = "fieldtoreport"
    TITLE = Message("From field file to report")
    SUMMARY = Message(
        "Imports an instrument's file, adjusts it on your control points, and writes the report. Without control "
        "points, the network is free."
    )
    TITLES: ClassVar = {
        **_SHARED,
        "FIELD_FILE": Message("Field file"),
        "POINTS": Message("Control points"),
        "import:OBSERVATIONS": Message("Imported observations"),
        "import:FINDINGS": Message("Findings of the import"),
    }


class FreeToConstrained(ShippedModel):
    ID = "freetoconstrained"
    TITLE = Message("Free, fitted, then constrained adjustment")
    SUMMARY = Message(
        "Tests the observations in a free adjustment, tests the control by a Helmert fit of the free network onto "
        "it, and then adjusts on the control. Each step has its own report."
    )
    TITLES: ClassVar = {
        **_SHARED,
        "POINTS": Message("Points"),
        "OBSERVATIONS": Message("Observations"),
        "CONTROL_SIGMA": Message("σ of a control point's coordinate, for the fit [mm]"),
        "free:REPORT": Message("Report of the free adjustment"),
        "fit:RESIDUALS": Message("Misfit of the control"),
        "fit:REPORT": Message("Report of the fit"),
    }


MODELS = (FieldToReport, FreeToConstrained)
