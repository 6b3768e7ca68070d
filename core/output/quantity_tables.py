"""The tables of derived quantities and of the observations' influence on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, TextArray, int_range
from ..model.codes import Code
from ..model.display import RowUnits
from ..model.findings import WARNING, Finding, Message, some_of
from ..model.progress import Progress
from ..model.quantities import Quantities
from ..model.table import Table, first_that_holds, text_column
from ..model.units import Unit
from ..observations.catalogue import KINDS, per_row
from ..preparation.crs_frame import in_engine_frame
from ..quality.ellipses import root
from ..quality.functions import Functions, depends_on_datum, functions_of
from ..quality.influence import Influence, influences
from .presentation import Presentation

ROWS_FOR_ALL = 200_000  # of the influence table, up to which each quantity lists every observation
LEADING = 10


@dataclass(frozen=True)
class Derived:
    quantities: Table
    influence: Table
    findings: list[Finding]


def derived_tables(shown: Presentation, quantities: Quantities, observations: Table, progress: Progress) -> Derived:
    if not len(quantities):
        return Derived(Table(), Table(), [])
    functions = functions_of(shown.solution, in_engine_frame(quantities, shown.prepared.frame))
    table = quantity_table(shown, quantities, functions)
    findings = [*quantities.findings, *_findings(table, functions, quantities)]
    return Derived(
        table, _influence_table(shown, table, functions, len(quantities.rows), observations, progress), findings
    )


def quantity_table(shown: Presentation, quantities: Quantities, functions: Functions) -> Table:
    rows, parcels, frame = quantities.rows, quantities.parcels, shown.prepared.frame

    def both(of_rows: Any, of_parcels: Any) -> Any:
        return np.concatenate([of_rows, np.broadcast_to(np.array(of_parcels, of_rows.dtype), len(parcels))])

    area_name, area_size = f"{shown.settings.length_unit or 'm'}2", frame.length_unit**2
    area = Unit(area_name, area_size, area_name, area_size)
    units = RowUnits([*(shown.unit_of(KINDS[code]) for code in rows.kind), *[area] * len(parcels)])
    known = np.isfinite(functions.value)
    sigma = np.where(known, root(shown.solution.covariance.propagate(functions.gradient)[:, 0, 0]), np.nan)
    permitted = both(rows.sigma, np.nan)
    status = first_that_holds(
        "ok",
        undetermined=~known,
        suspect=np.full(len(known), shown.solution.fails_global_test),
        imprecise=sigma > permitted,
        datum_dependent=depends_on_datum(shown.solution, functions.gradient),
    )
    ends = {role: both(getattr(rows, role), -1) for role in ("station", "target", "backsight")}
    return shown.display.table(
        {
            "name": text_column(_distinct([*_names(shown, quantities), *(parcel.name for parcel in parcels)])),
            "type": both(per_row(rows, lambda kind: kind.name, object), "area"),
            **{role: shown.ids[points] for role, points in ends.items()},
            "value": functions.value,
            "sigma": sigma,
            "unit": units.names(),
            "s_post": sigma * shown.ratio,
            "permitted": permitted,
            "status": status,
            "component": both(per_row(rows, lambda kind: kind.component or None, object), None),
            "_origin": both(rows.origin, [parcel.origin for parcel in parcels]),
            "_line": both(rows.line, [parcel.line for parcel in parcels]),
            **{f"_{role}": points for role, points in ends.items()},
            "_unit": text_column(units.units),
            "_fine": np.array([unit.fine_size for unit in units.units]),
        },
        units,
    )


def _names(shown: Presentation, quantities: Quantities) -> Iterator[str]:
    for row, name in enumerate(quantities.names):
        kind = KINDS[quantities.rows.kind[row]]
        points = "-".join(shown.network.points.names(quantities.rows.ends(row)[[2, 0, 1]]))
        yield " ".join(filter(None, (name, kind.component) if name else (kind.component or kind.name, points)))


def _distinct(names: list[str]) -> list[str]:
    """The influence table refers to quantities by name."""
    taken: dict[str, int] = {}
    for name in names:
        unique = name
        while unique in taken:
            taken[name] += 1
            unique = f"{name} ({taken[name]})"
        taken[unique] = 1
    return list(taken)


def _findings(table: Table, functions: Functions, quantities: Quantities) -> Iterator[Finding]:
    names, status = table["name"], table["status"]
    if (status == "undetermined").any():
        message = Message(
            "These quantities have no value, because they need points that the network does not determine: {names}. "
            "For a parcel, check that its corners lie on network points.",
            names=some_of(list(names[status == "undetermined"])),
        )
        yield Finding(Code.QUANTITY_UNDETERMINED, WARNING, message)
    if (status == "datum_dependent").any():
        message = Message(
            "In this free network, the value and precision of these quantities depend on the choice of datum points: "
            "{names}.",
            names=some_of(list(names[status == "datum_dependent"])),
        )
        yield Finding(Code.DATUM_DEPENDENT, WARNING, message)
    if (status == "imprecise").any():
        message = Message(
            "These quantities miss their required precision: {names}.",
            names=some_of(list(names[status == "imprecise"])),
        )
        yield Finding(Code.PRECISION_MISSED, WARNING, message)
    parcels = slice(len(quantities.rows), None)
    partial = (functions.loose_corners > 0) & (status[parcels] != "undetermined")
    if partial.any():
        message = Message(
            "Some corners of these parcels are not within {snap:g} m of a determined network point, and count as free "
            "of error: {names}.",
            snap=quantities.snap,
            names=some_of(list(names[parcels][partial])),
        )
        yield Finding(Code.CORNERS_OFF_NETWORK, WARNING, message)


def _influence_table(
    shown: Presentation, table: Table, functions: Functions, row_count: int, observations: Table, progress: Progress
) -> Table:
    """Each quantity lists its observations by falling share. Those that are not listed are summed in a last row."""
    carrying = np.flatnonzero(shown.solution.weights.carrying)
    known = np.flatnonzero(np.isfinite(functions.value))
    leading = shown.settings.leading
    for_rows = leading or max(ROWS_FOR_ALL // max(row_count, 1), LEADING)
    parts = [np.zeros((5, 0))]
    for done, (quantity, influence) in enumerate(
        zip(known, influences(shown.solution, functions.gradient[known], progress))
    ):
        progress(done / len(known))
        parts.append(
            _list_leading(quantity, influence, carrying, for_rows if quantity < row_count else leading or LEADING)
        )
    quantity, row, coefficient, share, loss = np.concatenate(parts, axis=1)
    quantity, row = quantity.astype(np.int64), row.astype(np.int64)
    rest = row < 0
    listed = observations.take(row)

    def unless_rest(name: str, instead: Any = None) -> TextArray:
        return np.where(rest, instead, listed[name])

    fine = per_row(shown.network.observations, lambda kind: shown.unit_of(kind).fine_size)[row]
    block = np.full(len(observations) + 1, np.nan)
    blocks = [rows for batch in shown.network.blocks for rows in batch.rows]
    for number, rows in enumerate(blocks, 1):
        block[rows] = number
    verdict = first_that_holds(
        "relevant", rest=rest, independent=loss == 0, weak=loss < shown.settings.weak_loss, essential=np.isinf(loss)
    )
    return shown.display.table(
        {
            "quantity": table["name"][quantity],
            "type": unless_rest("type", "rest"),
            **{name: unless_rest(name) for name in ("station", "target", "backsight")},
            "coeff": coefficient * fine / table["_fine"][quantity],
            "share": share,
            "loss": np.where(np.isinf(loss), np.nan, loss),
            "verdict": np.where(rest, np.array(None), verdict),
            "rank": int_range(len(row)) - np.searchsorted(quantity, quantity) + 1,
            **{name: unless_rest(name) for name in ("component", "source")},
            "block": block[row],
            **{name: unless_rest(name, -1) for name in ("_station", "_target", "_backsight", "_origin", "_line")},
            "_quantity": quantity,
            "_row": row,
        }
    )


def _list_leading(quantity: int, influence: Influence, carrying: FloatArray, count: int) -> FloatArray:
    size = -np.abs(influence.share[carrying])
    leading = np.argpartition(size, count)[:count] if count < len(carrying) else int_range(len(carrying))
    rows = carrying[leading[np.argsort(size[leading], kind="stable")]]
    listed = np.stack(
        [
            np.full(len(rows), quantity, np.int64),
            rows,
            influence.coefficient[rows],
            influence.share[rows],
            influence.loss[rows],
        ]
    )
    if count >= len(carrying):
        return listed
    return np.column_stack([listed, [quantity, -1, np.nan, influence.share.sum() - listed[3].sum(), np.nan]])
