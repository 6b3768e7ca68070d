"""The review reads its input again, with the same care as the first run."""

import os

from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransformContext, QgsDatumTransform, QgsVectorLayer
from qgis_layers import memory_layer, saved


def loaded(office, layer, path):
    return office.project.addMapLayer(QgsVectorLayer(saved(layer, path), path.stem))


def solution(office):
    solved = []
    office.review.with_solution(solved.append)
    office.settle()
    return next(iter(solved), None)


def test_the_operation_of_the_project_holds_after_reopening(office, tmp_path):
    ends = Crs("EPSG:4326"), Crs("EPSG:27700")
    chosen = next(each for each in QgsDatumTransform.operations(*ends) if "OSGB36 to WGS 84 (2)" in each.name)
    context = QgsCoordinateTransformContext()
    context.addCoordinateOperation(*ends, chosen.proj)
    office.project.setTransformContext(context)
    records = [("position", "A", "Point (-1.5 53)"), ("position", "A", "Point (-1.5 53.0000001)")]
    gnss = loaded(office, memory_layer("type target", records, "Point", "EPSG:4326"), tmp_path / "gnss.gpkg")
    office.adjust(lambda name: str(tmp_path / f"{name}.gpkg"), OBSERVATIONS=gnss, CRS=ends[1])
    office.reopen(tmp_path / "job.qgz")
    assert office.verdict == "CHECK"
    assert any("OSGB36 to WGS 84 (2)" in str(finding) for finding in solution(office).result.findings)


def test_a_file_that_has_been_cut_since(office, tmp_path):
    records = [("A", "B", 1.0), ("B", "A", -1.001), ("A", "B", 1.002)]
    levelling = loaded(office, memory_layer("station target dh", records), tmp_path / "levelling.gml")
    office.adjust(lambda name: str(tmp_path / f"{name}.gpkg"), OBSERVATIONS=levelling)
    os.truncate(tmp_path / "levelling.gml", (tmp_path / "levelling.gml").stat().st_size - 100)
    office.reopen(tmp_path / "job.qgz")
    assert solution(office) is None
    assert "cannot be read in full" in str(office.review.error)
