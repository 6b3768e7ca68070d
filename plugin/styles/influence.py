"""Influence: a band's width tells the share of the variance, and its colour the verdict."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsExpression, QgsLineSymbol, QgsProperty, QgsSimpleLineCallout, QgsVectorLayer

from ...core.model.colours import AMBER, BLUE, GREY, INK, PURPLE
from ...core.model.findings import Message
from ..translation import tr
from .choosing import quantity_rules
from .observations import AT_ONE_POINT, MARKS, Mark, position_mark, stroke_of
from .symbols import at_place, by, label, line, rule, set_labels, set_rules

VERDICTS = {
    "essential": (Message("Essential: no value without it"), PURPLE),
    "relevant": (Message("Relevant"), BLUE),
    "weak": (Message("Weak: hardly missed if dropped"), AMBER),
    "independent": (Message("No influence, or below 0.5 %"), GREY),
}
LEADING = 5
# Angles take the start of a sight and lengths one side of its middle, so that no band hides one of the sight back.
_ANGULAR = "type IN ('direction', 'azimuth', 'zenith')"
_BESIDE = "type IN ('zenith', 'height_difference') OR component IN ('dx', 'dn', 'north')"
_WIDTH = "min(0.15 + 4.5 * sqrt(abs(share)), 4.5)"
_SHOWS = "abs(share) >= 0.005"
_COLOUR = "CASE {} END".format(" ".join(f"WHEN verdict = '{key}' THEN '{look[1]}'" for key, look in VERDICTS.items()))


def style_influence(layer: QgsVectorLayer, names: Sequence[str]) -> None:
    keys = [rule(title, "FALSE", line(colour, 1.6)) for title, colour in VERDICTS.values()]
    quantities = quantity_rules(names, _symbol)
    set_rules(layer, [*quantities, *keys])
    for entry in quantities:
        for level, part in enumerate(entry.symbol().symbolLayers()):
            part.setRenderingPass(level)  # all bands above all thin lines
    types = {name: tr(mark.title) for name, mark in MARKS.items()}
    types["instrument_height"] = tr(Message("Instrument height"))
    titles = ", ".join(QgsExpression.quotedString(text) for pair in types.items() for text in pair)
    text = (
        f"\"rank\" || '. ' || coalesce(map_get(map({titles}), type), type) || ' ' || round(100 * share) || ' %\\n' "
        "|| coalesce(station || ' → ' || target, station, target)"
    )
    band = f"line_interpolate_point($geometry, length($geometry) * if({_ANGULAR}, 0.2, 0.5))"
    leading = label(text, f'"rank" <= {LEADING} AND {_SHOWS}', BLUE, 8, important=True, gap=6)
    pointer = QgsSimpleLineCallout()
    pointer.setEnabled(True)
    pointer.setLineSymbol(line(INK, 0.15))
    leading.settings().setCallout(pointer)
    set_labels(layer, at_place(leading, band))


def _symbol() -> QgsLineSymbol:
    symbol = line(INK, 0.15)
    sight = symbol.symbolLayer(0)
    sight.setDataDefinedProperty(*by("StrokeColor", f"if({_SHOWS}, {_COLOUR}, '{GREY}')"))
    sight.setDataDefinedProperty(*by("StrokeStyle", "if(verdict = 'independent', 'dot', 'solid')"))
    band = stroke_of(INK, Mark(Message("Share"), 30, 70, 1.6))
    for name, expression in {
        "LayerEnabled": _SHOWS,
        "StrokeColor": _COLOUR,
        "StrokeWidth": _WIDTH,
        "TrimStart": f"CASE WHEN {_ANGULAR} THEN 2 WHEN {_BESIDE} THEN 51 ELSE 32 END",
        "TrimEnd": f"CASE WHEN {_ANGULAR} THEN 70 WHEN component IN ('dy', 'de') THEN 51 ELSE 32 END",
        "Offset": f"CASE WHEN type = 'zenith' THEN {_WIDTH} WHEN {_ANGULAR} THEN 0 ELSE {_WIDTH} / 2 END",
    }.items():
        band.setDataDefinedProperty(*by(name, expression))
    symbol.appendSymbolLayer(band)
    diamond = position_mark(INK)
    diamond.subSymbol().setDataDefinedSize(QgsProperty.fromExpression(f"if({AT_ONE_POINT}, 3 + 2 * {_WIDTH}, 0)"))
    diamond.subSymbol().symbolLayer(0).setDataDefinedProperty(*by("StrokeColor", _COLOUR))
    symbol.appendSymbolLayer(diamond)
    symbol.setClipFeaturesToExtent(False)
    return symbol
