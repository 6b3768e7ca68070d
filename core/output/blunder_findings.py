"""Says which observations and control points are to blame, and tabulates the test of the control."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from ..diagnosis.blunders import NO_ROW, Blunder, BlunderTrace
from ..diagnosis.causes.cause import Mistake
from ..diagnosis.reweighting import REJECTED_WEIGHT
from ..diagnosis.snooping import Screening
from ..model.arrays import BoolArray, FloatArray, int_range
from ..model.codes import Code
from ..model.decisions import Decisions
from ..model.findings import FINDINGS_OF_A_KIND, WARNING, Finding, Message, capped, shown_source, some_of
from ..model.network import PART_OF_AXIS, PLANE, Network
from ..model.significance import chi_square_critical
from ..model.table import Table, first_that_holds
from ..model.units import MM
from ..observations.catalogue import KINDS, about_row, describe
from ..observations.position import POSITION
from ..preparation.row_keys import RowKeys
from .presentation import Presentation

ROUNDING = 0.05  # of a test value as it is shown


def measure_blunders(diagnosed: Screening, trace: BlunderTrace) -> list[Blunder]:
    """Return all blunders. Those that a solution leaves out get their error from that solution."""
    solution = diagnosed.solution
    moved = solution.state.coordinates - solution.prepared.network.points.coordinates

    def measured(blunder: Blunder) -> Blunder:
        if blunder.row == NO_ROW:
            return replace(blunder, error=np.where(np.equal(PART_OF_AXIS, blunder.part), moved[blunder.point], np.nan))
        test_value = abs(solution.statistics.normalised[blunder.row])
        return replace(blunder, error=-solution.residuals[blunder.row], test_value=test_value)

    return [*map(measured, diagnosed.removed), *trace.blunders]


def control_table(shown: Presentation, blunders: list[Blunder], trace: BlunderTrace) -> tuple[Table, BoolArray]:
    """Return the table, and which points of the network are suspect."""
    count = len(shown.prepared.role)
    value, freedom, estimated = trace.control.evaluate()
    alpha = min(shown.settings.alpha0, shown.settings.alpha / max(np.count_nonzero(freedom), 1))
    limits = np.append(np.nan, chi_square_critical(alpha, np.array([1, 2], np.int64))) * max(trace.variance_factor, 1.0)
    test, movement = np.full((count, 2), np.nan), np.full((count, 3), np.nan)
    test[trace.control.points], movement[trace.control.points] = np.sqrt(value / limits[freedom]), estimated
    listed, suspect = np.zeros(count, bool), np.zeros(count, bool)
    listed[trace.control.points] = True
    for blunder in blunders:
        if blunder.row == NO_ROW:
            listed[blunder.point] = True
            blamed = [blunder.point, *blunder.twin_points]
            suspect[blamed], test[blamed, blunder.part] = True, blunder.test_value / np.sqrt(limits[blunder.freedom])
            movement[blunder.point] = np.where(np.isnan(blunder.error), movement[blunder.point], blunder.error)
        elif shown.prepared.is_control_row[blunder.row]:
            observations = shown.network.observations
            point, axis = observations.target[blunder.row], POSITION.index(KINDS[observations.kind[blunder.row]])
            movement[point, axis], test[point, PART_OF_AXIS[axis]] = (
                -blunder.error,
                blunder.test_value / limits[1] ** 0.5,
            )
            suspect[point] = True
    worst = np.fmax(test[:, 0], test[:, 1])
    suspect |= worst > 1
    status = first_that_holds(
        "ok", released=shown.prepared.released.any(axis=1), suspect=suspect, uncontrolled=np.isnan(worst)
    )
    columns = {
        "id": shown.ids[:-1],
        "d_east": movement[:, 0],
        "d_north": movement[:, 1],
        "d_height": movement[:, 2],
        "test": worst,
        "status": status,
        "_point": int_range(count),
    }
    return shown.display.table(columns).take(listed), suspect


def blunder_findings(
    shown: Presentation,
    blunders: list[Blunder],
    control: Table,
    keys: RowKeys,
    about_rivals: Callable[[Sequence[Mistake]], list[Finding]],
) -> Iterator[Finding]:
    rows = [blunder for blunder in blunders if blunder.row != NO_ROW]
    points = [blunder for blunder in blunders if blunder.row == NO_ROW]

    def about(blunder: Blunder) -> Finding:
        identity = int(shown.network.observations.identity[blunder.row])
        remedy = Decisions(switched_off=frozenset([keys.key_of(identity)]))
        return replace(_about_row(shown, blunder, rows[0].row), remedy=remedy)

    yield from (_about_control(shown, blunder.point, blunder.error, blunder) for blunder in points)
    yield from capped(rows, about)
    yield from (finding for blunder in blunders[:FINDINGS_OF_A_KIND] for finding in about_rivals(blunder.rivals))
    twinned = [
        blunder
        for blunder in blunders
        if len(blunder.twin_rows) or (len(blunder.twin_points) and blunder.row != NO_ROW)
    ]
    yield from capped(twinned, lambda blunder: _about_twins(shown, blunder))
    named = {point for blunder in points for point in (blunder.point, *blunder.twin_points)}
    others = control.take(control["test"] > 1)
    for point, *movement in zip(*(others[name] for name in ("_point", "d_east", "d_north", "d_height"))):
        if point not in named:
            yield _about_control(shown, point, np.array(movement) * MM, None)


def _about_row(shown: Presentation, blunder: Blunder, worst: int) -> Finding:
    values = {
        "it": describe(shown.network, blunder.row),
        "error": shown.amount(blunder.row, blunder.error),
        "test": blunder.test_value,
    }
    if shown.prepared.weight[blunder.row] >= REJECTED_WEIGHT:
        message = Message(
            "The {it} is off by about {error} (test value {test:.1f}) and is still in the result. "
            "Check it, then correct it or switch it off.",
            **values,
        )
        own = abs(shown.solution.statistics.normalised[blunder.row])
        if abs(own - blunder.test_value) > ROUNDING + ROUNDING * own / 10:  # its row in the table says otherwise
            first = shown_source(shown.network.source_of_row(worst))
            if blunder.row == worst:
                message = Message(
                    "{what} Its test value in the table differs, since the faults bend the result.", what=message
                )
            else:
                message = Message(
                    "This shows once {first} and any other faults are left out: {what}", first=first, what=message
                )
        return about_row(shown.network, blunder.row, Code.BLUNDER, WARNING, message)
    if shown.settings.outliers == "report":
        message = Message(
            "The {it} is off by {error}. No solution can be reached with it, so it was rejected. "
            "Check its points and its value.",
            **values,
        )
    else:
        message = Message("The {it} was rejected: it is off by {error} (test value {test:.1f}).", **values)
    return about_row(shown.network, blunder.row, Code.REJECTED, WARNING, message)


def _about_twins(shown: Presentation, blunder: Blunder) -> Finding:
    network = shown.network
    twins = [_tell_apart(network, row, blunder.row) for row in blunder.twin_rows]
    twins += [Message("control point {name}", name=name) for name in network.points.names(blunder.twin_points)]
    if blunder.row == NO_ROW:
        message = Message("An error in just one of these would look the same: {rows}.", rows=some_of(twins))
        return Finding(
            Code.INSEPARABLE,
            WARNING,
            message,
            network.points_of_rows(blunder.twin_rows),
            network.source_of_row(blunder.twin_rows[0]),
        )
    message = Message(
        "An error in the {it} cannot be told apart from one in: {twins}. Any of them may be the wrong one. "
        "Measure them again, or add an observation that checks them.",
        it=describe(network, blunder.row),
        twins=some_of(twins),
    )
    names = network.points_of_rows([blunder.row, *blunder.twin_rows])
    return Finding(Code.INSEPARABLE, WARNING, message, names, network.source_of_row(blunder.row))


def _tell_apart(network: Network, row: int, other: int) -> Message:
    it = describe(network, row)
    if other == NO_ROW or str(it) != str(describe(network, other)):
        return it
    return Message("{it} ({source})", it=it, source=shown_source(network.source_of_row(row)))


def _about_control(shown: Presentation, point: int, movement: FloatArray, blunder: Blunder | None) -> Finding:
    network = shown.network
    name, given = network.points.ids[point], network.points.coordinates[point]
    size = float(np.sqrt(np.nansum(movement**2)))
    by = Message("{size:.3f} m", size=size) if size >= 1 else Message("{size:.1f} mm", size=size / MM)
    source = network.source_of_point(point, blunder.part if blunder else PLANE)
    if shown.prepared.guessed and not (shown.solution.datum.held or shown.prepared.released[point].any()):
        message = Message(
            "The observations miss control point {name} by about {by}, but that may come from the guessed start. "
            "Give the new points approximate coordinates before you doubt the control.",
            name=name,
            by=by,
        )
        return Finding(Code.GUESSED_START, WARNING, message, (name,), source)
    if blunder and len(blunder.twin_points):
        names = network.points.names([point, *blunder.twin_points])
        message = Message(
            "The control points {names} disagree with the observations by about {by}, and it cannot be told which of "
            "them has moved. Check their coordinates, or tie in another control point.",
            names=some_of(names),
            by=by,
        )
        return Finding(Code.CONTROL_DISAGREES, WARNING, message, names, source)
    if blunder and blunder.part == PLANE and np.hypot(*(given[:2] + movement[:2] - given[1::-1])) < size / 100:
        message = Message(
            "East and north of control point {name} are swapped: the observations put it {by} away, where the "
            "swapped values lie. Correct its coordinates.",
            name=name,
            by=by,
        )
        return Finding(Code.SWAPPED_AXES, WARNING, message, (name,), source)
    release = Decisions(released=frozenset([name]))
    if shown.prepared.released[point].any():
        message = Message(
            "Control point {name} lies {by} from its given place, so it was released and adjusted as a new point. "
            "Check its mark and its coordinates.",
            name=name,
            by=by,
        )
        return Finding(Code.CONTROL_RELEASED, WARNING, message, (name,), source, release)
    message = Message(
        "Control point {name} seems to lie about {by} from its given place. Check its mark and its coordinates, "
        "or make it a new point.",
        name=name,
        by=by,
    )
    return Finding(Code.CONTROL_MOVED, WARNING, message, (name,), source, release)
