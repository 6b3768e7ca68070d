"""The sections of transformations, series, double measurements and conditions."""

from __future__ import annotations

from ...model.findings import Message
from ...model.table import Table, text_column
from ...small_adjustments.method_result import MethodResult
from .common_sections import excluded_section, having_status, setting_facts, settings_section
from .composer import Composer, worst_first
from .document import Block, Listing, Section
from .network_basis import crs_paragraphs
from .network_results import confidence_note, coordinate_units, coordinates, precision

_OBSERVED = "name value adjusted residual sigma s_adjusted unit redundancy nv sv mdb status source"
# For each method: the table, its title and its fields.
_TABLES = {
    "series": (
        ("means", Message("Means"), "name n mean s_mean sigma0 spread unit ratio global rejected status"),
        ("observations", Message("Observations"), _OBSERVED),
    ),
    "pairs": (("pairs", Message("Pairs"), "name first second mean diff diff_net permitted s_mean unit status source"),),
    "conditions": (
        ("conditions", Message("Conditions"), "name formula misclosure sigma permitted unit correlate status"),
        ("observations", Message("Observations"), _OBSERVED),
        ("functions", Message("Functions"), "name formula value sigma s_before unit"),
        ("influence", Message("Influence"), "quantity name coeff share loss verdict"),
    ),
}
_PARAMETERS = {
    "east_0": Message("Shift east (east_0)"),
    "north_0": Message("Shift north (north_0)"),
    "scale": Message("Scale"),
    "rotation": Message("Rotation, clockwise"),
    "scale_east": Message("Scale of the east axis"),
    "scale_north": Message("Scale of the north axis"),
    "rotation_east": Message("Rotation of the east axis"),
    "rotation_north": Message("Rotation of the north axis"),
    "shear": Message("Shear"),
    "source_centre_east": Message("Centre in the source, east"),
    "source_centre_north": Message("Centre in the source, north"),
    "centre_east": Message("Centre in the target, east"),
    "centre_north": Message("Centre in the target, north"),
}
_TITLES = {"s_before": Message("σ before adjusting")}
_FINE_UNITS = Message("Values are in the unit of the input. The column “Unit” is that of residuals and σ.")


def tested_rows(result: MethodResult) -> Table:
    """Return the table with a row for each thing that was measured."""
    return result.tables[{"transform": "residuals", "pairs": "pairs"}.get(result.method, "observations")]


def method_sections(page: Composer, result: MethodResult) -> list[Section]:
    sections = settings_section(page, setting_facts(page, page.record.settings))
    if result.method == "transform":
        return [*sections, *_transformation(page, result)]
    for name, title, fields in _TABLES[result.method]:
        table = result.tables[name]
        blocks = page.table(table, fields, worst_first(table, "nv", "sv", "ratio", "share"), _TITLES)
        sections += page.section(name, title, blocks, _FINE_UNITS if "unit" in table else None)
    return sections


def method_excluded(page: Composer, result: MethodResult) -> list[Section]:
    rows = having_status(tested_rows(result), "rejected", "disabled")
    fields = "id name value first second residual diff d_east d_north unit status source"
    return excluded_section(page, result.findings, page.table(rows, fields, worst_first(rows)))


def _transformation(page: Composer, result: MethodResult) -> list[Section]:
    points, residuals = result.tables["points"], result.tables["residuals"]
    whole = {"redundancy": Message("Redundancy")}
    return [
        *page.section("parameters", Message("Parameters"), _parameters(page, result.tables["parameters"])),
        *page.section(
            "models",
            Message("Comparison of the transformations"),
            page.table(result.tables["models"], "model unknowns redundancy omega sigma0 test status", titles=whole),
        ),
        *page.section(
            "residuals",
            Message("Common points"),
            page.table(
                residuals,
                "id east north d_east d_north d_point redundancy test status",
                worst_first(residuals, "test", "d_point"),
            ),
            Message("East and north are the target's. Δ is transformed minus target, before any distribution."),
        ),
        *page.section(
            "coordinates",
            Message("Coordinates"),
            [*crs_paragraphs(page, result.findings), *coordinates(page, points)],
            coordinate_units(page),
        ),
        *page.section(
            "precision",
            Message("Precision of the points"),
            precision(page, points),
            confidence_note(page, result.summary),
        ),
    ]


def _parameters(page: Composer, table: Table) -> list[Block]:
    """Values have the digits that it takes to compute a coordinate again."""
    names = table["name"]
    values = [
        text if unit in ("mgon", "arcsec", "ppm") or value is None else f"{value:.{12 if name[0] == 'm' else 5}f}"
        for name, value, unit, text in zip(names, table.values("value"), table["unit"], page.cells(table, "value"))
    ]
    titled = table.with_columns({"name": text_column([_PARAMETERS.get(name, name) for name in names])})
    listing = page.listing(titled, "name value sigma unit", {"unit": Message("Unit of σ")})
    rows = [row._replace(cells=(row.cells[0], value, *row.cells[2:])) for row, value in zip(listing.rows, values)]
    formula = Message(
        "east = east_0 + m11 · e + m12 · n and north = north_0 + m21 · e + m22 · n, for the source's e and n."
    )
    return [page.note(formula), Listing(listing.columns, rows)]
