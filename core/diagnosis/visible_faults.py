"""The mistakes that show without adjusting: wrong names, and values that are far from the starting coordinates."""

from __future__ import annotations

import numpy as np

from ..approximate.start import relocate_points
from ..estimator.prepared_network import PreparedNetwork
from ..model.arrays import FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import ERRORS_SHOWN, WARNING, Finding, Message, capped
from ..model.progress import Progress
from ..observations.catalogue import KINDS, about_row, describe, per_row
from ..observations.geometry import sight_lengths
from ..preparation.sets.reduction import ReducedSets
from .causes.wording import Wording
from .misnaming import find_wrong_names
from .misreading import misfit_at

# A row is far off if it misses by more than all of these: starting coordinates are rough.
LEAST_MISS, MISS_PER_METRE, SIGMAS, TIMES_TYPICAL = 0.5, 5e-3, 50.0, 20.0


def find_visible_faults(prepared: PreparedNetwork, sets: ReducedSets, progress: Progress) -> list[Finding]:
    if not len(rows_far_off(prepared, times_typical=0.0)[0]):
        return []
    located = relocate_points(prepared, progress) or prepared
    words = Wording(sets.given, located, located.start)
    mistakes = find_wrong_names(located, sets.given, progress)
    findings = [mistake.cause.advise(words, mistake) for mistake in mistakes]
    rows, misfit = rows_far_off(located)
    if located is not prepared:  # rough coordinates that were given may be the better ones
        rows = rows[np.isin(rows, rows_far_off(prepared)[0])]
    network = located.network
    for mistake in mistakes:
        named = [point for point, name in enumerate(network.points.ids) if name in mistake.names]
        explained = np.isin(network.observations.identity[rows], mistake.readings)
        rows = rows[~explained & ~np.isin(network.observations.ends(rows), named).any(axis=1)]

    def finding(row: int) -> Finding:
        message = Message(
            "The {it} is {error} off what the approximate coordinates give. Check its value, its ids, and the "
            "coordinates of its points.",
            it=describe(network, row),
            error=(words.angle if KINDS[network.observations.kind[row]].angular else words.length)(misfit[row], "+"),
        )
        return about_row(network, row, Code.BLUNDER, WARNING, message)

    return [*findings, *capped(rows, finding, ERRORS_SHOWN)]


def rows_far_off(prepared: PreparedNetwork, times_typical: float = TIMES_TYPICAL) -> tuple[IntArray, FloatArray]:
    """Return the rows that do not fit the start, the worst first, and the misfit of all rows."""
    observations = prepared.network.observations
    length = np.nan_to_num(sight_lengths(observations, prepared.start))
    with np.errstate(all="ignore"):
        misfit = np.nan_to_num(misfit_at(prepared, prepared.start)) * prepared.used
    miss = np.abs(misfit) * np.where(per_row(observations, lambda kind: kind.angular), length, 1.0)
    typical = np.median(miss[prepared.used]) if prepared.used.any() else 0.0
    far = (miss > np.maximum(LEAST_MISS + MISS_PER_METRE * length, times_typical * typical)) & (
        np.abs(misfit) > SIGMAS * prepared.sigma
    )
    rows = np.flatnonzero(far)
    return rows[np.argsort(-miss[rows], kind="stable")], misfit
