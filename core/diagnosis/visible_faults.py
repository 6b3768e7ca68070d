"""The mistakes that show without adjusting: wrong names, and values that are far from the starting coordinates."""

from __future__ import annotations

from ..approximate.start import relocate_points
from ..estimator.prepared_network import PreparedNetwork
from ..model.codes import Code
from ..model.findings import ERRORS_SHOWN, WARNING, Finding, Message, capped
from ..model.progress import Progress
from ..observations.catalogue import KINDS, about_row, describe
from ..preparation.sets.reduction import ReducedSets
from .causes.wording import Wording
from .misnaming import find_wrong_names
from .straight_start import better_start, rows_far_off, straighten_start


def find_visible_faults(prepared: PreparedNetwork, sets: ReducedSets, progress: Progress) -> list[Finding]:
    if not len(rows_far_off(prepared, times_typical=0.0)[0]):
        return []
    relocated = relocate_points(prepared, progress)
    located = relocated or prepared
    words = Wording(sets.given, located, located.start)
    mistakes = find_wrong_names(located, sets.given, progress)
    if mistakes:  # they may have led the start astray, so that right values are far off it
        return [mistake.cause.advise(words, mistake) for mistake in mistakes]
    rows, misfit = rows_far_off(straighten_start(better_start(prepared, relocated), progress))
    network = located.network

    def finding(row: int) -> Finding:
        message = Message(
            "The {it} is {error} off what the approximate coordinates give. Check its value, its ids, and the "
            "coordinates of its points.",
            it=describe(network, row),
            error=(words.angle if KINDS[network.observations.kind[row]].angular else words.length)(misfit[row], "+"),
        )
        return about_row(network, row, Code.BLUNDER, WARNING, message)

    return capped(rows, finding, ERRORS_SHOWN)
