"""The tables of nuisance parameters and of variance components."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..diagnosis.variance_components import WIDEST_FACTOR, variance_components
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.network import NO_POINT
from ..model.significance import ratio_limits
from ..model.table import Table, first_that_holds, text_column
from ..model.units import MM, PPM, in_circle
from ..observations import KINDS
from ..observations.kind import CONSTANT, ORIENTATION, REFRACTION, SCALE
from ..quality.ellipses import root
from .presentation import Presentation

WILD_FACTOR = 3.0
NOTEWORTHY_FACTOR = 1.2  # a large network makes even one per cent significant


def parameter_table(shown: Presentation) -> Table:
    solution, labels, ids = shown.solution, shown.network.labels, shown.network.points.ids
    units = {
        ORIENTATION: (shown.angle.size, shown.angle.fine_size),
        SCALE: (PPM, PPM),
        CONSTANT: (MM, MM),
        REFRACTION: (1.0, 1.0),
    }
    kinds, names, values, sigmas = [], [], [], []
    for kind, parameters in solution.system.unknowns.parameters.items():
        size, fine = units[kind]
        value = solution.state.parameters[kind]
        if kind == REFRACTION and shown.prepared.earth:
            value = value + shown.prepared.earth.refraction
        kinds += [kind] * len(value)
        for station, label in zip(parameters.station.tolist(), parameters.label.tolist()):
            names.append(
                labels[label] if station == NO_POINT else ids[station] + (f" ({labels[label]})" if label else "")
            )
        values.append((in_circle(value) if kind == ORIENTATION else value) / size)
        sigmas.append(root(solution.cofactors(parameters.column, parameters.column)) * shown.scale / fine)
    return Table(
        {
            "kind": text_column(kinds),
            "name": text_column(names),
            "value": np.concatenate(values),
            "sigma": np.concatenate(sigmas),
        }
    )


def variance_table(shown: Presentation, given_sigma: FloatArray) -> Table:
    components = variance_components(shown.solution)
    observations, carrying = shown.network.observations, shown.solution.weights.carrying
    kinds = [KINDS[code] for code in observations.kind[components.first_row]]
    fine = np.array([shown.unit_of(kind).fine_size for kind in kinds])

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
    is_control = components.first_row >= shown.prepared.first_control_row
    table = {
        "group": np.where(is_control, "control", labels[observations.group[components.first_row]]),
        "type": text_column([kind.name for kind in kinds]),
        "count": components.count,
        "redundancy": components.redundancy,
        "factor": factor,
        "sigma": given * factor / fine,
        "unit": text_column([shown.unit_of(kind).fine_name for kind in kinds]),
        "status": status,
        "component": text_column([_component(kind.component, len(kind.axes)) for kind in kinds]),
        "_label": text_column([kind.label for kind in kinds]),
    }
    return Table(table).take(components.count > 0)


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
