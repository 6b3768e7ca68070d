"""The sections that list what came of a network."""

from __future__ import annotations

import numpy as np

from ...model.findings import Message
from ...model.result import Result
from ...model.table import Table, text_column
from ...model.units import ANGLE_UNITS
from ...observations.catalogue import PARAMETERS
from .common_sections import excluded_section, having_status
from .composer import Composer, worst_first
from .document import ABSTRACTS_UP_TO, HEADING, Block, Listing, Row, Section
from .number_texts import number_text
from .words import UNITS

LEADING = 5
QUANTITIES_EXPLAINED = 100
ENDS = "station backsight target component"
PRECISION = "id s_east s_north s_height s_point ell_a ell_b ell_dir conf_a conf_b"


def result_sections(page: Composer, result: Result) -> list[Section]:
    pairs = result.relative_ellipses
    return [
        *page.section("coordinates", Message("Coordinates"), coordinates(page, result.points), coordinate_units(page)),
        *page.section(
            "precision",
            Message("Precision of the points"),
            precision(page, result.points),
            confidence_note(page, result.summary),
        ),
        *page.section(
            "relative",
            Message("Relative ellipses"),
            page.table(
                pairs,
                "station target length s_along s_across conf_a conf_b ell_dir permitted status",
                worst_first(pairs, "conf_a"),
                {"length": page.length_title},
            ),
        ),
        *page.section(
            "parameters", Message("Orientations, scales and constants"), _parameters(page, result.parameters)
        ),
        *page.section("observations", Message("Observations"), _observations(page, result), _observation_note(page)),
        *page.section("quantities", Message("Derived quantities"), _quantities(page, result)),
        *page.section(
            "candidates",
            Message("Ranked candidates"),
            page.table(result.candidates, f"rank type {ENDS} quantity s_before s_after gain status source"),
        ),
        *page.section("abstracts", Message("Abstracts"), _abstracts(page, result)),
    ]


def coordinate_units(page: Composer) -> Message:
    unit = page.grid_unit
    if page.record.task == "transform":
        return Message("East and north are in {unit}.", unit=unit)
    height = page.record.settings.get("length_unit") or "m"
    if page.record.task == "adjust":
        return Message(
            "East and north are in {unit}, heights in {height}. Δ is adjusted minus given.", unit=unit, height=height
        )
    return Message("East and north are in {unit}, heights in {height}. None is adjusted.", unit=unit, height=height)


def confidence_note(page: Composer, summary: dict[str, float]) -> Message | None:
    if "confidence" not in summary:
        return None
    return Message(
        "The confidence ellipse ({percent:g} %) is {factor:.3f} times the standard ellipse. Bearings are in {unit}.",
        percent=100 * summary["confidence"],
        factor=summary["confidence_factor"],
        unit=Message("gon") if page.angles == "gon" else Message("degrees"),
    )


def coordinates(page: Composer, points: Table) -> list[Block]:
    fields = "id role east north height s_point s_height d_east d_north d_height status"
    return page.table(points, fields, worst_first(points, "s_point", "s_height"))


def precision(page: Composer, points: Table) -> list[Block]:
    """Heights alone have their σ among the coordinates."""
    if "ell_a" not in points:
        return []
    adjusted = points.take(np.flatnonzero(np.isfinite(points["ell_a"])))
    return page.table(adjusted, PRECISION, worst_first(adjusted, "s_point"))


def _parameters(page: Composer, table: Table) -> list[Block]:
    if not len(table):
        return []
    units = {each.name: (each.unit or ANGLE_UNITS[page.angles]).fine_name or None for each in PARAMETERS}
    table = table.with_columns({"unit": text_column([units.get(kind) for kind in table["kind"]])})
    return page.table(table, "kind name value sigma unit", table["sigma"], {"unit": Message("Unit of σ")})


def _observation_note(page: Composer) -> Message:
    if page.record.task == "plan":
        return Message("All figures are a priori.")
    return Message("A residual is adjusted minus observed. σ is a priori.")


