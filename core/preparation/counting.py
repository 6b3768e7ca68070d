"""Sets aside what mere counting shows to be useless: lone directions, and points with a single observation."""

from __future__ import annotations

import numpy as np

from ..estimator.prepared_network import PreparedNetwork, as_parts, rows_needing
from ..estimator.unknowns import find_parameter_unknowns
from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, capped
from ..model.network import PLANE, Role
from ..model.rows import Provenance
from ..observations.catalogue import about_row, by_kind, describe, per_row
from ..observations.parameters.orientation import ORIENTATION
from ..observations.scopes import find_sharing
from .orientation_marks import accept_marks, find_marks


def set_aside_underobserved(prepared: PreparedNetwork) -> PreparedNetwork:
    """Repeat until nothing changes, because each removal can leave the next point short."""
    while True:
        prepared = _set_aside_lone_directions(prepared)
        counts = prepared.counts[:, PLANE]
        short = np.flatnonzero((counts == 1) & (prepared.role[:, PLANE] != Role.FIXED))
        if not len(short):
            return _set_aside_idle_priors(accept_marks(prepared, find_marks(prepared)))
        prepared = _set_aside_points(prepared, short)


def _set_aside_idle_priors(prepared: PreparedNetwork) -> PreparedNetwork:
    """A prior says nothing about the network once no other row involves its parameter."""
    observations = prepared.network.observations
    is_prior = observations.are(Provenance.PRIOR)
    for kind, priors in by_kind(observations, is_prior) if is_prior.any() else ():
        if kind.prior_of:
            sharing = find_sharing(observations, kind.prior_of)
            in_use = sharing.key[sharing.involved & prepared.active & ~is_prior]
            prepared = prepared.set_rows_aside(priors[~np.isin(sharing.key[priors], in_use)])
    return prepared


def _set_aside_lone_directions(prepared: PreparedNetwork) -> PreparedNetwork:
    network, observations = prepared.network, prepared.network.observations
    orientations = find_parameter_unknowns(prepared, ORIENTATION)
    set_of_row, stations = orientations.of_row, orientations.point
    rows = np.flatnonzero(prepared.active & (set_of_row >= 0))
    sets, targets = set_of_row[rows], observations.target[rows]
    any_target = np.zeros(len(stations), np.int64)
    any_target[sets] = targets
    # Rows in a station's own frame carry a length, which counts even with one target.
    counting = (targets != any_target[sets]) | ~per_row(observations, lambda kind: kind.angular)[rows]
    lone = rows[np.bincount(sets, counting, len(stations))[sets] == 0]

    def finding(row: int) -> Finding:
        message = Message(
            "The {observation} is not used: its set has no other usable target, so it only orients itself. "
            "Add a direction to a second point, or give it the same set as the station's other directions.",
            observation=describe(network, row),
        )
        return about_row(network, row, Code.SINGLE_DIRECTION, WARNING, message)

    return prepared.set_rows_aside(lone, *capped(lone, finding)) if len(lone) else prepared


def _set_aside_points(prepared: PreparedNetwork, points: IntArray) -> PreparedNetwork:
    network = prepared.network
    parts = as_parts(len(prepared.role), points, PLANE)
    rows = np.flatnonzero(prepared.active & rows_needing(network.observations, parts))
    row_of = np.zeros(len(prepared.role) + 1, np.int64)
    row_of[network.observations.ends(rows)] = rows[:, None]

    def finding(point: int) -> Finding:
        message = Message(
            "Point {name} is set aside: its only usable observation, the {observation}, does not determine it. "
            "Add another, or check the point's id for a typing error.",
            name=network.points.ids[point],
            observation=describe(network, row_of[point]),
        )
        source = network.source_of_row(row_of[point])
        return Finding(Code.UNDETERMINED, WARNING, message, network.points.names([point]), source)

    return prepared.set_parts_aside(parts, *capped(points, finding))
