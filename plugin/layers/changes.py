"""Moves several layers together, and tells what that did to each feature."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core.cadastre.moved_points import MovedPoints, Spot
from ...core.model.arrays import FloatArray, IntArray, int_cumsum
from ...core.model.codes import Code
from ...core.model.findings import ERROR, INFO, WARNING, Finding, Message, failure
from ...core.model.progress import Progress
from ...core.model.table import Table, text_column
from ...core.model.units import MM
from ...core.workflows.move_features import Rules, displace
from .geometry import Wkb
from .originals import Between, Original

STILL = 1e-7  # m; less is rounding
_FIELDS = {
    **{"layer": object, "feature": np.int64, "name": object, "vertices": np.int64, "added": np.int64},
    **dict.fromkeys(("d_max", "area_old", "area_new", "d_area", "len_old", "len_new"), float),
    **{"status": object, "_east": float, "_north": float},
}
_REPORT_EVERY = 2000


@dataclass(frozen=True)
class Moved:
    geometries: list[list[Wkb]]  # of each layer, in its own CRS
    changes: Table  # a row for each feature that changed
    landed: IntArray  # the number of vertices on each point
    spots: list[Spot]


def move_together(originals: Sequence[Original], points: MovedPoints, rules: Rules, progress: Progress) -> Moved:
    firsts = int_cumsum([0, *(len(each.in_grid) for each in originals)])
    if not firsts[-1]:
        message = Message("The layers have no vertices. Choose others, or switch off “Selected features only”.")
        raise failure(Code.EMPTY_INPUT, message)
    segments = [each.packed.segments() for each in originals]
    starts = np.concatenate([own + first for (own, _), first in zip(segments, firsts)])
    vertices, curved = np.vstack([each.in_grid for each in originals]), np.concatenate([own for _, own in segments])
    moved = displace(vertices, starts, curved, points, rules, progress.part(0, 0.4))
    places = np.where(np.hypot(*(moved.places - vertices).T)[:, None] * points.unit > STILL, moved.places, vertices)
    places[moved.point >= 0] = moved.places[moved.point >= 0]

    geometries, spots = [], list(moved.spots)
    rows: list[tuple[Any, ...]] = []
    for original, first, stop in zip(originals, firsts, firsts[1:]):
        between = {int(starts[at] - first): new for at, new in moved.between.items() if first <= starts[at] < stop}
        geometries.append(original.geometries_at(places[first:stop], between))
        part = progress.part(0.4 + 0.6 * first / firsts[-1], 0.4 + 0.6 * stop / firsts[-1])
        rows += _changes(original, places[first:stop], between, points.unit, spots, part)

    def owner(vertex: int) -> str:
        layer = int(np.searchsorted(firsts, vertex, side="right")) - 1
        return originals[layer].source_of(originals[layer].packed.geometry[vertex - firsts[layer]])

    for (own, other), vertex in {(owner(at), owner(starts[edge])): at for at, edge in moved.crossings}.items():
        message = Message("A vertex is now on the other side of an edge of {other}. Check both.", other=other)
        spots.append(Spot(Finding(Code.CHANGED_SIDES, WARNING, message, source=own), tuple(places[vertex])))
    on_points = moved.point[np.concatenate([each.packed.distinct() for each in originals]) & (moved.point >= 0)]
    landed = np.bincount(on_points, minlength=len(points.names))
    columns = zip(_FIELDS.items(), list(zip(*rows)) or [()] * len(_FIELDS))
    table: dict[str, Any] = {
        name: text_column(cells) if kind is object else np.array(cells, kind) for (name, kind), cells in columns
    }
    return Moved(geometries, Table(table), landed, spots)


def _changes(
    original: Original, places: FloatArray, between: Between, unit: float, spots: list[Spot], progress: Progress
) -> Iterator[tuple[Any, ...]]:
    """Yield a row for each feature that changed, and add what is wrong with it to `spots`."""
    packed, count = original.packed, len(original.features)
    moves = np.hypot(*(places - original.in_grid).T) * unit
    moved, longest, added = (
        np.bincount(packed.geometry[(moves > STILL) & packed.distinct()], minlength=count),
        np.zeros(count),
        [0] * count,
    )
    np.maximum.at(longest, packed.geometry, moves)
    curved = dict(zip(*(each.tolist() for each in packed.segments()))) if between else {}
    for vertex, (shares, new) in between.items():
        added[packed.geometry[vertex]] += len(shares) - curved[vertex]
        message = Message("An edge has a new vertex, so that it still meets a vertex that lay on it.")
        finding = Finding(Code.VERTEX_ADDED, INFO, message, source=original.source_of(packed.geometry[vertex]))
        spots += [Spot(finding, tuple(place)) for place in (new[1::2] if curved[vertex] else new)]

    # Measured from a vertex of its own, an area loses no digits to large coordinates.
    origins = np.zeros((count, 2))
    origins[packed.geometry] = original.in_grid
    origin = origins[packed.geometry]
    before = packed.at(original.in_grid - origin)
    after = packed.at(places - origin, {at: (shares, new - origin[at]) for at, (shares, new) in between.items()})
    changed = np.flatnonzero(moved + added).tolist()
    for done, row in enumerate(changed):
        if done % _REPORT_EVERY == 0:
            progress(done / len(changed))
        old, new, status = _geometry(before[row]), _geometry(after[row]), "ok"
        inside = np.add(origins[row], _within(new))
        if not new.isGeosValid():
            status = "invalid" if old.isGeosValid() else "was_invalid"
            faults = [fault.where() for fault in new.validateGeometry() if fault.hasWhere()]
            place = np.add(origins[row], tuple(faults[0])) if faults else inside
            spots.append(Spot(_invalid(status, original.source_of(row)), tuple(place)))
        kind = new.type()
        areas = [
            each.area() * unit**2 if kind == QgsWkbTypes.GeometryType.PolygonGeometry else np.nan for each in (old, new)
        ]
        lengths = [
            np.nan if kind == QgsWkbTypes.GeometryType.PointGeometry else each.length() * unit for each in (old, new)
        ]
        names = original.source.name, original.features[row].id(), original.name_of(row)
        yield (
            *names,
            moved[row],
            added[row],
            longest[row] / MM,
            *areas,
            areas[1] - areas[0],
            *lengths,
            status,
            *inside,
        )


def _geometry(wkb: Wkb) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def _within(geometry: QgsGeometry) -> tuple[float, float]:
    inside = geometry.pointOnSurface()
    vertex = (geometry if inside.isEmpty() else inside).vertexAt(0)
    return vertex.x(), vertex.y()


def _invalid(status: str, source: str) -> Finding:
    if status == "was_invalid":
        message = Message("The geometry is invalid, and was so before it was moved. Mend it in the original.")
        return Finding(Code.WAS_INVALID, WARNING, message, source=source)
    message = Message(
        "The moved geometry is invalid: it crosses itself or has collapsed. Mend it in the copy, or run again with a "
        "lower snap distance or with the other vertices carried along."
    )
    return Finding(Code.INVALID_GEOMETRY, ERROR, message, source=source)
