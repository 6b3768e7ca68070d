"""A result in a few plain values, which a project can store and show without computing."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.model.arrays import FloatArray
from ...core.model.decisions import Decisions, RowKey
from ...core.model.findings import Message, some_of
from ...core.model.result import Result
from ...core.model.table import Table
from ...core.model.units import MM
from ...core.observations.catalogue import KINDS, describe_between
from ..translation import tr

FINDINGS_KEPT, POINTS_KEPT, NAMED = 1000, 50, 3
LEVELS = {"PASSED": "passed", "FAILED": "failed", "DO NOT USE": "failed"}  # by the untranslated verdict
ABOUT_CHECKS = ("New points that are checked", "Observations that nothing checks")  # likewise
_OF_SUMMARY = ("global_test", "sigma0_ratio", "observations", "redundancy", "outliers", "critical_value")


def figures_of(result: Result) -> dict[str, Any]:
    headline, points = result.verdict[0], result.points
    sigma = points["s_point"] if np.isfinite(points["s_point"]).any() else points["s_height"]
    weakest = int(np.nanargmax(sigma)) if np.isfinite(sigma).any() else None
    blamed = [finding.message for finding in result.findings if finding.message in result.verdict]
    checked = [line for line in result.verdict if line.template.startswith(ABOUT_CHECKS)]
    return {
        "level": next((level for word, level in LEVELS.items() if headline.template.startswith(word)), "check"),
        "headline": tr(headline),
        "detail": " ".join(map(tr, [*blamed, *checked])),
        **{name: _plain(result.summary[name]) for name in _OF_SUMMARY},
        "weakest": None if weakest is None else points["id"][weakest],
        "weakest_mm": None if weakest is None else float(sigma[weakest]),
    }


def findings_of(result: Result) -> list[dict[str, Any]]:
    kept = [
        {
            "severity": finding.severity,
            "text": tr(finding),
            "points": list(finding.points[:POINTS_KEPT]),
            **({"remedy": finding.remedy.as_json()} if finding.remedy else {}),
        }
        for finding in result.findings[:FINDINGS_KEPT]
    ]
    if more := len(result.findings) - len(kept):
        text = tr(Message("The output “Findings” holds {count} more.", count=more))
        kept.append({"severity": "info", "text": text, "points": []})
    return kept


def movements(before: Table, result: Result) -> FloatArray:
    """Return how far each point lies from where it was, in mm."""
    place = {name: row for row, name in enumerate(before["id"].tolist())}
    rows = [place.get(name, -1) for name in result.points["id"].tolist()]
    units = {"east": result.frame.unit, "north": result.frame.unit, "height": result.frame.length_unit}
    shifts = np.array([(result.points[axis] - np.append(before[axis], np.nan)[rows]) * units[axis] for axis in units])
    return np.where(np.isfinite(shifts).any(axis=0), np.sqrt(np.nansum(shifts**2, axis=0)) / MM, np.nan)


def step_text(old: Decisions, new: Decisions, result: Result, moved: FloatArray | None) -> str:
    """Say what a step decided, and what came of it."""
    off = (new.switched_off - old.switched_off) | (old.switched_on - new.switched_on)
    on = (old.switched_off - new.switched_off) | (new.switched_on - old.switched_on)
    released, held = sorted(new.released - old.released), sorted(old.released - new.released)
    sentences = [
        message
        for which, message in (
            (off, Message("Switched off: {rows}.", rows=some_of(list(map(_named, sorted(off))), NAMED))),
            (on, Message("Switched on: {rows}.", rows=some_of(list(map(_named, sorted(on))), NAMED))),
            (released, Message("Released: {names}.", names=some_of(released, NAMED))),
            (held, Message("Held again: {names}.", names=some_of(held, NAMED))),
            (set(new.accepted) - set(old.accepted), Message("A remedy was accepted.")),
            (set(old.accepted) - set(new.accepted), Message("An accepted remedy was taken back.")),
        )
        if which
    ]
    if moved is not None and np.isfinite(moved).any():
        most = np.nanargmax(moved)
        moving = Message("Point {name} moved most, by {size:.1f} mm.", name=result.points["id"][most], size=moved[most])
        sentences.append(moving if moved[most] >= 0.05 else Message("No point has moved."))
    return "\n".join(map(tr, sentences))


def _named(key: RowKey) -> Message:
    label = next((kind.label for kind in KINDS if (kind.name, kind.component) == (key.type, key.component)), key.type)
    ends = {"station": key.station, "target": key.target}
    return describe_between(label, **{role: name for role, name in ends.items() if name})


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
