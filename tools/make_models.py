"""Write the Processing models in models/. Run it on the oldest QGIS that is supported, whose files all others load."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessing,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildDependency,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QPointF

from ..plugin.provider import Provider
from ..plugin.shipped_models import FOLDER, GROUP, FieldToReport, FreeToConstrained, ShippedModel

OLDEST_QGIS = 322
TABLES = [QgsProcessing.SourceType.TypeVector]
RESULTS = ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "FINDINGS", "REPORT")
given, output_of = Source.fromModelParameter, Source.fromChildOutput


class Draft:
    """Places are columns and rows in the designer."""

    def __init__(self, shipped: type[ShippedModel], inputs: Sequence[Any]) -> None:
        self.shipped, self.model = shipped, QgsProcessingModelAlgorithm(str(shipped.TITLE), str(GROUP))
        self.model.setHelpContent({"ALG_DESC": str(shipped.SUMMARY)})
        for row, definition in enumerate(inputs):
            definition.setDescription(str(shipped.TITLES[definition.name()]))
            box = QgsProcessingModelParameter(definition.name())
            box.setPosition(_at(0, row))
            self.model.addModelParameter(definition, box)
        self.model.setParameterOrder([definition.name() for definition in inputs])

    def step(
        self,
        name: str,
        title: str,
        algorithm: str,
        place: tuple[float, float],
        sources: Mapping[str, Any],
        outputs: Mapping[str, tuple[float, float]] | None = None,
        after: str = "",
    ) -> None:
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(name)
        child.setDescription(title)
        child.setPosition(_at(*place))
        # The designer counts a parameter as missing unless the model states even its default.
        defaults = {
            definition.name(): definition.defaultValue()
            for definition in child.algorithm().parameterDefinitions()
            if not definition.isDestination() and not definition.flags() & definition.Flag.FlagOptional
        }
        for parameter, value in {**defaults, **sources}.items():
            child.addParameterSources(
                parameter, [value if isinstance(value, Source) else Source.fromStaticValue(value)]
            )
        boxes = {}
        for key, at in (outputs or {}).items():
            boxes[key] = box = QgsProcessingModelOutput(key, str(self.shipped.TITLES[f"{name}:{key}"]))
            box.setChildId(name)
            box.setChildOutputName(key)
            box.setPosition(_at(*at))
        child.setModelOutputs(boxes)
        child.setDependencies([QgsProcessingModelChildDependency(after)] if after else [])
        self.model.addChildAlgorithm(child)

    def save(self, folder: Path) -> None:
        self.model.updateDestinationParameters()
        if not self.model.toFile(str(folder / self.shipped.file().name)):
            sys.exit(f"Cannot write to {folder}.")


def _at(column: float, row: float) -> QPointF:
    return QPointF(130 + 270 * column, 60 + 80 * row)


def _settings() -> list[Any]:
    adjust = QgsApplication.processingRegistry().algorithmById("netadjust:adjust")
    choices = [adjust.parameterDefinition(name).clone() for name in ("ANGLES", "OUTLIERS")]
    return [*choices, QgsProcessingParameterString("INSTRUMENT", optional=True)]


def field_to_report() -> Draft:
    control = QgsProcessingParameterFeatureSource("POINTS", "", TABLES, optional=True)
    draft = Draft(FieldToReport, [QgsProcessingParameterFile("FIELD_FILE"), control, *_settings()])
    shared = {name: given(name) for name in ("ANGLES", "INSTRUMENT")}
    imported = {"OBSERVATIONS": (2, 0), "FINDINGS": (2, 0.7)}
    draft.step(
        "import", "Import", "netadjust:importfield", (1, 0.8), {"INPUT": given("FIELD_FILE"), **shared}, imported
    )
    sources = {"OBSERVATIONS": output_of("import", "OBSERVATIONS"), **{n: given(n) for n in ("POINTS", "OUTLIERS")}}
    results = {name: (3, 2 + 0.7 * row) for row, name in enumerate(RESULTS)}
    draft.step("adjust", "Adjust", "netadjust:adjust", (2, 3), {**sources, **shared}, results)
    return draft


def free_to_constrained() -> Draft:
    tables = [QgsProcessingParameterFeatureSource(name, "", TABLES) for name in ("POINTS", "OBSERVATIONS")]
    sigma = QgsProcessingParameterNumber("CONTROL_SIGMA", "", QgsProcessingParameterNumber.Type.Double, 5.0, False, 0)
    draft = Draft(FreeToConstrained, [*tables, *_settings(), sigma])
    network = {name: given(name) for name in ("POINTS", "OBSERVATIONS", "ANGLES", "INSTRUMENT")}
    adjustment = {**network, "OUTLIERS": given("OUTLIERS")}
    draft.step(
        "free", "Free adjustment", "netadjust:adjust", (1, 0.8), {**adjustment, "FREE": True}, {"REPORT": (2, 0)}
    )
    # The check gives the points with their roles in NetAdjust's own words, whatever the input calls them.
    draft.step("check", "Read the points", "netadjust:check", (1, 2.4), network)
    for name, title, row, points, condition in (
        ("placed", "Adjusted in the plane", 1.2, output_of("free", "ADJUSTED_POINTS"), "s_east IS NOT NULL"),
        ("control", "Control points", 2.8, output_of("check", "LOCATED_POINTS"), "role IN ('fixed', 'weighted')"),
    ):
        draft.step(name, title, "native:extractbyexpression", (2, row), {"INPUT": points, "EXPRESSION": condition})
    sides = {"SOURCE": output_of("placed", "OUTPUT"), "TARGET": output_of("control", "OUTPUT")}
    sides.update(SOURCE_COLUMNS="id=id", TARGET_COLUMNS="id=id")  # the input's own column for it comes along
    fit = {**sides, "SIGMA": given("CONTROL_SIGMA"), "ANGLES": given("ANGLES"), "MODEL": 1}
    draft.step(
        "fit", "Fit to control", "netadjust:transform", (3, 3.2), fit, {"RESIDUALS": (4, 2.9), "REPORT": (4, 3.6)}
    )
    results = {name: (4, 4.7 + 0.7 * row) for row, name in enumerate(RESULTS)}
    draft.step("adjust", "Constrained adjustment", "netadjust:adjust", (3, 5.6), adjustment, results, after="fit")
    return draft


def main() -> None:
    from qgis.analysis import QgsNativeAlgorithms

    if Qgis.QGIS_VERSION_INT // 100 != OLDEST_QGIS:
        sys.exit("Run this on QGIS 3.22. Later versions name a model's outputs differently.")
    application = QgsApplication([], False)
    application.initQgis()
    providers = QgsNativeAlgorithms(), Provider()
    for provider in providers:
        application.processingRegistry().addProvider(provider)
    for draft in (field_to_report(), free_to_constrained()):
        draft.save(FOLDER)
    os._exit(0)  # QGIS may crash as Python tears it down


if __name__ == "__main__":
    main()
