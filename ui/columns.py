"""What the dock's tables show, and which rows count as the worst."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.model.arrays import int_range
from ..core.model.findings import Message
from ..core.model.table import Table
from ..core.observations.catalogue import KINDS
from .table_model import Column

STATUSES = {
    "suspect": Message("Suspect"),
    "rejected": Message("Rejected"),
    "undetermined": Message("Undetermined"),
    "released": Message("Released"),
    "imprecise": Message("Beyond the tolerance"),
    "disabled": Message("Switched off"),
    "uncontrolled": Message("Uncontrolled"),
    "ok": Message("Passed"),
    "fixed": Message("Fixed"),
    "unused": Message("Unused"),
}
_ROLES = {
    "new": Message("New point"),
    "fixed": Message("Fixed control"),
    "weighted": Message("Weighted control"),
    "datum": Message("Datum point"),
}
_TYPES = {**{kind.name: kind.label for kind in reversed(KINDS)}, "rest": Message("all others")}
_TYPES.update(vector=Message("vector"), position=Message("position"), local_offset=Message("local offset"))
_STATUS = Column("status", Message("Status"), words=STATUSES, sorted_by="_rank")
_STATION = Column("station", Message("Station"), searched=True)
_TARGET = Column("target", Message("Target"), searched=True)
_NAMING = (
    Column("type", Message("Type"), words=_TYPES, searched=True),
    _STATION,
    _TARGET,
    Column("backsight", Message("Backsight"), searched=True, optional=True),
    Column("component", Message("Component"), searched=True, optional=True),
)

OBSERVATIONS = (
    *_NAMING,
    _STATUS,
    Column("nv", Message("NV"), Message("Normalised residual: the test value"), 1, by_size=True),
    Column("residual", Message("v"), Message("Residual: adjusted minus observed"), 1, by_size=True),
    Column("unit", Message("Unit")),
    Column("redundancy", Message("r"), Message("Redundancy: the share of an error that shows in the residual"), 2),
    Column("sigma", Message("σ"), Message("Standard deviation a priori"), 1),
    Column("mdb", Message("Detectable error"), digits=1),
    Column("effect", Message("Effect on points [mm]"), digits=1),
    Column("value", Message("Value"), digits=4),
    Column("set", Message("Set"), searched=True, optional=True),
    Column("group", Message("Group"), searched=True, optional=True),
    Column("source", Message("Source"), sorted_by="_row"),
)
POINTS = (
    Column("id", Message("Point"), searched=True),
    _STATUS,
    Column("s_point", Message("σ point [mm]"), digits=1, optional=True),
    Column("s_height", Message("σ height [mm]"), digits=1, optional=True),
    Column("moved", Message("Moved [mm]"), Message("How far the last step has moved the point"), 1, optional=True),
    Column("role", Message("Role"), words=_ROLES, searched=True),
    Column("conf_a", Message("Confidence a [mm]"), digits=1, optional=True),
    Column("east", Message("East"), digits=4, optional=True),
    Column("north", Message("North"), digits=4, optional=True),
    Column("height", Message("Height"), digits=4, optional=True),
)
ABSTRACT = (
    _STATION,
    _TARGET,
    Column("v_along", Message("Along [mm]"), Message("Residual along the sight"), 1, by_size=True),
    Column("v_across", Message("Across [mm]"), Message("Residual across the sight, to the right"), 1, by_size=True),
    Column("length", Message("Length"), digits=3),
    Column("bearing", Message("Bearing"), digits=4),
    Column("orient", Message("Orientation"), digits=4, optional=True),
    Column("set", Message("Set"), optional=True),
)
INFLUENCE = (
    *_NAMING,
    Column("share", Message("Share [%]"), Message("Share of the variance"), 0),
    Column("loss", Message("Loss [%]"), Message("How much σ would grow without it. Empty: it is essential."), 0),
)


def ranked_observations(table: Table) -> Table:
    return _ranked(table, ("suspect", "rejected"), np.abs(table["nv"])) if len(table) else table


def ranked_points(table: Table) -> Table:
    worst = ("suspect", "undetermined", "released", "imprecise", "uncontrolled")
    return _ranked(table, worst, np.fmax(table["s_point"], table["s_height"])) if len(table) else table


def _ranked(table: Table, worst: Sequence[str], size: Any) -> Table:
    status = table["status"]
    group = np.select([status == name for name in worst], list(int_range(len(worst))), len(worst))
    rows, rank = int_range(len(table)), np.empty(len(table), np.int64)
    rank[np.lexsort((-np.round(size, 6), group))] = rows
    return table.with_columns({"_rank": rank, "_row": rows})
