"""Takes a result's coordinates back into the units and axes that the user gave them in."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..model.network import Network
from ..model.projection import Frame
from ..model.result import Result
from ..model.table import Table, text_column
from ..observations import KINDS, per_row
from ..observations.kind import Kind
from ..preparation.crs_frame import swapped_kinds


def in_user_frame(result: Result, network: Network, frame: Frame) -> Result:
    if frame == Frame():
        return result
    observations = result.observations
    if len(observations):
        units = per_row(network.observations, lambda kind: value_unit(kind, frame))
        components = text_column([kind.component or None for kind in KINDS])[swapped_kinds(network.observations, frame)]
        values = {name: observations[name] / units for name in ("value", "adjusted", "reduced")}
        observations = observations.with_columns({**values, "component": components})
    tables: dict[str, Any] = {
        name: coordinates_in_user_frame(getattr(result, name), frame)
        for name in ("points", "control", "abstract", "error_figure")
    }
    return replace(result, **tables, observations=observations, frame=frame)


def value_unit(kind: Kind, frame: Frame) -> float:
    if kind.angular:
        return 1.0
    return frame.unit if kind.component in ("east", "north") else frame.length_unit


def coordinates_in_user_frame(table: Table, frame: Frame) -> Table:
    changed = {"height": table["height"] / frame.length_unit} if "height" in table else {}
    for prefix, in_mm in (("", False), ("_given_", False), ("s_", True), ("d_", True)):
        names = f"{prefix}east", f"{prefix}north"
        if names[0] in table:
            way = replace(frame, unit=1.0) if in_mm else frame
            changed.update(zip(names, way.offset(table[names[0]], table[names[1]])))
    if frame.swapped and "q_east" in table:
        changed.update(q_east=table["q_north"], q_north=table["q_east"], de=table["dn"], dn=table["de"])
    return table.with_columns(changed)
