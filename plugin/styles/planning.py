"""Candidate sights by their gain, and the sectors for one more sight."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsFillSymbol, QgsVectorLayer

from ...core.model.colours import GREEN, GREY, INK, RED
from ...core.model.findings import Message
from .choosing import quantity_rules
from .symbols import area, at_place, by, label, line, present, rule, set_labels, set_rules

LABELLED = 5


def style_candidates(layer: QgsVectorLayer) -> None:
    spare, proposed = line(GREY, 0.4, "dash"), line(GREEN, 2.4)
    spare.symbolLayer(0).setDataDefinedProperty(*by("StrokeWidth", "0.25 + 1.5 * gain"))
    proposed.setOpacity(0.55)
    rules = [rule(Message("Spare (wider: more gain)"), "status = 'spare'", spare)]
    if "proposed" in present(layer, "status"):
        rules.append(rule(Message("Proposed"), "status = 'proposed'", proposed))
    set_rules(layer, rules)
    text = "\"rank\" || '. σ −' || round(100 * gain) || ' %'"
    place = "line_interpolate_point($geometry, 0.35 * length($geometry))"
    set_labels(
        layer,
        at_place(label(text, "status = 'proposed'", GREEN, important=True, gap=3), place),
        at_place(label(text, f"status = 'spare' AND \"rank\" <= {LABELLED}", INK, 7.5), place),
    )


def style_sectors(layer: QgsVectorLayer, names: Sequence[str]) -> None:
    keys = [
        rule(Message("Best sights"), "FALSE", area(GREEN, 0.35)),
        rule(Message("Useless sights"), "FALSE", area(RED, 0.12)),
    ]
    set_rules(layer, [*quantity_rules(names, _sector), *keys])
    text = label("'σ² −' || round(100 * gain) || ' %'", "sector = 'best'", GREEN, important=True)
    set_labels(layer, at_place(text, "centroid($geometry)", centred=True))


def _sector() -> QgsFillSymbol:
    symbol, colour = area(INK, 0.1, 0.2), f"if(sector = 'best', '{GREEN}', '{RED}')"
    fill = f"set_color_part({colour}, 'alpha', if(sector = 'best', 90, 30))"
    symbol.symbolLayer(0).setDataDefinedProperty(*by("FillColor", fill))
    symbol.symbolLayer(0).setDataDefinedProperty(*by("StrokeColor", colour))
    return symbol
