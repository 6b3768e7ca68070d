"""Builders for the kinds of parameter that the algorithms use."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ...core.model.findings import Message
from ..translation import tr

_Type = QgsProcessing.SourceType
TABLE, POINTS, LINES, POLYGONS = _Type.TypeVector, _Type.TypeVectorPoint, _Type.TypeVectorLine, _Type.TypeVectorPolygon
ANY_GEOMETRY = _Type.TypeVectorAnyGeometry


def advanced(parameter: Parameter) -> Parameter:
    parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return parameter


def explained(parameter: Parameter, help_text: Message | None) -> Parameter:
    if help_text:
        parameter.setHelp(tr(help_text))
    return parameter


def source(name: str, title: Message, optional: bool = False) -> Parameter:
    """Any vector layer or table."""
    return QgsProcessingParameterFeatureSource(name, tr(title), [TABLE], optional=optional)


def sink(name: str, title: Message, geometry: Any = TABLE, by_default: bool = False) -> Parameter:
    return QgsProcessingParameterFeatureSink(name, tr(title), geometry, optional=True, createByDefault=by_default)


def report(by_default: bool = False) -> Parameter:
    """By its filter, Processing knows to list it in the result viewer. `Writer` writes it."""
    return _file("REPORT", Message("Report"), "HTML (*.html)", by_default)


def pdf_report() -> Parameter:
    return _file("REPORT_PDF", Message("Report as PDF"), "PDF (*.pdf)", False)


def _file(name: str, title: Message, pattern: str, by_default: bool) -> Parameter:
    return QgsProcessingParameterFileDestination(name, tr(title), pattern, optional=True, createByDefault=by_default)


def text(name: str, title: Message, lines: bool = False, optional: bool = True) -> Parameter:
    return QgsProcessingParameterString(name, tr(title), multiLine=lines, optional=optional)


def switch(name: str, title: Message, default: bool = False) -> Parameter:
    return QgsProcessingParameterBoolean(name, tr(title), default)


def choice(name: str, title: Message, options: Iterable[Message], default: int = 0) -> Parameter:
    return QgsProcessingParameterEnum(name, tr(title), [tr(option) for option in options], defaultValue=default)


def number(name: str, title: Message, default: float | None, low: float = 0, high: float = math.inf) -> Parameter:
    """A whole number if the default is one, and optional if there is none."""
    types = QgsProcessingParameterNumber.Type
    value_type = types.Integer if isinstance(default, int) else types.Double
    parameter = QgsProcessingParameterNumber(name, tr(title), value_type, default, default is None, low)
    if math.isfinite(high):
        parameter.setMaximum(high)
    return parameter
