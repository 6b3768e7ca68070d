"""Gives a network its starting coordinates, and the standard deviations that depend on them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, require_no_errors
from ..estimator.weights import complete_sigmas
from ..model.arrays import BoolArray, FloatArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, capped, failure, some_of
from ..model.network import EAST, PART_OF_AXIS, PLANE, VERTICAL, Network, Role, known_parts
from ..model.progress import Progress
from ..model.rows import NO_POINT
from ..model.units import MM
from ..observations.catalogue import code_of, describe, per_row
from ..observations.geometry import sight_lengths
from ..observations.kind import GRID
from ..preparation.counting import set_aside_underobserved
from ..preparation.input_checks import point_findings, row_findings
from ..preparation.orientation_marks import accept_marks, find_marks, marks_among, place_marks
from ..preparation.plumb_sights import are_plumb_rows, bearings_on_plumb_lines
from .danger_circle import danger_circles

if TYPE_CHECKING:
    from .locating import Approximation

SAME_PLACE = 1 * MM
LEAST_EFFORT = 0.3  # once a job's allowance is spent: a network whose faults are mended must still be located


def locate_points(prepared: PreparedNetwork, progress: Progress) -> PreparedNetwork:
    """Locate the points that have no position, and set aside those that cannot be located."""
    require_no_errors(prepared)
    progress.check()
    prepared = set_aside_underobserved(prepared)
    progress.check()
    prepared, coincident = _find_coincident(prepared)
    # New points in one place are mostly placeholders, such as 0, 0.
    doubtful = np.zeros(prepared.role.shape, bool)
    doubtful[:, PLANE] = coincident & (prepared.role[:, PLANE] == Role.NEW)
    missing = _to_be_placed(prepared) & ~known_parts(prepared.start)
    prepared = _locate(prepared, doubtful, progress)
    prepared = prepared.add_findings(*danger_circles(prepared))
    start = prepared.start
    progress.check()
    lost = missing & ~known_parts(start)
    if (missing & ~lost).any():
        message = Message(
            "Points that were given approximate coordinates: {count}.", count=int((missing & ~lost).any(axis=1).sum())
        )
        prepared = prepared.add_findings(Finding(Code.LOCATED, INFO, message))
    return _add_sigmas(_set_aside_vanishing_sights(_set_aside_lost(prepared, lost)))


def relocate_points(prepared: PreparedNetwork, progress: Progress) -> PreparedNetwork | None:
    """Return the network started from its control alone; None if that is how it was started."""
    given = known_parts(prepared.network.points.coordinates)
    distrusted = _to_be_placed(prepared) & (prepared.role == Role.NEW) & given
    if not distrusted.any():
        return None
    return _add_sigmas(replace(prepared, start=recompute_start(prepared, progress)))


def recompute_start(prepared: PreparedNetwork, progress: Progress, effort: float = 1.0) -> FloatArray:
    return locate_afresh(prepared, progress, effort).start


def locate_afresh(prepared: PreparedNetwork, progress: Progress, effort: float = 1.0) -> PreparedNetwork:
    return _locate(prepared, prepared.observed() & (prepared.role == Role.NEW), progress, effort)


def _to_be_placed(prepared: PreparedNetwork) -> BoolArray:
    return prepared.observed() & ~prepared.marks.parts(len(prepared.role))


def _add_sigmas(prepared: PreparedNetwork) -> PreparedNetwork:
    sigma = complete_sigmas(prepared.network, prepared.start, prepared.settings)
    unusable = np.flatnonzero(prepared.active & ~(sigma > 0))
    if len(unusable):
        message = Message(
            "The {it} has no standard deviation, and the instrument model gives zero. Set one of the two.",
            it=describe(prepared.network, unusable[0]),
        )
        raise failure(Code.BAD_SIGMA, message, source=prepared.network.source_of_row(unusable[0]))
    return replace(prepared, sigma=sigma)


def _locate(
    prepared: PreparedNetwork, distrusted: BoolArray, progress: Progress, effort: float = 1.0
) -> PreparedNetwork:
    """Compute what is missing or distrusted. A distrusted value stays where nothing better is found."""
    known = prepared.marks.hide(np.where(distrusted[:, PART_OF_AXIS], np.nan, prepared.start))
    used = prepared.used
    if prepared.settings.dimension == "plane" and prepared.earth:  # heights are then wanted for the reductions
        used = used | (_spare_rows(prepared) & (prepared.status == RowStatus.OTHER_DIMENSION))
    wanted = (observation_counts(prepared.network, used) > 0) & ~prepared.marks.parts(len(known))
    if not (wanted & ~known_parts(known)).any():
        return place_marks(prepared)
    found = _ask_all_rows(prepared, used | _plumb_sources(prepared), known, wanted, progress, effort)
    start = np.where(np.isfinite(found.coordinates), found.coordinates, prepared.start)
    guessed = tuple(np.flatnonzero(found.local[:, PLANE]).tolist())
    return place_marks(replace(prepared, start=start, guessed=guessed).add_findings(*found.findings))


def _ask_all_rows(
    prepared: PreparedNetwork, used: BoolArray, known: FloatArray, wanted: BoolArray, progress: Progress, effort: float
) -> Approximation:
    """Nothing will test the rows that are not adjusted, so they are asked only about what the others leave open."""
    from .locating import locate

    network = _turn_held_offsets_into_vectors(_scale_to_grid(prepared), prepared)

    def ask(rows: BoolArray, coordinates: FloatArray) -> Approximation:
        share = effort if prepared.allowance else min(effort, LEAST_EFFORT)
        found = locate(network, rows, coordinates, wanted, progress, share)
        prepared.allowance.left -= found.work
        return found

    first = ask(used, known)
    lost = wanted & ~known_parts(first.coordinates)
    left_open = lost | first.local
    if not left_open.any():
        return first
    spare = _spare_rows(prepared) & ~used
    # Without any given coordinates, no further row can make a local system less so.
    if not spare.any() or not (lost.any() or np.isfinite(known).any()):
        return first
    certain = np.where(left_open[:, PART_OF_AXIS], np.nan, first.coordinates)
    second = ask(used | spare, certain)
    still_lost = wanted & ~known_parts(second.coordinates)
    return second if (still_lost.sum(), second.local.sum()) < (lost.sum(), first.local.sum()) else first


def _spare_rows(prepared: PreparedNetwork) -> BoolArray:
    """Return the rows that are not adjusted, although neither the user nor a test has doubted them."""
    observations = prepared.network.observations
    spare = np.isin(prepared.status, (RowStatus.SET_ASIDE, RowStatus.OTHER_DIMENSION)) & observations.from_field()
    spare &= np.isfinite(observations.value + observations.hi + observations.ht)
    spare &= (observations.value > 0) | ~per_row(observations, lambda kind: kind.positive)
    station, target, backsight = observations.ends().T
    spare &= (station != target) & ((backsight == NO_POINT) | ((backsight != station) & (backsight != target)))
    return spare & ~bearings_on_plumb_lines(observations)


def _plumb_sources(prepared: PreparedNetwork) -> BoolArray:
    """Return the zenith angles of plumb sights, which tell up from down."""
    observations = prepared.network.observations
    derived = observations.identity[prepared.used & are_plumb_rows(observations)]
    return (observations.kind == code_of("zenith")) & np.isin(observations.identity, derived)


def _turn_held_offsets_into_vectors(network: Network, prepared: PreparedNetwork) -> Network:
    """Offsets in a frame that is finally oriented locate their points as vectors do."""
    if not prepared.settings.hold_local_orientation:
        return network
    kind = network.observations.kind.copy()
    for local, grid in (("dy", "de"), ("dx", "dn")):
        kind[kind == code_of("local_offset", local)] = code_of("vector", grid)
    return network.with_rows(kind=kind)


def _scale_to_grid(prepared: PreparedNetwork) -> Network:
    """Scale all lengths alike, which is all that can be done before the points are located."""
    if not (prepared.earth and prepared.earth.field):
        return prepared.network
    observations = prepared.network.observations
    scale = np.exp(prepared.earth.field.at(np.full((1, 2), np.nan)).log_scale[0])
    scaled = per_row(observations, lambda kind: kind.scales_with_grid)
    scaled &= prepared.earth.applies(GRID, observations)
    return prepared.network.with_rows(value=np.where(scaled, observations.value * scale, observations.value))


def _set_aside_lost(prepared: PreparedNetwork, lost: BoolArray) -> PreparedNetwork:
    if not lost.any():
        return prepared
    marks = marks_among(prepared, lost)
    lost = lost.copy()
    lost[marks] = False
    reasons = (Code.AMBIGUOUS_POSITION, Code.DANGER_CIRCLE)
    explained = {name for finding in prepared.findings if finding.code in reasons for name in finding.points}
    unexplained = lost & np.array([name not in explained for name in prepared.network.points.ids])[:, None]
    findings = point_findings(
        prepared.network,
        unexplained[:, PLANE],
        Code.UNDETERMINED,
        WARNING,
        lambda name: Message(
            "Point {name} cannot be located from the observations and is set aside. "
            "Tie it to located points with more sights, or give it approximate coordinates.",
            name=name,
        ),
    )
    findings += point_findings(
        prepared.network,
        unexplained[:, VERTICAL] & ~lost[:, PLANE],
        Code.UNDETERMINED,
        WARNING,
        lambda name: Message(
            "The height of point {name} cannot be computed from the observations and is set aside. "
            "Add a height difference or a zenith angle, or give an approximate height.",
            name=name,
        ),
    )
    prepared = prepared.set_parts_aside(lost, *findings)
    return place_marks(accept_marks(prepared, find_marks(prepared))) if len(marks) else prepared


def _find_coincident(prepared: PreparedNetwork) -> tuple[PreparedNetwork, BoolArray]:
    points = np.flatnonzero(_to_be_placed(prepared)[:, PLANE] & known_parts(prepared.start)[:, PLANE])
    cells = np.rint(np.nan_to_num(prepared.start[points]) / SAME_PLACE)
    # Few points share even their east, and only those are sorted by all coordinates.
    by_east = np.argsort(cells[:, EAST])
    same_east = np.diff(cells[by_east, EAST]) == 0
    sharing = np.union1d(by_east[1:][same_east], by_east[:-1][same_east])
    points, cells = points[sharing], cells[sharing]
    order = np.lexsort(cells.T)
    repeated = np.append(False, (np.diff(cells[order], axis=0) == 0).all(axis=1))[: len(order)]
    involved = repeated | np.roll(repeated, -1)
    places = np.split(points[order[involved]], np.flatnonzero(~repeated[involved]))[1:]
    if places:  # points on a plumb line belong in one place
        observations = prepared.network.observations
        plumbed = observations.ends(prepared.active & are_plumb_rows(observations))
        places = [same for same in places if not (plumbed.size and np.isin(same, plumbed).all())]
    coincident = np.zeros(len(prepared.role), bool)
    coincident[np.concatenate([points[:0], *places])] = True

    def finding(same: FloatArray) -> Finding:
        names = prepared.network.points.names(np.sort(same))
        message = Message(
            "The points {names} have the same coordinates. If they are one point, give them one id; "
            "else correct the coordinates.",
            names=some_of(names),
        )
        return Finding(Code.COINCIDENT_POINTS, WARNING, message, names, prepared.network.source_of_point(same.max()))

    return prepared.add_findings(*capped(places, finding)), coincident


def _set_aside_vanishing_sights(prepared: PreparedNetwork) -> PreparedNetwork:
    observations = prepared.network.observations
    vanishing = sight_lengths(observations, prepared.start, shortest=True) < SAME_PLACE / 10
    vanishing &= prepared.active & per_row(observations, lambda kind: kind.needs_length)
    findings = row_findings(
        prepared.network,
        vanishing,
        Code.COINCIDENT_POINTS,
        WARNING,
        lambda it: Message(
            "The {it} is not used, because its points lie in the same place or one above the other. "
            "Correct their coordinates or ids.",
            it=it,
        ),
    )
    return prepared.set_rows_aside(vanishing, *findings)
