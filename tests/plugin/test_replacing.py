"""A run that fails or is cancelled loses nothing of what an earlier one wrote."""

import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis_layers import Recorder, legend, rows, run

from netadjust.core.model.findings import Message, failure
from netadjust.plugin.layers.write import Writer


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def values(source):
    return [{**row, "geometry": row["geometry"].asWkt()} for row in rows(source)]


def cancelling(percent):
    feedback = Recorder()
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    return feedback


@pytest.fixture
def full_disk(monkeypatch):
    """Make a run fail after it has written everything."""
    save_reports = Writer._write_reports

    def refuse(*arguments):
        save_reports(*arguments)
        raise failure("unwritable_file", Message("The disk is full."))

    return lambda: monkeypatch.setattr(Writer, "_write_reports", refuse)


@pytest.mark.parametrize(
    ("output", "path", "reason"),
    [("RESIDUALS", "typo/r.gpkg", "typo does not exist"), ("REPORT", "points.gpkg/r.html", "Not a directory")],
)
def test_a_bad_destination_stops_the_run_before_it_starts(example, tmp_path, output, path, reason):
    run(**example, ADJUSTED_POINTS=str(tmp_path / "points.gpkg"))
    before, log = contents(tmp_path), Recorder()
    with pytest.raises(QgsProcessingException, match=reason):
        run(**example, feedback=log, ADJUSTED_POINTS=str(tmp_path / "points.gpkg"), **{output: str(tmp_path / path)})
    assert (contents(tmp_path), log.progress()) == (before, 0)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "gml"])
def test_earlier_files_come_back(example, tmp_path, full_disk, suffix):
    outputs = {name: str(tmp_path / f"{name}.{suffix}") for name in ("ADJUSTED_POINTS", "RESIDUALS", "PARAMETERS")}
    outputs["REPORT"] = str(tmp_path / "report.html")
    run(**example, **outputs)
    before = contents(tmp_path)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(**example, **outputs, FREE=True, feedback=cancelling(65))
    assert contents(tmp_path) == before
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run(**example, **outputs, FREE=True, ELLIPSES=str(tmp_path / f"new.{suffix}"))
    assert contents(tmp_path) == before


def test_earlier_tables_come_back_with_their_style(example, tmp_path, full_disk):
    def tables(*names):
        return {name: f"ogr:dbname='{tmp_path / 'all.gpkg'}' table=\"{name}\" (geom)" for name in names}

    first = run(**example, **tables("ADJUSTED_POINTS", "ELLIPSES"), MAGNIFICATION=200)
    sources = first["ADJUSTED_POINTS"], first["ELLIPSES"]
    before = list(map(values, sources))
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run(**example, **tables("ADJUSTED_POINTS", "ELLIPSES", "RESIDUALS"), FREE=True, REPORT=str(tmp_path / "r.html"))
    assert list(map(values, sources)) == before
    assert legend(QgsVectorLayer(sources[1])) == ["Magnified 200 ×, 95 % confidence"]
    assert not QgsVectorLayer(f"{tmp_path / 'all.gpkg'}|layername=RESIDUALS").isValid()


def test_moved_layers_come_back(example, project, tmp_path, full_disk):
    given = {"INPUT": project.mapLayersByName("Parcels")[0], "FURTHER_LAYERS": [example["OBSERVATIONS"]]}
    outputs = {name: str(tmp_path / f"{name}.gpkg") for name in ("OUTPUT", "FURTHER_OUTPUT", "CHANGES")}
    adjusted = [run(**example, OUTLIERS=way, ADJUSTED_POINTS="memory:")["ADJUSTED_POINTS"] for way in (0, 1)]
    sources = run("apply", ADJUSTED_POINTS=adjusted[0], **given, **outputs)["MOVED_LAYERS"]
    before = list(map(values, sources))
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run("apply", ADJUSTED_POINTS=adjusted[1], **given, **outputs)
    assert list(map(values, sources)) == before
    assert not list(tmp_path.glob(".*"))


def test_a_loaded_layer_follows_its_file_unless_it_is_being_edited(example, project, tmp_path):
    path = run(**example, RESIDUALS=str(tmp_path / "residuals.gpkg"))["RESIDUALS"]
    layer = project.addMapLayer(QgsVectorLayer(path))
    layer.setSubsetString("status <> 'rejected'")
    assert layer.featureCount() == 141
    run(**example, OUTLIERS=1, RESIDUALS=path)
    assert layer.featureCount() == 140
    layer.startEditing()
    with pytest.raises(QgsProcessingException, match="is being edited"):
        run(**example, RESIDUALS=path)
    layer.rollBack()


def test_a_shapefile_is_written_without_warnings(example, tmp_path):
    warnings = []
    gdal.PushErrorHandler(lambda _level, _number, text: warnings.append(text))
    try:
        run(**example, RESIDUALS=str(tmp_path / "residuals.shp"))
    finally:
        gdal.PopErrorHandler()
    assert [text for text in warnings if "truncated to 254" in text] == []
