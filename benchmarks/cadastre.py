"""Times netadjust:apply on a simulated city through qgis_process. Run it with -m, and a number of parcels."""

from __future__ import annotations

import math
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from osgeo import ogr, osr

from ..tools.make_zip import write_zip
from ..tools.qgis_profile import Profile

CORNER, WIDTH, DEPTH = (680_000, 5_950_000), 20, 30  # m


def write(path: Path, kind: int, shapes: Iterable[str]) -> Path:
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(25832)
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = file.CreateLayer(path.stem, crs, kind)
    layer.CreateField(ogr.FieldDefn("id", ogr.OFTString))
    layer.StartTransaction()
    for number, wkt in enumerate(shapes):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetField("id", str(number))
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def box(x: float, y: float, width: float, depth: float) -> str:
    return f"POLYGON(({x} {y}, {x + width} {y}, {x + width} {y + depth}, {x} {y + depth}, {x} {y}))"


def main(count: int) -> None:
    """The rows are staggered, so every corner lies on a neighbour's edge. Every fifth parcel has an adjusted one."""
    side = math.isqrt(count - 1) + 1
    row, column = np.divmod(np.arange(count), side)
    corners = np.column_stack([WIDTH * (column + row % 2 / 2), DEPTH * row]) + CORNER
    old = corners[::5]
    new = old + np.random.default_rng(0).normal(0, 0.03, old.shape)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shapes = {
            "INPUT": (ogr.wkbPolygon, (box(x, y, WIDTH, DEPTH) for x, y in corners)),
            "FURTHER_LAYERS": (ogr.wkbPolygon, (box(x + 4, y, 10, 12) for x, y in corners)),
            "ORIGINAL_POINTS": (ogr.wkbPoint, (f"POINT({x} {y})" for x, y in old)),
            "ADJUSTED_POINTS": (ogr.wkbPoint, (f"POINT({x} {y})" for x, y in new)),
        }
        inputs = {key: write(folder / f"{key}.gpkg", *layer) for key, layer in shapes.items()}
        outputs = {key: folder / f"{key}.gpkg" for key in ("OUTPUT", "FURTHER_OUTPUT", "CHANGES", "SHIFTS", "FINDINGS")}
        profile = Profile(folder / "qgis", write_zip(folder))
        start = time.perf_counter()
        results = profile.process("netadjust:apply", **inputs, **outputs, CARRY="true")["results"]
        seconds = time.perf_counter() - start
    print(f"{count} parcels and as many buildings: {seconds:.0f} s")
    print({key: results[key] for key in ("POINTS_USED", "FEATURES_MOVED", "INVALID", "WARNINGS")})


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
