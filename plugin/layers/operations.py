"""Finds out which of PROJ's operations a transformation has really applied to some places.

QGIS does not tell. It takes the project's operation, or else the first that is installed, wherever the places lie. If
that fails for a place, PROJ picks another, in the end a "ballpark" one, which shifts no datum at all. So each operation
is tried, and those count that give the same coordinates.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext, QgsDatumTransform, QgsRectangle

from ...core.model.arrays import BoolArray, FloatArray
from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from ...core.output.shift_findings import Shift
from .projection import all_transformed, definition_of, in_degrees

SAME = 1e-4  # of the grid's unit
_UNEXPLAINED = -1


@dataclass(frozen=True)
class _Operation:
    name: str
    pipeline: str  # none for the project's own, which the transformation holds
    accuracy: float = math.nan  # m
    area: QgsRectangle | None = None  # in degrees

    @classmethod
    def of(cls, details: Any, from_degrees: bool) -> _Operation:
        # From degrees, a single step can only be the projection, for which PROJ states no accuracy.
        is_projection = details.accuracy < 0 and from_degrees and len(details.operationDetails) == 1
        if is_projection or details.accuracy == 0:
            return cls(details.name, details.proj, 0.0)
        return cls(details.name, details.proj, details.accuracy if details.accuracy > 0 else math.nan, details.bounds)

    @property
    def is_ballpark(self) -> bool:
        return "ballpark" in self.name.lower()

    def covers(self, degrees: FloatArray) -> BoolArray:
        area, (longitude, latitude) = self.area, degrees.T
        if area is None or area.yMinimum() >= area.yMaximum():
            return np.ones(len(degrees), bool)
        width = (area.xMaximum() - area.xMinimum()) % 360 or 360  # it may cross the date line
        within = (longitude - area.xMinimum()) % 360 <= width
        return within & (area.yMinimum() <= latitude) & (latitude <= area.yMaximum())


def applied_shifts(
    transform: QgsCoordinateTransform, given: FloatArray, in_grid: FloatArray, layer_name: str
) -> list[Shift]:
    """Return the operations that took the (n, 2) places into the grid, or raise if any is not to be relied on."""
    if _ignores_the_project(transform):
        raise _chosen_in_vain(transform, layer_name)
    if not transform.isValid():  # QGIS then leaves the coordinates as they are
        raise _no_shift(transform, None, layer_name)
    source, grid = _plane(transform.sourceCrs()), _plane(transform.destinationCrs())
    from_degrees = definition_of(source).IsGeographic()  # QGIS denies that of some PROJ strings
    known = QgsDatumTransform.operations(source, grid, True)
    operations = [_Operation.of(details, from_degrees) for details in known if details.isAvailable]
    if transform.coordinateOperation():
        operations.append(_Operation(transform.coordinateOperation(), ""))
    degrees = in_degrees(grid, in_grid)
    applied = np.full(len(given), _UNEXPLAINED, np.int64)
    for index, among in _in_order_of_belief(operations, degrees, bool(transform.coordinateOperation())):
        rows = np.flatnonzero(among & (applied == _UNEXPLAINED))
        if len(rows):
            places = all_transformed(_alone(operations[index], transform), given[rows])
            applied[rows[np.hypot(*(places - in_grid[rows]).T) <= SAME]] = index
    shifts = []
    for index in np.unique(applied).tolist():
        own = degrees[applied == index]
        if index == _UNEXPLAINED or operations[index].is_ballpark:
            raise _no_shift(transform, own, layer_name)
        used = operations[index]
        shifts.append(Shift(_name(transform.sourceCrs()), used.name, used.accuracy, not used.covers(own).all()))
    return shifts


def _in_order_of_belief(
    operations: list[_Operation], degrees: FloatArray, is_chosen: bool
) -> Iterator[tuple[int, BoolArray]]:
    """Several may give the same coordinates, such as all that shift nothing. Yield each with the places open to it."""
    everywhere = np.ones(len(degrees), bool)
    listed = range(len(operations) - is_chosen)
    yield from ((index, operations[index].covers(degrees)) for index in listed if not operations[index].is_ballpark)
    # The first is applied outside its area too. Other than that, a ballpark is likelier than one for elsewhere.
    yield from ((index, everywhere) for index in listed if index == 0 or operations[index].is_ballpark)
    yield from ((index, everywhere) for index in range(1, len(listed)))
    if is_chosen:
        yield len(listed), everywhere


def _alone(operation: _Operation, applied: QgsCoordinateTransform) -> QgsCoordinateTransform:
    """Return a transformation by this operation that falls back on no other."""
    transform = QgsCoordinateTransform(applied)
    transform.setAllowFallbackTransforms(False)
    if operation.pipeline:
        transform.setCoordinateOperation(operation.pipeline)
    return transform


def _ignores_the_project(transform: QgsCoordinateTransform) -> bool:
    """If the project's operation lacks its grid file, QGIS takes its own choice instead."""
    if not transform.coordinateOperation():
        return False
    usual = QgsCoordinateTransform(transform.sourceCrs(), transform.destinationCrs(), QgsCoordinateTransformContext())
    taken, otherwise = (each.instantiatedCoordinateOperationDetails() for each in (transform, usual))
    is_usual = taken.name == otherwise.name and taken.proj == otherwise.proj
    return bool(is_usual and taken.proj != transform.coordinateOperation())


def _plane(crs: Crs) -> Crs:
    """Heights are never transformed, so what PROJ would do with them must not count."""
    definition = definition_of(crs)
    if definition.GetAxesCount() < 3 or definition.IsGeocentric():
        return crs
    definition.DemoteTo2D(None)
    plane = Crs.fromWkt(definition.ExportToWkt(["FORMAT=WKT2_2018"]))
    plane.setCoordinateEpoch(crs.coordinateEpoch())
    return plane


def _no_shift(transform: QgsCoordinateTransform, degrees: FloatArray | None, layer_name: str) -> NetAdjustError:
    def would_help(details: Any) -> bool:
        return degrees is None or bool(_Operation.of(details, False).covers(degrees).any())

    known = QgsDatumTransform.operations(transform.sourceCrs(), transform.destinationCrs())
    missing = [grid.shortName for each in filter(would_help, known) for grid in each.grids if not grid.isAvailable]
    if missing:
        first = Message("Install the grid file {file} and restart QGIS", file=missing[0])
    else:
        first = Message("Check that both CRSs are right and name their datum")
    message = Message(
        "QGIS has no datum shift from {crs} to {grid} for these places, at best a “ballpark” one, which can be off by "
        "hundreds of metres. {first}, or choose an operation under Project Properties › Transformations, or reproject "
        "the layer first by a transformation that you can vouch for.",
        crs=_name(transform.sourceCrs()),
        grid=_name(transform.destinationCrs()),
        first=first,
    )
    return failure(Code.NO_DATUM_SHIFT, message, source=layer_name)


def _chosen_in_vain(transform: QgsCoordinateTransform, layer_name: str) -> NetAdjustError:
    pipeline = transform.coordinateOperation()
    message = Message(
        "QGIS cannot apply the operation that the project sets from {crs} to {grid} ({needs}). Install its grid file "
        "and restart QGIS, or choose another operation under Project Properties › Transformations.",
        crs=_name(transform.sourceCrs()),
        grid=_name(transform.destinationCrs()),
        needs=re.findall(r"grids=(\S+)", pipeline) or pipeline,
    )
    return failure(Code.NO_DATUM_SHIFT, message, source=layer_name)


def _name(crs: Crs) -> str:
    return str(crs.userFriendlyIdentifier())
