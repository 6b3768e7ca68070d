"""The simulated survey that comes with the plugin, as scratch layers that the user may edit."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Callable

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsRectangle, QgsVectorLayer

from ..core.model.findings import Message
from .compat import new_field
from .styles.inputs import style_given_points, style_given_sights, style_parcels
from .translation import tr

FOLDER = Path(__file__).parents[1] / "examples" / "town"
CRS = "EPSG:25832"
TYPES = {"height": float, "value": float, "length": float, "enabled": int}
IN_GEOMETRY = ("east", "north", "wkt")

Row = dict[str, str]


def add_example(project: QgsProject) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Add the example to the project in a group of its own, and return its points and observations."""
    place = {row["id"]: QgsPointXY(float(row["east"]), float(row["north"])) for row in _rows("points")}
    points = _layer("points", Message("Points"), "Point", lambda row: QgsGeometry.fromPointXY(place[row["id"]]))
    observations = _layer(
        "observations",
        Message("Observations"),
        "LineString",
        lambda row: QgsGeometry.fromPolylineXY([place[row["station"]], place[row["target"]]]),
    )
    parcels = _layer("parcels", Message("Parcels"), "Polygon", lambda row: QgsGeometry.fromWkt(row["wkt"]))
    group = project.layerTreeRoot().insertGroup(0, tr(Message("Example (simulated)")))
    for layer, style in ((points, style_given_points), (observations, style_given_sights), (parcels, style_parcels)):
        style(layer)
        group.addLayer(project.addMapLayer(layer, False))
    return points, observations


def map_extent(points: QgsVectorLayer) -> QgsRectangle:
    """Return the points' extent with room for their labels."""
    extent = points.extent()
    extent.scale(1.12)
    return extent


def _rows(table: str) -> list[Row]:
    with (FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _layer(table: str, name: Message, geometry_type: str, geometry: Callable[[Row], QgsGeometry]) -> QgsVectorLayer:
    rows = _rows(table)
    types = {column: TYPES.get(column, str) for column in rows[0] if column not in IN_GEOMETRY}
    layer = QgsVectorLayer(f"{geometry_type}?crs={CRS}", tr(name), "memory")
    layer.dataProvider().addAttributes([new_field(column, value_type) for column, value_type in types.items()])
    layer.updateFields()
    for row in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([convert(row[column]) if row[column] else None for column, convert in types.items()])
        feature.setGeometry(geometry(row))
        layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer
