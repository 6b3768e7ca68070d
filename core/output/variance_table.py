"""The table of variance components, and the findings that say what was applied."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..diagnosis.variance_components import WIDEST_FACTOR, variance_components
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.display import RowUnits
from ..model.findings import INFO, WARNING, Finding, Message, some_of
from ..model.significance import ratio_limits
from ..model.table import Table, first_that_holds, text_column
from ..observations.catalogue import KINDS
from .presentation import Presentation

WILD_FACTOR = 3.0
NOTEWORTHY_FACTOR = 1.2  # a large network makes even one per cent significant


def variance_table(shown: Presentation, given_sigma: FloatArray) -> Table:
    components, prepared = variance_components(shown.solution), shown.prepared
    observations, carrying = shown.network.observations, shown.solution.weights.carrying
    kinds = [KINDS[code] for code in observations.kind[components.first_row]]
    units = RowUnits([shown.unit_of(kind) for kind in kinds])
    given = components.typical(given_sigma, carrying)
    used = components.typical(prepared.sigma, carrying) / given
    resting_on = prepared.sigma_redundancy
    estimated = np.zeros(len(kinds), bool) if resting_on is None else resting_on[components.first_row] > 0
    applied = estimated | (used != 1)
    factor = np.where(applied, used, components.factor)
    low, high = ratio_limits(shown.settings.alpha, np.maximum(components.redundancy, 1.0))
    status = first_that_holds(
        "ok",
        applied=applied,
        uncontrolled=~components.estimable,
        optimistic=factor > np.maximum(high, NOTEWORTHY_FACTOR),
        pessimistic=factor < np.minimum(low, 1 / NOTEWORTHY_FACTOR),
    )
    labels = text_column([label or None for label in shown.network.labels])
    is_control = prepared.is_control_row[components.first_row]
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
        "_estimated": estimated,
    }
    return shown.display.table(table, units).take(components.count > 0)


def _component(component: str, axes: int) -> str | None:
    if not component:
        return None
    return "height" if axes == 1 else "plane"


def variance_findings(table: Table, wanted: bool, holds_faults: bool) -> Iterator[Finding]:
    """`wanted`: the components were to be applied. `holds_faults`: blunders were found and stay in the result."""
    left_out = []
    pools: dict[tuple[str, str | None, float], list[dict[str, Any]]] = {}
    for row, label, estimated in zip(table.rows(), table["_label"], table["_estimated"]):
        what = Message("{kind} in group “{group}”", kind=label, group=row["group"]) if row["group"] else label
        values = {"what": what, "factor": row["factor"], "sigma": row["sigma"], "unit": row["unit"]}
        if estimated:
            pools.setdefault((row["type"], row["component"], round(row["factor"], 9)), []).append(values)
        elif wanted:
            left_out.append(what)
        elif row["status"] in ("optimistic", "pessimistic") and row["factor"] > 1 / WIDEST_FACTOR:
            message = Message(
                "The residuals of type {what} suggest {factor:.2f} times the given standard deviations, about "
                "{sigma:.2f} {unit}. Clear blunders first; then change them, or let variance components be applied.",
                **values,
            )
            yield Finding(Code.VARIANCE_SUGGESTED, INFO, message)
    yield from map(_applied, pools.values())
    if left_out:
        yield Finding(Code.VARIANCE_NOT_APPLIED, INFO if pools else WARNING, _why_not(table, left_out, holds_faults))


def _applied(pool: list[dict[str, Any]]) -> Finding:
    factor = pool[0]["factor"]
    if len(pool) == 1:
        message = Message(
            "The standard deviations of type {what} were multiplied by {factor:.2f}, to about {sigma:.2f} {unit}.",
            **pool[0],
        )
    else:
        message = Message(
            "These are too small for a factor each, so they share one: {groups}. Their standard deviations were "
            "multiplied by {factor:.2f}.",
            groups=some_of([values["what"] for values in pool]),
            factor=factor,
        )
    return Finding(Code.VARIANCE_APPLIED, INFO if 1 / WILD_FACTOR < factor < WILD_FACTOR else WARNING, message)


def _why_not(table: Table, left_out: list[Message], holds_faults: bool) -> Message:
    if holds_faults and not table["_estimated"].any():
        return Message(
            "No variance component was applied, because the result still holds a blunder or a mistake. Clear it, or "
            "let blunders be rejected."
        )
    raised = table["factor"][~table["_estimated"] & (table["status"] == "applied")]
    if len(raised):
        return Message(
            "These have too little redundancy for their variance components to be applied: {groups}. Their standard "
            "deviations were multiplied by {factor:.2f}, as the fit of the whole network suggests. Check them against "
            "your experience, or add observations.",
            groups=some_of(left_out),
            factor=raised[0],
        )
    return Message(
        "These have too little redundancy for their variance components to be applied: {groups}. They keep the given "
        "standard deviations. Check them against your experience, or add observations.",
        groups=some_of(left_out),
    )
