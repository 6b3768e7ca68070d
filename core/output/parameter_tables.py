"""The tables of nuisance parameters and of variance components."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..diagnosis.variance_components import WIDEST_FACTOR, variance_components
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.display import RowUnits
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.rows import NO_POINT
from ..model.significance import ratio_limits
from ..model.table import Table, first_that_holds, text_column
from ..model.units import in_circle
from ..observations.catalogue import KINDS
from ..observations.parameter import Scope
from ..observations.parameters.refraction import REFRACTION_COEFFICIENT
from ..quality.ellipses import root
from .presentation import Presentation

WILD_FACTOR = 3.0
NOTEWORTHY_FACTOR = 1.2  # a large network makes even one per cent significant


def parameter_table(shown: Presentation) -> Table:
    """A parameter with a prior is not here: it stands among the observations, as that prior's adjusted value.

    The size of a mistake stands in its finding.
    """
    solution, labels, ids = shown.solution, shown.network.labels, shown.network.points.ids
    with_prior = {kind.prior_of for kind in KINDS}
    listed = {
        each: unknowns
        for each, unknowns in solution.system.unknowns.parameters.items()
        if each not in with_prior and each.scope is not Scope.LISTED
    }
    names, values = [], []
    for parameter, unknowns in listed.items():
        value = solution.state.parameters[parameter]
        if parameter is REFRACTION_COEFFICIENT and shown.prepared.earth:
            value = value + shown.prepared.earth.refraction
        values.append(value if parameter.unit else in_circle(value))
        for point, label in zip(unknowns.point.tolist(), unknowns.label.tolist()):
            names.append(labels[label] if point == NO_POINT else ids[point] + (f" ({labels[label]})" if label else ""))
    column = np.concatenate([unknowns.column for unknowns in listed.values()])
    codes = np.repeat(np.arange(len(listed)), [len(value) for value in values])
    columns = {
        "kind": text_column([parameter.name for parameter in listed])[codes],
        "name": text_column(names),
        "value": np.concatenate(values),
        "sigma": root(solution.covariance.entries(column, column)) * shown.scale,
    }
    return shown.display.table(columns, RowUnits([parameter.unit or shown.angle for parameter in listed], codes))


def variance_table(shown: Presentation, given_sigma: FloatArray) -> Table:
    components = variance_components(shown.solution)
    observations, carrying = shown.network.observations, shown.solution.weights.carrying
    kinds = [KINDS[code] for code in observations.kind[components.first_row]]
    units = RowUnits([shown.unit_of(kind) for kind in kinds])

    def typical(sigma: FloatArray) -> FloatArray:
        logarithms = np.log(np.where(carrying, sigma, 1.0))
        return np.exp(np.bincount(components.of_row, logarithms) / np.maximum(components.count, 1))

    given = typical(given_sigma)
    applied = components.estimable & (shown.prepared.sigma is not given_sigma)
    factor = np.where(applied, typical(shown.prepared.sigma) / given, components.factor)
    low, high = ratio_limits(shown.settings.alpha, np.maximum(components.redundancy, 1.0))
    status = first_that_holds(
        "ok",
        uncontrolled=~components.estimable,
        applied=applied,
        optimistic=factor > np.maximum(high, NOTEWORTHY_FACTOR),
        pessimistic=factor < np.minimum(low, 1 / NOTEWORTHY_FACTOR),
    )
    labels = text_column([label or None for label in shown.network.labels])
    is_control = shown.prepared.is_control_row[components.first_row]
    table = {
        "group": np.where(is_control, "control", labels[observations.group[components.first_row]]),
        "type": text_column([kind.name for kind in kinds]),
        "count": components.count,
        "redundancy": components.redundancy,
        "factor": factor,
        "sigma": given * factor,
        "unit": units.names(),
        "status": status,
        "component": text_column([_component(kind.component, len(kind.axes)) for kind in kinds]),
        "_label": text_column([kind.label for kind in kinds]),
    }
    return shown.display.table(table, units).take(components.count > 0)


def _component(component: str, axes: int) -> str | None:
    if not component:
        return None
    return "height" if axes == 1 else "plane"


def variance_findings(table: Table) -> Iterator[Finding]:
    for row, label in zip(table.rows(), table["_label"]):
        what = Message("{kind} in group “{group}”", kind=label, group=row["group"]) if row["group"] else label
        values = {"what": what, "factor": row["factor"], "sigma": row["sigma"], "unit": row["unit"]}
        if row["status"] == "applied":
            message = Message(
                "The standard deviations of type {what} were multiplied by {factor:.2f}, to about {sigma:.2f} {unit}.",
                **values,
            )
            yield Finding(
                Code.VARIANCE_APPLIED, INFO if 1 / WILD_FACTOR < row["factor"] < WILD_FACTOR else WARNING, message
            )
        elif row["status"] in ("optimistic", "pessimistic") and row["factor"] > 1 / WIDEST_FACTOR:
            message = Message(
                "The residuals of type {what} suggest {factor:.2f} times the given standard deviations, about "
                "{sigma:.2f} {unit}. Clear blunders first; then change them, or let variance components be applied.",
                **values,
            )
            yield Finding(Code.VARIANCE_SUGGESTED, INFO, message)
