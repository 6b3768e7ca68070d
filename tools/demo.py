"""Adjust the example through QGIS Processing with the zipped plugin, and leave a project and a picture of the map."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsReferencedRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from netadjust.plugin.example import add_example, map_extent

from .make_zip import ROOT, write_zip
from .qgis_profile import Profile

# From the top of the map to its bottom.
OUTPUTS = {
    "ADJUSTED_POINTS": "Adjusted points",
    "ELLIPSES": "Ellipses",
    "RESIDUALS": "Residuals",
    "FINDINGS": "Findings",
}


def save_example(project: QgsProject, folder: Path) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Load the example, and move its scratch layers into files."""
    points, observations = add_example(project)
    for layer in project.mapLayers().values():
        path = str(folder / f"{layer.name().lower()}.gpkg")
        options = QgsVectorFileWriter.SaveVectorOptions()
        error, reason, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, project.transformContext(), options)
        if error:
            sys.exit(reason)
        layer.setDataSource(path, layer.name(), "ogr")
    return points, observations


def draw_map(project: QgsProject, picture: Path) -> None:
    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().layerOrder())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1600, 1040))
    settings.setOutputDpi(144)
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if not job.renderedImage().save(str(picture)):
        sys.exit(f"Could not write {picture}")


def run_demo(folder: Path) -> None:
    project = QgsProject.instance()
    points, observations = save_example(project, folder)
    files = {name: folder / f"{name.lower()}.gpkg" for name in OUTPUTS}
    with tempfile.TemporaryDirectory() as scratch:
        profile = Profile(Path(scratch), write_zip(ROOT / "dist"))
        run = profile.process("netadjust:adjust", POINTS=points.source(), OBSERVATIONS=observations.source(), **files)
    print(*run["log"].get("warning", ()), *run["log"]["info"], sep="\n")
    for place, (name, title) in enumerate(OUTPUTS.items()):
        layer = project.addMapLayer(QgsVectorLayer(str(files[name]), title), False)
        project.layerTreeRoot().insertLayer(place, layer)
    project.setCrs(points.crs())
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(map_extent(points), points.crs()))
    if not project.write(str(folder / "demo.qgz")):
        sys.exit(project.error())
    draw_map(project, folder / "map.png")
    project.clear()
    print(f"Project: {folder / 'demo.qgz'}\nMap:     {folder / 'map.png'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    application = QgsApplication([], True)
    application.initQgis()
    run_demo(folder)
    application.exitQgis()


if __name__ == "__main__":
    main()
