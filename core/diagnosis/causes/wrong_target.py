"""A sight was booked under the name of another point."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...estimator.prepared_network import PreparedNetwork
from ...estimator.starting_values import starting_state
from ...estimator.unknowns import find_parameter_unknowns
from ...model.arrays import FloatArray, int_range
from ...model.codes import Code
from ...model.findings import Finding, Message
from ...model.network import Network
from ...model.rows import Provenance
from ...model.units import wrap
from ...observations.catalogue import KINDS
from ...observations.geometry import geometry
from ...observations.parameters.orientation import ORIENTATION
from .cause import Cause, Clues, Mistake
from .editing import rename, whole_sights
from .wording import Wording

SIGHTS_TRIED = 3
ROUGHLY = 40.0  # standard deviations within which a sight fits starting coordinates
CLOSELY = 4.0  # those within which it fits adjusted ones
NEIGHBOURS = 5  # the points that fit next best show how often one would fit by chance
CHANCE = 0.01


class WrongTarget(Cause):
    """Its names are the one written and the one hit. That is a new name, if it hit no known point."""

    code = Code.WRONG_TARGET
    advice = Message("Check what was sighted, and correct the id.")
    remedy = Message("The sight counts as one to the point that it hit.")
    is_unknown = False
    names_needed = 2

    def proposals(self, clues: Clues) -> Iterator[Mistake]:
        """For sights that do not place their targets alone, such as directions without a distance."""
        prepared = clues.prepared
        observations, points = prepared.network.observations, prepared.network.points
        for row, sigma in zip(clues.rows[:SIGHTS_TRIED], clues.sigma):
            if observations.provenance[row] > Provenance.DERIVED or not sigma > 0:
                continue
            misfit = np.nan_to_num(np.abs(_misfit_to_each_point(prepared, row)) / sigma, nan=np.inf, posinf=np.inf)
            own = observations.ends(row)
            misfit[own[own >= 0]] = np.inf
            nearest = np.argsort(misfit)[: min(NEIGHBOURS, np.isfinite(misfit).sum())]
            if len(nearest) and misfit[nearest[0]] < ROUGHLY and CLOSELY * len(nearest) < CHANCE * misfit[nearest[-1]]:
                readings = whole_sights(clues.sets.given.observations, observations.identity[[row]])
                if not clues.are_polar(readings):
                    yield Mistake(self, readings, points.names([observations.target[row], nearest[0]]))

    def edit(self, network: Network, mistake: Mistake) -> Network:
        return rename(network, mistake.readings, "target", mistake.names[1])

    def describe(self, words: Wording, mistake: Mistake) -> Finding:
        written, hit = mistake.names[:2]
        values = {"written": written, "hit": hit, "where": words.scope(mistake.readings)}
        if hit in words.given.points.ids:
            message = Message("The sight to {written} {where} hits {hit} instead.", **values)
        else:
            message = Message(
                "The sight to {written} {where} misses that point, and hits no other. Its target is called {hit} here.",
                **values,
            )
        return words.finding(self.code, message, mistake.readings, (written, hit))


def _misfit_to_each_point(prepared: PreparedNetwork, row: int) -> FloatArray:
    observations, start = prepared.network.observations, prepared.start
    kind = KINDS[observations.kind[row]]
    to_each = replace(observations.take(np.full(len(start), row, np.int64)), target=int_range(len(start)))
    sets = find_parameter_unknowns(prepared, ORIENTATION)
    turns = starting_state(observations, prepared.used, start, {ORIENTATION: sets}).parameters[ORIENTATION]
    at = geometry(to_each, kind, int_range(len(start)), start, {ORIENTATION: sets.by_row(turns, np.nan, row)})
    with np.errstate(all="ignore"):
        misfit = observations.value[row] - kind.predict(at)[0]
        return wrap(misfit) if kind.angular else misfit
