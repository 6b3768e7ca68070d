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
        twins = self._find_twins(key)
        return key._replace(set=self._set_name(identity), number=twins.index(identity) + 1, out_of=len(twins))

    def find(self, key: RowKey) -> int | None:
        """Return the identity of the one row that the key can mean, or None.

        A row is known by its type, points and value, wherever it stands now: lines are inserted, and a layer numbers
        its features anew when it is saved.
        """
        twins = self._find_twins(key)
        if len(twins) < key.out_of:  # one is gone, and it may be this one
            return None
        if len(twins) == 1:
            return twins[0]
        # Equal values are common, such as a backsight of zero in every set.
        candidates = twins[key.number - 1 : key.number] if len(twins) == key.out_of else self.on_line(key, twins)
        origins = self.given.observations.origin
        candidates = [row for row in candidates if (origins[row], self._set_name(row)) == (key.origin, key.set)]
        return candidates[0] if len(candidates) == 1 else None

    def find_alike(self, key: RowKey) -> list[int]:
        """Return the rows with the key's type and points, in their order."""
        rows = self.given.observations
        codes = [code for code, kind in enumerate(KINDS) if (kind.name, kind.component) == (key.type, key.component)]
        ends = [self._point_numbers.get(name) for name in key.points]
        if not codes or None in ends:
            return []
        order, sorted_targets = self._by_target
        target = np.int32(self._point_numbers[key.target])  # of the column's type, or numpy would convert the column
        first, last = (np.searchsorted(sorted_targets, target, side) for side in ("left", "right"))
        found = order[first:last]
        return list(found[(rows.kind[found] == codes[0]) & (rows.ends(found) == ends).all(axis=1)].tolist())

    def on_line(self, key: RowKey, identities: Iterable[int]) -> list[int]:
        rows = self.given.observations
        return [row for row in identities if (rows.origin[row], rows.line[row]) == (key.origin, key.line)]

    def _find_twins(self, key: RowKey) -> list[int]:
        return [row for row in self.find_alike(key) if self._value_text(row) == key.value]

    def _set_name(self, identity: int) -> str:
        return self.given.labels[self.given.observations.set[identity]]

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
