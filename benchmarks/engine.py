"""Times the engine on one simulated network, stage by stage, and prints the figures as JSON.

Usage: python -m netadjust.benchmarks.engine SHAPE FOLDER [splu] [again] [cancel]
"""

from __future__ import annotations

import json
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..api import Progress, Settings, adjust, read_files
from ..core.estimator import covariance, system
from ..core.formats.writers import write_result
from ..core.workflows.adjust import Adjustment
from .shapes import SHAPES

# Each stage is the time in one function. None of them calls another.
STAGES = {
    "analysis": (system.System, "__init__"),
    "linearising": (system.System, "linearise"),
    "factoring": (system.System, "factor"),
    "selected inverse": (covariance, "selected_inverse"),
    "control test": (covariance, "Forms"),
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    returned = work()
    return time.perf_counter() - started, returned


def _watch_stages(spent: dict[str, float]) -> None:
    def watched(stage: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            seconds, returned = timed(lambda: function(*arguments, **keywords))
            spent[stage] += seconds
            return returned

        return call

    for stage, (owner, name) in STAGES.items():
        setattr(owner, name, watched(stage, getattr(owner, name)))


def _splu_seconds(adjustment: Adjustment) -> float:
    """Factor the same normal matrix, with the unknowns in the order of the input."""
    from scipy.sparse.linalg import splu

    solved = adjustment.outcome.solution
    design = solved.last.design[:, np.argsort(solved.system.unknowns.point, kind="stable")]
    normal = (design.T @ solved.weights.matrix() @ design).tocsc()
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    return timed(lambda: splu(normal, **options))[0]


def _longest_silence(network: Any, settings: Settings) -> float:
    """Return the longest time in which a run would not notice that it is cancelled."""
    moments = [time.perf_counter()]

    def cancelled() -> bool:
        moments.append(time.perf_counter())
        return False

    adjust(network, settings, Progress(cancelled=cancelled))
    return float(np.diff(moments).max())


def main(shape: str, folder: str, *extras: str) -> None:
    files = [Path(folder) / name for name in ("points.csv", "observations.csv")]
    settings = Settings(**SHAPES[shape][1])  # type: ignore[arg-type]
    reading, network = timed(lambda: read_files(files))
    figures: dict[str, Any] = {"reading": reading}
    if "cancel" in extras:
        print(json.dumps({"silence": _longest_silence(network, settings)}))
        return
    if "splu" in extras or "again" in extras:
        figures.update(_side_by_side(network, settings, extras))
    spent: dict[str, float] = defaultdict(float)
    _watch_stages(spent)
    engine, result = timed(lambda: adjust(network, settings))
    writing, _ = timed(lambda: write_result(result, folder=Path(folder) / "result"))
    figures.update(spent, engine=engine, other=engine - sum(spent.values()), writing=writing, **result.summary)
    print(json.dumps(figures))


def _side_by_side(network: Any, settings: Settings, extras: tuple[str, ...]) -> dict[str, float]:
    """Take turns, three times, and keep the quickest of each."""
    times = defaultdict(list)
    for _ in range(3):
        solving, first = timed(lambda: Adjustment.of(network, settings))
        times["first"].append(solving + timed(first.result)[0])
        if "splu" in extras:
            times["splu"].append(_splu_seconds(first))
        if "again" in extras:
            row = int(np.nanargmax(np.abs(first.outcome.solution.statistics.normalised)))
            decisions = first.switch([row], on=False)
            times["again"].append(timed(lambda: first.again(decisions).result())[0])  # noqa: B023 (called at once)
    return {name: min(seconds) for name, seconds in times.items()}


if __name__ == "__main__":
    main(*sys.argv[1:])
