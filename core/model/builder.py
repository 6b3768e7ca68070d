"""Collects what readers find, from any number of files or layers, into one network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import FloatArray, IntArray
from .codes import Code
from .findings import ERROR, WARNING, Finding, Message, NetAdjustError, shown_source
from .network import (
    NO_ORIGIN,
    NO_POINT,
    Blocks,
    Network,
    Observations,
    Origin,
    Points,
    Preferences,
    Role,
    source_text,
)
from .projection import Projection
from .record import Input


@dataclass(frozen=True)
class _Declaration:
    points: IntArray
    coordinates: FloatArray
    role: IntArray
    sigma: FloatArray
    origin: int
    line: IntArray
    provisional: bool


class NetworkBuilder:
    """Readers hand over whole columns, in metres and radians. A point that only observations name is new."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.origins: list[Origin] = []
        self.inputs: list[Input] = []
        self.preferences = Preferences()
        self.description = ""
        self.projection: Projection | None = None
        self._point_index: dict[str, int] = {"": NO_POINT}
        self._label_index: dict[str, int] = {"": 0}
        self._declarations: list[_Declaration] = []
        self._parts: list[Observations] = []
        self._row_count = 0
        self._blocks: dict[int, list[Blocks]] = {}

    def origin(self, name: str, counted_in: str = "line") -> int:
        """Register a file or layer and return its number."""
        self.origins.append(Origin(name, counted_in))
        return len(self.origins) - 1

    def source(self, origin: int, line: int) -> str:
        return source_text(self.origins, origin, line)

    def points(self, ids: Sequence[str]) -> IntArray:
        """Return the index of each id, and NO_POINT for an empty one."""
        return _intern(self._point_index, ids, first=NO_POINT)

    def labels(self, texts: Sequence[str]) -> IntArray:
        """Return the index of each name of a set or group."""
        return _intern(self._label_index, texts, first=0)

    def declare(
        self,
        ids: Sequence[str],
        coordinates: Any,
        role: Any = Role.NEW,
        role_height: Any = None,
        sigma: Any = np.nan,
        origin: int = NO_ORIGIN,
        line: Any = 0,
        provisional: bool = False,
    ) -> None:
        """Add points, none with an empty id. `coordinates` and `sigma` are (n, 3), NaN where not given.

        Provisional points, such as those stored by an instrument, yield to any other declaration of the same id.
        """
        count = len(ids)
        roles = np.empty((count, 2), np.int8)
        roles[:, 0], roles[:, 1] = role, role if role_height is None else role_height
        self._declarations.append(
            _Declaration(
                self.points(ids),
                np.asarray(coordinates, float).reshape(count, 3),
                roles,
                np.broadcast_to(np.asarray(sigma, float), (count, 3)),
                origin,
                np.broadcast_to(line, count),
                provisional,
            )
        )

    def add(self, **columns: Any) -> IntArray:
        """Add rows, given as columns of `Observations`, and return their row numbers."""
        part = Observations.of(**columns)
        self._parts.append(part)
        self._row_count += len(part)
        return np.arange(self._row_count - len(part), self._row_count)

    def correlate(self, rows: IntArray, correlation: FloatArray) -> None:
        """Add blocks of one size: `rows` is (blocks, size), `correlation` (blocks, size, size)."""
        rows, correlation = np.asarray(rows), np.asarray(correlation, float)
        correlated = (correlation != np.eye(rows.shape[1])).any(axis=(1, 2))
        if correlated.any():
            self._blocks.setdefault(rows.shape[1], []).append(Blocks(rows[correlated], correlation[correlated]))

    def build(self) -> Network:
        """Return the network, or raise with every error that the readers found."""
        points, duplicates = self._merged_points()
        findings = (*self.findings, *duplicates)
        if any(finding.severity == ERROR for finding in findings):
            raise NetAdjustError(*findings)
        blocks = tuple(
            Blocks(np.concatenate([part.rows for part in parts]), np.concatenate([part.correlation for part in parts]))
            for parts in self._blocks.values()
        )
        return Network(
            points,
            Observations.joined(self._parts),
            blocks,
            tuple(self._label_index),
            tuple(self.origins),
            findings,
            self.preferences,
            self.description,
            self.projection,
            tuple(dict.fromkeys(self.inputs)),
        )

    def _merged_points(self) -> tuple[Points, list[Finding]]:
        ids = list(self._point_index)[1:]
        count = len(ids)
        merged = Points(
            ids,
            np.full((count, 3), np.nan),
            np.full((count, 2), Role.NEW, np.int8),
            np.full((count, 3), np.nan),
            np.full(count, NO_ORIGIN, np.int32),
            np.zeros(count, np.int64),
        )
        declared = np.zeros(count, bool)
        findings: list[Finding] = []
        for given in sorted(self._declarations, key=lambda declaration: declaration.provisional):
            first = np.zeros(len(given.points), bool)
            first[np.unique(given.points, return_index=True)[1]] = True
            first &= ~declared[given.points]
            new = given.points[first]
            declared[new] = True
            merged.coordinates[new], merged.sigma[new] = given.coordinates[first], given.sigma[first]
            merged.role[new], merged.origin[new], merged.line[new] = given.role[first], given.origin, given.line[first]
            if not given.provisional:
                findings += [self._duplicate(merged, given, row) for row in np.flatnonzero(~first)]
        return merged, findings

    def _duplicate(self, merged: Points, given: _Declaration, row: int) -> Finding:
        point = given.points[row]
        name, other = merged.ids[point], shown_source(self.source(merged.origin[point], merged.line[point]))
        same = all(
            np.array_equal(kept[point], repeated[row], equal_nan=True)
            for kept, repeated in (
                (merged.coordinates, given.coordinates),
                (merged.role, given.role),
                (merged.sigma, given.sigma),
            )
        )
        if same:
            message = Message(
                "Point {name} is listed again with the same values as in {other}. It counts once.",
                name=name,
                other=other,
            )
        else:
            message = Message(
                "Point {name} is also listed in {other}, with other values. Delete or rename one of the two.",
                name=name,
                other=other,
            )
        return Finding(
            Code.DUPLICATE_ID, WARNING if same else ERROR, message, (name,), self.source(given.origin, given.line[row])
        )


def _intern(index: dict[str, int], texts: Sequence[str], first: int) -> IntArray:
    for text in dict.fromkeys(texts):
        index.setdefault(text, len(index) + first)
    return np.fromiter(map(index.__getitem__, texts), np.int32, len(texts))
