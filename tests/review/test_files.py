"""The review's layers as files: a full disk, Windows' open files, and QGIS reloading them meanwhile."""

import faulthandler
import time

import pytest
from disks import files_in, follow_windows, room_left, small_disk
from qgis.core import edit
from qgis.PyQt.QtWidgets import QApplication
from qgis_layers import legend, rows, run, saved, table_in

from netadjust.core.formats.writers import drafts
from netadjust.plugin.layers.destination import Destination
from netadjust.plugin.layers.overwritten import reopen


def outputs(folder, kind):
    return lambda name: table_in(folder / "all.gpkg", name) if kind == "tables" else str(folder / f"{name}.{kind}")


def statuses(office):
    return [row["status"] for row in rows(office.layer("RESIDUALS"))]


def values(office):
    return {name: [{**row, "geometry": None} for row in rows(layer)] for name, layer in office.review.layers().items()}


@pytest.mark.parametrize("kind", ["gpkg", "tables", "shp"])
def test_a_full_disk_leaves_every_layer_as_it_was(office, example, tmp_path, kind):
    with small_disk(tmp_path / "disk") as disk:
        office.adjust(outputs(disk, kind), **example)
        before, failures = values(office), 0
        for kilobytes in range(100, 4000, 300):
            with room_left(disk, kilobytes):
                office.switch_worst()
            if office.verdict == "PASSED":
                break
            failures += 1
            assert "There is no room for this file" in office.notice
            assert values(office) == before
        assert (failures > 0, office.notice, statuses(office).count("disabled")) == (True, "", 1)
        assert not list(disk.glob(".*"))


@pytest.mark.parametrize("kind", ["gpkg", "shp"])
def test_layers_are_refreshed_under_the_rule_of_windows(office, example, tmp_path, monkeypatch, kind):
    follow_windows(monkeypatch)
    office.adjust(outputs(tmp_path, kind), **example)
    office.switch_worst()
    assert (office.verdict, office.notice, statuses(office).count("disabled")) == ("PASSED", "", 1)
    office.adjust(outputs(tmp_path, kind), **example)
    assert (office.verdict, office.notice, statuses(office).count("suspect")) == ("FAILED", "", 1)
    assert office.layer("RESIDUALS").crs().authid() == "EPSG:25832"


def test_a_file_that_another_program_holds_is_named(office, example, tmp_path, monkeypatch):
    follow_windows(monkeypatch)
    monkeypatch.setattr(drafts, "PATIENCE", 0.1)
    office.adjust(outputs(tmp_path, "shp"), **example, REPORT=str(tmp_path / "report.html"))
    before = files_in(tmp_path)
    with (tmp_path / "RESIDUALS.dbf").open(), (tmp_path / "report.html").open():
        office.switch_worst()
        assert "RESIDUALS.dbf: The file is open in another program" in office.notice
        office.controller.save_report(office.review, str(tmp_path / "report.html"))
        office.settle()
        assert "report.html: The file is open in another program" in office.notice
    assert files_in(tmp_path) == before


def test_the_report_never_replaces_a_file_of_a_layer(office, example, tmp_path):
    office.adjust(**{**example, "POINTS": saved(example["POINTS"], tmp_path / "control.shp")})
    before = files_in(tmp_path)
    office.controller.save_report(office.review, str(tmp_path / "control.dbf"))
    office.settle()
    assert ("would overwrite" in office.notice, files_in(tmp_path)) == (True, before)


@pytest.mark.parametrize("kind", ["gpkg", "tables"])
def test_reloading_and_saving_do_not_deadlock_with_the_background(office, example, tmp_path, kind):
    office.adjust(outputs(tmp_path, kind), **example)
    layer = office.layer("RESIDUALS")
    faulthandler.dump_traceback_later(300, exit=True)  # a deadlock would never end the test
    try:
        for turn in range(30):
            office.review.load()
            time.sleep(turn % 10 / 1000)
            if turn % 3:
                reopen(office.project, [Destination.of_layer(layer)])
            else:
                with edit(layer):
                    layer.changeAttributeValue(1, layer.fields().indexOf("unit"), f"mm {turn}")
            office.settle()
        office.dock.observations.view.selectRow(0)
        office.dock.switch.click()
        while not office.review.worker.is_idle:
            layer.reload()
            QApplication.processEvents()
    finally:
        faulthandler.cancel_dump_traceback_later()
    office.settle()
    assert (office.verdict, office.notice, statuses(office).count("disabled")) == ("PASSED", "", 1)


@pytest.mark.parametrize("loads", [True, False])
@pytest.mark.parametrize("kind", ["shp", "tables"])
def test_running_again_keeps_the_users_style_and_renews_its_legend(office, example, tmp_path, kind, loads):
    to = outputs(tmp_path, kind)
    office.adjust(to, **example, MAGNIFICATION=2000)
    ellipses, residuals = office.layer("ELLIPSES"), office.layer("RESIDUALS")
    ellipses.renderer().rootRule().children()[0].symbol().setOpacity(0.25)
    residuals.setFieldAlias(residuals.fields().indexOf("nv"), "Mine")
    again = {**example, "MAGNIFICATION": 500, "OUTLIERS": 1}
    if loads:
        office.adjust(to, **again)
    else:
        run(**again, ELLIPSES=to("ELLIPSES"), RESIDUALS=to("RESIDUALS"))
    assert legend(ellipses) == ["Magnified 500 ×, 95 % confidence"]
    assert ellipses.renderer().rootRule().children()[0].symbol().opacity() == 0.25
    assert ("Rejected" in legend(residuals), residuals.fields().field("nv").alias()) == (True, "Mine")