def _observations(page: Composer, result: Result) -> list[Block]:
    """One table for each type, whose rows share their units."""
    table = result.observations
    if not len(table):
        return []
    badness = worst_first(table, "effect" if page.record.task == "plan" else "nv")
    table, blocks = page.cut(table, badness)
    reweighted = ((table["weight"] > 0) & (table["weight"] < 1)).any()
    fields = (
        f"{ENDS} value adjusted residual sigma redundancy nv mdb effect {'weight' if reweighted else ''} status source"
    )
    types, units = table["type"], table["unit"]
    for name in dict.fromkeys(types.tolist()):
        rows = np.flatnonzero(types == name)
        fine, word = units[rows[0]], page.word("type", name)
        coarse = page.angles if fine != "mm" else page.record.settings.get("length_unit") or "m"
        if name == "position":  # east and north are in the grid's unit
            coarse = "/".join(dict.fromkeys([page.grid_unit, coarse]))
        title = Message(
            "{type} (values in {coarse}; v, σ and MDB in {fine})",
            type=word[:1].upper() + word[1:],
            coarse=UNITS.get(coarse, coarse),
            fine=UNITS.get(fine, fine),
        )
        blocks += page.titled(title, [page.listing(table.take(rows), fields)])
    return [*blocks, *page.key(table, fields)]


def _quantities(page: Composer, result: Result) -> list[Block]:
    table, influence = result.quantities, result.influence
    fields = f"name type {ENDS} value sigma s_post permitted unit status"
    blocks = page.table(table, fields, worst_first(table, "sigma"), {"unit": Message("Unit of σ")})
    if not len(influence):
        return blocks
    leading = (
        (influence["rank"] <= LEADING) & (influence["_row"] >= 0) & (influence["_quantity"] < QUANTITIES_EXPLAINED)
    )
    note = Message(
        "At most {leading} observations are listed for each of the first {count} quantities. The output “Influence” "
        "has the rest.",
        leading=LEADING,
        count=min(len(table), QUANTITIES_EXPLAINED),
    )
    rows = page.table(influence.take(np.flatnonzero(leading)), f"quantity type {ENDS} coeff share loss verdict source")
    return [*blocks, *page.titled(Message("Leading influences"), rows and [page.note(note), *rows])]


def _abstracts(page: Composer, result: Result) -> list[Block]:
    table = result.abstract
    if page.record.task != "adjust" or not len(result.relative_ellipses):
        return []
    if len(result.points) > ABSTRACTS_UP_TO:
        message = Message(
            "Left out, since the network has more than {count} points. The output “Abstract” can hold them all.",
            count=ABSTRACTS_UP_TO,
        )
        return [page.paragraph(message)]
    if not len(table):
        return [page.paragraph(Message("Left out, since the adjustment was run without abstracts."))]
    table, blocks = page.cut(table.take(np.flatnonzero(table["_station"] >= 0)))
    if not len(table):
        return []
    fields = "station target set orient scale bearing length dy dx v_y v_x v_along v_across"
    sights, rows, last = page.listing(table, fields), [], None
    for sight, point in zip(sights.rows, table.rows()):
        if point["id"] != last:
            rows.append(Row([page.text(_abstract_heading(page, point))], HEADING))
        last = point["id"]
        rows.append(sight)
    note = page.note(Message("Under each point stand the sights from it and to it, each in its station's own frame."))
    return [note, *blocks, Listing(sights.columns, rows), *page.key(table, fields)]


def _abstract_heading(page: Composer, point: dict[str, str]) -> Message:
    shown = {name: number_text(name, point[name], "mm", page.angles) for name in ("east", "north", "ell_a", "ell_b")}
    shown.update(id=point["id"], role=page.word("role", point["role"]))
    if shown["ell_a"]:
        return Message("{id} ({role}): east {east}, north {north}, ellipse {ell_a} × {ell_b} mm", **shown)
    return Message("{id} ({role}): east {east}, north {north}", **shown)


def network_excluded(page: Composer, result: Result) -> list[Section]:
    rows = having_status(result.observations, "rejected", "disabled", "unused")
    points = having_status(result.points, "undetermined", "released", "unused")
    sets = result.sets.take(result.sets["rejected"] > 0) if len(result.sets) else Table()
    fields = f"type {ENDS} value residual unit status source"
    blocks = [
        *page.titled(
            Message("Observations that took no part"),
            page.table(
                rows,
                fields,
                worst_first(rows, "residual"),
                {"residual": Message("Misfit"), "unit": Message("Unit of misfit")},
            ),
        ),
        *page.titled(
            Message("Points that were set aside, released or not observed"),
            page.table(points, "id role status", worst_first(points)),
        ),
        *page.titled(
            Message("Readings left out of set means"), page.table(sets, "station set target type rejected source")
        ),
    ]
    if page.record.task == "check" and not blocks:
        return []  # a check has no table of observations, so it cannot say that none is switched off
    return excluded_section(page, result.findings, blocks)
