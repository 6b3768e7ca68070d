"""Collects what readers find, from any number of files or layers, into one network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .arrays import FloatArray, IntArray, int_range
from .findings import ERROR, Finding, NetAdjustError
from .network import Blocks, Network, Preferences, Role, known_parts
from .origins import NO_ORIGIN, Origin, source_text
from .point_listings import PointListing, merge_listings
from .projection import Projection
from .record import Input
from .rows import NO_POINT, Observations
from .setups import NO_SETUP, find_setups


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
        self._listings: list[PointListing] = []
        self._parts: list[Observations] = []
        self._instrument_heights: list[FloatArray] = []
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
        states: Any = None,
    ) -> None:
        """Add points, none with an empty id. `coordinates` and `sigma` are (n, 3), NaN where not given.

        Provisional points, such as those stored by an instrument, yield to any other declaration of the same id.
        `states` is (n, 2): the parts whose role counts even without coordinates. By default, all but unused ones.
        """
        count = len(ids)
        roles = np.empty((count, 2), np.int8)
        roles[:, 0], roles[:, 1] = role, role if role_height is None else role_height
        coordinates = np.asarray(coordinates, float).reshape(count, 3)
        self._listings.append(
            PointListing(
                self.points(ids),
                coordinates,
                roles,
                np.broadcast_to(np.asarray(sigma, float), (count, 3)),
                known_parts(coordinates) | (roles != Role.UNUSED if states is None else states),
                origin,
                np.broadcast_to(np.asarray(line, np.int64), count),
                provisional,
            )
        )

    def add(self, hi: Any = 0.0, **columns: Any) -> IntArray:
        """Add rows, given as columns of `Observations` and their instrument heights, and return their row numbers."""
        part = Observations.of(**columns)
        self._parts.append(part)
        self._instrument_heights.append(np.broadcast_to(np.asarray(hi, float), len(part)))
        self._row_count += len(part)
        return int_range(self._row_count - len(part), self._row_count)

    def correlate(self, rows: IntArray, correlation: FloatArray) -> None:
        """Add blocks of one size: `rows` is (blocks, size), `correlation` (blocks, size, size)."""
        rows, correlation = np.asarray(rows, np.int64), np.asarray(correlation, float)
        correlated = (correlation != np.eye(rows.shape[1])).any(axis=(1, 2))
        if correlated.any():
            self._blocks.setdefault(rows.shape[1], []).append(Blocks(rows[correlated], correlation[correlated]))

    def build(self) -> Network:
        """Return the network, or raise with every error that the readers found."""
        points, duplicates = merge_listings(list(self._point_index)[1:], self._listings, self.origins)
        findings = (*self.findings, *duplicates)
        if any(finding.severity == ERROR for finding in findings):
            raise NetAdjustError(*findings)
        blocks = tuple(
            Blocks(np.concatenate([part.rows for part in parts]), np.concatenate([part.correlation for part in parts]))
            for parts in self._blocks.values()
        )
        return Network(
            points,
            self._build_observations(),
            blocks,
            tuple(self._label_index),
            tuple(self.origins),
            findings,
            self.preferences,
            self.description,
            self.projection,
            tuple(dict.fromkeys(self.inputs)),
        )

    def _build_observations(self) -> Observations:
        """Give each row its identity and its set-up."""
        rows = Observations.join(self._parts)
        hi = np.concatenate([np.zeros(0), *self._instrument_heights])
        setups, setup = find_setups(rows.origin, rows.station, rows.set, hi)
        identity = np.arange(len(rows), dtype=np.int32)
        return replace(
            rows, identity=identity, setup=setup, from_instrument=(hi != 0) & (setup != NO_SETUP), setups=setups
        )


def _intern(index: dict[str, int], texts: Sequence[str], first: int) -> IntArray:
    for text in dict.fromkeys(texts):
        index.setdefault(text, len(index) + first)
    return np.fromiter(map(index.__getitem__, texts), np.int32, len(texts))
