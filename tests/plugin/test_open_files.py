"""Windows neither replaces nor deletes a file that is open, in QGIS or elsewhere."""

import subprocess
import sys

import pytest
from disks import files_in, follow_windows
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsVectorLayer, QgsVectorLayerJoinInfo
from qgis.PyQt.QtCore import QUrl
from qgis_layers import Recorder, by_id, legend, memory_layer, rows, run, run_in_background, table_in

from netadjust.core.formats.writers import drafts


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    follow_windows(monkeypatch)
    monkeypatch.setattr(drafts, "PATIENCE", 0.1)


def levelling(rise):
    return {
        "POINTS": memory_layer("id role height", [("A", "fixed", 100.0, "POINT(5 5)")], "Point"),
        "OBSERVATIONS": memory_layer("station target dh", [("A", "B", rise), ("B", "A", -rise)]),
    }


@pytest.mark.parametrize("start", [run, run_in_background])
@pytest.mark.parametrize("kind", ["gpkg", "shp", "csv", "geojson", "table"])
def test_a_run_replaces_an_output_that_is_loaded(project, tmp_path, start, kind):
    output = table_in(tmp_path / "all.gpkg", "points") if kind == "table" else str(tmp_path / f"points.{kind}")
    source = start(**levelling(1.111), ADJUSTED_POINTS=output)["ADJUSTED_POINTS"]
    layers = project.addMapLayers([QgsVectorLayer(source), QgsVectorLayer(source)])
    assert [float(by_id(layer)["B"]["height"]) for layer in layers] == pytest.approx([101.111] * 2)
    start(**levelling(2.222), ADJUSTED_POINTS=output)
    assert [float(by_id(layer)["B"]["height"]) for layer in layers] == pytest.approx([102.222] * 2)
    assert not list(tmp_path.glob(".*"))


def test_an_export_replaces_a_list_that_is_loaded_as_delimited_text(project, tmp_path):
    output = {"FORMAT": 1, "OUTPUT": str(tmp_path / "list.csv")}
    run("export", **levelling(1.111), **output)
    uri = f"{QUrl.fromLocalFile(output['OUTPUT']).toString()}?type=csv&geomType=none"
    layer = project.addMapLayer(QgsVectorLayer(uri, "list", "delimitedtext"))
    assert by_id(layer)["B"]["height"] == pytest.approx(101.111)
    run("export", **levelling(2.222), **output)
    assert by_id(layer)["B"]["height"] == pytest.approx(102.222)


def test_a_layer_keeps_what_the_user_has_set(example, project, tmp_path):
    path = run(**example, ADJUSTED_POINTS=str(tmp_path / "points.shp"))["ADJUSTED_POINTS"]
    layer, join = project.addMapLayer(QgsVectorLayer(path, "mine")), QgsVectorLayerJoinInfo()
    join.setJoinLayer(memory_layer("point note", [("101", "seen")], name="notes"))
    join.setJoinFieldName("point")
    join.setTargetFieldName("id")
    layer.addJoin(join)
    layer.setSubsetString("id = '101'")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4647"))
    layer.setFieldAlias(layer.fields().indexOf("east"), "Rechts")
    layer.renderer().rootRule().children()[0].setLabel("Mine")
    run(**example, OUTLIERS=1, ADJUSTED_POINTS=path)
    assert [(row["id"], row["notes_note"]) for row in rows(layer)] == [("101", "seen")]
    assert (layer.name(), layer.crs().authid(), layer.fields().field("east").alias()) == ("mine", "EPSG:4647", "Rechts")
    assert (legend(layer)[0], layer.labelsEnabled()) == ("Mine", True)


def test_a_layer_that_was_removed_holds_nothing(project, tmp_path):
    path = run(**levelling(1.111), ADJUSTED_POINTS=str(tmp_path / "points.gpkg"))["ADJUSTED_POINTS"]
    layer = project.addMapLayer(QgsVectorLayer(path))
    assert len(rows(layer)) == 2
    project.removeMapLayer(layer)
    run(**levelling(2.222), ADJUSTED_POINTS=path)
    assert by_id(path)["B"]["height"] == pytest.approx(102.222)


@pytest.mark.parametrize("held", ["points.dbf", "report.pdf"])
def test_a_file_that_another_program_holds_is_named_before_the_work(project, tmp_path, held):
    outputs = {"ADJUSTED_POINTS": str(tmp_path / "points.shp"), "REPORT_PDF": str(tmp_path / "report.pdf")}
    layer = project.addMapLayer(QgsVectorLayer(run(**levelling(1.111), **outputs)["ADJUSTED_POINTS"]))
    before, log = files_in(tmp_path), Recorder()
    with (tmp_path / held).open(), pytest.raises(QgsProcessingException, match=f"{held}: The file is open in another"):
        run(**levelling(2.222), **outputs, feedback=log)
    assert (files_in(tmp_path), log.progress()) == (before, 0)
    assert by_id(layer)["B"]["height"] == pytest.approx(101.111)


@pytest.mark.parametrize("meanwhile", ["opened", "edited"])
def test_what_happens_during_the_work_loses_nothing(project, tmp_path, meanwhile):
    outputs = {"ADJUSTED_POINTS": str(tmp_path / "points.shp"), "REPORT": str(tmp_path / "report.html")}
    layer = project.addMapLayer(QgsVectorLayer(run(**levelling(1.111), **outputs)["ADJUSTED_POINTS"]))
    before, log, viewers = files_in(tmp_path), Recorder(), []

    def interfere(_percent):
        if not viewers:
            viewers.append((tmp_path / "report.html").open() if meanwhile == "opened" else layer.startEditing())

    log.progressChanged.connect(interfere)
    with pytest.raises(QgsProcessingException, match=r"open in another program|is being edited"):
        run(**levelling(2.222), **outputs, feedback=log)
    (viewers.pop().close if meanwhile == "opened" else layer.rollBack)()
    assert files_in(tmp_path) == before
    assert by_id(layer)["B"]["height"] == pytest.approx(101.111)


def test_a_geopackage_that_another_program_is_changing_is_named_before_the_work(tmp_path):
    file, log = tmp_path / "all.gpkg", Recorder()
    run(**levelling(1.111), ADJUSTED_POINTS=table_in(file, "points"))
    script = "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('BEGIN IMMEDIATE'); print(); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-u", "-c", script, file], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(QgsProcessingException, match="another program is changing it"):
            run(**levelling(2.222), ADJUSTED_POINTS=table_in(file, "points"), feedback=log)
        other.communicate(b"\n")
    assert (log.progress(), by_id(str(file))["B"]["height"]) == (0, pytest.approx(101.111))
