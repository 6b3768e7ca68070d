"""An input layer, taken hold of so that it can be read in the background."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Callable

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from .crs import Crs, known
from .destination import Destination
from .text_file import DelimitedFile

SPREADSHEETS = ("XLSX", "ODS")


@dataclass(frozen=True)
class Source:
    name: str
    uri: str
    whole: bool  # False if Processing passes on only some features
    fields: QgsFields
    geometry_type: Any
    crs: Crs
    count: int
    features: Callable[[QgsFeatureRequest], Iterator[QgsFeature]]
    place: Destination
    counted_in: str
    text_file: DelimitedFile | None

    @classmethod
    def of_parameter(
        cls, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: QgsProcessingContext
    ) -> Source | None:
        """Honours "selected features only", filters and unsaved edits. None if the parameter is left empty."""
        value = parameters.get(name)
        source = algorithm.parameterAsSource(parameters, name, context)
        if source is None:
            if value or not algorithm.parameterDefinition(name).checkValueIsAcceptable(value):
                raise QgsProcessingException(algorithm.invalidSourceError(parameters, name))
            return None
        whole = True
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            whole = not (
                value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
            )
            text = value.source.valueAsString(context.expressionContext())[0]
            layer = QgsProcessingUtils.mapLayerFromString(text, context)
        else:
            layer = algorithm.parameterAsVectorLayer(parameters, name, context)

        def features(request: QgsFeatureRequest) -> Iterator[QgsFeature]:
            # Only the ends of a line matter, and one of no length counts as invalid.
            return iter(source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks))

        return cls._of(layer, features, source.featureCount(), whole)

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer) -> Source:
        return cls._of(layer, QgsVectorLayerFeatureSource(layer).getFeatures, layer.featureCount(), whole=True)

    @classmethod
    def _of(cls, layer: QgsVectorLayer, features: Any, count: int, whole: bool) -> Source:
        # The feature ids of these two are the numbers that the user sees in the file.
        counted_in = "row" if layer.storageType() in SPREADSHEETS else "feature"
        if layer.providerType() == "delimitedtext":
            counted_in = "line"
        return cls(
            layer.name(),
            layer.source(),
            whole,
            layer.fields(),
            QgsWkbTypes.geometryType(layer.wkbType()),
            known(layer.crs()) if layer.isSpatial() else Crs(),
            count,
            features,
            Destination.of_layer(layer),
            counted_in,
            DelimitedFile.behind(layer, whole),
        )
