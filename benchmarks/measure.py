"""Ways to take one figure. Each runs in a process of its own, so that peak memory means something."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def figures(self) -> dict[str, Any]:
        return dict(json.loads(self.output.splitlines()[-1]))


def process(command: Sequence[Any], repeats: int = 1, environment: dict[str, str] | None = None) -> Run:
    """Return the quickest of some runs: other programs can only slow one down."""
    return min(
        (_once([str(part) for part in command], environment) for _ in range(repeats)), key=lambda run: run.seconds
    )


def module(name: str, *arguments: Any, repeats: int = 1) -> Run:
    return process([sys.executable, "-m", name, *arguments], repeats)


def _once(command: list[str], environment: dict[str, str] | None) -> Run:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} ended with {child.returncode}")
    return Run(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6, output)
