"""Recognises input that was read in the wrong sense as a whole: a wrong unit, or east and north swapped.

Each suspicion is tried out. It stands only if it removes nearly all of the misfit.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..approximate.start import recompute_start
from ..estimator.equations import Equations
from ..estimator.prepared_network import PreparedNetwork, as_parts, rows_needing
from ..estimator.starting_values import starting_state
from ..estimator.unknowns import NOT_UNKNOWN, find_parameter_unknowns
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import ERROR, Finding, Message
from ..model.network import CONTROL_ROLES, PART_OF_AXIS, PLANE, Role, known_parts
from ..model.progress import Progress
from ..model.units import ANGLE_UNITS, DEGREE, GON, LENGTH_UNITS, unpack_dms
from ..observations.catalogue import code_of, per_row
from ..observations.geometry import sight_lengths
from ..observations.parameters.orientation import ORIENTATION

FOOT = LENGTH_UNITS["ft"]
NOTICEABLE = 5e-4  # misfit over the length of the sight
WIDESPREAD = 0.05  # share of rows
WORST_COUNTED = 0.5
IMPROVEMENT = 8
EFFORT = 0.1  # of the locator's usual: read rightly, a network needs few trials, and read wrongly none helps
FEW_SPARE_ROWS, AMPLE_SPARE_ROWS = 2, 6
PLANE_DATUM = 3  # two shifts and a rotation


def find_misreading(prepared: PreparedNetwork, progress: Progress) -> Finding | None:
    """Try the network's own start first: from two control points alone, a mirror image fits as well as the truth."""
    misfit = relative_misfit(prepared, prepared.start)
    if not _is_widespread(misfit):
        return None
    if finding := _best_suspicion(prepared, misfit, progress, afresh=False):
        return finding
    if not prepared.allowance:
        return None
    if (known_parts(prepared.network.points.coordinates) & prepared.observed() & (prepared.role == Role.NEW)).any():
        misfit = relative_misfit(prepared, recompute_start(prepared, progress))
        if not _is_widespread(misfit):
            return None
    return _best_suspicion(prepared, misfit, progress, afresh=True)


def _is_widespread(misfit: FloatArray) -> bool:
    known = misfit[np.isfinite(misfit)]
    return len(known) > 0 and bool(np.mean(known > NOTICEABLE) >= WIDESPREAD)


def _best_suspicion(prepared: PreparedNetwork, misfit: FloatArray, progress: Progress, afresh: bool) -> Finding | None:
    # A guessed start misfits by itself, and a new one absorbs nearly any values where few rows are spare.
    # Doing better proves nothing then; only fitting does.
    guessed = rows_needing(prepared.network.observations, as_parts(len(prepared.role), prepared.guessed, PLANE))
    by_guess, spare = not _is_widespread(misfit[~guessed]), _spare_rows(prepared)
    must_fit = by_guess or (afresh and spare < AMPLE_SPARE_ROWS)
    if must_fit and spare < (FEW_SPARE_ROWS if by_guess else 1):
        return None
    best, least = None, np.nanmean(misfit) / IMPROVEMENT
    for finding, suspected in _suspicions(prepared):
        progress.check()
        if afresh and prepared.allowance.is_overdrawn:
            break
        other = relative_misfit(suspected, recompute_start(suspected, progress, EFFORT) if afresh else suspected.start)
        if np.isfinite(other).sum() < 0.9 * np.isfinite(misfit).sum() or not np.nanmean(other) < least:
            continue
        fits = not _is_widespread(other) or (spare >= FEW_SPARE_ROWS and np.nanmean(other) < NOTICEABLE)
        if fits or not must_fit:
            best, least = finding, np.nanmean(other)
    return best


def _spare_rows(prepared: PreparedNetwork) -> int:
    """Count the rows beyond those that any values would fit. Repetitions agree in every unit, so they do not count."""
    rows = prepared.network.observations.take(prepared.used & prepared.network.observations.from_field())
    ends = rows.ends()
    either_way = ~per_row(rows, lambda kind: kind.angular or "backsight" in kind.roles)
    ends[either_way] = np.sort(ends[either_way], axis=1)
    distinct = len(np.unique(np.column_stack([rows.kind, ends]), axis=0))
    stations = np.unique(rows.station[per_row(rows, lambda kind: ORIENTATION in kind.parameters)])
    unknown = prepared.observed() & ~np.isin(prepared.role, CONTROL_ROLES)
    datum = 0 if (prepared.observed() & ~unknown)[:, PLANE].any() else PLANE_DATUM
    return distinct - len(stations) - int(unknown[:, PART_OF_AXIS].sum()) + datum


