"""Carries out a reviewer's decisions, and records each as a finding."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.decisions import Decisions, RowKey
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.network import HOLDING_ROLES, Network, Role
from ..model.settings import CompletedSettings
from ..observations.catalogue import KINDS, about_row, describe
from .crs_frame import SWAPPED_COMPONENT, frame_of
from .format_1_keys import find_format_1
from .row_keys import RowKeys
from .sets.reduction import ReducedSets, reduce_sets


@dataclass(frozen=True)
class Decided:
    sets: ReducedSets  # of the input with the rows that were switched on
    network: Network  # with set means, as if the input said what was decided
    decisions: Decisions  # with keys that name their rows as these stand now; a lapsed one stays as it was
    switched_off: IntArray  # identities
    findings: list[Finding]


def apply_decisions(decisions: Decisions, sets: ReducedSets, keys: RowKeys, settings: CompletedSettings) -> Decided:
    """`sets` are those of the input with its remedies. Switching off any reading of a mean switches off that mean."""
    given = keys.given
    if not len(decisions):
        return Decided(sets, sets.network, decisions, np.zeros(0, np.int32), [])
    old_keys = {key for key in decisions.switched_off if key.is_format_1}
    swapped = bool(old_keys) and frame_of(given, settings)[0].swapped
    off, lapsed_off = _find_identities(decisions.switched_off, keys, settings, swapped)
    on, lapsed_on = _find_identities(decisions.switched_on, keys, settings, swapped=False)

    if not given.observations.enabled[on].all():  # a reading that comes back must go through its set
        enabled = given.observations.enabled | np.isin(given.observations.identity, on)
        sets = reduce_sets(sets.given.with_rows(enabled=enabled), settings)
    network = sets.network
    rows_off = np.unique(sets.rows_of(off))
    off = network.observations.identity[rows_off]
    enabled = network.observations.enabled.copy()
    enabled[sets.rows_of(on)] = True
    enabled[rows_off] = False

    renewed = replace(
        decisions,
        switched_off=frozenset(map(keys.key_of, off.tolist())) | lapsed_off,
        switched_on=frozenset(map(keys.key_of, on.tolist())) | lapsed_on,
    )
    findings = [
        *_about_rows(given, off, on),
        *map(_about_lapse, sorted(lapsed_off | lapsed_on)),
        *(_about_swapped_axes(old_keys - lapsed_off) if swapped else ()),
        *_about_points(given, decisions.released),
    ]
    return Decided(sets, _release(network, decisions.released).with_rows(enabled=enabled), renewed, off, findings)


def switch_rows(decided: Decided, keys: RowKeys, identities: IntArray, on: bool) -> Decisions:
    """Return the decisions with these rows switched. A row that is then as the input has it needs none."""
    sets, given, before = decided.sets, keys.given.observations, decided.decisions
    row_of = sets.rows_of(given.identity)
    on_in_input = sets.network.observations.enabled & (np.bincount(row_of, given.enabled) > 0)
    rows = np.unique(row_of[identities])
    named, against_input = (
        set(map(keys.key_of, sets.network.observations.identity[these].tolist()))
        for these in (rows, rows[on_in_input[rows] != on])
    )
    # A new decision about an observation settles those on it that have lapsed.
    observed = {(key.type, key.points) for key in named}
    lapsed = {
        key
        for key in before.switched_off | before.switched_on
        if (key.type, key.points) in observed and keys.find(key) is None
    }
    off, back_on = before.switched_off - lapsed, before.switched_on - lapsed
    if on:
        return replace(before, switched_off=off - named, switched_on=back_on | against_input)
    readings = np.flatnonzero(np.isin(row_of, rows[~on_in_input[rows]]))
    return replace(
        before, switched_off=off | against_input, switched_on=back_on - set(map(keys.key_of, readings.tolist()))
    )


def _find_identities(
    decided: frozenset[RowKey], keys: RowKeys, settings: CompletedSettings, swapped: bool
) -> tuple[IntArray, frozenset[RowKey]]:
    """Return the rows that the keys name, and the keys that name none."""
    identities: list[int] = []
    lapsed = set()
    for key in decided:
        if key.is_format_1:
            found = find_format_1(key, keys, settings.dimension, swapped)
        else:
            found = [row for row in [keys.find(key)] if row is not None]
        identities += found
        if not found:
            lapsed.add(key)
    return np.unique(np.array(identities, np.int64)), frozenset(lapsed)


def _release(network: Network, names: frozenset[str]) -> Network:
    if not names:
        return network
    points = network.points
    named = np.array([name in names for name in points.ids])[:, None]
    role = np.where(named & np.isin(points.role, HOLDING_ROLES), np.int8(Role.NEW), points.role)
    return replace(network, points=replace(points, role=role))


def _about_rows(network: Network, off: IntArray, on: IntArray) -> Iterator[Finding]:
    for row in off:
        message = Message("The {it} was switched off in the review.", it=describe(network, row))
        yield about_row(network, row, Code.SWITCHED_OFF, INFO, message)
    for row in on:
        message = Message("The {it} was switched on in the review.", it=describe(network, row))
        yield about_row(network, row, Code.SWITCHED_ON, INFO, message)


def _about_points(network: Network, released: frozenset[str]) -> Iterator[Finding]:
    points = network.points
    held = set(points.names(np.flatnonzero(points.is_held()))) if released else set()
    for name in sorted(released):
        if name in held:
            message = Message("Control point {name} was released in the review.", name=name)
            yield Finding(Code.RELEASED, INFO, message, (name,))
        else:
            message = Message(
                "Point {name} was released in the review, but is no longer control. Check its role.", name=name
            )
            yield Finding(Code.DECISION_LAPSED, WARNING, message, (name,))


def _about_swapped_axes(old_keys: set[RowKey]) -> Iterator[Finding]:
    for key in sorted(old_keys):
        if (
            key.component in SWAPPED_COMPONENT
            and key._replace(component=SWAPPED_COMPONENT[key.component]) not in old_keys
        ):
            message = Message(
                "In this CRS, decisions in format 1 have east and north exchanged. So “{stored}” of {points} was taken "
                "to mean “{meant}”. Check that the right observation is switched off.",
                stored=key.component,
                meant=SWAPPED_COMPONENT[key.component],
                points=list(filter(None, key.points)),
            )
            yield Finding(Code.DECISION_MIGRATED, WARNING, message, tuple(filter(None, key.points)))


def _about_lapse(key: RowKey) -> Finding:
    message = Message(
        "A decision of the review no longer applies, because the input or a setting has changed: {type} {points}. "
        "Check that observation again.",
        type=next((each.label for each in KINDS if each.name == key.type), key.type),
        points=list(filter(None, key.points)),
    )
    return Finding(Code.DECISION_LAPSED, WARNING, message)
