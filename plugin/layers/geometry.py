"""Geometries of result rows, built as WKB for many rows at a time."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable, Optional

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core.model.arrays import FloatArray, IntArray, int_range
from ...core.model.findings import Finding
from ...core.model.projection import Frame
from ...core.model.rows import NO_POINT
from ...core.model.table import Table
from ...core.model.units import FULL_CIRCLE, MM

_POINT, _LINE, _POLYGON, _MULTIPOINT, _MULTILINE = 1, 2, 3, 4, 5
METRES = Frame()
ELLIPSE_VERTICES = 48
SHORTEST = 1e-3  # a line or an axis of no length would be an invalid geometry, which stops other algorithms

Wkb = Optional[bytes]


@dataclass(frozen=True)
class Shapes:
    """A geometry type, and how to make the geometries of some rows of a table. A row without one has None."""

    wkb_type: Any
    of: Callable[[Table], Sequence[Wkb]]


NO_SHAPES = Shapes(QgsWkbTypes.Type.NoGeometry, lambda rows: [None] * len(rows))


class Places:
    """Where the points of a result lie, and the shapes that hang on them."""

    def __init__(self, points: Table, frame: Frame = METRES) -> None:
        self._points, self._frame = points, frame
        # The last row answers for NO_POINT.
        self._places = np.vstack([_plane(points), [np.nan, np.nan]])

    def at(self, points: IntArray) -> FloatArray:
        return self._places[points]

    def points(self) -> Shapes:
        return Shapes(QgsWkbTypes.Type.Point, lambda rows: _encode(_plane(rows), _POINT))

    def sights(self) -> Shapes:
        """Station to target; an angle from its backsight over the station; a row with one point as a stub at it.

        A chainage runs along its measuring line to the foot of the target, and an offset from there to the target.
        """
        return Shapes(QgsWkbTypes.Type.LineString, self._sights)

    def paths(self) -> Shapes:
        """The line through each row's `_points`."""
        return Shapes(QgsWkbTypes.Type.LineString, lambda rows: [self._path(path) for path in rows["_points"]])

    def clusters(self) -> Shapes:
        """Each row's `_points`."""
        return Shapes(QgsWkbTypes.Type.MultiPoint, lambda rows: [self._cluster(points) for points in rows["_points"]])

    def ellipses(self, magnification: float, angle_unit: float) -> Shapes:
        """Confidence ellipses around points, or around the middle of sights."""

        def outlines(rows: Table) -> list[Wkb]:
            centre = (self.at(rows["_station"]) + self.at(rows["_target"])) / 2 if "_station" in rows else _plane(rows)
            major, minor = (np.maximum(rows[axis] * MM * magnification, SHORTEST) for axis in ("conf_a", "conf_b"))
            bearing = np.nan_to_num(rows["ell_dir"])[:, None] * angle_unit
            vertex = int_range(ELLIPSE_VERTICES + 1) % ELLIPSE_VERTICES
            turn = vertex * FULL_CIRCLE / ELLIPSE_VERTICES
            along, left = np.outer(major, np.cos(turn)), np.outer(minor, np.sin(turn))
            sin, cos = np.sin(bearing), np.cos(bearing)
            ring = np.stack(self._frame.offset(along * sin - left * cos, along * cos + left * sin), axis=-1)
            return _encode(centre[:, None] + ring, _POLYGON, 1, len(turn))

        return Shapes(QgsWkbTypes.Type.Polygon, outlines)

    def error_figure(self, magnification: float, angle_unit: float, reach: float) -> Shapes:
        """A ray to each station's own point. If it fixes only a line, that runs `reach` metres to either side."""

        def rays(rows: Table) -> list[Wkb]:
            start = self.at(rows["_target"])
            end = start + np.column_stack([rows["d_east"], rows["d_north"]]) * MM * magnification / self._frame.unit
            bearing = rows["bearing"] * angle_unit + (rows["fixes"] == "along") * FULL_CIRCLE / 4
            half = np.column_stack(self._frame.offset(reach * np.sin(bearing), reach * np.cos(bearing)))
            pairs = zip(_segments(start, end), _segments(end - half, end + half), rows["fixes"])
            return [_lines([ray] if fixes == "point" else [ray, locus]) for ray, locus, fixes in pairs]

        return Shapes(QgsWkbTypes.Type.MultiLineString, rays)

    def named_by(self, findings: Sequence[Finding]) -> list[list[int]]:
        """Return the points of each finding."""
        index = {name: row for row, name in enumerate(self._points["id"])}
        return [[index[name] for name in finding.points if name in index] for finding in findings]

    def _sights(self, rows: Table) -> list[Wkb]:
        target = self.at(np.where(rows["_target"] == NO_POINT, rows["_station"], rows["_target"]))
        station = self.at(np.where(rows["_station"] == NO_POINT, rows["_target"], rows["_station"]))
        lines = _segments(station, target)
        if "_backsight" in rows:
            angles = np.flatnonzero(rows["_backsight"] != NO_POINT)
            legs = np.stack([self.at(rows["_backsight"][angles]), station[angles], target[angles]], axis=1)
            for row, line in zip(angles, _encode(legs, _LINE, 3)):
                lines[row] = line or lines[row]
            back, start, end = legs.transpose(1, 0, 2)
            with np.errstate(all="ignore"):
                way = (back - start) / np.hypot(*(back - start).T)[:, None]
            foot = start + way * np.sum((end - start) * way, axis=1, keepdims=True)
            for name, ends in (("chainage", (start, foot)), ("offset", (foot, end))):
                these = rows["type"][angles] == name
                for row, line in zip(angles[these], _segments(ends[0][these], ends[1][these])):
                    lines[row] = line or lines[row]
        return lines

    def _located(self, points: Sequence[int]) -> FloatArray:
        places = self.at(np.asarray(points, np.int64))
        return places[np.isfinite(places).all(axis=1)]

    def _path(self, points: Sequence[int]) -> Wkb:
        places = self._located(points)
        return _encode(places[None], _LINE, len(places))[0] if (places != places[:1]).any() else None

    def _cluster(self, points: Sequence[int]) -> Wkb:
        parts = [part for part in _encode(self._located(points), _POINT) if part]
        return _header(_MULTIPOINT, len(parts)) + b"".join(parts) if parts else None


