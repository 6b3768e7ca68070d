"""A CRS of QGIS as the engine's projection."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext, QgsCsException

from ...core.model.arrays import FloatArray
from ...core.model.projection import Projection


def definition_of(crs: Crs) -> Any:
    """Return the CRS as GDAL has it. QGIS tells neither every unit, nor the axes of every ellipsoid in metres."""
    from osgeo import osr

    return osr.SpatialReference(crs.toWkt(Crs.WktVariant.WKT_PREFERRED_GDAL))


def projection_of(crs: Crs) -> Projection | None:
    """Return None for a local grid."""
    definition = definition_of(crs) if crs.isValid() else None
    if definition is None or not definition.IsProjected():
        return None
    unit, major, minor = definition.GetLinearUnits(), definition.GetSemiMajor(), definition.GetSemiMinor()
    # The bare ellipsoid counts in degrees, and has no datum to shift to.
    ellipsoid = Crs.fromProj(f"+proj=longlat +a={major!r} +b={minor!r} +no_defs")

    def to_geographic(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        longitude, latitude = transformed(_plain_transform(crs, ellipsoid), np.column_stack([x, y])).T
        return longitude, latitude

    return Projection(str(crs.userFriendlyIdentifier()), unit, major, minor, to_geographic, _bounds(crs, unit))


def transformed(transform: QgsCoordinateTransform, places: FloatArray) -> FloatArray:
    """Return (n, 2) places in the other CRS, with NaN for those that it does not reach."""

    def one(x: float, y: float) -> tuple[float, float]:
        try:
            place = transform.transform(x, y)
        except QgsCsException:
            return math.nan, math.nan
        return place.x(), place.y()

    return np.reshape([one(*place) for place in places.tolist()], (-1, 2))


def _plain_transform(source: Crs, target: Crs) -> QgsCoordinateTransform:
    """Made anew on the thread that uses it, and without the operations that the project prefers."""
    transform = QgsCoordinateTransform(source, target, QgsCoordinateTransformContext())
    transform.setBallparkTransformsAreAppropriate(True)
    return transform


def _bounds(crs: Crs, unit: float) -> tuple[float, float, float, float] | None:
    if crs.bounds().isEmpty():
        return None
    try:
        box = _plain_transform(Crs("EPSG:4326"), crs).transformBoundingBox(crs.bounds())
    except QgsCsException:
        return None
    bounds = box.xMinimum() * unit, box.yMinimum() * unit, box.xMaximum() * unit, box.yMaximum() * unit
    return bounds if math.isfinite(sum(bounds)) else None
