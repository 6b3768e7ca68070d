"""The grid that a network lies in: a projected CRS, or a local grid without one."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsUnitTypes,
)

from ...core.model.findings import Message, failure

# A GeoPackage must name a CRS, and has these two for none. It takes the geographic one unless told otherwise.
_UNDEFINED = ("undefined geographic srs", "undefined cartesian srs", "undefined srs")
_UNDEFINED_CARTESIAN = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'


def known(crs: Crs) -> Crs:
    """Return the CRS, or an invalid one if it only stands in for none."""
    return Crs() if crs.description().lower() in _UNDEFINED else crs


def crs_to_store(crs: Crs, suffix: str) -> Crs:
    """Return what a file of this format must be given so that a local grid is not read as degrees."""
    return Crs.fromWkt(_UNDEFINED_CARTESIAN) if suffix == ".gpkg" and not crs.isValid() else crs


def network_crs(of_points: Crs, chosen: Crs, layer_name: str) -> Crs:
    """Return the CRS of the point layer, or the chosen one where the layer has none. Invalid means a local grid."""
    crs = of_points if of_points.isValid() else chosen
    if crs.isValid() and crs.isGeographic():
        message = Message(
            "The points are in {crs}, which counts in degrees. An adjustment needs a grid in metres: reproject the "
            "layer first (Vector › Data Management Tools › Reproject Layer). If the coordinates are already metres, "
            "set the right CRS, or none for a local grid, under Layer Properties › Source.",
            crs=_name(crs),
        )
        raise failure("geographic_crs", message, source=layer_name)
    if crs.isValid() and crs.mapUnits() not in (
        QgsUnitTypes.DistanceUnit.DistanceMeters,
        QgsUnitTypes.DistanceUnit.DistanceUnknownUnit,
    ):
        message = Message(
            "The points are in {crs}, which does not count in metres. Reproject the layer to a grid in metres.",
            crs=_name(crs),
        )
        raise failure("crs_unit", message, source=layer_name)
    if chosen.isValid() and chosen != crs:
        message = Message(
            "The layer is in {crs}, but {chosen} is chosen as the CRS. Clear that choice, or reproject the layer.",
            crs=_name(crs),
            chosen=_name(chosen),
        )
        raise failure("conflicting_crs", message, source=layer_name)
    return crs


@dataclass(frozen=True)
class Grid:
    crs: Crs  # invalid for a local grid
    context: QgsCoordinateTransformContext

    def way_from(self, source: Crs, layer_name: str) -> QgsCoordinateTransform | None:
        """Return the transformation of another layer's geometry, or None if its coordinates hold as they are."""
        if not source.isValid() or source == self.crs:
            return None
        if self.crs.isValid():
            return QgsCoordinateTransform(source, self.crs, self.context)
        if source.isGeographic():
            message = Message(
                "This layer is in {crs}, which counts in degrees, but the points have no CRS. Choose their CRS, or "
                "if this layer is drawn in the same local grid, remove its CRS under Layer Properties › Source.",
                crs=_name(source),
            )
            raise failure("geographic_crs", message, source=layer_name)
        return None

    def bounds(self) -> tuple[float, float, float, float] | None:
        """Return west, south, east and north of the CRS's area of use, if it has one."""
        if not self.crs.isValid() or self.crs.bounds().isEmpty():
            return None
        try:
            box = QgsCoordinateTransform(Crs("EPSG:4326"), self.crs, self.context).transformBoundingBox(
                self.crs.bounds()
            )
        except QgsCsException:
            return None
        return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def describe(crs: Crs) -> Message:
    if crs.isValid():
        return Message("Coordinates are in {crs}.", crs=_name(crs))
    return Message("The points have no CRS, so the coordinates are a local grid in metres.")


def _name(crs: Crs) -> str:
    return str(crs.userFriendlyIdentifier())
