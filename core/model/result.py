"""What an adjustment returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .findings import Finding, Message
from .projection import Frame
from .record import Record
from .table import Table


@dataclass(frozen=True)
class Result:
    """Tables in the user's units; docs/outputs.md describes every field.

    Hidden columns: `points` has one row for each point of the network, in its order, with `_origin` and `_line` of
    its input row, and `_given__east`, `_given__north` to draw it at if it has no adjusted position.
    `observations` has `_origin`, `_line`, and `_station`, `_target`, `_backsight` as rows of `points`
    (-1: none). `relative_ellipses` has `_station` and `_target`.
    """

    summary: dict[str, Any]
    points: Table
    observations: Table
    findings: list[Finding]
    verdict: list[Message]  # a few lines, the first of which says whether the result can be used
    parameters: Table = field(default_factory=Table)
    relative_ellipses: Table = field(default_factory=Table)
    control: Table = field(default_factory=Table)
    variance_components: Table = field(default_factory=Table)
    checks: Table = field(default_factory=Table)
    closures: Table = field(default_factory=Table)
    sets: Table = field(default_factory=Table)
    quantities: Table = field(default_factory=Table)
    influence: Table = field(default_factory=Table)
    abstract: Table = field(default_factory=Table)
    error_figure: Table = field(default_factory=Table)
    candidates: Table = field(default_factory=Table)
    frame: Frame = field(default_factory=Frame)  # for drawing
    record: Record = field(default_factory=Record)  # for the report
