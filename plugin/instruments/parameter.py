"""The parameter that chooses a saved instrument model."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingParameterString

from ...core.model.codes import Code
from ...core.model.findings import INFO, WARNING, Finding, Message
from ...core.model.settings import SETTINGS, Instrument
from ..translation import tr
from .store import model_named, saved_names

NAME = "INSTRUMENT"
TITLE = Message("Instrument model")


def instrument_parameter() -> QgsProcessingParameterString:
    """Text rather than a choice, which a Processing model would store by its position."""
    parameter = QgsProcessingParameterString(NAME, tr(TITLE), optional=True)
    help_text = Message(
        "Saved under Vector › NetAdjust › Instrument Models. It replaces the standard deviations among the advanced "
        "parameters."
    )
    parameter.setHelp(tr(help_text))
    offer_saved_names(parameter)
    return parameter


def offer_saved_names(parameter: Any) -> None:
    parameter.setMetadata({"widget_wrapper": {"value_hints": saved_names()}})


def chosen_name(algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
    return algorithm.parameterAsString(parameters, NAME, context).strip() if algorithm.parameterDefinition(NAME) else ""


def instrument_findings(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> list[Finding]:
    """Say which values a name stands for today, since the model may be changed later."""
    name = chosen_name(algorithm, parameters, context)
    if not name:
        return []
    model, default = asdict(model_named(name)), asdict(Instrument())
    offered = [key for key in model if algorithm.parameterDefinition(key.upper())]
    values = [Message("{title} = {value:g}", title=SETTINGS[key].title, value=model[key]) for key in offered]
    findings = [
        Finding(Code.INSTRUMENT, INFO, Message("Instrument model “{name}”: {values}.", name=name, values=values))
    ]
    entered = {key: algorithm.parameterAsDouble(parameters, key.upper(), context) for key in offered}
    if ignored := [SETTINGS[key].title for key in offered if entered[key] not in (default[key], model[key])]:
        message = Message("The instrument model replaces what was entered for: {titles}.", titles=ignored)
        findings.append(Finding(Code.INSTRUMENT, WARNING, message))
    return findings
