"""The grid that a network lies in: a projected CRS, or a local grid without one."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransformContext

from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from .projection import definition_of
from .way import Way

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
    if crs.isValid() and (crs.isGeographic() or definition_of(crs).IsGeographic()):
        message = Message(
            "The points are in {crs}, which counts in degrees. An adjustment needs a grid: reproject the "
            "layer first (Vector › Data Management Tools › Reproject Layer). If the coordinates are already metres, "
            "set the right CRS, or none for a local grid, under Layer Properties › Source.",
            crs=_name(crs),
        )
        raise failure(Code.GEOGRAPHIC_CRS, message, source=layer_name)
    if crs.isValid() and definition_of(crs).IsGeocentric():
        message = Message("The points are in {crs}, which is geocentric. Reproject them to a grid.", crs=_name(crs))
        raise failure(Code.GEOGRAPHIC_CRS, message, source=layer_name)
    if chosen.isValid() and chosen != crs:
        message = Message(
            "The layer is in {crs}, but {chosen} is chosen as the CRS. Clear that choice, or reproject the layer.",
            crs=_name(crs),
            chosen=_name(chosen),
        )
        raise failure(Code.CONFLICTING_CRS, message, source=layer_name)
    return crs


@dataclass(frozen=True)
class Grid:
    crs: Crs  # invalid for a local grid
    context: QgsCoordinateTransformContext

    def way_from(self, source: Crs, layer_name: str) -> Way | None:
        """Return the transformation of another layer's geometry, or None if its coordinates hold as they are."""
        if not source.isValid() or source == self.crs:
            return None
        if self.crs.isValid():
            return Way(source, self.crs, self.context, layer_name)
        if source.isGeographic():
            message = Message(
                "This layer is in {crs}, which counts in degrees, but the points have no CRS. Choose their CRS, or "
                "if this layer is drawn in the same local grid, remove its CRS under Layer Properties › Source.",
                crs=_name(source),
            )
            raise failure(Code.GEOGRAPHIC_CRS, message, source=layer_name)
        return None


def require_unit(crs: Crs, unit: float) -> None:
    """Refuse a CRS that would be taken in another unit than its own, as a local one in feet could be."""
    if crs.isValid() and not math.isclose(definition_of(crs).GetLinearUnits(), unit, rel_tol=1e-9):
        message = Message("The local CRS {crs} has another unit than the lengths. Set the length unit.", crs=_name(crs))
        raise failure(Code.CRS_UNIT, message)


def describe(crs: Crs) -> Message:
    if crs.isValid():
        return Message("Coordinates are in {crs}.", crs=_name(crs))
    return Message("The points have no CRS, so the coordinates are a local grid.")


def _name(crs: Crs) -> str:
    return str(crs.userFriendlyIdentifier())


def untransformable(feature_name: str) -> NetAdjustError:
    message = Message("The feature cannot be transformed into the points' CRS. Check the CRS of its layer.")
    return failure(Code.BAD_GEOMETRY, message, source=feature_name)
