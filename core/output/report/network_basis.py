"""The sections that say how a network was computed and tested."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...diagnosis.motions import DEFECTS
from ...model.findings import Finding, Message
from ...model.result import Result
from ...model.settings import INFLUENCE, SETTINGS, SIGMAS, settings_for
from ...model.units import ANGLE_UNITS
from .common_sections import remarks, repeated_in, setting_facts, settings_section
from .composer import Composer, worst_first
from .document import Block, Section

VISIBLE = 0.005  # mm, mgon or arc seconds
_REDUCTIONS = {
    "r_grid": Message("Projection"),
    "r_height": Message("Height"),
    "r_curve": Message("Curvature"),
    "r_refract": Message("Refraction"),
}
_DATUMS = {
    "fixed": Message("The network is held by fixed control, which counts as free of error."),
    "weighted": Message("The network is held by weighted control, whose coordinates count as observations."),
    "free": Message("The network is free. It is fitted onto its datum points, and all precision refers to them."),
    "partly_fixed": Message("The control holds the network only in part. The rest is fitted onto its datum points."),
}


def basis_sections(page: Composer, result: Result) -> list[Section]:
    return [
        *_settings(page, result),
        *page.section("datum", Message("Datum"), _datum(page, result)),
        *page.section("reductions", Message("Reductions"), _reductions(page, result)),
        *page.section(
            "sets",
            Message("Sets"),
            page.table(
                result.sets,
                "station set target type mean face_1 face_2 rejected s_reading s_mean unit collim index",
                worst_first(result.sets, "s_reading"),
                {"unit": Message("Unit of σ")},
            ),
            Message("Collimation and index error are in {unit}.", unit=ANGLE_UNITS[page.angles].fine_name),
        ),
        *page.section(
            "closures",
            Message("Closures"),
            page.table(
                result.closures,
                "kind points length misclosure permitted unit status",
                worst_first(result.closures, "misclosure"),
                {"length": page.length_title},
            ),
        ),
        *page.section("checks", Message("Arithmetic checks"), _checks(page, result)),
        *page.section(
            "control",
            Message("Test of the control points"),
            page.table(result.control, "id d_east d_north d_height test status", worst_first(result.control, "test")),
            Message("Δ is where the observations would put a point if it alone were released, minus its given place."),
        ),
        *page.section(
            "variance",
            Message("Variance components"),
            page.table(
                result.variance_components,
                "type component group count redundancy factor sigma unit status",
                titles={"redundancy": Message("Redundancy")},
            ),
            Message("The factor is that by which a group's standard deviations should be multiplied, or were."),
        ),
    ]


def _settings(page: Composer, result: Result) -> list[Section]:
    """List the settings of the task, and any other that was changed."""
    given = page.record.settings
    own = settings_for(page.record.task, *([INFLUENCE] if len(result.quantities) else []))
    changed = [name for name, setting in SETTINGS.items() if setting.tasks and given.get(name) != setting.default]
    listed = [name for name in SETTINGS if name in given and name in (*own, *changed)]
    sigmas = [name for name in listed if SETTINGS[name].group is SIGMAS]
    return settings_section(
        page,
        [
            *setting_facts(page, [name for name in listed if name not in sigmas]),
            *page.titled(Message("Standard deviations of rows that bring none"), setting_facts(page, sigmas)),
        ],
    )


def _datum(page: Composer, result: Result) -> list[Block]:
    blocks: list[Block] = crs_paragraphs(page, result.findings)
    if result.summary.get("datum") in _DATUMS:
        blocks.append(page.paragraph(_DATUMS[result.summary["datum"]]))
    told = remarks(page, result.findings, "datum")
    if not told and (defects := [DEFECTS.get(name, name) for name in result.summary.get("defects", ())]):
        blocks.append(page.paragraph(Message("Observations and control leave open: {motions}.", motions=defects)))
    points = result.points.take(np.flatnonzero(result.points["role"] != "new"))
    shifts = "d_east d_north d_height"
    return [
        *blocks,
        *told,
        *page.table(points, f"id role east north height {shifts} status", worst_first(points, *shifts.split())),
    ]


def crs_paragraphs(page: Composer, findings: Iterable[Finding]) -> list[Block]:
    """Name the CRS, and how each layer that has another was brought into it."""
    if not page.record.crs:
        return [page.paragraph(Message("The coordinates are in a local grid, without a CRS."))]
    sentences = [Message("The coordinates are in {crs}.", crs=page.record.crs)]
    sentences += [Message("{name}", name=finding) for finding in repeated_in("crs", findings)]
    return list(map(page.paragraph, sentences))


def _reductions(page: Composer, result: Result) -> list[Block]:
    blocks, rows = remarks(page, result.findings, "reductions"), result.observations
    if page.record.task != "adjust":
        return blocks
    size = np.nansum([np.abs(rows[name]) for name in _REDUCTIONS], axis=0)
    reduced = np.flatnonzero(size >= VISIBLE)
    if not size.any():
        return [*blocks, page.paragraph(Message("No observation was reduced."))]
    if unseen := np.count_nonzero(size) - len(reduced):
        blocks.append(page.note(Message("Not listed, since their reductions round to zero: {count}.", count=unseen)))
    reduced = reduced[np.argsort(rows["unit"][reduced] != "mm", kind="stable")]
    shown = f"type station backsight target value {' '.join(_REDUCTIONS)} unit reduced"
    return [
        *blocks,
        *page.table(rows.take(reduced), shown, size[reduced], {**_REDUCTIONS, "unit": Message("Unit of reductions")}),
    ]


def _checks(page: Composer, result: Result) -> list[Block]:
    checks = result.checks
    if not len(checks):
        return []
    labelled = checks.with_columns({"name": checks["_label"]})
    return page.table(labelled, "name computed expected status", titles={"name": Message("Check")})
