"""Creates the two layers, as scratch layers or in a GeoPackage."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsExpression, QgsProject, QgsProviderRegistry, QgsVectorLayer

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ..compat import new_field, save_style_in_database
from ..layers.crs import Crs
from ..layers.destination import Destination
from ..layers.presentation import STYLE_NAME
from ..layers.projection import definition_of
from ..layers.safekeeping import Safekeeping
from ..layers.storage import new_layer
from ..layers.written import Contents, write_new_file
from ..styles.inputs import style_drawn_points, style_drawn_sights
from ..translation import tr
from .columns import Group, observation_groups, point_groups
from .forms import set_form

TABLES = ("points", "observations")
WEB_MERCATOR = "EPSG:3857"


def is_grid(crs: Crs) -> bool:
    return bool(crs.isValid() and definition_of(crs).IsProjected() and crs.authid() != WEB_MERCATOR)


def add_survey_layers(
    project: QgsProject, crs: Crs, angles: str = "gon", file: Path | None = None
) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """An invalid CRS makes a local grid. A GeoPackage may exist, and keeps what it holds."""
    if crs.isValid() and not is_grid(crs):
        message = Message("A survey needs a projected CRS other than Web Mercator, or none for a local grid.")
        raise failure(Code.GEOGRAPHIC_CRS, message)
    if file and file.exists():
        _refuse_replacing(file)
    points = _scratch(Message("Points"), "Point", point_groups())
    observations = _scratch(Message("Observations"), "LineString", observation_groups(angles, []))
    if file:
        points, observations = _saved(project, (points, observations), crs, file)
    for layer in (points, observations):
        layer.setCrs(crs)
    set_form(points, point_groups())
    style_drawn_points(points)
    points.setDisplayExpression('"id"')
    # In another project, the layer has another id, and the name that QGIS gives it.
    known_as = [points.id(), *([f"{file.stem} — {TABLES[0]}", TABLES[0]] if file else [])]
    set_form(observations, observation_groups(angles, list(map(QgsExpression.quotedString, known_as))))
    style_drawn_sights(observations)
    observations.setDisplayExpression("concat(represent_value(\"type\"), ' ', station, ' → ', target)")
    group = project.layerTreeRoot().insertGroup(0, file.stem if file else tr(Message("Survey")))
    for layer in (points, observations):
        if file:
            save_style_in_database(layer, STYLE_NAME, as_default=True)
        group.addLayer(project.addMapLayer(layer, False))
    return points, observations


def _refuse_replacing(file: Path) -> None:
    parts = QgsProviderRegistry.instance().querySublayers(str(file))
    if not any(part.driverName() == "GPKG" for part in parts) or {part.name().lower() for part in parts} & {*TABLES}:
        message = Message("The file already holds points or observations, or is no GeoPackage. Choose another name.")
        raise failure(Code.OUTPUT_OVERWRITES, message, source=file.name)


def _scratch(name: Message, kind: str, groups: Sequence[Group]) -> QgsVectorLayer:
    layer = new_layer(kind, tr(name), "memory")
    columns = [column for group in groups for column in group.columns]
    types = [int if column.value_type is bool else column.value_type for column in columns]
    layer.dataProvider().addAttributes([new_field(column.name, each) for column, each in zip(columns, types)])
    layer.updateFields()
    return layer


def _saved(project: QgsProject, layers: Sequence[QgsVectorLayer], crs: Crs, file: Path) -> list[QgsVectorLayer]:
    """Make both tables, or neither."""
    safekeeping = Safekeeping(project)
    with safekeeping.all_or_nothing():
        for layer, table in zip(layers, TABLES):
            place = Destination(file.resolve(), table)
            place.require_writable(makes_folders=False)
            write_new_file(safekeeping.draft_of(place), place, Contents(layer.fields(), layer.wkbType(), crs, ()))
        safekeeping.put_in_place()
    return [new_layer(f"{file}|layername={table}", layer.name(), "ogr") for layer, table in zip(layers, TABLES)]
