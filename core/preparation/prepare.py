"""Decides which rows take part and which roles hold, and has the input checked."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, parts_of, rows_needing
from ..geodesy.earth import Earth, earth_of
from ..model.arrays import BoolArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, failure, some_of
from ..model.network import CONTROL_ROLES, VERTICAL, Network, Role, known_parts
from ..model.projection import Frame
from ..model.rows import Observations, Provenance
from ..model.settings import CompletedSettings, Settings
from ..observations.catalogue import KINDS, about_row, code_of, describe, per_row
from .crs_frame import frame_of, into_frame
from .degrees_as_grid import check_for_degrees
from .dimension import are_of_other_dimension, derive_for_dimension
from .input_checks import (
    capped_rows,
    check_control_sigmas,
    check_ids,
    check_points,
    check_repeats,
    check_sets,
    check_setups,
    check_sigmas,
    check_values,
    row_findings,
)
from .local_stations import add_polar_weights
from .placeholders import clear_placeholders
from .plumb_sights import add_plumb_rows, find_plumb_sights, replaced_rows


def prepare(network: Network, settings: CompletedSettings, switched_off: IntArray = ()) -> PreparedNetwork:
    """Take a network with its implied rows and set means, and return it with a finding for every fault in the input.

    Only one without errors can go on. `switched_off` are the identities of the rows that a review has disabled.
    """
    if not network.observations.from_field().any():
        message = Message("The input has no observations. Give a table or file of observations besides the points.")
        raise failure(Code.NO_OBSERVATIONS, message)
    network = clear_placeholders(network)
    frame, findings = frame_of(network, settings)
    network = into_frame(network, frame)
    earth = earth_of(network, settings, frame)
    network = add_polar_weights(_treat_end_measures_as_tapes(network), settings)
    network, replaced = _derive_rows(network, settings, earth, frame, switched_off)

    status, about_rows = _first_status(network, settings)
    # Of a plumb sight, the zenith angle is checked as booked, and not the zeros derived from it.
    checked = (status == RowStatus.USED.value) & ~_are_plumb_zeros(network.observations, replaced)
    status[replaced & (status == RowStatus.USED.value)] = RowStatus.SET_ASIDE
    used = status == RowStatus.USED.value
    observed = observation_counts(network, used & network.observations.from_field()) > 0
    role = _acting_roles(network, settings, observed)
    weighted = observed & (role == Role.WEIGHTED)
    if not network.observations.from_field().all():
        rows = _arrange_rows(network.observations, weighted)
        network = replace(network, observations=network.observations.take(rows))
        status, used, checked = status[rows], used[rows], checked[rows]

    checked &= ~network.observations.are(Provenance.PRIOR)  # a prior only repeats what its rows say
    findings += [
        *about_rows,
        *check_control_sigmas(network, weighted),
        *check_values(network, checked),
        *check_sets(network, checked & used),
        *check_setups(network, checked & used),
        *check_repeats(network, checked),
        *check_sigmas(network, checked),
        *check_points(network, observed),
        *check_for_degrees(network, checked),
        *check_ids(network),
        *_about_unobserved(network, observed),
    ]
    return PreparedNetwork(
        network,
        settings,
        role,
        start=network.points.coordinates,
        status=status,
        sigma=network.observations.sigma,
        weight_factor=np.ones(len(status)),
        undetermined=np.zeros(role.shape, bool),
        released=np.zeros(role.shape, bool),
        frame=frame,
        earth=earth,
        findings=(*network.findings, *findings),
    )


def _derive_rows(
    network: Network, settings: Settings, earth: Earth | None, frame: Frame, switched_off: IntArray
) -> tuple[Network, BoolArray]:
    """Return the network with its derived rows, and the rows of plumb sights that these stand in for."""
    observations = network.observations
    offered = observations.enabled | np.isin(observations.identity, switched_off)
    plumb = find_plumb_sights(network, settings, offered & (settings.dimension != "height"))
    replaced = replaced_rows(observations, plumb)
    network = add_plumb_rows(derive_for_dimension(network, settings, earth, switched_off, plumb.on_line), plumb, frame)
    return network, np.pad(replaced, (0, len(network.observations) - len(replaced)))


def _are_plumb_zeros(observations: Observations, replaced: BoolArray) -> BoolArray:
    return (observations.value == 0) & (replaced | observations.are(Provenance.DERIVED))


def _treat_end_measures_as_tapes(network: Network) -> Network:
    """The chainage of a measuring line's own end is its length."""
    observations = network.observations
    ends = (observations.kind == code_of("chainage")) & (observations.target == observations.backsight)
    if not ends.any():
        return network
    return network.with_rows(kind=np.where(ends, np.int8(code_of("tape")), observations.kind))


