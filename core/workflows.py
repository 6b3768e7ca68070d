"""The few calls that the plugin, the command line and scripts share."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from .adjustment.diagnosis import establish
from .adjustment.equations import reduced_values, reductions
from .adjustment.job import Job
from .adjustment.misreading import misreading
from .adjustment.preparation import prepare
from .adjustment.procedure import Outcome, run
from .adjustment.start import located
from .model.findings import ERROR, Finding, NetAdjustError, worst_first
from .model.network import Network
from .model.progress import SILENT, Progress
from .model.result import Result
from .model.settings import Settings
from .model.table import Table
from .reductions.sets import ReducedSets, judged, reduce_sets
from .results.assembly import result_of
from .results.grid_network import grid_network
from .results.precheck import checked_result

DEFAULTS = Settings()


def adjust(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Adjust a network. A result that fails its tests is still returned; without one, NetAdjustError says why."""
    sets = _set_means(network, settings)
    result = result_of(_outcome(sets.network, settings, progress.part(0.0, 0.85)), progress.part(0.85, 1.0))
    findings = worst_first([*judged(sets.network, sets.undecided, result), *result.findings])
    progress(1.0)
    return replace(result, sets=sets.table, findings=findings)


def check(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Locate the points, diagnose the network and compute its closures, without adjusting. Errors become findings."""
    from .quality.closures import closures

    job = _prepared(_set_means(network, settings).network, settings)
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
    values = reduced_values(job.network.observations, reductions(job.network.observations, job.start, job.earth))
    table = closures(job.network.with_rows(value=values, sigma=job.sigma), job.active, job.start, job.settings)
    progress(1.0)
    return checked_result(job, setup, table, job.findings)


def export_gama(
    network: Network, path: str | os.PathLike[str], settings: Settings = DEFAULTS, progress: Progress = SILENT
) -> list[Finding]:
    """Write the network as adjusted with these settings for GNU Gama, and return what the user should know of it."""
    from .formats.writers.as_gama import gama_text
    from .formats.writers.files import write_together

    plain = grid_network(_outcome(_set_means(network, settings).network, settings, progress).solution)
    write_together({Path(path): lambda: gama_text(plain)})
    return list(plain.findings)


def _set_means(network: Network, settings: Settings) -> ReducedSets:
    return reduce_sets(network, settings.instrument, settings.completed(network.preferences).angles or "gon")


def _outcome(network: Network, settings: Settings, progress: Progress) -> Outcome:
    return run(_located(_prepared(network, settings), progress.part(0.0, 0.1)), progress.part(0.1, 1.0))


def _prepared(network: Network, settings: Settings) -> Job:
    return prepare(network, settings.completed(network.preferences))


def _located(job: Job, progress: Progress) -> Job:
    if any(finding.severity == ERROR for finding in job.findings):
        raise NetAdjustError(*job.findings)
    return located(job, progress)
