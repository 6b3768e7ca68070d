"""Replaces the readings of each set by their means. Rejected readings stay, as disabled rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import BoolArray, IntArray, int_range
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Finding, Message, capped, some_of
from ...model.network import Network
from ...model.origins import FinalOrigin
from ...model.settings import CompletedSettings
from ...model.table import Table
from ...model.units import ANGLE_UNITS, FULL_CIRCLE, MGON, Unit
from ..plumb_sights import find_plumb_sights
from .disputes import Disputed, dispute_finding, named, one_for_each_sight
from .means import SetMeans, reduce_set
from .readings import read_set
from .selection import DIRECTION, ZENITH, sets_to_reduce
from .sets_table import sets_table

NEEDS_SERVICE = 10 * MGON  # of collimation or index error


@dataclass(frozen=True)
class ReducedSets:
    given: Network  # with every reading
    network: Network
    table: Table
    undecided: tuple[tuple[Disputed, ...], ...] = ()  # readings that disagree, with none known to be right
    row_of_identity: IntArray | None = None  # None if no set was reduced

    def are_disputed(self) -> BoolArray:
        """Return the rows of `network` that were disabled because readings disagree."""
        reduced = self.network.observations
        return ~reduced.enabled & self.given.observations.enabled[reduced.identity]

    def rows_of(self, identities: IntArray) -> IntArray:
        """Return the row of `network` that stands for each row as read: itself, or its mean."""
        return identities if self.row_of_identity is None else self.row_of_identity[identities]

    def readings_of(self, identities: IntArray) -> IntArray:
        """Return the identities with those of all other readings in the same means."""
        if self.row_of_identity is None:
            return np.unique(identities)
        return np.flatnonzero(np.isin(self.row_of_identity, self.row_of_identity[identities]))


def reduce_sets(network: Network, settings: CompletedSettings) -> ReducedSets:
    """Take a network as read. The noise model says how far readings may differ."""
    plumb = find_plumb_sights(network, settings, network.observations.enabled).on_line
    selected, unit = sets_to_reduce(network, plumb), ANGLE_UNITS[settings.angles]
    if not selected:
        return ReducedSets(network, network, sets_table(network, [], settings))
    sets, assumed, doubts = [], [], []
    for rows in selected:
        read = read_set(network, rows, settings)
        sets.append(reduce_set(read))
        if read.faces_assumed:
            assumed.append(rows[0])
        if read.doubtful:
            doubts.append((rows[0], sorted(read.doubtful)))
    disputes = [dispute for means in sets for dispute in one_for_each_sight(means.disputes)]
    findings = [
        *capped(disputes, lambda dispute: dispute_finding(network, dispute, unit)),
        *capped(doubts, lambda doubt: _doubtful_faces(network, *doubt)),
        *_summary(network, sets, assumed),
        *_instrument_errors(network, sets, unit),
    ]
    reduced, new_row = _replace_by_means(network, sets)
    undecided = tuple(
        tuple(Disputed(reading.row, named(network, reading)) for reading in dispute.wrong)
        for dispute in disputes
        if not dispute.decided
    )
    reduced = replace(reduced, findings=(*network.findings, *findings))
    return ReducedSets(network, reduced, sets_table(network, sets, settings), undecided, new_row)


def _replace_by_means(network: Network, sets: list[SetMeans]) -> tuple[Network, IntArray]:
    """Put each mean in the row of its first reading. Return the network and the new number of each row or its mean."""
    old = network.observations
    value, sigma, length, enabled = old.value.copy(), old.sigma.copy(), old.length.copy(), old.enabled.copy()
    stands_for = np.arange(len(old), dtype=np.int32)
    for mean in (mean for means in sets for mean in means.means):
        for reading in mean.series:
            if reading.rejected:
                enabled[reading.row] = False
                value[reading.row] = reading.level % FULL_CIRCLE if reading.kind == DIRECTION else reading.level
        if mean.weights:
            first, *others = rows = [reading.row for reading in mean.weights]
            value[first], sigma[first] = mean.value, mean.sigma
            stands_for[others] = first
            if not math.isnan(length[first]):
                length[first] = np.nanmean(old.length[rows])
    kept = stands_for == int_range(len(old))
    new_row = (np.cumsum(kept, dtype=np.int32) - 1)[stands_for]
    observations = replace(old, value=value, sigma=sigma, length=length, enabled=enabled).take(kept)
    blocks = tuple(replace(blocks, rows=new_row[blocks.rows]) for blocks in network.blocks)
    origins = tuple(FinalOrigin(origin.name, origin.counted_in) for origin in network.origins)
    return replace(network, observations=observations, blocks=blocks, origins=origins), new_row


def _summary(network: Network, sets: list[SetMeans], assumed: list[int]) -> Iterator[Finding]:
    every = [mean for means in sets for mean in means.means]
    message = Message(
        "In {sets} set(s), {readings} readings were reduced to {means} means.",
        sets=len(sets),
        readings=sum(len(mean.weights) for mean in every),
        means=sum(bool(mean.weights) for mean in every),
    )
    yield Finding(Code.SETS_REDUCED, INFO, message)
    paired = [mean for mean in every if mean.series[0].kind == ZENITH and len({it.face for it in mean.series}) > 1]
    if len(paired) >= 3 and 2 * sum(bool(mean.weights) for mean in paired) < len(paired):
        message = Message(
            "Most zenith angles in face I and face II do not add up to a full circle. Check the angle unit, and that "
            "the vertical angles count from the zenith."
        )
        yield Finding(Code.FACES_UNIT, WARNING, message, source=network.source_of_row(paired[0].series[0].row))
    if assumed:
        stations = network.points.names(dict.fromkeys(network.observations.station[assumed].tolist()))
        message = Message(
            "At {stations}, directions in two faces come without zenith angles. The first reading of each target is "
            "taken as face I.",
            stations=some_of(stations),
        )
        yield Finding(Code.FACES_ASSUMED, INFO, message, stations, network.source_of_row(assumed[0]))


def _doubtful_faces(network: Network, row: int, targets: list[int]) -> Finding:
    names = network.points.names(targets)
    message = Message(
        "At station {station}, the face of the directions to {names} had to be guessed, so they may be half a turn "
        "off. Give each direction with its zenith angle on one row, or reduce the directions to face I.",
        station=network.points.ids[network.observations.station[row]],
        names=some_of(names),
    )
    return Finding(Code.FACE_GUESSED, WARNING, message, names, network.source_of_row(row))


def _instrument_errors(network: Network, sets: list[SetMeans], unit: Unit) -> list[Finding]:
    def finding(means: SetMeans) -> Finding:
        row = means.means[0].series[0].row
        station = network.points.ids[network.observations.station[row]]
        errors = [
            Message(
                "collimation error {size:.1f} {unit}", size=means.collimation / unit.fine_size, unit=unit.fine_name
            ),
            Message("index error {size:.1f} {unit}", size=means.index / unit.fine_size, unit=unit.fine_name),
        ]
        message = Message(
            "At station {station} the instrument shows: {errors}. Two faces cancel this, but sights from sets in one "
            "face carry it. Have the instrument adjusted.",
            station=station,
            errors=[text for text, size in zip(errors, (means.collimation, means.index)) if math.isfinite(size)],
        )
        return Finding(Code.INSTRUMENT_ERROR, WARNING, message, (station,), network.source_of_row(row))

    return capped([it for it in sets if abs(it.collimation) > NEEDS_SERVICE or abs(it.index) > NEEDS_SERVICE], finding)