def _first_status(network: Network, settings: CompletedSettings) -> tuple[IntArray, list[Finding]]:
    observations = network.observations
    status = np.where(observations.enabled, np.int8(RowStatus.USED), np.int8(RowStatus.DISABLED))
    status[observations.enabled & are_of_other_dimension(observations, settings)] = RowStatus.OTHER_DIMENSION
    enabled = (status == RowStatus.USED.value) & observations.from_field()
    has_backsight = per_row(observations, lambda kind: "backsight" in kind.roles)
    station, target, backsight = observations.station, observations.target, observations.backsight
    circular = enabled & ((station == target) | has_backsight & ((backsight == station) | (backsight == target)))
    unused = network.points.role == Role.UNUSED
    undeclared = enabled & rows_needing(observations, unused)
    lacking = unused & ~_are_only_placed(network)
    if undeclared.any():
        undeclared &= (observations.kind != code_of("zenith")) | rows_needing(observations, lacking)
    findings = row_findings(
        network,
        circular,
        Code.SIGHT_TO_ITSELF,
        WARNING,
        lambda it: Message("The {it} names one point twice and is not used. Correct the ids.", it=it),
    )
    findings += capped_rows(undeclared, lambda row: _about_undeclared(network, row, unused, lacking))
    status[circular | undeclared] = RowStatus.SET_ASIDE
    return status, findings


def _are_only_placed(network: Network) -> BoolArray:
    """Return the positions that are given, but neither fixed nor adjusted. As in Gama, zenith angles may use them."""
    placed = (network.points.role == Role.UNUSED) & known_parts(network.points.coordinates)
    placed[:, VERTICAL] = False
    return placed


def _about_undeclared(network: Network, row: int, unused: BoolArray, lacking: BoolArray) -> Finding:
    kind = KINDS[network.observations.kind[row]]
    missing = lacking if kind.name == "zenith" else unused
    ends = [getattr(network.observations, role)[row] for role in kind.roles]
    point, part = next((point, part) for point in ends for part in parts_of(kind) if missing[point, part])
    message = Message(
        "The {it} is not used: it needs “{coordinates}” of point {name}, which is neither fixed nor adjusted. "
        "Declare it with fix or adj.",
        it=describe(network, row),
        coordinates="z" if part == VERTICAL else "xy",
        name=network.points.ids[point],
    )
    return about_row(network, row, Code.UNDECLARED_POINT, WARNING, message)


def _acting_roles(network: Network, settings: Settings, observed: BoolArray) -> IntArray:
    role = network.points.role.copy()
    control = np.isin(role, CONTROL_ROLES)
    role[control & (settings.free | ~known_parts(network.points.coordinates))] = Role.NEW
    role[observed & _are_only_placed(network)] = Role.FIXED
    return role


def _arrange_rows(observations: Observations, weighted: BoolArray) -> IntArray:
    """Return the rows in the order of their provenance, without the control that does not act as weighted."""
    control = np.flatnonzero(observations.are(Provenance.CONTROL) & rows_needing(observations, weighted))
    control = control[np.lexsort((observations.kind[control], observations.target[control]))]
    priors = np.flatnonzero(observations.are(Provenance.PRIOR))
    return np.concatenate([np.flatnonzero(observations.from_field()), control, priors])


def _about_unobserved(network: Network, observed: BoolArray) -> list[Finding]:
    names = network.points.names(np.flatnonzero(~observed.any(axis=1)))
    if not names:
        return []
    message = Message(
        "No usable observation involves these points, so they stay as given: {names}.", names=some_of(names)
    )
    return [Finding(Code.UNOBSERVED_POINTS, INFO, message, names)]
