"""What a review computes in the background. Nothing here touches the project."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ...core.model.codes import Code
from ...core.model.decisions import Decisions
from ...core.model.findings import Message, failure
from ...core.model.progress import Progress
from ..algorithms.handover import Solved
from ..algorithms.network_input import GivenNetwork
from ..layers.write import Output
from .figures import movements, step_text
from .inputs import OpenInput, input_checksum
from .shown import Shown
from .stored import Run

INPUT_CHANGED = Message("The input has changed since this result was computed. Choose Adjust Again.")
DIFFERS = Message("Computed anew, the result differs from the one that the project holds. Choose Adjust Again.")


@dataclass(frozen=True)
class Step:
    solved: Solved
    shown: Shown
    outputs: list[Output]
    input_checksum: str
    text: str


def recomputed(opened: OpenInput, run: Run, stored: Shown | None, progress: Progress) -> tuple[Solved, Shown]:
    """Return the solution behind a stored result, or raise if the input gives another now."""
    given = opened.read(progress.part(0, 0.4))
    if input_checksum(given, opened.crs) != run.input_checksum:
        raise failure(Code.INPUT_CHANGED, INPUT_CHANGED)
    solved = _solved(opened, given, run.decisions, None, progress.part(0.4, 1))
    shown, ratio = Shown.of(solved), solved.result.summary["sigma0_ratio"]
    same = math.isclose(ratio or 0, run.figures["sigma0_ratio"] or 0, rel_tol=1e-4, abs_tol=1e-4)
    if not same or (stored and not stored.agrees_with(shown)):
        raise failure(Code.RESULT_DIFFERS, DIFFERS)
    return solved, shown


def next_step(
    opened: OpenInput, run: Run, decisions: Decisions, last: Solved | None, before: Shown | None, progress: Progress
) -> Step:
    given = opened.read(progress.part(0, 0.4))
    read = input_checksum(given, opened.crs)
    solved = _solved(opened, given, decisions, last if read == run.input_checksum else None, progress.part(0.4, 1))
    moved = movements(before.points, solved.result) if before else None
    text = step_text(solved.adjustment.renew(run.decisions), solved.adjustment.decisions, solved.result, moved)
    return Step(solved, Shown.of(solved, moved), solved.outputs(run.magnification), read, text)


def _solved(
    opened: OpenInput, given: GivenNetwork, decisions: Decisions, last: Solved | None, progress: Progress
) -> Solved:
    """`last` is a solution of the same input, if there is one."""
    from ...core.workflows.adjust import Adjustment

    if last is None:
        adjustment = Adjustment.of(given.network, opened.settings, progress.part(0, 0.7), decisions)
    else:
        adjustment = last.adjustment.again(decisions, progress.part(0, 0.7))
    return Solved(given, adjustment, adjustment.result(progress.part(0.7, 1)), opened.crs)


def write_report(solved: Solved, path: str, progress: Progress) -> None:
    from ...core.output.report.writing import for_report
    from ..report import save_report

    result, adjustment = solved.result, solved.adjustment
    if not len(result.abstract) and for_report(adjustment.settings, solved.given.network).abstracts:
        abstract, figure = adjustment.abstracts()
        result = replace(result, abstract=abstract, error_figure=figure)
    progress(0.3)
    save_report(result, path)
