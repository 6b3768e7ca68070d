"""Turns a network into a network: which rows take part, which roles hold, and rows for weighted control."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.prepared_network import PreparedNetwork, known_parts, observation_counts, rows_needing
from ..geodesy.earth import earth_of
from ..model.arrays import BoolArray, IntArray
from ..model.codes import Code
from ..model.findings import ERROR, INFO, WARNING, Finding, Message, failure, some_of
from ..model.network import NO_POINT, PART_OF_AXIS, Network, Observations, Role
from ..model.settings import Settings
from ..observations import code_of
from ..observations.position import POSITION
from .crs_frame import frame_of, into_frame
from .dimension import derive_for_dimension
from .input_checks import (
    check_ids,
    check_points,
    check_repeats,
    check_setups,
    check_sigmas,
    check_values,
    point_findings,
    row_findings,
)
from .local_stations import with_polar_weights
from .placeholders import clear_placeholders


def prepare(network: Network, settings: Settings) -> PreparedNetwork:
    """Return the network, with a finding for every fault in the input. Only one without errors can go on."""
    if not len(network.observations):
        message = Message("The input has no observations. Give a table or file of observations besides the points.")
        raise failure(Code.NO_OBSERVATIONS, message)
    network = clear_placeholders(network)
    frame, findings = frame_of(network, settings)
    network = into_frame(network, frame)
    earth = earth_of(network, settings, frame)
    network, left_out = derive_for_dimension(
        with_polar_weights(_treat_end_measures_as_tapes(network), settings), settings, earth
    )
    active, about_rows = _usable_rows(network, network.observations.enabled & ~left_out)
    observed = observation_counts(network, active) > 0
    role = _acting_roles(network, settings)
    first_control_row = len(network.observations)
    network, control_findings = _with_control_rows(network, observed & (role == Role.WEIGHTED))
    added = np.ones(len(network.observations) - first_control_row, bool)
    active, left_out = np.append(active, added), np.append(left_out, ~added)
    findings += [
        *about_rows,
        *control_findings,
        *check_values(network, active),
        *check_setups(network, active),
        *check_repeats(network, active),
        *check_sigmas(network, active),
        *check_points(network, observed),
        *check_ids(network),
        *_unobserved(network, observed),
    ]
    return PreparedNetwork(
        network,
        settings,
        role,
        network.points.coordinates,
        active,
        network.observations.sigma,
        np.ones(len(active)),
        undetermined=np.zeros(role.shape, bool),
        released=np.zeros(role.shape, bool),
        first_control_row=first_control_row,
        frame=frame,
        earth=earth,
        left_out=left_out,
        findings=(*network.findings, *findings),
    )


def _treat_end_measures_as_tapes(network: Network) -> Network:
    """The chainage of a measuring line's own end is its length."""
    observations = network.observations
    ends = (observations.kind == code_of("chainage")) & (observations.target == observations.backsight)
    if not ends.any():
        return network
    kind = np.where(ends, np.int8(code_of("tape")), observations.kind)
    return network.with_rows(kind=kind, backsight=np.where(ends, np.int32(NO_POINT), observations.backsight))


def _usable_rows(network: Network, enabled: BoolArray) -> tuple[BoolArray, list[Finding]]:
    observations = network.observations
    station, target, backsight = observations.station, observations.target, observations.backsight
    circular = enabled & (
        (station == target) | (backsight != NO_POINT) & ((backsight == station) | (backsight == target))
    )
    undeclared = enabled & rows_needing(observations, network.points.role == Role.UNUSED)
    findings = row_findings(
        network,
        circular,
        Code.SIGHT_TO_ITSELF,
        WARNING,
        lambda it: Message("The {it} names one point twice and is not used. Correct the ids.", it=it),
    )
    findings += row_findings(
        network,
        undeclared,
        Code.UNDECLARED_POINT,
        WARNING,
        lambda it: Message(
            "The {it} is not used: it needs a point that is not declared, or a coordinate that is neither fixed nor "
            "adjusted. Declare the point with fix or adj.",
            it=it,
        ),
    )
    return enabled & ~circular & ~undeclared, findings


def _acting_roles(network: Network, settings: Settings) -> IntArray:
    role = network.points.role.copy()
    control = np.isin(role, (Role.FIXED, Role.WEIGHTED))
    role[control & (settings.free | ~known_parts(network.points.coordinates))] = Role.NEW
    return role


def _with_control_rows(network: Network, weighted: BoolArray) -> tuple[Network, list[Finding]]:
    if not weighted.any():
        return network, []
    points = network.points
    needed = weighted[:, PART_OF_AXIS]
    point, axis = np.nonzero(needed)
    rows = Observations.of(
        kind=np.array([code_of(kind.name, kind.component) for kind in POSITION])[axis],
        target=point,
        value=points.coordinates[point, axis],
        sigma=points.sigma[point, axis],
        origin=points.origin[point],
        line=points.line[point],
    )
    findings = point_findings(
        network,
        (needed & np.isnan(points.sigma)).any(axis=1),
        Code.BAD_SIGMA,
        ERROR,
        lambda name: Message(
            "Point {name} is weighted control but lacks a standard deviation. Give s_east, s_north and s_height in mm "
            "for the coordinates it has, or choose another role.",
            name=name,
        ),
    )
    return replace(network, observations=Observations.joined([network.observations, rows])), findings


def _unobserved(network: Network, observed: BoolArray) -> list[Finding]:
    names = network.points.names(np.flatnonzero(~observed.any(axis=1)))
    if not names:
        return []
    message = Message(
        "No usable observation involves these points, so they stay as given: {names}.", names=some_of(names)
    )
    return [Finding(Code.UNOBSERVED_POINTS, INFO, message, names)]
