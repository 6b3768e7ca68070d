"""Gives a job its starting coordinates, and the standard deviations that depend on them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.equations import sight_lengths
from ..estimator.prepared_network import Job, known_parts, observation_counts, require_no_errors
from ..estimator.weights import completed_sigmas
from ..model.arrays import BoolArray, FloatArray
from ..model.findings import INFO, WARNING, Finding, Message, capped, failure, some_of
from ..model.network import PART_OF_AXIS, PLANE, VERTICAL, Network, Role
from ..model.progress import Progress
from ..model.units import MM
from ..observations import code_of, describe, per_row
from ..observations.kind import GRID
from ..preparation.counting import without_underobserved
from ..preparation.input_checks import point_findings, row_findings

SAME_PLACE = 1 * MM


def located(job: Job, progress: Progress) -> Job:
    """Locate the points that have no position, and set aside those that cannot be located."""
    require_no_errors(job)
    progress.check()
    job = without_underobserved(job)
    progress.check()
    job, coincident = _coincident(job)
    # New points in one place are mostly placeholders, such as 0, 0.
    doubtful = np.zeros(job.role.shape, bool)
    doubtful[:, PLANE] = coincident & (job.role[:, PLANE] == Role.NEW)
    missing = job.observed() & ~known_parts(job.start)
    job = _locate(job, doubtful, progress)
    start = job.start
    progress.check()
    lost = missing & ~known_parts(start)
    if (missing & ~lost).any():
        message = Message(
            "Points that were given approximate coordinates: {count}.", count=int((missing & ~lost).any(axis=1).sum())
        )
        job = job.noting(Finding("located", INFO, message))
    return with_sigmas(_without_vanishing_sights(_without_lost(job, lost)))


def relocated(job: Job, progress: Progress) -> Job | None:
    """Return the job started from its control alone; None if that is how it was started."""
    distrusted = job.observed() & (job.role == Role.NEW) & known_parts(job.network.points.coordinates)
    if not distrusted.any():
        return None
    return with_sigmas(replace(job, start=relocated_start(job, progress)))


def relocated_start(job: Job, progress: Progress) -> FloatArray:
    return _locate(job, job.observed() & (job.role == Role.NEW), progress).start


def with_sigmas(job: Job) -> Job:
    sigma = completed_sigmas(job.network, job.start, job.settings.instrument)
    unusable = np.flatnonzero(job.active & ~(sigma > 0))
    if len(unusable):
        message = Message(
            "The {it} has no standard deviation, and the instrument model gives zero. Set one of the two.",
            it=describe(job.network, unusable[0]),
        )
        raise failure("bad_sigma", message, source=job.network.source_of_row(unusable[0]))
    return replace(job, sigma=sigma)


def _locate(job: Job, distrusted: BoolArray, progress: Progress) -> Job:
    """Compute what is missing or distrusted. A distrusted value stays where nothing better is found."""
    known = np.where(distrusted[:, PART_OF_AXIS], np.nan, job.start)
    used = job.active & (job.weight > 0)
    if job.settings.dimension == "plane" and job.earth:  # heights are then wanted for the reductions
        observations = job.network.observations
        used |= (
            job.left_out
            & observations.enabled
            & np.isfinite(observations.value)
            & (observations.station != observations.target)
        )
    wanted = observation_counts(job.network, used) > 0
    if not (wanted & ~known_parts(known)).any():
        return job
    from .locating import locate

    found = locate(_with_held_frames(_at_grid_scale(job), job), used, known, wanted, progress)
    start = np.where(np.isfinite(found.coordinates), found.coordinates, job.start)
    return replace(job, start=start, guessed=tuple(np.flatnonzero(found.local[:, PLANE]).tolist())).noting(
        *found.findings
    )


def _with_held_frames(network: Network, job: Job) -> Network:
    """Offsets in a frame that is finally oriented locate their points as vectors do."""
    if not job.settings.hold_local_orientation:
        return network
    kind = network.observations.kind.copy()
    for local, grid in (("dy", "de"), ("dx", "dn")):
        kind[kind == code_of("local_offset", local)] = code_of("vector", grid)
    return network.with_rows(kind=kind)


def _at_grid_scale(job: Job) -> Network:
    """Scale all lengths alike, which is all that can be done before the points are located."""
    if not (job.earth and job.earth.field and GRID in job.earth.steps):
        return job.network
    observations = job.network.observations
    scale = np.exp(job.earth.field.at(np.full((1, 2), np.nan)).log_scale[0])
    scaled = per_row(observations, lambda kind: GRID in kind.reductions and not kind.angular)
    return job.network.with_rows(value=np.where(scaled, observations.value * scale, observations.value))


def _without_lost(job: Job, lost: BoolArray) -> Job:
    if not lost.any():
        return job
    explained = {name for finding in job.findings if finding.code == "ambiguous_position" for name in finding.points}
    unexplained = lost & np.array([name not in explained for name in job.network.points.ids])[:, None]
    findings = point_findings(
        job.network,
        unexplained[:, PLANE],
        "undetermined",
        WARNING,
        lambda name: Message(
            "Point {name} cannot be located from the observations and is set aside. "
            "Tie it to located points with more sights, or give it approximate coordinates.",
            name=name,
        ),
    )
    findings += point_findings(
        job.network,
        unexplained[:, VERTICAL] & ~lost[:, PLANE],
        "undetermined",
        WARNING,
        lambda name: Message(
            "The height of point {name} cannot be computed from the observations and is set aside. "
            "Add a height difference or a zenith angle, or give an approximate height.",
            name=name,
        ),
    )
    return job.without_parts(lost, *findings)


def _coincident(job: Job) -> tuple[Job, BoolArray]:
    points = np.flatnonzero(job.observed()[:, PLANE] & known_parts(job.start)[:, PLANE])
    cells = np.rint(np.nan_to_num(job.start[points]) / SAME_PLACE)
    order = np.lexsort(cells.T)
    repeated = np.append(False, (np.diff(cells[order], axis=0) == 0).all(axis=1))[: len(order)]
    involved = repeated | np.roll(repeated, -1)
    coincident = np.zeros(len(job.role), bool)
    coincident[points[order[involved]]] = True
    places = np.split(points[order[involved]], np.flatnonzero(~repeated[involved]))[1:]

    def finding(same: FloatArray) -> Finding:
        names = job.network.points.names(np.sort(same))
        message = Message(
            "The points {names} have the same coordinates. If they are one point, give them one id; "
            "else correct the coordinates.",
            names=some_of(names),
        )
        return Finding("coincident_points", WARNING, message, names, job.network.source_of_point(same.max()))

    return job.noting(*capped(places, finding)), coincident


def _without_vanishing_sights(job: Job) -> Job:
    observations = job.network.observations
    vanishing = sight_lengths(observations, job.start, shortest=True) < SAME_PLACE / 10
    vanishing &= job.active & per_row(observations, lambda kind: kind.needs_length)
    findings = row_findings(
        job.network,
        vanishing,
        "coincident_points",
        WARNING,
        lambda it: Message(
            "The {it} is not used, because its points lie in the same place or one above the other. "
            "Correct their coordinates or ids.",
            it=it,
        ),
    )
    return job.without_rows(vanishing, *findings)
