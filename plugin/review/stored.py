"""What a project keeps of an adjustment. docs/review.md describes the format, which later releases must still read."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from qgis.core import QgsProject

from ...core.model.decisions import Decisions

FORMAT = 1
SCOPE, FOLDER = "NetAdjust", "reviews"
FIGURES = {
    *("level", "headline", "detail", "global_test", "sigma0_ratio", "observations", "redundancy", "outliers"),
    *("critical_value", "weakest", "weakest_mm"),
}


@dataclass(frozen=True)
class StoredInput:
    role: str  # "points" or "observations"
    name: str
    layer: str = ""  # id in the project
    path: str = ""  # of what is no layer of the project
    features: list[int] | None = None  # None for all


@dataclass(frozen=True)
class StoredOutput:
    layer: str
    fields: list[str]  # as written
    own_fields: list[str]  # those of them that are not carried along from the input
    checksum: str


@dataclass
class Run:
    id: str
    time: str
    parameters: dict[str, Any]
    inputs: list[StoredInput]
    input_checksum: str
    magnification: float
    figures: dict[str, Any]
    findings: list[dict[str, Any]]
    decisions: Decisions
    outputs: dict[str, StoredOutput] = field(default_factory=dict)
    history: list[Decisions] = field(default_factory=list)  # before each step, the oldest first
    before: dict[str, Any] | None = None
    step: str = ""
    view: str = "status"

    def as_text(self) -> str:
        values = {spec.name: getattr(self, spec.name) for spec in fields(self)}
        return json.dumps(
            {"format": FORMAT, **values},
            default=lambda value: value.as_json() if isinstance(value, Decisions) else asdict(value),
        )

    @classmethod
    def from_text(cls, text: str) -> Run:
        """Raise ValueError for what a later release wrote, or what is damaged."""
        try:
            stored = json.loads(text)
            if stored["format"] != FORMAT:
                raise ValueError(f"format {stored['format']}")
            run = _made(cls, stored)
            run.inputs = [_made(StoredInput, each) for each in stored["inputs"]]
            run.outputs = {name: _made(StoredOutput, each) for name, each in stored["outputs"].items()}
            run.decisions = Decisions.from_json(stored["decisions"])
            run.history = [Decisions.from_json(each) for each in stored["history"]]
            complete = all(figures.keys() >= FIGURES for figures in (run.figures, run.before or run.figures))
            complete &= any(each.role == "observations" for each in run.inputs)
            if not complete or any(not each.keys() >= {"severity", "text", "points"} for each in run.findings):
                raise ValueError("incomplete")
            for each in run.findings:
                if "remedy" in each:
                    Decisions.from_json(each["remedy"])
        except (KeyError, TypeError, AttributeError) as error:
            raise ValueError(str(error)) from None
        return run


def _made(kind: Any, stored: dict[str, Any]) -> Any:
    return kind(**{spec.name: stored[spec.name] for spec in fields(kind) if spec.name in stored})


def store(project: QgsProject, run: Run) -> None:
    project.writeEntry(SCOPE, f"{FOLDER}/run_{run.id}", run.as_text())


def discard(project: QgsProject, run: Run) -> None:
    project.removeEntry(SCOPE, f"{FOLDER}/run_{run.id}")


def stored_runs(project: QgsProject) -> tuple[list[Run], int]:
    """Return the runs, the oldest first, and the number of unreadable ones. These stay in the project."""
    runs, unreadable = [], 0
    for key in project.entryList(SCOPE, FOLDER):
        try:
            runs.append(Run.from_text(project.readEntry(SCOPE, f"{FOLDER}/{key}")[0]))
        except ValueError:
            unreadable += 1
    return sorted(runs, key=lambda run: run.time), unreadable
