"""The few calls that the plugin, the command line and scripts share."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np

from .adjustment.diagnosis import establish
from .adjustment.equations import reduced_values, reductions
from .adjustment.misreading import misreading
from .adjustment.start import located
from .adjustments import NOTHING, Adjustment, prepared, set_means
from .model.findings import Finding, NetAdjustError
from .model.network import Network
from .model.progress import SILENT, Progress
from .model.quantities import Quantities
from .model.result import Result
from .model.settings import Settings
from .model.table import Table
from .reductions.frame import in_engine_frame
from .results.grid_network import grid_network
from .results.precheck import checked_result
from .results.recording import recorded

DEFAULTS = Settings()


def adjust(
    network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT, quantities: Quantities = NOTHING
) -> Result:
    """Adjust a network. A result that fails its tests is still returned; without one, NetAdjustError says why."""
    split = 0.4 if len(quantities) else 0.85
    return Adjustment.of(network, settings, progress.part(0.0, split)).result(progress.part(split, 1.0), quantities)


def plan(
    network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT, quantities: Quantities = NOTHING
) -> Result:
    """Return what a network will be worth, whatever its values. With quantities, disabled rows are candidates."""
    from .planning.design import design, planned_job
    from .planning.proposal import propose, with_candidates
    from .results.plan import plan_result

    job, chosen = planned_job(network, settings.completed(network.preferences), bool(len(quantities)))
    proposal = None
    if not chosen.all():
        proposal = propose(job, chosen, in_engine_frame(quantities, job.frame), progress.part(0.0, 0.7))
        chosen = with_candidates(chosen, proposal.candidates, proposal.proposed)
        if not (proposal.feasible and chosen[: job.first_control_row].any()):
            chosen[:] = True  # show the best that can be had
    result = plan_result(design(job, chosen, progress.part(0.7, 0.8)), quantities, proposal, progress.part(0.8, 1.0))
    progress(1.0)
    return recorded(result, "plan", network, settings, quantities)


def is_measured(network: Network) -> bool:
    """Tell a network to adjust from one to plan. Conditions have their value either way."""
    values = network.observations.value[network.observations.enabled]
    return bool(np.isfinite(values).all() or np.nan_to_num(values).any())


def best_sights(
    network: Network,
    quantities: Quantities,
    point: str,
    settings: Settings = DEFAULTS,
    progress: Progress = SILENT,
    *,
    kind: str = "azimuth",
    length: float | None = None,
    sigma: float | None = None,
    useless: float = 0.1,
) -> Table:
    """Return the sectors around a point in which one more sight lowers a variance by less than `useless`, and most.

    `kind` is "azimuth" or "distance", `length` in metres, and `sigma` in the unit of that kind's residuals.
    """
    from .planning.design import design, planned_job
    from .results.sectors import NewSight, sector_table

    sight = NewSight(kind, length, sigma, useless)
    if is_measured(network):
        solution = Adjustment.of(network, settings, progress).outcome.solution
    else:
        solution = design(*planned_job(network, settings.completed(network.preferences), False), progress)
    return sector_table(solution, quantities, point, sight)


def check(network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT) -> Result:
    """Locate the points, diagnose the network and compute its closures, without adjusting. Errors become findings."""
    return recorded(_checked(network, settings, progress), "check", network, settings, NOTHING)


def _checked(network: Network, settings: Settings, progress: Progress) -> Result:
    from .quality.closures import closures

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


def export_gama(
    network: Network, path: str | os.PathLike[str], settings: Settings = DEFAULTS, progress: Progress = SILENT
) -> list[Finding]:
    """Write the network as adjusted with these settings for GNU Gama, and return what the user should know of it."""
    from .formats.writers.files import write_together

    content, findings = gama_file(Adjustment.of(network, settings, progress))
    write_together({Path(path): content})
    return findings


def gama_file(adjustment: Adjustment) -> tuple[Callable[[], Iterable[str]], list[Finding]]:
    from .formats.writers.as_gama import gama_text

    plain = grid_network(adjustment.outcome.solution)
    return partial(gama_text, plain), list(plain.findings)
