"""Looking for faults in a network without adjusting it."""

from __future__ import annotations

from ..approximate.start import located
from ..diagnosis.determinacy import establish
from ..diagnosis.misreading import misreading
from ..estimator.equations import reduced_values, reductions
from ..model.findings import NetAdjustError
from ..model.network import Network
from ..model.progress import SILENT, Progress
from ..model.result import Result
from ..model.settings import Settings
from ..model.table import Table
from ..output.check_result import checked_result
from ..output.recording import recorded
from .adjust import DEFAULTS, NOTHING, prepared, set_means


def check(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Locate the points, diagnose the network and compute its closures, without adjusting. Errors become findings."""
    return recorded(_checked(network, settings, progress), "check", network, settings, NOTHING)


def _checked(network: Network, settings: Settings, progress: Progress) -> Result:
    from ..quality.closures import closures

    job = prepared(set_means(network, settings).network, settings)
    try:
        job = located(job, progress.part(0.0, 0.3))
        if finding := misreading(job, progress):
            raise NetAdjustError(*job.findings, finding)
        progress(0.5)
        setup = establish(job, progress)
    except NetAdjustError as error:
        return checked_result(job, None, Table(), list(dict.fromkeys([*job.findings, *error.findings])))
    progress(0.7)
    job, findings = setup.job, list(setup.job.findings)
    values = reduced_values(job.network.observations, reductions(job.network.observations, job.start, job.earth))
    table = closures(
        job.network.with_rows(value=values, sigma=job.sigma),
        job.active,
        job.start,
        job.settings,
        progress,
        findings.append,
    )
    progress(1.0)
    return checked_result(job, setup, table, findings)
