"""The review on the canvas: what is lit, zooming, and what a click hits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ...core.model.arrays import FloatArray, IntArray
from .shown import Shown

MOST_LIT = 300
LIGHT = "#00b7d6"
POINT_REACH, SIGHT_REACH = 11, 5  # pixels
MARGIN = 2.2  # the view over what it zooms to
LEAST_VIEW = 10.0  # map units


class PickTool(QgsMapTool):
    clicked = pyqtSignal(object)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(QgsPointXY(event.mapPoint()))


class MapLink:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.bands: list[QgsRubberBand] = []

    def clear(self) -> None:
        for band in self.bands:
            if not sip.isdeleted(band):
                self._canvas.scene().removeItem(band)
                sip.delete(band)
        self.bands = []

    def light_points(self, shown: Shown, points: Any) -> None:
        band = self._band(QgsWkbTypes.GeometryType.PointGeometry, 3, 220)
        band.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
        band.setIconSize(20)
        band.setFillColor(QColor(0, 0, 0, 0))
        places = _located(shown.places.at(np.asarray(points[:MOST_LIT], np.int64)))
        band.setToGeometry(QgsGeometry.fromMultiPointXY([QgsPointXY(*place) for place in places.tolist()]), shown.crs)

    def light_sights(self, shown: Shown, rows: Any, shares: Sequence[float] | None = None) -> None:
        """A share of 1 is the widest."""
        shapes = shown.places.sights().of(shown.observations.take(np.asarray(rows[:MOST_LIT], np.int64)))
        for step, wkb in enumerate(shapes):
            if wkb:
                geometry = QgsGeometry()
                geometry.fromWkb(wkb)
                width = 9 if shares is None else round(4 + 14 * min(max(shares[step], 0), 1) ** 0.5)
                self._band(QgsWkbTypes.GeometryType.LineGeometry, width, 90).setToGeometry(geometry, shown.crs)

    def zoom(self, shown: Shown, points: Any) -> None:
        """Show these points with their surroundings. A single one gets the reach of its nearest neighbours."""
        places = _located(shown.places.at(np.asarray(points, np.int64)))
        if not len(places):
            return
        low, high = places.min(axis=0), places.max(axis=0)
        if (low == high).all():
            distances = np.sort(np.hypot(*(_located(shown.places.at(slice(None))) - low).T))
            reach = max(distances[:5].max(), LEAST_VIEW)
            low, high = low - reach, high + reach
        extent = QgsRectangle(*low, *high)
        extent.grow(max(extent.width(), extent.height()) * (MARGIN - 1) / 2)
        try:
            self._canvas.setExtent(self._to_map(shown).transformBoundingBox(extent))
        except QgsCsException:
            return
        self._canvas.refresh()

    def hit(self, shown: Shown, clicked: QgsPointXY) -> tuple[int | None, IntArray]:
        """Return the point under a click, or else the observations on the sight under it."""
        beside = QgsPointXY(clicked.x() + self._canvas.mapUnitsPerPixel(), clicked.y())
        back = Qgis.TransformDirection.Reverse
        try:
            here, there = (self._to_map(shown).transform(place, back) for place in (clicked, beside))
        except QgsCsException:
            return None, np.zeros(0, np.int64)
        pixel, places = here.distance(there), shown.places.at(slice(None)) - [here.x(), here.y()]
        distances = np.nan_to_num(np.hypot(*places.T), nan=np.inf)
        if distances.min() <= POINT_REACH * pixel:
            return int(distances.argmin()), np.zeros(0, np.int64)
        start, end = (places[shown.observations[name]] for name in ("_station", "_target"))
        way = end - start
        with np.errstate(all="ignore"):
            along = np.clip(-np.sum(start * way, axis=1) / np.sum(way**2, axis=1), 0, 1)
        distances = np.nan_to_num(np.hypot(*(start + way * along[:, None]).T), nan=np.inf)
        nearest = distances.min(initial=np.inf)
        return None, np.flatnonzero(distances <= min(nearest + 1e-3 * pixel, SIGHT_REACH * pixel))

    def _to_map(self, shown: Shown) -> QgsCoordinateTransform:
        settings = self._canvas.mapSettings()
        return QgsCoordinateTransform(shown.crs, settings.destinationCrs(), settings.transformContext())

    def _band(self, geometry_type: Any, width: int, alpha: int) -> QgsRubberBand:
        band, colour = QgsRubberBand(self._canvas, geometry_type), QColor(LIGHT)
        colour.setAlpha(alpha)
        band.setColor(colour)
        band.setWidth(width)
        self.bands.append(band)
        return band


def _located(places: FloatArray) -> FloatArray:
    return places[np.isfinite(places).all(axis=1)]
