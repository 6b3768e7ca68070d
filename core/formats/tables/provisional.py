"""Local offsets that a station recorded as provisional coordinates of its targets (Matthias, §8.1)."""

from __future__ import annotations

import numpy as np

from ...model.arrays import BoolArray, IntArray
from ...model.codes import Code
from ...model.findings import Message
from .axes import settle_axes
from .measures import sigmas_of
from .scalars import Scalars
from .sheet import Sheet
from .vocabulary import TYPES


def provisional_offsets(sheet: Sheet, types: IntArray, ends: dict[str, IntArray]) -> tuple[list[Scalars], BoolArray]:
    """Return the offsets, and the rows that only give a station's own provisional coordinates.

    Such a row names the station as its target too, and holds for the rows of its set. A station without one stood on
    its coordinates in the table of points.
    """
    own = np.zeros(len(sheet), bool)
    candidates = (types == list(TYPES).index("local_offset")) & ~sheet.filled("dy") & ~sheet.filled("dx")
    if candidates.any():
        settle_axes(sheet)
        candidates &= sheet.filled("east") & sheet.filled("north")
    if not candidates.any():
        return [], own
    station, places = ends["station"], np.column_stack([sheet.lengths("east"), sheet.lengths("north")])
    own = candidates & (ends["target"] == station)
    sets = sheet.texts("set")
    setups = list(zip(station.tolist(), sets.mapped(sheet.builder.labels(sets.words)).tolist()))
    stood = {setups[row]: places[row] for row in np.flatnonzero(own)}
    sheet.reject(
        np.array([row for row in np.flatnonzero(own) if (stood[setups[row]] != places[row]).any()], np.int64),
        Code.PROVISIONAL_STATION,
        lambda _: Message("The station has other provisional coordinates further down. Give each set-up its own set."),
    )
    rows = np.flatnonzero(candidates & ~own)
    listed = None if all(setups[row] in stood for row in rows) else sheet.builder.build().points.coordinates[:, :2]
    origins = [stood[setups[row]] if listed is None else stood.get(setups[row], listed[station[row]]) for row in rows]
    offsets = places[rows] - np.reshape(origins, (-1, 2))
    sheet.reject(
        rows[np.isnan(offsets).any(axis=1)],
        Code.PROVISIONAL_STATION,
        lambda row: Message(
            "Station {name} has no provisional coordinates of its own. Add a row with it as both station and target.",
            name=sheet.cell("station", row),
        ),
    )
    columns = ("east", "north")
    return [
        Scalars(kind, column, rows, values, sigmas_of(sheet, kind, [f"s_{column}", "sigma"], rows, column))
        for kind, column, values in zip(TYPES["local_offset"], columns, offsets.T)
    ], own
