"""Times `netadjust:adjust` from GeoPackage to GeoPackage, beside what QGIS needs to read and write those features.

Usage: python -m netadjust.benchmarks.in_qgis FOLDER. Prints the figures as JSON.
"""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ..api import adjust, read_files
from ..plugin.provider import Provider
from .engine import timed

OUTPUTS = ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "FINDINGS")


def _as_geopackage(file: Path) -> str:
    options = ["AUTODETECT_TYPE=YES", "X_POSSIBLE_NAMES=east", "Y_POSSIBLE_NAMES=north"]
    path = file.with_suffix(".gpkg")
    path.unlink(missing_ok=True)
    source = gdal.OpenEx(str(file), gdal.OF_VECTOR, open_options=options)
    gdal.VectorTranslate(str(path), source, format="GPKG")
    return str(path)


def _read(path: str) -> int:
    return sum(
        len(feature.attributes()) + feature.geometry().isNull() for feature in QgsVectorLayer(path).getFeatures()
    )


def _copying_seconds(path: str, context: Any) -> float:
    """Return the time to write a layer's features from plain Python values, one by one, into a Processing sink."""
    layer = QgsVectorLayer(path)
    rows = [(feature.attributes(), bytes(feature.geometry().asWkb())) for feature in layer.getFeatures()]

    def write() -> None:
        target = path.replace(".gpkg", "-copy.gpkg")
        sink, _ = QgsProcessingUtils.createFeatureSink(target, context, layer.fields(), layer.wkbType(), layer.crs())
        for attributes, shape in rows:
            feature, geometry = QgsFeature(), QgsGeometry()
            geometry.fromWkb(shape)
            feature.setAttributes(attributes)
            feature.setGeometry(geometry)
            sink.addFeature(feature)
        del sink

    return timed(write)[0]


def main(folder: Path) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QgsApplication([], False)
    application.initQgis()
    provider = Provider()
    application.processingRegistry().addProvider(provider)
    files = [folder / name for name in ("points.csv", "observations.csv")]
    inputs = dict(zip(("POINTS", "OBSERVATIONS"), map(_as_geopackage, files)))
    outputs = {name: str(folder / f"{name}.gpkg") for name in OUTPUTS}
    for earlier in folder.glob("[A-Z]*.gpkg"):
        earlier.unlink()
    context = QgsProcessingContext()
    algorithm = application.processingRegistry().createAlgorithmById("netadjust:adjust")
    whole, _ = timed(
        lambda: algorithm.run({**inputs, **outputs}, context, QgsProcessingFeedback(), catchExceptions=False)
    )
    network = read_files(files)
    figures = {
        "algorithm": whole,
        "engine": timed(lambda: adjust(network))[0],
        "reading": sum(timed(lambda path=path: _read(path))[0] for path in inputs.values()),  # type: ignore[misc]
        "writing": sum(_copying_seconds(path, context) for path in outputs.values()),
    }
    print(json.dumps(figures), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
