"""Between a row's identity, which holds for one run, and its key, by which a decision finds it in a later one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..model.arrays import IntArray
from ..model.decisions import RowKey
from ..model.network import Network
from ..model.rows import NO_POINT
from ..observations.catalogue import KINDS

VALUE_DECIMALS = 8  # of metres and radians: finer than any reading, and coarser than the rounding of a unit


class RowKeys:
    def __init__(self, given: Network) -> None:
        """`given` is the network as read, with its implied rows: each row's number is its identity."""
        self.given = given

    def key_of(self, identity: int) -> RowKey:
        rows, ids = self.given.observations, self.given.points.ids
        kind = KINDS[rows.kind[identity]]
        station, target, backsight = ("" if point == NO_POINT else ids[point] for point in rows.ends(identity))
        place = int(rows.origin[identity]), int(rows.line[identity])
        key = RowKey(*place, kind.name, kind.component, station, target, backsight, self._value_text(identity))
        alike = self.find_alike(key)
        return key._replace(number=alike.index(identity) + 1, out_of=len(alike))

    def find(self, key: RowKey) -> int | None:
        """Return the identity of the one row that the key can mean, or None.

        A row is known by its value, wherever it stands now: lines are inserted, and a layer numbers its features anew
        when it is saved. If its value was corrected, it is known by its place.
        """
        alike = self.find_alike(key)
        same_value = [row for row in alike if self._value_text(row) == key.value]
        same_rank = alike[key.number - 1 : key.number] if len(alike) == key.out_of else []
        if not same_value:
            return next(iter(self.on_line(key, same_rank)), None)
        for candidates in (same_value, self.on_line(key, same_value), [row for row in same_rank if row in same_value]):
            if len(candidates) == 1:
                return candidates[0]
        return None

    def find_alike(self, key: RowKey) -> list[int]:
        """Return the rows with the key's type and points, in their order."""
        rows = self.given.observations
        codes = [code for code, kind in enumerate(KINDS) if (kind.name, kind.component) == (key.type, key.component)]
        ends = [self._point_numbers.get(name) for name in key.points]
        if not codes or None in ends:
            return []
        order, sorted_targets = self._by_target
        first, last = np.searchsorted(
            sorted_targets, np.array([ends[1], ends[1]], np.int32) + np.array([0, 1], np.int32)
        )
        found = order[first:last]
        return list(found[(rows.kind[found] == codes[0]) & (rows.ends(found) == ends).all(axis=1)].tolist())

    def on_line(self, key: RowKey, identities: Iterable[int]) -> list[int]:
        rows = self.given.observations
        return [row for row in identities if (rows.origin[row], rows.line[row]) == (key.origin, key.line)]

    def _value_text(self, identity: int) -> str:
        return f"{self.given.observations.value[identity]:.{VALUE_DECIMALS}f}"

    @cached_property
    def _point_numbers(self) -> dict[str, int]:
        return {"": NO_POINT, **{name: point for point, name in enumerate(self.given.points.ids)}}

    @cached_property
    def _by_target(self) -> tuple[IntArray, IntArray]:
        targets = self.given.observations.target
        order = np.argsort(targets, kind="stable")
        return order, targets[order]
