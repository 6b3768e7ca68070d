"""Lengths have a wrong scale: from a missing or doubled reduction, or a wrong atmospheric correction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...estimator.prepared_network import PreparedNetwork
from ...geodesy.earth import are_reduced
from ...geodesy.reductions import reductions
from ...model.arrays import FloatArray
from ...model.codes import Code
from ...model.findings import WARNING, Finding, Message
from ...model.network import Network
from ...model.units import PPM
from ...observations.catalogue import per_row
from ...observations.kind import ELEVATION, GRID, Kind
from ...observations.parameter import Parameter
from ...observations.parameters.scale import SCALE
from .booking import Booking
from .cause import Candidate, Cause, Mistake
from .prices import RARE, up_to
from .prism_constant import length_groups
from .wording import Wording

# Dearer than a moved control point: between two of them, the two look the same. Beyond 5 % it is a wrong unit.
A_SCALE = up_to(0.05, RARE)
WIDESPREAD = 0.9  # share of all lengths from which a scale counts as that of the job


class ScaleMisfit(Cause):
    code = Code.SCALE_MISFIT
    advice = Message("Check the atmospheric correction and the scale factor in the instrument.")

    def acts_on(self, kind: Kind) -> bool:
        return kind.positive

    def columns(self, network: Network, names: tuple[str, ...]) -> tuple[Parameter, ...]:
        return (self.unknown(self.code, SCALE.label, SCALE.unit, adds=lambda rows, these: rows.value[these]),)

    def candidates(self, booking: Booking) -> Iterator[Candidate]:
        all_lengths = booking.inputs(booking.rows(self.acts_on, everywhere=True))[:1]
        yield from (Candidate(group, A_SCALE) for group in (*all_lengths, *length_groups(booking)))

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        readings, excess = mistake.readings, mistake.size[0]
        if len(readings) >= WIDESPREAD * per_row(words.rows, self.acts_on).sum():
            message = Message(
                "All lengths together are {excess:+.0f} ppm off the control. If the coordinates are in a projection "
                "such as UTM, check that its CRS and the heights are given; else check the control, or estimate a "
                "scale.",
                excess=excess / PPM,
            )
            return blame_reduction(words.prepared, words.coordinates, excess) or Finding(self.code, WARNING, message)
        message = Message(
            "The lengths {where} all seem to be {excess:+.0f} ppm off.",
            where=words.scope(readings),
            excess=excess / PPM,
        )
        return words.finding(self.code, message, readings, words.station_if_one(readings))


def blame_reduction(
    prepared: PreparedNetwork, coordinates: FloatArray, excess: float, sigma: float = 0.0
) -> Finding | None:
    """Compare by how much all lengths are too long with what their reductions amount to."""
    observations, earth = prepared.network.observations, prepared.earth
    lengths = prepared.used & per_row(observations, lambda kind: kind.positive)
    reduced = are_reduced(observations, prepared.settings)[lengths]
    if not (earth and earth.field and reduced.all() == reduced.any()):  # then no setting can mend it
        return None
    steps = dict.fromkeys(earth.steps, frozenset([GRID, ELEVATION]))
    full = reductions(observations, coordinates, replace(earth, steps=steps))
    reduction = float(np.median((full[GRID] + full[ELEVATION])[lengths] / observations.value[lengths]))
    if not reduction or abs(excess - (-reduction if reduced.all() else reduction)) >= max(
        abs(reduction) / 3, 3 * sigma
    ):
        return None
    values = {"excess": excess / PPM, "reduction": reduction / PPM}
    if reduced.all():
        message = Message(
            "The lengths are {excess:+.0f} ppm off the control, and the reduction to the grid would be "
            "{reduction:+.0f} ppm: they seem not to be reduced yet. Switch off “lengths are already reduced”.",
            **values,
        )
        return Finding(Code.REDUCTION_MISSING, WARNING, message)
    message = Message(
        "The reduced lengths are {excess:+.0f} ppm off the control, about as much as their reduction of "
        "{reduction:+.0f} ppm: it seems to be applied twice. Switch on “lengths are already reduced”.",
        **values,
    )
    return Finding(Code.REDUCTION_TWICE, WARNING, message)
