"""Misclosures of levelling loops and traverses, each against its tolerance. No adjustment is needed for them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Callable, NamedTuple

import numpy as np

from ..approximate.circuits import circuits
from ..approximate.evidence import Evidence
from ..approximate.gathering import gather
from ..approximate.groups import line_key, sums
from ..approximate.traverses import Traverse, Traverses
from ..model.arrays import BoolArray, FloatArray, int_range
from ..model.codes import Code
from ..model.display import Display, RowUnits
from ..model.findings import INFO, Finding, Message
from ..model.network import CONTROL_ROLES, EAST, HEIGHT, NORTH, PLANE, VERTICAL, Network, Role
from ..model.progress import SILENT, Progress
from ..model.settings import CompletedSettings, Settings
from ..model.significance import normal_critical
from ..model.table import Table, text_column
from ..model.units import MGON, MM, PPM
from ..observations.catalogue import code_of
from ..observations.noise import taped_rise

MOST_TRAVERSES = 10_000


class _Closure(NamedTuple):
    kind: str
    points: list[int]
    length: float
    misclosure: float  # observed less required, in metres or radians
    permitted: float


def closures(
    network: Network,
    used: BoolArray,
    coordinates: FloatArray,
    settings: CompletedSettings,
    display: Display,
    progress: Progress = SILENT,
    note: Callable[[Finding], None] = lambda _: None,
) -> Table:
    """List the closures of the `used` observations, whose sigmas must be filled in."""
    points = network.points
    control = np.isin(points.role, CONTROL_ROLES) & (not settings.free)
    variance = np.where(points.role[:, [PLANE, PLANE, VERTICAL]] == Role.WEIGHTED, np.nan_to_num(points.sigma) ** 2, 0)
    heights = np.where(control[:, VERTICAL], coordinates[:, HEIGHT], np.nan)
    places = np.where(control[:, PLANE], coordinates[:, NORTH] + 1j * coordinates[:, EAST], np.nan)
    found = []
    for closure in _levelling(network, used, coordinates, heights, variance[:, HEIGHT], settings):
        progress.check()
        found.append(closure)
    with_azimuth = np.zeros(len(points), bool)
    with_azimuth[network.observations.station[used & (network.observations.kind == code_of("azimuth"))]] = True
    evidence = gather(network, used, slack_is_sigma=True)
    traverses = _traverses(evidence, places, variance[:, :HEIGHT].mean(axis=1), with_azimuth)
    for number, traverse in enumerate(traverses):
        progress.check()
        if number == MOST_TRAVERSES:
            message = Message(
                "Only the {count} traverses nearest to the control are closed. The adjustment tests all observations.",
                count=MOST_TRAVERSES,
            )
            note(Finding(Code.CLOSURES_LIMITED, INFO, message))
            break
        found += _of_traverse(traverse, settings)

    units = RowUnits([display.unit_of(angular=row.kind == "traverse_angle") for row in found])
    members = np.empty(len(found), object)
    for place, row in enumerate(found):
        members[place] = row.points
    return display.table(
        {
            "kind": text_column([row.kind for row in found]),
            "points": text_column([" – ".join(points.names(row.points)) for row in found]),
            "length": np.array([row.length for row in found], float),
            "misclosure": np.array([row.misclosure for row in found]),
            "permitted": np.array([row.permitted for row in found]),
            "unit": units.names(),
            "status": text_column(["ok" if abs(row.misclosure) <= row.permitted else "exceeded" for row in found]),
            "_points": members,
        },
        units,
    )


def _traverses(evidence: Evidence, control: Any, variance: FloatArray, oriented: BoolArray) -> Iterator[Traverse]:
    """Yield those between control points, then those that an azimuth at a new point closes in angle."""
    yield from Traverses(evidence, control, variance)
    if (oriented & np.isnan(control)).any():
        for traverse in Traverses(evidence, control, variance, oriented):
            if np.isnan(traverse.span) and math.isfinite(traverse.angle_misclosure):
                yield traverse


def _levelling(
    network: Network,
    used: BoolArray,
    coordinates: FloatArray,
    heights: FloatArray,
    height_variance: FloatArray,
    settings: Settings,
) -> Iterator[_Closure]:
    def closure(points: list[int], length: float, misclosure: float, variance: float) -> _Closure:
        permitted = normal_critical(settings.alpha0) * math.sqrt(variance)
        if settings.loop_mm_per_root_km is not None and length > 0:
            permitted = settings.loop_mm_per_root_km * MM * math.sqrt(length / 1000)
        kind = "levelling_loop" if points[0] == points[-1] else "levelling_line"
        return _Closure(kind, points, length, misclosure, permitted)

    runs = network.observations.take(used & (network.observations.kind == code_of("height_difference")))
    if not len(runs):
        return
    runs = replace(runs, sigma=np.hypot(runs.sigma, taped_rise(settings, runs.hi, runs.ht)))
    rise = (runs.value - runs.ht + runs.hi) * np.where(runs.station < runs.target, 1.0, -1.0)
    straight = np.hypot(*(coordinates[runs.target] - coordinates[runs.station])[:, :HEIGHT].T)
    length = np.where(runs.length > 0, runs.length, straight)
    keys, first, section = np.unique(line_key(runs.station, runs.target), return_index=True, return_inverse=True)
    for run in np.setdiff1d(int_range(len(runs)), first).tolist():
        earlier = first[section[run]]
        start, end, both = int(runs.station[earlier]), int(runs.target[earlier]), [earlier, run]
        misclosure = (rise[earlier] - rise[run]) * (1 if start < end else -1)
        yield closure([start, end, start], length[both].sum(), misclosure, (runs.sigma[both] ** 2).sum())

    variance = 1 / sums(section, runs.sigma**-2.0, len(keys))
    rise = sums(section, rise * runs.sigma**-2.0, len(keys)) * variance
    measured = np.isfinite(length)
    with np.errstate(invalid="ignore"):
        length = sums(section[measured], length[measured], len(keys)) / sums(section, measured, len(keys))
    cost = length if (length > 0).all() else variance / np.median(variance)
    for points in circuits(keys >> 32, keys & 0xFFFFFFFF, cost, np.isfinite(heights)):
        rows = np.searchsorted(keys, line_key(np.array(points[:-1], np.int64), np.array(points[1:], np.int64)))
        misclosure, total = rise[rows] @ np.sign(np.diff(np.array(points, float))), variance[rows].sum()
        if points[0] != points[-1]:
            misclosure -= heights[points[-1]] - heights[points[0]]
            total += height_variance[points[0]] + height_variance[points[-1]]
        yield closure(points, length[rows].sum(), misclosure, total)


def _of_traverse(traverse: Traverse, settings: Settings) -> Iterator[_Closure]:
    length, variances, twist = traverse.lengths.sum(), traverse.bend_variances, traverse.angle_misclosure
    shares = np.zeros(len(variances))
    if math.isfinite(twist):
        permitted = normal_critical(settings.alpha0) * math.sqrt(variances.sum())
        if settings.traverse_mgon_per_root_n is not None:
            permitted = settings.traverse_mgon_per_root_n * MGON * math.sqrt(np.count_nonzero(variances))
        yield _Closure("traverse_angle", traverse.points, length, twist, permitted)
        shares = variances / variances.sum()
    if np.isnan(traverse.span):
        return
    legs = traverse.legs(-np.nan_to_num(twist) * shares[:-1])
    # How each angle and each length moves the end, once the angular misclosure is spread.
    swings = 1j * np.append(np.cumsum(legs[::-1], dtype=complex)[::-1], 0)
    moves = np.append(
        (swings - shares @ swings) * np.sqrt(variances), legs / traverse.lengths * np.sqrt(traverse.length_variances)
    )
    gap = legs.sum() - traverse.span if traverse.oriented else legs.sum()
    moves = moves * np.exp(-1j * np.angle(gap))  # along and across the misclosure, or the chord
    along = moves.real @ moves.real + traverse.span_variance
    if traverse.oriented:
        # The radius of the confidence ellipse in the direction of the misclosure.
        across = moves.imag @ moves.imag + traverse.span_variance
        along -= (moves.real @ moves.imag) ** 2 / across if across > 0 else 0.0
        misclosure, permitted = abs(gap), math.sqrt(-2 * math.log(settings.alpha0) * max(along, 0.0))
    else:
        misclosure, permitted = abs(gap) - abs(traverse.span), normal_critical(settings.alpha0) * math.sqrt(along)
    if settings.traverse_mm is not None or settings.traverse_ppm is not None:
        permitted = (settings.traverse_mm or 0.0) * MM + (settings.traverse_ppm or 0.0) * PPM * length
    yield _Closure("traverse_position", traverse.points, length, misclosure, permitted)
