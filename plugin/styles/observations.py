"""Observations: the colour tells the status and test value, a mark along the sight tells the type."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qgis.core import (
    QgsExpression,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsProperty,
    QgsSymbolLayer,
    QgsUnitTypes,
    QgsVectorLayer,
)

from ...core.model.colours import AMBER, GREY, INK, PURPLE, RED, SLATE
from ...core.model.findings import Message
from .symbols import NONE, by, label, line, marker, present, rule, set_labels, set_rules

LARGE = 2  # a normalised residual that passes, but deserves a look
Property = QgsSymbolLayer.Property


class Mark(NamedTuple):
    """A stroke from `start` to `end` percent of the way. Within the first half, the sight back keeps its own."""

    title: Message
    start: float
    end: float
    width: float
    offset: float = 0.0
    pattern: str = "solid"


MARKS = {
    "direction": Mark(Message("Direction"), 0, 24, 0.7),
    "azimuth": Mark(Message("Azimuth"), 0, 24, 0.5, -0.9),
    "angle": Mark(Message("Angle"), 40, 60, 0.5, 0.9),
    "distance": Mark(Message("Distance"), 36, 46, 1.4),
    "slope_distance": Mark(Message("Slope distance"), 36, 46, 1.4),
    "zenith": Mark(Message("Zenith angle"), 27, 33, 0.9, 0.9),
    "height_difference": Mark(Message("Height difference"), 6, 94, 0.45, 1.4, "dot"),
    "vector": Mark(Message("Vector"), 6, 94, 0.45, -1.4, "dash"),
    "local_offset": Mark(Message("Local offset"), 0, 40, 0.7),
    "tape": Mark(Message("Tape measure"), 15, 85, 0.45, 0.8),
    "chainage": Mark(Message("Chainage"), 0, 100, 0.45, 0, "dash dot"),
    "offset": Mark(Message("Offset"), 0, 100, 0.5, 0, "dot"),
    "right_angle": Mark(Message("Right angle"), 0, 100, 0.2),
    "collinear": Mark(Message("Straight line"), 0, 100, 0.2),
    "target_height": Mark(Message("Target height"), 47, 50, 1.4, 1.2),
}
WITHOUT_SIGHT = {"position", "instrument_height", "target_height"}  # the last only if it is that of a position
AT_ONE_POINT = "type IN ('position', 'instrument_height') OR (type = 'target_height' AND station IS NULL)"
# Conditions are marked at their middle vertex: with the corner of a small square, or with a bar along the line.
_CONDITION = """with_variable('at', point_n($geometry, 2),
with_variable('back', azimuth(@at, start_point($geometry)), with_variable('fore', azimuth(@at, end_point($geometry)),
with_variable('leg', 0.25 * min(distance(@at, start_point($geometry)), distance(@at, end_point($geometry))),
CASE WHEN type = 'right_angle' THEN make_line(
    project(@at, @leg, @back), project(project(@at, @leg, @back), @leg, @fore), project(@at, @leg, @fore)
) WHEN type = 'collinear' THEN make_line(project(@at, @leg, @back), project(@at, @leg, @fore)) END))))"""
_UNMARKED = Mark(Message("Other"), 0, 100, 0.2)

_OK = "status = 'ok' AND coalesce(abs(nv), 0)"
# Status, title, condition, colour and the pattern of the sight, from the bottom of the map to its top.
CLASSES = (
    ("unused", Message("Unused"), "status = 'unused'", GREY, "dot"),
    ("disabled", Message("Switched off"), "status = 'disabled'", GREY, "dash"),
    ("ok", Message("Passed"), f"{_OK} <= {LARGE}", SLATE, "solid"),
    ("uncontrolled", Message("Uncontrolled"), "status = 'uncontrolled'", PURPLE, "solid"),
    ("ok", Message("Passed, test value above {limit}", limit=LARGE), f"{_OK} > {LARGE}", AMBER, "solid"),
    ("rejected", Message("Rejected"), "status = 'rejected'", RED, "dash"),
    ("suspect", Message("Suspect"), "status = 'suspect'", RED, "solid"),
)


def style_observations(layer: QgsVectorLayer, detail_scale: float = 0) -> None:
    """Beyond the scale 1:`detail_scale`, only the red ones keep their marks."""
    _draw(layer, CLASSES, detail_scale)
    misfit = "'v = ' || format_number(residual, 1) || ' ' || unit"
    set_labels(layer, label(misfit, "status IN ('suspect', 'rejected')", RED, important=True, along_line=True))


def style_planned(layer: QgsVectorLayer, least_redundancy: float, detail_scale: float = 0) -> None:
    """A plan has no residuals, so the colour tells how well the others check an observation."""
    weak = Message("Redundancy below {least:g}", least=least_redundancy)
    classes = (
        ("unused", Message("Unused"), "status = 'unused'", GREY, "dot"),
        ("ok", Message("Controlled"), f"status = 'ok' AND redundancy >= {least_redundancy}", SLATE, "solid"),
        ("ok", weak, f"status = 'ok' AND redundancy < {least_redundancy}", AMBER, "solid"),
        ("uncontrolled", Message("Uncontrolled"), "status = 'uncontrolled'", PURPLE, "solid"),
    )
    _draw(layer, classes, detail_scale)


def _draw(layer: QgsVectorLayer, classes: Iterable[tuple[str, Message, str, str, str]], detail_scale: float) -> None:
    statuses, types = present(layer, "status"), present(layer, "type")
    marks = {name: mark for name, mark in MARKS.items() if name in types}
    rules = []
    for status, title, condition, colour, pattern in classes:
        if status in statuses or status in ("ok", "suspect"):
            symbol = line(colour, 0.5 if colour == RED else 0.2, pattern)
            stroke = _mark_by_type(colour, marks)
            if detail_scale and colour != RED:
                near = QgsProperty.fromExpression(f"@map_scale <= {detail_scale:.0f}")
                stroke.setDataDefinedProperty(Property.PropertyLayerEnabled, near)
            symbol.appendSymbolLayer(stroke)
            if types & WITHOUT_SIGHT:
                symbol.appendSymbolLayer(position_mark(colour))
            if types & {"right_angle", "collinear"}:
                symbol.appendSymbolLayer(_condition_mark(colour))
            symbol.setClipFeaturesToExtent(False)  # or the marks would slide along as the map is panned
            rules.append(rule(title, condition, symbol))
    # These match nothing: they are the legend's key to the marks.
    rules += [rule(mark.title, "FALSE", _key(name, mark)) for name, mark in marks.items()]
    set_rules(layer, rules)


def stroke_of(colour: str, mark: Mark) -> QgsSymbolLayer:
    symbol = line(colour, mark.width, mark.pattern)
    stroke = symbol.symbolLayer(0).clone()
    stroke.setOffset(mark.offset)
    stroke.setTrimDistanceStartUnit(QgsUnitTypes.RenderUnit.RenderPercentage)
    stroke.setTrimDistanceEndUnit(QgsUnitTypes.RenderUnit.RenderPercentage)
    stroke.setTrimDistanceStart(mark.start)
    stroke.setTrimDistanceEnd(100 - mark.end)
    return stroke


def _mark_by_type(colour: str, marks: dict[str, Mark]) -> QgsSymbolLayer:
    stroke = stroke_of(colour, _UNMARKED)
    traits = {
        Property.PropertyTrimStart: lambda mark: mark.start,
        Property.PropertyTrimEnd: lambda mark: 100 - mark.end,
        Property.PropertyStrokeWidth: lambda mark: mark.width,
        Property.PropertyOffset: lambda mark: mark.offset,
        Property.PropertyStrokeStyle: lambda mark: mark.pattern,
    }
    quoted = QgsExpression.quotedValue
    for key, trait in traits.items() if marks else ():
        cases = " ".join(f"WHEN type = '{name}' THEN {quoted(trait(mark))}" for name, mark in marks.items())
        expression = f"CASE {cases} ELSE {quoted(trait(_UNMARKED))} END"
        stroke.setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    return stroke


def position_mark(colour: str) -> QgsSymbolLayer:
    """A row without a sight, such as a position, is a diamond around its point."""
    at_start = QgsMarkerLineSymbolLayer.create({"placement": "firstvertex", "rotate": "0"})
    diamond = marker("diamond", 0, NONE, colour, 0.4)
    diamond.setDataDefinedSize(QgsProperty.fromExpression(f"if({AT_ONE_POINT}, 5.5, 0)"))
    at_start.setSubSymbol(diamond)
    return at_start


def _condition_mark(colour: str) -> QgsSymbolLayer:
    generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": _CONDITION, "SymbolType": "Line"})
    stroke = line(colour, 0.45)
    stroke.symbolLayer(0).setDataDefinedProperty(*by("StrokeWidth", "if(type = 'collinear', 1.1, 0.45)"))
    generator.setSubSymbol(stroke)
    return generator


def _key(name: str, mark: Mark) -> QgsLineSymbol:
    symbol = line(INK, 0.2)
    if name == "right_angle":
        corner = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint"})
        corner.setSubSymbol(marker("quarter_square", 4, NONE, INK, 0.35))
        symbol.appendSymbolLayer(corner)
    elif name == "collinear":
        mark = mark._replace(start=25, end=75, width=1.1)
    short = mark.end - mark.start < 30  # would be lost in a legend's small picture
    symbol.appendSymbolLayer(stroke_of(INK, mark._replace(end=mark.start + 35) if short else mark))
    return symbol