def misfit_at(prepared: PreparedNetwork, coordinates: FloatArray) -> FloatArray:
    """Return observed minus computed, with each set oriented by its abstract."""
    observations = prepared.network.observations
    parameters = {ORIENTATION: find_parameter_unknowns(prepared, ORIENTATION)}
    equations = Equations(
        observations, np.full(coordinates.shape, NOT_UNKNOWN, np.int64), parameters, 0, prepared.active, prepared.earth
    )
    return equations.misfit(equations.predict(starting_state(observations, prepared.active, coordinates, parameters)))


def relative_misfit(prepared: PreparedNetwork, coordinates: FloatArray) -> FloatArray:
    """Return each row's misfit over the length of its sight; NaN where it has none."""
    observations = prepared.network.observations
    angular = per_row(observations, lambda kind: kind.angular)
    with np.errstate(all="ignore"):
        relative = np.abs(misfit_at(prepared, coordinates)) / np.where(
            angular, 1.0, sight_lengths(observations, coordinates)
        )
    return np.where(np.isfinite(relative), np.minimum(relative, WORST_COUNTED), np.nan)


def _suspicions(prepared: PreparedNetwork) -> Iterator[tuple[Finding, PreparedNetwork]]:
    observations = prepared.network.observations
    angular = per_row(observations, lambda kind: kind.angular)
    lengths = per_row(observations, lambda kind: kind.positive)

    def reread(code: str, message: Message, rows: FloatArray, values: FloatArray) -> tuple[Finding, PreparedNetwork]:
        network = prepared.network.with_rows(value=np.where(rows, values, observations.value))
        return Finding(code, ERROR, message), replace(prepared, network=network)

    if (angular & prepared.active).any():
        unit = ANGLE_UNITS[prepared.settings.angles].size
        written = observations.value / unit
        if unit == GON:
            message = Message("The angles were read as gon, but fit as degrees. Set the angle unit to degrees.")
            yield reread(Code.WRONG_ANGLE_UNIT, message, angular, written * DEGREE)
        else:
            message = Message("The angles were read as degrees, but fit as gon. Set the angle unit to gon.")
            yield reread(Code.WRONG_ANGLE_UNIT, message, angular, written * GON)
        message = Message(
            "The angles fit when 12.3456 is read as 12°34'56\". Set the angle unit to DMS, written as D.MMSS."
        )
        yield reread(Code.WRONG_ANGLE_UNIT, message, angular, unpack_dms(written)[0] * DEGREE)
        message = Message("The angles fit as radians. Convert them to gon or degrees.")
        yield reread(Code.WRONG_ANGLE_UNIT, message, angular, written)
    angles = observations.kind == code_of("angle")
    if (angles & prepared.active).any():
        message = Message(
            "The angles fit as deflection angles, which count from the previous leg produced. Add half a turn to them, "
            "so that they count from the backsight."
        )
        yield reread(Code.WRONG_ANGLE_UNIT, message, angles, observations.value + np.pi)
    zeniths = observations.kind == code_of("zenith")
    if (zeniths & prepared.active).any():
        message = Message("The zenith angles fit when they count from the horizon. Subtract them from a right angle.")
        yield reread(Code.WRONG_ANGLE_UNIT, message, zeniths, np.pi / 2 - observations.value)
    message = Message(
        "The observations fit the mirror image of the coordinates: east and north are swapped, or the angles run "
        "counter-clockwise. Check which column is east and which is north."
    )
    mirrored = prepared.start[:, [1, 0, 2]]
    # Distances fit a mirror image alike. If it did better, then only by the luck of a new start.
    if (np.abs(relative_misfit(prepared, mirrored) - relative_misfit(prepared, prepared.start)) > NOTICEABLE).any():
        yield Finding(Code.SWAPPED_AXES, ERROR, message), replace(prepared, start=mirrored)
    if (lengths & prepared.active).any():
        message = Message("The distances were read as metres, but fit as feet. Check the length unit and the CRS.")
        yield reread(Code.WRONG_LENGTH_UNIT, message, lengths, observations.value * FOOT)
        message = Message("The coordinates were read as metres, but fit as feet. Give the points their CRS.")
        yield reread(Code.WRONG_LENGTH_UNIT, message, lengths, observations.value / FOOT)
