"""The table of observations."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..diagnosis.reweighting import REJECTED_WEIGHT
from ..estimator.prepared_network import RowStatus
from ..geodesy.reductions import reduced_values
from ..model.arrays import BoolArray, FloatArray
from ..model.network import Network
from ..model.origins import NO_ORIGIN, source_text
from ..model.progress import Progress
from ..model.table import LazyColumn, Table, first_that_holds, look_up, text_column
from ..model.units import in_circle
from ..observations.catalogue import KINDS, per_row
from ..observations.kind import CURVATURE, ELEVATION, GRID, REFRACTION
from ..quality.ellipses import root
from ..quality.reliability import are_uncontrolled, detectable_errors, effects
from .abstracts import residuals_on_sights
from .presentation import Presentation

FIELD_OF_STEP = {GRID: "r_grid", ELEVATION: "r_height", CURVATURE: "r_curve", REFRACTION: "r_refract"}


def observation_table(
    shown: Presentation, applied: dict[str, FloatArray], suspect: BoolArray, progress: Progress
) -> Table:
    solution, prepared, observations = shown.solution, shown.prepared, shown.network.observations
    statistics, residuals = solution.statistics, solution.residuals
    empty = np.broadcast_to(np.nan, len(observations))
    adjusted = observations.value + residuals
    angular = per_row(observations, lambda kind: kind.angular)
    adjusted[angular] = in_circle(adjusted[angular])
    progress.check()
    along, across = residuals_on_sights(shown)
    progress.check()
    normalised = statistics.normalised
    detectable = detectable_errors(solution)
    effect = effects(solution, detectable)
    progress.check()
    labels = text_column([label or None for label in shown.network.labels])
    units = shown.units_of(observations.kind)
    ratio = shown.ratio or np.nan
    rejected = prepared.active & (prepared.weight < REJECTED_WEIGHT)
    status = first_that_holds(
        "ok",
        disabled=prepared.status == RowStatus.DISABLED.value,
        unused=~prepared.active,
        rejected=rejected,
        suspect=suspect,
        uncontrolled=are_uncontrolled(solution),
    )
    columns = {
        "type": look_up(text_column([kind.name for kind in KINDS]), observations.booked_kind),
        "station": look_up(shown.ids, observations.station),
        "target": look_up(shown.ids, observations.target),
        "backsight": look_up(shown.ids, observations.backsight),
        "value": observations.value,
        "adjusted": adjusted,
        "residual": residuals,
        "unit": units.names(),
        "sigma": prepared.sigma,
        "s_adjusted": np.where(np.isfinite(adjusted), root(statistics.adjusted_variance) * shown.scale, np.nan),
        "redundancy": np.where(solution.weights.carrying, _without_rounding(statistics.redundancy), np.nan),
        "nv": normalised,
        "sv": LazyColumn(len(observations), lambda rows: normalised[rows] / ratio, float),
        "mdb": detectable,
        "effect": effect,
        "status": status,
        "source": sources(shown.network),
        "component": look_up(text_column([kind.component or None for kind in KINDS]), observations.booked_kind),
        "set": look_up(labels, observations.set),
        "group": look_up(labels, observations.group),
        "s_residual": _residual_sigma(shown) * shown.scale,
        "weight": prepared.weight,
        "reduced": reduced_values(observations, applied) if applied else empty,
        **{name: applied.get(step, empty) for step, name in FIELD_OF_STEP.items()},
        "v_along": along,
        "v_across": across,
        "_suspect": suspect,
        "_rejected": rejected,
        "_origin": observations.origin,
        "_line": observations.line,
        "_station": observations.station,
        "_target": observations.target,
        "_backsight": observations.backsight,
    }
    return shown.display.table(columns, units)


def _without_rounding(redundancy: Any) -> Any:
    return np.where(np.abs(redundancy) < 1e-9, 0.0, redundancy)


def _residual_sigma(shown: Presentation) -> Any:
    weights = shown.solution.weights
    return root(np.where(weights.carrying, weights.root, np.nan) ** -2.0 - shown.solution.statistics.adjusted_variance)


def sources(network: Network) -> LazyColumn:
    origin, line = network.observations.origin, network.observations.line

    stems = [source_text(network.origins, one, 0)[:-1] for one in range(len(network.origins))]

    def make(rows: Any) -> list[str | None]:
        pairs = zip(origin[rows].tolist(), line[rows].tolist())
        return [None if one == NO_ORIGIN else f"{stems[one]}{number}" for one, number in pairs]

    return LazyColumn(len(origin), make)
