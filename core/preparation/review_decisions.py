"""Carries out a reviewer's decisions, and records each as a finding."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import IntArray
from ..model.codes import Code
from ..model.decisions import IN_FORMAT_1, Decisions, RowKey
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.network import Network, Role
from ..model.settings import CompletedSettings
from ..observations.catalogue import KINDS, about_row, describe
from .crs_frame import SWAPPED_COMPONENT, frame_of
from .format_1_keys import find_format_1
from .row_keys import RowKeys
from .sets.reduction import ReducedSets

HOLDING = (Role.FIXED, Role.WEIGHTED, Role.DATUM)


@dataclass(frozen=True)
class Decided:
    network: Network  # with set means, as if the input said what was decided
    decisions: Decisions  # with keys that name their rows as these stand now; a lapsed one stays as it was
    switched_off: IntArray  # identities
    findings: list[Finding]


def apply_decisions(decisions: Decisions, sets: ReducedSets, keys: RowKeys, settings: CompletedSettings) -> Decided:
    """A decision about any reading of a set mean holds for that mean."""
    network = sets.network
    if not len(decisions):
        return Decided(network, decisions, np.zeros(0, np.int32), [])
    old_keys = [key for key in decisions.switched_off if key.out_of == IN_FORMAT_1]
    swapped = bool(old_keys) and frame_of(network, settings)[0].swapped
    off, lapsed_off = _find_rows(decisions.switched_off, sets, keys, settings, swapped)
    on, lapsed_on = _find_rows(decisions.switched_on, sets, keys, settings, swapped=False)
    on = np.setdiff1d(on, off)

    identity, enabled = network.observations.identity, network.observations.enabled.copy()
    enabled[on], enabled[off] = True, False
    renewed = Decisions(
        frozenset(map(keys.key_of, identity[off].tolist())) | lapsed_off,
        frozenset(map(keys.key_of, identity[on].tolist())) | lapsed_on,
        decisions.released,
    )
    findings = [
        *_about_rows(network, off, on),
        *(_about_lapse(key.type, key.points) for key in sorted(lapsed_off | lapsed_on)),
        *(_about_swapped_axes(set(old_keys) - lapsed_off) if swapped else ()),
        *_about_points(network, decisions.released),
    ]
    decided = _release(network, decisions.released).with_rows(enabled=enabled)
    return Decided(decided, renewed, identity[off], findings)


def _find_rows(
    decided: frozenset[RowKey], sets: ReducedSets, keys: RowKeys, settings: CompletedSettings, swapped: bool
) -> tuple[IntArray, frozenset[RowKey]]:
    """Return the rows of `sets.network` that the keys name, and the keys that name none."""
    identities: list[int] = []
    lapsed = set()
    for key in decided:
        if key.out_of == IN_FORMAT_1:
            found = find_format_1(key, keys, settings.dimension, swapped)
        else:
            found = [row for row in [keys.find(key)] if row is not None]
        identities += found
        if not found:
            lapsed.add(key)
    return np.unique(sets.rows_of(np.array(identities, np.int64))), frozenset(lapsed)


def _release(network: Network, names: frozenset[str]) -> Network:
    if not names:
        return network
    points = network.points
    named = np.array([name in names for name in points.ids])[:, None]
    role = np.where(named & np.isin(points.role, HOLDING), np.int8(Role.NEW), points.role)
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
    held = set(points.names(np.flatnonzero(np.isin(points.role, HOLDING).any(axis=1)))) if released else set()
    for name in sorted(released):
        if name in held:
            message = Message("Control point {name} was released in the review.", name=name)
            yield Finding(Code.RELEASED, INFO, message, (name,))
        else:
            yield _about_lapse("id", (name,))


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


def _about_lapse(kind: str, points: tuple[str, ...]) -> Finding:
    message = Message(
        "A decision of the review no longer applies, because the input or a setting has changed: {type} {points}. "
        "Check that observation again.",
        type=next((each.label for each in KINDS if each.name == kind), kind),
        points=list(filter(None, points)),
    )
    return Finding(Code.DECISION_LAPSED, WARNING, message)
