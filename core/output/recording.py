"""Adds to a result what it was made from."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, replace

import numpy as np

from ..geodesy.earth import are_reduced
from ..model.network import Network
from ..model.quantities import Quantities
from ..model.record import Input, Record
from ..model.result import Result
from ..model.settings import Settings
from ..model.units import LENGTH_UNITS

STEP = 100.0  # m


def add_record(result: Result, task: str, network: Network, settings: Settings, quantities: Quantities) -> Result:
    used = asdict(settings.complete(network.preferences))
    used.update(used.pop("instrument"))
    del used["scaling_chosen"]  # no setting; the summary says which scaling was used
    used["reduced"] = bool(are_reduced(network.observations, settings)[network.observations.from_field()].all())
    projection = network.projection
    record = Record(
        task,
        used,
        (*network.inputs, *quantities.inputs, *_parcel_inputs(quantities)),
        network.description,
        projection.name if projection else None,
        projection.unit if projection else LENGTH_UNITS[used["length_unit"] or "m"],
        _is_south_oriented(result, network),
    )
    return replace(result, record=record)


def _parcel_inputs(quantities: Quantities) -> list[Input]:
    digest = hashlib.sha256()
    for parcel in quantities.parcels:
        digest.update(ascii((parcel.name, len(parcel.rings))).encode())
        for ring in (*parcel.rings, *parcel.holes):
            digest.update(np.asarray(ring, "<f8").tobytes())
    return [Input("", "parcels", digest.hexdigest())] if quantities.parcels else []


def _is_south_oriented(result: Result, network: Network) -> bool:
    placed = np.flatnonzero(np.isfinite(result.points["east"]))[:1]
    if network.projection is None or not len(placed):
        return False
    x, y = result.frame.offset(np.zeros(2), np.array([0.0, STEP]))
    latitude = network.projection.to_geographic(result.points["east"][placed] + x, result.points["north"][placed] + y)[
        1
    ]
    return bool(latitude[1] < latitude[0])
