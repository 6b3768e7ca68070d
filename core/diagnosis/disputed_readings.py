"""Lets the adjusted network, in which none of them took part, say which of some disputed readings is wrong."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..estimator.solution import Solution
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, capped
from ..model.rows import Provenance
from ..observations.catalogue import about_row, describe
from ..preparation.sets.disputes import Disputed

FITS = 5.0  # standard deviations within which the right reading lies
MISFITS = 3.0  # times its residual, beyond which a wrong one lies


def judge_disputes(solution: Solution, undecided: Sequence[Sequence[Disputed]], scale: float) -> list[Finding]:
    """`scale` turns a priori standard deviations of the results into those that are shown."""
    if not undecided:
        return []
    network = solution.prepared.network
    identities = network.observations.identity[network.observations.are(Provenance.MEASURED)]
    misfit, allowed = _misfits(solution, scale)
    verdicts = []
    for candidates in undecided:
        rows = {candidate: int(np.searchsorted(identities, candidate.identity)) for candidate in candidates}
        right = [it for it, row in rows.items() if misfit[row] <= allowed[row]]
        worst = max((misfit[rows[it]] for it in right), default=np.inf)
        wrong = [it for it, row in rows.items() if it not in right and misfit[row] > MISFITS * worst]
        if right and wrong and len(right) + len(wrong) == len(candidates):
            verdicts.append((rows[wrong[0]], right, wrong))

    def finding(verdict: tuple[int, list[Disputed], list[Disputed]]) -> Finding:
        row, right, wrong = verdict
        message = Message(
            "The rest of the network shows that the {it} is wrong in {wrong}, and right in {right}. "
            "Delete the wrong sight and adjust again, so that the right one is used.",
            it=describe(network, row),
            wrong=[it.name for it in wrong],
            right=[it.name for it in right],
        )
        return about_row(network, row, Code.WRONG_FACE, WARNING, message)

    return capped(verdicts, finding)


def _misfits(solution: Solution, scale: float) -> tuple[FloatArray, FloatArray]:
    """Return the size of each row's residual and how large a right one may be; NaN where the network cannot tell."""
    prepared = solution.prepared
    observations = prepared.network.observations
    determined = prepared.observed().any(axis=1) & ~prepared.undetermined.any(axis=1)
    placed = determined | prepared.network.points.is_control().any(axis=1)
    misfit = np.where(placed[observations.station] & placed[observations.target], np.abs(solution.residuals), np.nan)
    return misfit, FITS * np.sqrt(prepared.sigma**2 + np.nan_to_num(solution.statistics.adjusted_variance) * scale**2)