def sectors(frame: Frame) -> Shapes:
    """From `_start` over `_width` around `__east`, `__north`, out to `_radius` metres."""

    def outlines(rows: Table) -> list[Wkb]:
        bearing = rows["_start"][:, None] + np.outer(rows["_width"], np.linspace(0, 1, ELLIPSE_VERTICES))
        radius = rows["_radius"][:, None]
        arc = np.stack(frame.offset(radius * np.sin(bearing), radius * np.cos(bearing)), axis=-1)
        ring = np.column_stack([rows["__east"], rows["__north"]])[:, None] + np.pad(arc, ((0, 0), (1, 1), (0, 0)))
        return _encode(ring, _POLYGON, 1, ELLIPSE_VERTICES + 2)

    return Shapes(QgsWkbTypes.Type.Polygon, outlines)


def with_parcels(lines: Shapes | None, parcels: Sequence[QgsGeometry]) -> Shapes:
    """Rows whose `_parcel` is not negative are parcels. A layer has one type, so among lines they are outlines."""
    if lines and not parcels:
        return lines

    def drawn(parcel: QgsGeometry) -> Wkb:
        if parcel.isEmpty():
            return None
        shape = QgsGeometry(parcel.constGet().boundary()) if lines else parcel
        shape.convertToMultiType()
        return bytes(shape.asWkb())

    def shapes(rows: Table) -> list[Wkb]:
        pairs = zip(rows["_parcel"].tolist(), (lines or NO_SHAPES).of(rows))
        return [_lines([line]) if parcel < 0 else drawn(parcels[parcel]) for parcel, line in pairs]

    return Shapes(QgsWkbTypes.Type.MultiLineString if lines else QgsWkbTypes.Type.MultiPolygon, shapes)


def _segments(start: FloatArray, end: FloatArray) -> list[Wkb]:
    end = end + np.outer((start == end).all(axis=1), [0, SHORTEST])
    return _encode(np.stack([start, end], axis=1), _LINE, 2)


def _lines(parts: Sequence[Wkb]) -> Wkb:
    located = [part for part in parts if part]
    return _header(_MULTILINE, len(located)) + b"".join(located) if located else None


def _plane(points: Table) -> FloatArray:
    """A point that could not be adjusted is drawn where it was given."""
    places = np.column_stack([points["east"], points["north"]])
    if "_given__east" not in points:
        return places
    given = np.column_stack([points["_given__east"], points["_given__north"]])
    return np.where(np.isfinite(places).all(axis=1, keepdims=True), places, given)


def _header(*numbers: int) -> bytes:
    return struct.pack(f"<B{len(numbers)}I", 1, *numbers)


def _encode(coordinates: FloatArray, *header: int) -> list[Wkb]:
    """Return one geometry for each row. All share the `header`: the WKB type, then the counts that follow it."""
    if not len(coordinates):
        return []
    flat = np.ascontiguousarray(coordinates, "<f8").reshape(len(coordinates), -1)
    start = _header(*header)
    bodies = flat.view(f"V{flat.shape[1] * 8}").ravel().tolist()
    return [start + body if located else None for body, located in zip(bodies, np.isfinite(flat).all(axis=1).tolist())]
