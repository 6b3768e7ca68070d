"""Windows neither replaces nor deletes a file that is open, in QGIS or elsewhere."""

import subprocess
import sys

import pytest
from disks import files_in, follow_windows
from qgis.core import QgsProcessingException, QgsVectorLayer, QgsVectorLayerJoinInfo
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QUrl
from qgis_layers import Recorder, by_id, legend, memory_layer, rows, run, run_in_background, saved, table_in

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


def joined(layer, other, by="id", fields=("height",), prefix="its_"):
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(other)
    join.setJoinFieldName("id")
    join.setTargetFieldName(by)
    join.setJoinFieldNamesSubset(list(fields))
    join.setPrefix(prefix)
    join.setUsingMemoryCache(True)
    assert layer.addJoin(join)
    return layer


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
    layer = project.addMapLayer(QgsVectorLayer(path, "mine"))
    joined(layer, memory_layer("id note", [("101", "seen")]), fields=["note"])
    layer.setSubsetString("id = '101'")
    layer.setFieldAlias(layer.fields().indexOf("east"), "Rechts")
    layer.renderer().rootRule().children()[0].setLabel("Mine")
    run(**example, OUTLIERS=1, ADJUSTED_POINTS=path)
    assert [(row["id"], row["its_note"]) for row in rows(layer)] == [("101", "seen")]
    assert (layer.name(), layer.fields().field("east").alias()) == ("mine", "Rechts")
    assert (legend(layer)[0], layer.labelsEnabled()) == ("Mine", True)


@pytest.mark.parametrize("kind", ["gpkg", "shp", "table"])
def test_layers_that_join_the_output_show_the_new_values_in_the_new_crs(project, tmp_path, kind):
    output = table_in(tmp_path / "all.gpkg", "points") if kind == "table" else str(tmp_path / f"points.{kind}")
    result = project.addMapLayer(QgsVectorLayer(run(**levelling(1.111), ADJUSTED_POINTS=output)["ADJUSTED_POINTS"]))
    mine = joined(memory_layer("id", [("B",)]), result)
    assert rows(mine)[0]["its_height"] == pytest.approx(101.111)
    given = levelling(2.222)
    given["POINTS"] = memory_layer("id role height", [("A", "fixed", 100.0, "POINT(5e5 55e5)")], "Point", "EPSG:25833")
    joined(given["OBSERVATIONS"], result, by="target", fields=["status"])
    run(**given, ADJUSTED_POINTS=output)
    assert (rows(mine)[0]["its_height"], result.crs().authid()) == (pytest.approx(102.222), "EPSG:25833")


def test_no_output_replaces_a_layer_that_an_input_draws_on(project, tmp_path):
    path = saved(memory_layer("id height", [("A", 100.0)]), tmp_path / "control.gpkg")
    points = joined(memory_layer("id role", [("A", "fixed")]), project.addMapLayer(QgsVectorLayer(path)), prefix="")
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        run(**{**levelling(1.111), "POINTS": points}, ADJUSTED_POINTS=path)


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite"])
def test_a_layer_that_names_no_table_stays_with_its_own(project, tmp_path, suffix):
    file = tmp_path / f"job.{suffix}"
    run(**levelling(1.111), ADJUSTED_POINTS=str(file))
    layer = project.addMapLayer(QgsVectorLayer(str(file)))
    run(**levelling(5.555), ADJUSTED_POINTS=table_in(file, "variant"))
    run(**levelling(2.222), ADJUSTED_POINTS=table_in(file, "job"))
    assert [by_id(each)["B"]["height"] for each in (layer, str(file))] == pytest.approx([102.222] * 2)


def test_a_map_that_is_being_drawn_lets_go(project, tmp_path, monkeypatch):
    path = run(**levelling(1.111), ADJUSTED_POINTS=str(tmp_path / "points.shp"))["ADJUSTED_POINTS"]
    layer, canvas = project.addMapLayer(QgsVectorLayer(path)), QgsMapCanvas()
    canvas.setLayers([layer])
    calls = []
    monkeypatch.setattr(canvas, "stopRendering", lambda: calls.append("stop"))
    monkeypatch.setattr(canvas, "refresh", lambda: calls.append("draw"))
    run(**levelling(2.222), ADJUSTED_POINTS=path)
    assert calls[-2:] == ["stop", "draw"]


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
