"""A network as the two tables that the table reader takes: one point, and one observation, to a row."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...model.arrays import IntArray, TextArray
from ...model.codes import Code
from ...model.findings import WARNING, Finding, Message
from ...model.network import CONTROL_ROLES, EAST, HEIGHT, PLANE, VERTICAL, Network, Preferences, Role
from ...model.rows import Surface
from ...model.settings import Settings
from ...model.table import Table, text_column
from ...model.units import ANGLE_UNITS, FULL_CIRCLE, LENGTH, MM, wrap
from ...observations.catalogue import KINDS, code_of, per_row
from ..tables.correlations import MAX_BLOCK
from ..tables.declarations import SURFACE_WORDS


def points_table(network: Network) -> Table:
    """East and north are in the unit of the network's CRS, heights in metres."""
    points = network.points
    east, north = (points.coordinates[:, :HEIGHT] / (network.projection.unit if network.projection else 1.0)).T
    unknown = np.isnan(points.coordinates[:, [EAST, HEIGHT]]).all(axis=1, keepdims=True)
    role = np.where(unknown & np.isin(points.role, CONTROL_ROLES), np.int8(Role.NEW), points.role)
    names = text_column([*(each.name.lower() for each in Role), None])
    columns = {
        "id": text_column(points.ids),
        "east": east,
        "north": north,
        "height": points.coordinates[:, HEIGHT],
        "role": names[role[:, PLANE]],
        "role_height": names[np.where(role[:, PLANE] == role[:, VERTICAL], -1, role[:, VERTICAL])],
        **{f"s_{axis}": sigma / MM for axis, sigma in zip(("east", "north", "height"), points.sigma.T)},
        **_in_metres(network, len(points)),
        "source": text_column([network.source_of_point(point) or None for point in range(len(points))]),
    }
    return _without_empty(columns, ("role_height", "s_east", "s_north", "s_height"))


def observations_table(network: Network, angles: str) -> Table:
    """Lengths are in metres. `_station`, `_target`, `_backsight` link points."""
    observations, unit, count = network.observations, ANGLE_UNITS[angles], len(network.observations)
    ids = text_column([*network.points.ids, None])
    labels = text_column([label or None for label in network.labels])
    angular = per_row(observations, lambda kind: kind.angular, bool)
    # In a table, a zenith angle in face II would have its whole set reduced once more.
    second_face = (observations.kind == code_of("zenith")) & (wrap(observations.value) < 0)
    value = np.where(second_face, -observations.value % FULL_CIRCLE, observations.value)
    surface_words = text_column([SURFACE_WORDS[surface] for surface in Surface])
    columns = {
        "type": text_column([kind.name for kind in KINDS])[observations.kind],
        **{role: ids[getattr(observations, role)] for role in ("station", "target", "backsight")},
        "component": text_column([kind.component or None for kind in KINDS])[observations.kind],
        "value": value / np.where(angular, unit.size, LENGTH.size),
        "sigma": observations.sigma / np.where(angular, unit.fine_size, LENGTH.fine_size),
        "hi": np.array(observations.hi),
        "ht": observations.ht,
        "length": observations.length,
        "set": labels[observations.set],
        "group": labels[observations.group],
        "enabled": observations.enabled.astype(np.int64),
        **_correlations(network, np.where(second_face, -1.0, 1.0)),
        "angle_unit": text_column([unit.name] * count),
        **_in_metres(network, count),
        "on_ground": surface_words[observations.surface] if observations.surface.any() else text_column([None] * count),
        "source": text_column([network.source_of_row(row) or None for row in range(count)]),
        **{f"_{role}": getattr(observations, role) for role in ("station", "target", "backsight")},
    }
    return _without_empty(columns, ("backsight", "component", "length", "block", "corr", "on_ground"))


def _in_metres(network: Network, count: int) -> dict[str, TextArray]:
    """Beside a CRS in feet, the table must say that its lengths are not."""
    return {"length_unit": text_column(["m"] * count)} if network.projection and network.projection.unit != 1 else {}


def not_held(network: Network) -> list[Finding]:
    """Say what the tables cannot hold."""
    findings = []
    own, usual = (Settings().complete(preferences) for preferences in (network.preferences, Preferences()))
    if own.scaled_by != usual.scaled_by:
        message = Message(
            "The file asks for a priori standard deviations. A table cannot: choose them when you adjust."
        )
        findings.append(Finding(Code.NOT_HELD, WARNING, message))
    if not math.isclose(own.confidence, usual.confidence):
        message = Message(
            "The file asks for a confidence level of {level:g}. A table cannot: set it when you adjust.",
            level=own.confidence,
        )
        findings.append(Finding(Code.NOT_HELD, WARNING, message))
    if any(blocks.rows.shape[1] > MAX_BLOCK for blocks in network.blocks):
        message = Message(
            "More than {limit} observations are correlated with each other, which a table cannot hold. "
            "Adjust the file itself on the command line.",
            limit=MAX_BLOCK,
        )
        findings.append(Finding(Code.NOT_HELD, WARNING, message))
    return findings


def _correlations(network: Network, sign: IntArray) -> dict[str, Any]:
    block, listed = (np.full(len(network.observations), None, object) for _ in range(2))
    members = (pair for blocks in network.blocks for pair in zip(blocks.rows, blocks.correlation))
    for number, (rows, correlation) in enumerate(members, 1):
        order = np.argsort(rows)
        rows = rows[order]
        correlation = correlation[np.ix_(order, order)] * np.outer(sign[rows], sign[rows])
        block[rows] = f"block {number}"
        for index in range(1, len(rows)):
            listed[rows[index]] = " ".join(f"{value:.12g}" for value in correlation[index, :index] + 0.0)
    return {"block": block, "corr": listed}


def _without_empty(columns: dict[str, Any], optional: tuple[str, ...]) -> Table:
    def is_empty(column: Any) -> bool:
        return bool(np.isnan(column).all()) if column.dtype.kind == "f" else not any(column)

    return Table({name: column for name, column in columns.items() if name not in optional or not is_empty(column)})
