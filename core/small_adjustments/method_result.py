"""What every method returns, and the verdict that it ends with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.findings import WARNING, Finding, Message
from ..model.record import Record
from ..model.settings import Settings
from ..model.table import Table


@dataclass(frozen=True)
class MethodResult:
    """Tables in the user's units; docs/transform.md and docs/small-adjustments.md describe them."""

    method: str  # "transform", "series", "pairs" or "conditions"
    summary: dict[str, Any]
    tables: dict[str, Table]  # the main one first
    findings: list[Finding]
    verdict: list[Message]  # a few lines, the first of which says whether the result can be used
    settings: dict[str, Any]  # those that the method used
    record: Record = field(default_factory=Record)  # for the report


def common_settings(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in ("outliers", "scaled_by", "alpha", "alpha0")}


def plain(value: float) -> float | None:
    """Return a number for a summary, or None where there is none."""
    return float(value) if math.isfinite(value) else None


def significant(value: float, digits: int = 3) -> str:
    """Return the leading digits of a number, without an exponent."""
    return str(np.format_float_positional(value, digits, fractional=False, trim="-"))


def headline(redundancy: int, global_test: str, suspects: int, findings: Sequence[Finding]) -> Message:
    warnings = sum(finding.severity == WARNING for finding in findings)
    if not redundancy:
        return Message("UNCHECKED: there is no redundancy, so no error can show.")
    if global_test == "failed":
        return Message("FAILED: the observations do not fit as well as their standard deviations say.")
    if suspects:
        return Message("CHECK: not everything fits. Suspect: {count}.", count=suspects)
    if warnings and global_test == "none":
        return Message("UNTESTED for lack of standard deviations, with warnings to read: {count}.", count=warnings)
    if warnings:
        return Message("PASSED, with warnings to read: {count}.", count=warnings)
    if global_test == "none":
        return Message("UNTESTED: no blunder stands out, but only standard deviations can tell if the fit is good.")
    return Message("PASSED: the observations fit, and no blunder stands out.")


def ratio_line(ratio: float) -> list[Message]:
    if math.isnan(ratio):
        return []
    return [Message("Ratio of standard deviations: {ratio:.3f} (1 is as expected).", ratio=ratio)]
