"""The table of useless and best sectors around a point."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..estimator.solution import Solution
from ..model.codes import Code
from ..model.display import RowUnits
from ..model.findings import Message, failure
from ..model.quantities import Quantities
from ..model.setting import require_choice, require_range
from ..model.table import Table, text_column
from ..model.units import FULL_CIRCLE
from ..observations.catalogue import KINDS, code_of, per_row
from ..observations.geometry import sight_lengths
from ..observations.noise import Legs, complete
from ..planning.sectors import sectors
from ..preparation.crs_frame import in_engine_frame
from ..quality.functions import functions_of
from .presentation import Presentation
from .quantity_tables import quantity_table

USUAL_SIGHT = 100.0  # m
SIGHT_KINDS = ("azimuth", "distance")  # Processing models store the position: append only


@dataclass(frozen=True)
class NewSight:
    """Length and standard deviation default to those of the sights that the point has, else to the instrument's."""

    kind: str
    length: float | None
    sigma: float | None
    useless: float

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, SIGHT_KINDS)
        require_range("length", self.length, 0)
        require_range("sigma", self.sigma, 0)
        require_range("useless", self.useless, 0, 1)


def sector_table(solution: Solution, quantities: Quantities, name: str, new: NewSight) -> Table:
    shown = Presentation(solution)
    network, observations = shown.network, shown.network.observations
    point = network.points.ids.index(name) if name in network.points.ids else -1
    if point < 0 or solution.system.unknowns.column[point, 0] < 0:
        message = Message("Point {name} is no adjusted point of the plane network. Choose one that is.", name=name)
        raise failure(Code.NOT_ADJUSTED, message, (name,))
    sight = KINDS[code_of(new.kind)]
    lengths = sight_lengths(observations, solution.state.coordinates)
    own = solution.weights.carrying & (observations.ends() == point).any(axis=1) & np.isfinite(lengths)
    length = new.length or (float(np.median(lengths[own])) if own.any() else USUAL_SIGHT)
    alike = own & per_row(observations, lambda other: (other.angular, other.axes) == (sight.angular, sight.axes))
    fine = shown.unit_of(sight).fine_size
    usual = (
        np.median(shown.prepared.sigma[alike])
        if alike.any()
        else complete(np.nan, sight.noise, shown.settings, Legs(length))
    )
    sigma = new.sigma * fine if new.sigma else float(usual)

    functions = functions_of(solution, in_engine_frame(quantities, shown.prepared.frame))
    names = quantity_table(shown, quantities, functions)["name"]
    if not len(names) or np.isnan(functions.value).any():
        message = Message("Give a quantity between points that the network determines.")
        raise failure(Code.QUANTITY_UNDETERMINED, message)
    in_metres = sigma * length if sight.angular else sigma
    found = [
        (name_of_quantity, sector, sector.start + half)
        for number, name_of_quantity in enumerate(names)
        for sector in sectors(solution, functions.gradient[number], point, in_metres, sight.angular, new.useless)
        for half in (0.0, math.pi)
    ]
    start, width, inside, gain = np.array(
        [(start, sector.width, (sector.centre - sector.start) % math.pi, sector.gain) for _, sector, start in found]
    ).T
    east, north = solution.state.coordinates[point, :2]
    constant = {"length": length, "sigma": sigma, "_radius": length, "__east": east, "__north": north}
    bearings = {"start": start, "end": start + width, "bearing": start + inside}
    return shown.display.table(
        {
            "quantity": text_column([quantity for quantity, _, _ in found]),
            "id": text_column([name] * len(found)),
            "sector": text_column([sector.name for _, sector, _ in found]),
            **{field: angle % FULL_CIRCLE for field, angle in bearings.items()},
            "gain": gain,
            **{field: np.full(len(found), value, float) for field, value in constant.items()},
            "_start": start,
            "_width": width,
        },
        RowUnits([shown.unit_of(sight)] * len(found)),
    )
