"""Gives a network its starting coordinates, and the standard deviations that depend on them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, require_no_errors
from ..estimator.weights import complete_sigmas
from ..model.arrays import BoolArray, FloatArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, capped, failure, some_of
from ..model.network import EAST, PART_OF_AXIS, PLANE, VERTICAL, Network, Role, known_parts
from ..model.progress import Progress
from ..model.units import MM
from ..observations.catalogue import code_of, describe, per_row
from ..observations.geometry import sight_lengths
from ..observations.kind import GRID
from ..preparation.counting import set_aside_underobserved
from ..preparation.input_checks import point_findings, row_findings
from .danger_circle import danger_circles

SAME_PLACE = 1 * MM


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
    missing = prepared.observed() & ~known_parts(prepared.start)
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
    distrusted = prepared.observed() & (prepared.role == Role.NEW) & known_parts(prepared.network.points.coordinates)
    if not distrusted.any():
        return None
    return _add_sigmas(replace(prepared, start=recompute_start(prepared, progress)))


def recompute_start(prepared: PreparedNetwork, progress: Progress, effort: float = 1.0) -> FloatArray:
    return _locate(prepared, prepared.observed() & (prepared.role == Role.NEW), progress, effort).start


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
    known = np.where(distrusted[:, PART_OF_AXIS], np.nan, prepared.start)
    used = prepared.used
    if prepared.settings.dimension == "plane" and prepared.earth:  # heights are then wanted for the reductions
        observations = prepared.network.observations
        used = used | (
            (prepared.status == RowStatus.OTHER_DIMENSION)
            & np.isfinite(observations.value)
            & (observations.station != observations.target)
        )
    wanted = observation_counts(prepared.network, used) > 0
    if not (wanted & ~known_parts(known)).any():
        return prepared
    from .locating import locate

    network = _turn_held_offsets_into_vectors(_scale_to_grid(prepared), prepared)
    found = locate(network, used, known, wanted, progress, effort)
    start = np.where(np.isfinite(found.coordinates), found.coordinates, prepared.start)
    return replace(prepared, start=start, guessed=tuple(np.flatnonzero(found.local[:, PLANE]).tolist())).add_findings(
        *found.findings
    )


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
    return prepared.set_parts_aside(lost, *findings)


def _find_coincident(prepared: PreparedNetwork) -> tuple[PreparedNetwork, BoolArray]:
    points = np.flatnonzero(prepared.observed()[:, PLANE] & known_parts(prepared.start)[:, PLANE])
    cells = np.rint(np.nan_to_num(prepared.start[points]) / SAME_PLACE)
    # Few points share even their east, and only those are sorted by all coordinates.
    by_east = np.argsort(cells[:, EAST])
    same_east = np.diff(cells[by_east, EAST]) == 0
    sharing = np.union1d(by_east[1:][same_east], by_east[:-1][same_east])
    points, cells = points[sharing], cells[sharing]
    order = np.lexsort(cells.T)
    repeated = np.append(False, (np.diff(cells[order], axis=0) == 0).all(axis=1))[: len(order)]
    involved = repeated | np.roll(repeated, -1)
    coincident = np.zeros(len(prepared.role), bool)
    coincident[points[order[involved]]] = True
    places = np.split(points[order[involved]], np.flatnonzero(~repeated[involved]))[1:]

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
