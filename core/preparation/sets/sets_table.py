"""The table of sets: how each mean came about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.display import Display, RowUnits
from ...model.network import Network
from ...model.projection import Frame
from ...model.settings import CompletedSettings
from ...model.table import Table, text_column
from ...model.units import LENGTH_UNITS
from ...observations.catalogue import KINDS
from .means import SetMeans, TargetMean


def sets_table(network: Network, sets: Sequence[SetMeans], settings: CompletedSettings) -> Table:
    observations = network.observations
    display = Display(settings.angles, Frame(length_unit=LENGTH_UNITS[settings.length_unit or "m"]))
    means: list[TargetMean] = [mean for own in sets for mean in own.means]
    set_of_mean = [own for own in sets for _ in own.means]
    first = np.array([next(iter(mean.weights or mean.series)).row for mean in means], np.int64)
    units = RowUnits([display.unit_of(KINDS[code].angular) for code in observations.kind[first]])

    def counts(values: Any) -> Any:
        return np.array(list(values), np.int64)

    columns = {
        "station": text_column(network.points.names(observations.station[first])),
        "set": text_column([network.labels[label] or None for label in observations.set[first]]),
        "target": text_column(network.points.names(observations.target[first])),
        "type": text_column([KINDS[code].name for code in observations.kind[first]]),
        "mean": np.array([mean.value for mean in means]),
        "readings": counts(len(mean.weights) for mean in means),
        "face_1": counts(sum(reading.face == 1 for reading in mean.weights) for mean in means),
        "face_2": counts(sum(reading.face == 2 for reading in mean.weights) for mean in means),
        "rejected": counts(len(mean.series) - len(mean.weights) for mean in means),
        "rounds": counts(own.rounds for own in set_of_mean),
        "s_reading": np.array([mean.scatter for mean in means]),
        "s_mean": np.array([mean.scatter * mean.scatter_gain for mean in means]),
        "unit": units.names(),
        "collim": np.array([own.collimation for own in set_of_mean]),
        "index": np.array([own.index for own in set_of_mean]),
        "source": text_column([network.source_of_row(row) for row in first]),
        "lines": text_column([" ".join(str(reading.line) for reading in mean.weights) or None for mean in means]),
    }
    return display.table(columns, units)
