"""Looking for faults in a network without adjusting it."""

from __future__ import annotations

from ..approximate.start import locate_points
from ..diagnosis.determinacy import establish_datum
from ..diagnosis.misreading import find_misreading
from ..diagnosis.visible_faults import find_visible_faults
from ..geodesy.reductions import reduced_values, reductions
from ..model.display import Display
from ..model.findings import NetAdjustError
from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.result import Result
from ..model.settings import Settings
from ..model.table import Table
from ..output.check_result import assemble_check
from ..output.recording import add_record
from ..preparation.implied_rows import add_implied_rows
from ..preparation.prepare import prepare
from ..preparation.sets.reduction import reduce_sets
from .adjust import DEFAULTS, NOTHING


@with_own_stack
def check(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Locate the points, diagnose the network and compute its closures, without adjusting. Errors become findings."""
    return add_record(_check(network, settings, progress), "check", network, settings, NOTHING)


def _check(network: Network, settings: Settings, progress: Progress) -> Result:
    from ..quality.closures import closures

    completed = settings.complete(network.preferences)
    sets = reduce_sets(add_implied_rows(network, completed), completed)
    prepared = prepare(sets.network, completed)
    try:
        prepared = locate_points(prepared, progress.part(0.0, 0.3))
        if finding := find_misreading(prepared, progress):
            raise NetAdjustError(*prepared.findings, finding)
        prepared = prepared.add_findings(*find_visible_faults(prepared, sets, progress))
        progress(0.5)
        solver = establish_datum(prepared, progress)
    except NetAdjustError as error:
        return assemble_check(prepared, None, Table(), list(dict.fromkeys([*prepared.findings, *error.findings])))
    progress(0.7)
    prepared, findings = solver.prepared, list(solver.prepared.findings)
    observations = prepared.network.observations
    orientation = solver.system.unknowns.orientation_of_rows(solver.first.state)
    values = reduced_values(observations, reductions(observations, prepared.start, prepared.earth, orientation))
    table = closures(
        prepared.network.with_rows(value=values, sigma=prepared.sigma),
        prepared.active,
        prepared.start,
        completed,
        Display(completed.angles, prepared.frame),
        progress,
        findings.append,
    )
    progress(1.0)
    return assemble_check(prepared, solver, table, findings)
