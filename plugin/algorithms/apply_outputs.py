"""What netadjust:apply tells of its work: layers, values and the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...core.cadastre.moved_points import MovedPoints, Spot
from ...core.model.arrays import int_range
from ...core.model.findings import SEVERITIES, WARNING, Message
from ...core.model.table import Table, findings_table
from ...core.model.units import MM
from ..layers.changes import Moved
from ..layers.geometry import Places, Shapes
from ..layers.magnification import automatic_magnification, point_spacing
from ..layers.write import Output
from ..styles.changes import style_changes
from ..styles.findings import style_findings
from ..styles.transformation import style_vectors
from ..translation import qgis_translator
from .base import Values


def findings_output(spots: Sequence[Spot]) -> Output:
    spots = sorted(spots, key=lambda spot: SEVERITIES.index(spot.finding.severity))
    findings = [spot.finding for spot in spots]
    rows = int_range(len(spots))
    table = findings_table(findings, qgis_translator()).with_columns({"_points": rows[:, None]})
    return Output(
        "FINDINGS", table, _places(np.reshape([spot.place for spot in spots], (-1, 2))).clusters(), style_findings
    )


def changes_output(moved: Moved) -> Output:
    points = _places(np.zeros((0, 2))).points()
    shapes = Shapes(points.wkb_type, lambda rows: points.of(Table({"east": rows["_east"], "north": rows["_north"]})))
    return Output("CHANGES", moved.changes, shapes, style_changes)


def shifts_output(points: MovedPoints, moved: Moved, chosen: float) -> Output:
    moves, shifts, rows = points.moves(), points.new - points.old, int_range(len(points.names))
    magnification = chosen or automatic_magnification(point_spacing(points.old) * points.unit, moves)
    table = Table(
        {
            "id": points.names,
            "east": points.new[:, 0],
            "north": points.new[:, 1],
            "d_east": shifts[:, 0] * points.unit / MM,
            "d_north": shifts[:, 1] * points.unit / MM,
            "d_point": moves,
            "vertices": moved.landed,
            "status": points.status,
            "_station": rows,
            "_target": rows + len(rows),
        }
    )
    arrows = _places(np.vstack([points.old, points.old + shifts * magnification])).sights()
    return Output("SHIFTS", table.take(moves > 0), arrows, partial(style_vectors, magnification=magnification))


def totals(moved: Moved, spots: Sequence[Spot]) -> Values:
    changes = moved.changes
    return {
        "POINTS_USED": int(np.count_nonzero(moved.landed)),
        "FEATURES_MOVED": len(changes),
        "VERTICES_MOVED": int(changes["vertices"].sum()),
        "LARGEST_MOVE": float(changes["d_max"].max(initial=0)),
        "INVALID": int(np.count_nonzero(changes["status"] == "invalid")),
        "WARNINGS": sum(spot.finding.severity == WARNING for spot in spots),
    }


def verdict(values: Values, moved: Moved, points: int) -> Iterator[Message]:
    changes = moved.changes
    yield Message("Points with a vertex on them: {used} of {points}.", used=values["POINTS_USED"], points=points)
    if not len(changes):
        yield Message("NOTHING MOVED. The copies are the same as the layers.")
        return
    yield Message(
        "Features changed: {features}. Vertices moved: {vertices}, by up to {move:.1f} mm. Vertices added: {added}.",
        features=len(changes),
        vertices=values["VERTICES_MOVED"],
        move=values["LARGEST_MOVE"],
        added=int(changes["added"].sum()),
    )
    if np.isfinite(changes["d_area"]).any():
        (row,) = changes.take([np.nanargmax(np.abs(changes["d_area"]))]).rows()
        yield Message(
            "Largest change of area: {name} in {layer}, from {before:.2f} to {after:.2f} m².",
            name=row["name"] or row["feature"],
            layer=row["layer"],
            before=row["area_old"],
            after=row["area_new"],
        )
    if values["INVALID"]:
        yield Message("MEND THE COPIES. Features that have become invalid: {count}.", count=values["INVALID"])
    elif values["WARNINGS"]:
        yield Message("MOVED, WITH WARNINGS: {count}. Read them before you use the copies.", count=values["WARNINGS"])
    else:
        yield Message("MOVED. No feature has become invalid.")


def _places(places: np.ndarray) -> Places:
    return Places(Table({"east": places[:, 0], "north": places[:, 1]}))
