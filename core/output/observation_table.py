"""The table of observations."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..diagnosis.reweighting import REJECTED_WEIGHT
from ..estimator.equations import reduced_values
from ..model.arrays import FloatArray
from ..model.network import NO_ORIGIN, Network, source_text
from ..model.table import LazyColumn, Table, first_that_holds, looked_up, text_column
from ..model.units import MM, in_circle
from ..observations import KINDS, per_row
from ..quality.ellipses import root
from ..quality.reliability import UNCONTROLLED, detectable_errors, effects
from .abstracts import residuals_on_sights
from .presentation import Presentation
from .reduction_findings import FIELDS


def naming_columns(shown: Presentation) -> dict[str, Any]:
    """Return the fields that say which observation a row is."""
    observations = shown.network.observations
    return {
        "type": looked_up(text_column([kind.name for kind in KINDS]), observations.kind),
        "station": looked_up(shown.ids, observations.station),
        "target": looked_up(shown.ids, observations.target),
        "backsight": looked_up(shown.ids, observations.backsight),
    }


def observation_table(shown: Presentation, applied: dict[str, FloatArray]) -> Table:
    solution, prepared, observations = shown.solution, shown.prepared, shown.network.observations
    statistics, carrying = solution.statistics, solution.weights.carrying
    kinds, residuals = observations.kind, solution.residuals
    size, fine = (np.array([getattr(shown.unit_of(kind), name) for kind in KINDS]) for name in ("size", "fine_size"))

    def scaled(values: FloatArray | None, unit: FloatArray) -> Any:
        if values is None:
            return np.broadcast_to(np.nan, len(kinds))
        return LazyColumn(len(kinds), lambda rows: values[rows] / unit[kinds[rows]], float)

    adjusted = observations.value + residuals
    angular = per_row(observations, lambda kind: kind.angular)
    adjusted[angular] = in_circle(adjusted[angular])
    in_mm, ratio = np.full(len(KINDS), MM), np.full(len(KINDS), shown.ratio or np.nan)
    solution.system.progress.check()
    along, across = residuals_on_sights(shown)
    solution.system.progress.check()
    normalised = statistics.normalised
    detectable = detectable_errors(solution)
    effect = effects(solution, detectable)
    solution.system.progress.check()
    labels = text_column([label or None for label in shown.network.labels])
    status = first_that_holds(
        "ok",
        disabled=~observations.enabled,
        unused=~prepared.active,
        rejected=prepared.weight < REJECTED_WEIGHT,
        suspect=np.abs(normalised) > shown.critical,
        uncontrolled=statistics.redundancy < UNCONTROLLED,
    )
    return Table(
        {
            **naming_columns(shown),
            "value": scaled(observations.value, size),
            "adjusted": scaled(adjusted, size),
            "residual": scaled(residuals, fine),
            "unit": looked_up(text_column([shown.unit_of(kind).fine_name for kind in KINDS]), observations.kind),
            "sigma": scaled(prepared.sigma, fine),
            "s_adjusted": scaled(
                np.where(np.isfinite(adjusted), root(statistics.adjusted_variance) * shown.scale, np.nan), fine
            ),
            "redundancy": np.where(carrying, _without_rounding(statistics.redundancy), np.nan),
            "nv": normalised,
            "sv": scaled(normalised, ratio),
            "mdb": scaled(detectable, fine),
            "effect": scaled(effect, in_mm),
            "status": status,
            "source": sources(shown.network),
            "component": looked_up(text_column([kind.component or None for kind in KINDS]), observations.kind),
            "set": looked_up(labels, observations.set),
            "group": looked_up(labels, observations.group),
            "s_residual": scaled(_residual_sigma(shown) * shown.scale, fine),
            "weight": prepared.weight * prepared.active,
            "reduced": scaled(reduced_values(observations, applied) if applied else None, size),
            **{name: scaled(applied.get(step), fine) for step, name in FIELDS.items()},
            "v_along": scaled(along, in_mm),
            "v_across": scaled(across, in_mm),
            "_origin": observations.origin,
            "_line": observations.line,
            "_station": observations.station,
            "_target": observations.target,
            "_backsight": observations.backsight,
        }
    )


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
