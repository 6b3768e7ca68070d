"""The few calls that the plugin, the command line and scripts share."""

from __future__ import annotations

from dataclasses import replace

from .adjustment.diagnosis import establish
from .adjustment.job import Job
from .adjustment.misreading import misreading
from .adjustment.preparation import prepare
from .adjustment.procedure import run
from .adjustment.start import located
from .model.findings import ERROR, NetAdjustError
from .model.network import Network
from .model.progress import SILENT, Progress
from .model.result import Result
from .model.settings import Settings
from .model.table import Table
from .results.assembly import result_of
from .results.precheck import checked_result

DEFAULTS = Settings()


def adjust(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Adjust a network. A result that fails its tests is still returned; without one, NetAdjustError says why."""
    job = _located(prepare(network, settings.completed(network.preferences)), progress.part(0.0, 0.1))
    outcome = run(job, progress.part(0.1, 0.85))
    result = result_of(outcome, progress.part(0.85, 1.0))
    progress(1.0)
    return result


def check(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Locate the points, diagnose the network and compute its closures, without adjusting. Errors become findings."""
    from .quality.closures import closures

    job = prepare(network, settings.completed(network.preferences))
    try:
        job = _located(job, progress.part(0.0, 0.3))
        if finding := misreading(job, progress):
            raise NetAdjustError(*job.findings, finding)
        progress(0.5)
        setup = establish(job, progress)
    except NetAdjustError as error:
        return checked_result(job, None, Table(), list(dict.fromkeys([*job.findings, *error.findings])))
    progress(0.7)
    job = setup.job
    weighted = replace(job.network, observations=replace(job.network.observations, sigma=job.sigma))
    table = closures(weighted, job.active, job.start, job.settings)
    progress(1.0)
    return checked_result(job, setup, table, job.findings)


def _located(job: Job, progress: Progress) -> Job:
    if any(finding.severity == ERROR for finding in job.findings):
        raise NetAdjustError(*job.findings)
    return located(job, progress)
