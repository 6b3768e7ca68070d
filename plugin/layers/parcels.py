"""A polygon layer as the parcels whose areas are asked for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from qgis.core import QgsCircularString, QgsCompoundCurve, QgsCsException, QgsFeatureRequest, QgsGeometry

from ...core.formats.options import ReadOptions
from ...core.formats.tables.vocabulary import key
from ...core.model.arrays import FloatArray
from ...core.model.codes import Code
from ...core.model.findings import WARNING, Finding, Message, failure, some_of
from ...core.model.progress import Progress
from ...core.model.quantities import Parcel
from ...core.output.shift_findings import Tolerance
from ..compat import plain_value
from .attributes import Attributes
from .crs import Grid, untransformable
from .source import Source

_NAMES = ("name", "parcel", "flurstück", "parzelle", "parcelle", "nom", "number", "nummer", "id")

IsPoint = Callable[[FloatArray], bool]


@dataclass(frozen=True)
class ParcelLayer:
    parcels: list[Parcel]
    bulges: list[float]  # m², what arcs add to the polygon of the corners
    shapes: list[QgsGeometry]  # in the grid, with arcs as short straight pieces
    attributes: Attributes
    findings: list[Finding]


def read_parcels(
    source: Source,
    name_field: str,
    grid: Grid,
    options: ReadOptions,
    is_point: IsPoint,
    origin: int,
    progress: Progress,
) -> ParcelLayer:
    """`is_point` tells whether a place in metres is a network point."""
    unit = options.grid_unit
    way, column = grid.way_from(source.crs, source.name), _name_column(source, name_field)
    parcels, bulges, shapes, rows, faulty = [], [], [], [], []
    before, after = [], []
    for done, feature in enumerate(source.features(QgsFeatureRequest())):
        progress(done / max(source.count, done + 1))
        geometry = feature.geometry()
        rows.append(feature.attributes())
        name = plain_value(rows[-1][column]) if column >= 0 else None
        name = str(feature.id() if name in (None, "") else name)
        try:
            if way:
                before.append(bytes(geometry.asWkb()))
                geometry.transform(way.transform)
                after.append(bytes(geometry.asWkb()))
        except QgsCsException:
            raise untransformable(f"{source.name}, {name}") from None
        sound = not geometry.isEmpty() and geometry.isGeosValid()
        rings, holes = _rings(geometry, unit, is_point) if sound else ([], [])
        if not sound:
            faulty.append(name)
        parcels.append(Parcel(name, rings, holes, origin, feature.id()))
        straight = sum(map(_area, rings)) - sum(map(_area, holes))
        curved = rings and geometry.constGet().hasCurvedSegments()
        bulges.append(_exact_area(geometry) * unit**2 - straight if curved else 0.0)
        shapes.append(_for_drawing(geometry))
    if not parcels:
        raise failure(
            Code.NO_QUANTITIES, Message("The layer holds no parcel, or none is selected."), source=source.name
        )
    message = Message(
        "These parcels have no area, because their outline is missing or crosses itself: {names}. Mend them with "
        "Vector › Geometry Tools › Check Validity.",
        names=some_of(faulty),
    )
    findings = [Finding(Code.BAD_GEOMETRY, WARNING, message, source=source.name)] if faulty else []
    if way:
        findings += way.of_geometries(before, after).findings(Tolerance.of_snapping(options.snap))
    attributes = Attributes(
        list(source.fields), list(zip(*rows)), np.array([parcel.line for parcel in parcels], np.int64)
    )
    return ParcelLayer(parcels, bulges, shapes, attributes, findings)


def _name_column(source: Source, chosen: str) -> int:
    if not chosen:
        names = [key(name) for name in source.fields.names()]
        return next((names.index(key(name)) for name in _NAMES if key(name) in names), -1)
    if source.fields.lookupField(chosen) < 0:
        message = Message("The layer has no field {name}. Choose the one that names the parcels.", name=chosen)
        raise failure(Code.MISSING_COLUMN, message, source=source.name)
    return int(source.fields.lookupField(chosen))


def _rings(geometry: QgsGeometry, unit: float, is_point: IsPoint) -> tuple[list[FloatArray], list[FloatArray]]:
    rings, holes = [], []
    for part in geometry.constParts():
        rings.append(_corners(part.exteriorRing(), unit, is_point))
        holes += [_corners(part.interiorRing(index), unit, is_point) for index in range(part.numInteriorRings())]
    return rings, holes


def _corners(ring: Any, unit: float, is_point: IsPoint) -> FloatArray:
    """The vertex that shapes an arc is a corner only if it was surveyed. Otherwise the arc moves with its ends."""
    vertices = list(_vertices(ring))
    places = np.array([place for place, _ in vertices]) * unit
    kept = [not shaping or is_point(place) for place, (_, shaping) in zip(places, vertices)]
    return places[kept] if sum(kept) >= 3 else places


def _vertices(curve: Any) -> Iterator[tuple[tuple[float, float], bool]]:
    """Yield all but the last, each with whether it lies within an arc."""
    if isinstance(curve, QgsCompoundCurve):
        for index in range(curve.nCurves()):
            yield from _vertices(curve.curveAt(index))
    else:
        for index in range(curve.numPoints() - 1):
            yield (curve.xAt(index), curve.yAt(index)), isinstance(curve, QgsCircularString) and index % 2 == 1


def _area(ring: FloatArray) -> float:
    x, y = (ring - ring[0]).T
    return float(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2)


def _exact_area(geometry: QgsGeometry) -> float:
    near_zero, first = QgsGeometry(geometry), geometry.vertexAt(0)
    near_zero.translate(-first.x(), -first.y())
    return float(near_zero.constGet().area())


def _for_drawing(geometry: QgsGeometry) -> QgsGeometry:
    if geometry.isEmpty():
        return QgsGeometry()
    shape = QgsGeometry(geometry.constGet().segmentize())
    shape.get().dropZValue()
    shape.get().dropMValue()
    shape.convertToMultiType()
    return shape
