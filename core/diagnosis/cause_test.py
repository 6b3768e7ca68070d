"""Turns every cause's candidates into hypotheses."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..estimator.solution import Solution
from ..estimator.unknowns import NOT_UNKNOWN, ParameterUnknowns
from ..model.arrays import BoolArray, FloatArray, IntArray, Sparse, int_cumsum
from ..model.progress import Progress
from ..model.rows import NO_POINT
from ..observations.parameter import Parameter
from .causes.booking import Booking
from .causes.catalogue import CAUSES
from .causes.cause import Candidate, Cause, Mistake
from .causes.prices import IMPLAUSIBLE, Price
from .hypotheses import WIDTH, Estimates, Hypotheses, form_hypotheses

WELL_CHECKED = 0.001  # redundancy number from which a row can tell where a mistake begins and ends


@dataclass(frozen=True)
class CauseTest:
    candidates: list[tuple[Cause, Candidate]]
    unknowns: IntArray  # how many each has
    identity: IntArray  # of each row
    hypotheses: Hypotheses

    def prices(self, found: Estimates) -> FloatArray:
        prices = np.empty(len(self.candidates))
        size = np.where(self.unknowns == 1, found.size[:, 0], np.hypot(*found.size.T))
        sigma = np.maximum(found.weight, np.finfo(float).tiny) ** -0.5
        for price, these in self._by_price.items():
            prices[these] = price(size[these], sigma[these])
        return np.where(found.freedom == self.unknowns, prices, IMPLAUSIBLE)

    def mistake(self, number: int, size: FloatArray) -> Mistake:
        cause, candidate = self.candidates[number]
        return Mistake(cause, np.sort(self.identity[candidate.rows]), candidate.names, size)

    @cached_property
    def _by_price(self) -> dict[Price, list[int]]:
        by_price: dict[Price, list[int]] = {}
        for number, (_, candidate) in enumerate(self.candidates):
            by_price.setdefault(candidate.price, []).append(number)
        return by_price


def cause_test(solution: Solution, near: BoolArray, progress: Progress) -> CauseTest:
    """Try the causes that act on whole inputs, and those on the rows `near`, which is True for all."""
    network = solution.prepared.network
    booking = Booking(solution.prepared, np.abs(solution.statistics.redundancy) > WELL_CHECKED, near)
    distinct: dict[object, tuple[Cause, Candidate]] = {}
    for cause in CAUSES.values():
        progress.check()
        for candidate in cause.candidates(booking):
            distinct.setdefault((cause.code, candidate.names, candidate.rows.tobytes()), (cause, candidate))
    candidates = list(distinct.values())
    sorts = dict.fromkeys((cause, candidate.names) for cause, candidate in candidates)
    of_sort = {(cause, names): cause.columns(network, names) for cause, names in sorts}
    columns = [of_sort[cause, candidate.names] for cause, candidate in candidates]
    effect = _effects(solution, [candidate.rows for _, candidate in candidates], columns)
    unknowns = np.array(list(map(len, columns)), np.int32)
    return CauseTest(candidates, unknowns, network.observations.identity, form_hypotheses(solution, effect, progress))


def _effects(solution: Solution, rows: list[IntArray], columns: list[tuple[Parameter, ...]]) -> Sparse:
    observations, carrying = solution.prepared.network.observations, solution.weights.carrying
    derivatives = _derivatives(solution, dict.fromkeys(one for own in columns for one in own if not one.adds))
    indices, data, counts = [np.zeros(0, np.int64)], [np.zeros(0)], np.zeros((len(rows), WIDTH), np.int64)
    for number, (these, own) in enumerate(zip(rows, columns)):
        these = these[carrying[these]]
        counts[number, : len(own)] = len(these)
        for parameter in own:
            indices.append(these)
            data.append(
                np.ones(len(these)) * parameter.adds(observations, these)
                if parameter.adds
                else derivatives[parameter][these]
            )
    starts = np.append(0, int_cumsum(counts))
    return sparse.csc_matrix((np.concatenate(data), np.concatenate(indices), starts), (len(carrying), counts.size))


def _derivatives(solution: Solution, parameters: Iterable[Parameter]) -> dict[Parameter, FloatArray]:
    """Return each row's derivative by each parameter, as if that acted on all rows."""
    everywhere, nowhere = np.zeros(len(solution.residuals), np.int32), np.array([NO_POINT], np.int64)
    further = {
        parameter: ParameterUnknowns(everywhere, nowhere, everywhere[:1], np.array([column], np.int32))
        for column, parameter in enumerate(parameters)
    }
    if not further:
        return {}
    no_coordinates = np.full(solution.state.coordinates.shape, NOT_UNKNOWN, np.int32)
    return dict(zip(further, solution.differentiate(no_coordinates, further, len(further), True).T.toarray()))
