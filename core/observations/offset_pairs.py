"""The two rows of each local offset, which weights and orientations need together."""

from __future__ import annotations

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.rows import Observations
from .catalogue import code_of


def offset_pairs(observations: Observations, among: BoolArray = True) -> IntArray:
    """Return the rows of dy and dx as (pairs, 2): the n-th of each between the same points, in the same set."""
    members = []
    for component in ("dy", "dx"):
        rows = np.flatnonzero((observations.kind == code_of("local_offset", component)) & among)
        keys = zip(*(getattr(observations, name)[rows].tolist() for name in ("station", "target", "set")))
        found: dict[tuple[int, ...], list[int]] = {}
        for key, row in zip(keys, rows.tolist()):
            found.setdefault(key, []).append(row)
        members.append(found)
    pairs = [pair for key, rows in members[0].items() for pair in zip(rows, members[1].get(key, ()))]
    return np.array(pairs, np.int64).reshape(-1, 2)
