"""The table of observations."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..adjustment.equations import reduced_values
from ..adjustment.reweighting import REJECTED_WEIGHT
from ..model.arrays import FloatArray
from ..model.network import Network, source_text
from ..model.table import LazyText, Table, text_column
from ..model.units import MM, in_circle
from ..observations import KINDS, per_row
from ..quality.ellipses import root
from ..quality.reliability import UNCONTROLLED, detectable_errors, effects
from .presentation import Presentation, first_that_holds, looked_up
from .reductions import FIELDS
from .sights import residuals_on_sights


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
    solution, job, observations = shown.solution, shown.job, shown.network.observations
    statistics, carrying = solution.statistics, solution.weights.carrying
    size = per_row(observations, lambda kind: shown.unit_of(kind).size)
    fine = per_row(observations, lambda kind: shown.unit_of(kind).fine_size)
    adjusted = observations.value + solution.residuals
    angular = per_row(observations, lambda kind: kind.angular)
    adjusted[angular] = in_circle(adjusted[angular])
    along, across = residuals_on_sights(shown)
    nothing = np.broadcast_to(np.nan, len(observations))
    normalised = statistics.normalised
    detectable = detectable_errors(solution)
    precision = shown.scale / fine
    labels = text_column([label or None for label in shown.network.labels])
    status = first_that_holds(
        "ok",
        disabled=~observations.enabled,
        unused=~job.active,
        rejected=job.weight < REJECTED_WEIGHT,
        suspect=np.abs(normalised) > shown.critical,
        uncontrolled=statistics.redundancy < UNCONTROLLED,
    )
    return Table(
        {
            **naming_columns(shown),
            "value": observations.value / size,
            "adjusted": adjusted / size,
            "residual": solution.residuals / fine,
            "unit": looked_up(text_column([shown.unit_of(kind).fine_name for kind in KINDS]), observations.kind),
            "sigma": job.sigma / fine,
            "s_adjusted": np.where(np.isfinite(adjusted), root(statistics.adjusted_variance) * precision, np.nan),
            "redundancy": np.where(carrying, _without_rounding(statistics.redundancy), np.nan),
            "nv": normalised,
            "sv": normalised / (shown.ratio or np.nan),
            "mdb": detectable / fine,
            "effect": effects(solution, detectable) / MM,
            "status": status,
            "source": sources(shown.network),
            "component": looked_up(text_column([kind.component or None for kind in KINDS]), observations.kind),
            "set": looked_up(labels, observations.set),
            "group": looked_up(labels, observations.group),
            "s_residual": _residual_sigma(shown) * precision,
            "weight": job.weight * job.active,
            "reduced": reduced_values(observations, applied) / size if applied else nothing,
            **{name: applied[step] / fine if step in applied else nothing for step, name in FIELDS.items()},
            "v_along": along / MM,
            "v_across": across / MM,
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


def sources(network: Network) -> LazyText:
    origin, line = network.observations.origin, network.observations.line

    def make(rows: Any) -> list[str | None]:
        pairs = zip(origin[rows].tolist(), line[rows].tolist())
        return [source_text(network.origins, *pair) or None for pair in pairs]

    return LazyText(len(origin), make)
