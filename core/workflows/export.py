"""A network as another program can adjust it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Callable

from ..model.decisions import Decisions
from ..model.findings import Finding
from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.settings import Settings
from ..output.grid_network import grid_network
from .adjust import DEFAULTS, UNDECIDED, Adjustment


@with_own_stack
def export_gama(
    network: Network,
    path: str | os.PathLike[str],
    settings: Settings = DEFAULTS,
    progress: Progress = SILENT,
    *,
    decisions: Decisions = UNDECIDED,
) -> list[Finding]:
    """Write the network as adjusted with these settings for GNU Gama, and return what the user should know of it."""
    from ..formats.writers.files import write_together

    content, findings = gama_export(network, settings, progress, decisions)
    write_together({Path(path): content})
    return findings


def gama_export(
    network: Network, settings: Settings, progress: Progress, decisions: Decisions = UNDECIDED
) -> tuple[Callable[[], Iterable[str]], list[Finding]]:
    adjustment = Adjustment.of(network, settings, progress, decisions)
    content, findings = gama_file(adjustment)
    return content, [*adjustment.decided.findings, *findings]


def gama_file(adjustment: Adjustment) -> tuple[Callable[[], Iterable[str]], list[Finding]]:
    from ..formats.writers.as_gama import gama_text

    plain = grid_network(adjustment.outcome.solution)
    return partial(gama_text, plain), list(plain.findings)
