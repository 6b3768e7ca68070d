"""The table of sets: how each mean came about."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.network import Network
from ...model.table import Table, text_column
from ...model.units import LENGTH, Unit
from ...observations import KINDS
from .means import SetMeans, TargetMean

_TEXTS = ("station", "set", "target", "type", "unit", "source", "lines")
_COUNTS = ("readings", "face_1", "face_2", "rejected", "rounds")
_FIELDS = (*_TEXTS[:4], "mean", *_COUNTS, "s_reading", "s_mean", "unit", "collim", "index", *_TEXTS[-2:])


def sets_table(network: Network, sets: Sequence[SetMeans], angles: Unit) -> Table:
    rows = [_row(network, means, mean, angles) for means in sets for mean in means.means]
    columns = {name: [row[name] for row in rows] for name in _FIELDS}
    return Table(
        {
            name: text_column(cells) if name in _TEXTS else np.array(cells, int if name in _COUNTS else float)
            for name, cells in columns.items()
        }
    )


def _row(network: Network, means: SetMeans, mean: TargetMean, angles: Unit) -> dict[str, Any]:
    observations, used = network.observations, list(mean.weights)
    first = (used or mean.series)[0]
    unit = angles if KINDS[first.kind].angular else LENGTH
    return {
        "station": network.points.ids[observations.station[first.row]],
        "set": network.labels[observations.set[first.row]] or None,
        "target": network.points.ids[first.target],
        "type": KINDS[first.kind].name,
        "mean": mean.value / unit.size,
        "readings": len(used),
        "face_1": sum(reading.face == 1 for reading in used),
        "face_2": sum(reading.face == 2 for reading in used),
        "rejected": len(mean.series) - len(used),
        "rounds": means.rounds,
        "s_reading": mean.scatter / unit.fine_size,
        "s_mean": mean.scatter * math.hypot(*mean.weights.values()) / unit.fine_size,
        "unit": unit.fine_name,
        "collim": means.collimation / angles.fine_size,
        "index": means.index / angles.fine_size,
        "source": network.source_of_row(first.row),
        "lines": " ".join(str(reading.line) for reading in used) or None,
    }
