"""Reviews in projects that are saved, reopened, emptied and closed."""

import json
from functools import partial
from pathlib import Path

import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication
from qgis_layers import TOWN, memory_layer, rows, saved

from netadjust.plugin.review.stored import Run

FORMAT_1 = Path(__file__).with_name("format-1.json")


@pytest.fixture
def files(office, example, tmp_path):
    paths = {name: saved(layer, tmp_path / f"{name}.gpkg") for name, layer in example.items()}
    office.project.clear()
    return {name: office.project.addMapLayer(QgsVectorLayer(path, name)) for name, path in paths.items()}


@pytest.fixture(params=["gpkg", "shp"])
def to(request, tmp_path):
    return lambda name: str(tmp_path / f"{name}.{request.param}")


def test_a_reopened_project_shows_its_result_without_computing(office, files, to, tmp_path):
    office.adjust(to, **files, DISTANCE_MM=2.1, TOLERANCE_MM=6)
    office.switch_worst()
    table = office.dock.observations.view.rows
    before = [table.text(row, column) for row in range(141) for column in range(table.columnCount())]
    figures = office.review.run.figures
    office.dock.hide()
    office.reopen(tmp_path / "town.qgz")
    assert (office.review.solved, office.notice, office.dock.isVisible()) == (None, "", True)
    assert (office.review.run.figures, office.project.isDirty()) == (figures, False)
    assert [table.text(row, column) for row in range(141) for column in range(table.columnCount())] == before
    office.controller.save_report(office.review, str(tmp_path / "report.html"))
    office.settle()
    assert "103 → 106 was switched off in the review" in (tmp_path / "report.html").read_text(encoding="utf-8")
    office.press(office.dock.undo)
    assert (office.verdict, office.notice) == ("FAILED", "")


def test_changed_input_gives_no_report_and_no_answers(office, files, to, tmp_path):
    office.adjust(to, **files)
    files["OBSERVATIONS"].dataProvider().deleteFeatures([5])
    office.reopen(tmp_path / "town.qgz")
    assert "The input has changed" in office.notice
    office.controller.save_report(office.review, str(tmp_path / "report.html"))
    office.controller.explorer.ask(("101",))
    office.settle()
    assert not (tmp_path / "report.html").exists()
    assert not office.dock.abstract.title.text()
    office.press(office.dock.again)
    assert (office.notice, len(rows(office.layer("RESIDUALS")))) == ("", 140)
    office.project.removeMapLayer(office.project.mapLayersByName("POINTS")[0])
    office.settle()
    assert "“POINTS” is gone" in office.notice


def test_a_project_that_was_not_saved_after_a_step(office, files, to, tmp_path):
    office.adjust(to, **files)
    office.project.write(str(tmp_path / "town.qgz"))
    office.switch_worst()
    office.project.read(str(tmp_path / "town.qgz"))
    office.settle()
    assert "does not hold this result" in office.notice
    assert office.dock.observations.view.rows.rowCount() == 0
    office.controller.save_report(office.review, str(tmp_path / "report.html"))
    office.settle()
    assert not (tmp_path / "report.html").exists()


def test_temporary_results_are_filled_again(office, files, tmp_path):
    office.adjust(**files)
    office.switch_worst()
    office.reopen(tmp_path / "town.qgz")
    assert "were temporary" in office.notice
    office.press(office.dock.again)
    assert (office.verdict, office.notice, len(rows(office.layer("RESIDUALS")))) == ("PASSED", "", 141)


def test_temporary_input_is_said_to_be_gone(office, example, tmp_path):
    office.adjust(**example)
    office.reopen(tmp_path / "town.qgz")
    office.press(office.dock.again)
    assert "is a temporary layer, and is empty now" in office.notice


def test_the_features_that_were_selected_stay_the_input(office, files, to, tmp_path):
    layer = files["OBSERVATIONS"]
    layer.selectByExpression("type != 'height_difference'")
    count, selected = layer.selectedFeatureCount(), QgsProcessingFeatureSourceDefinition(layer.id(), True)
    office.adjust(to, ["ELLIPSES"], POINTS=files["POINTS"], OBSERVATIONS=selected)
    office.reopen(tmp_path / "town.qgz")
    office.switch_worst()
    assert (office.verdict, office.notice, len(office.review.shown.observations)) == ("PASSED", "", count)


def test_several_results_keep_apart(office, files, tmp_path):
    office.adjust(**files)
    office.adjust(lambda name: str(tmp_path / f"{name}.gpkg"), **files, FREE=True)
    first, second = office.reviews.all
    office.dock.runs.activated.emit(0)
    office.settle()
    office.switch_worst()
    assert [len(each.run.decisions) for each in (first, second)] == [1, 0]
    assert "disabled" not in {row["status"] for row in rows(second.layers()["RESIDUALS"])}
    office.adjust(lambda name: str(tmp_path / f"{name}.gpkg"), **files)
    assert second not in office.reviews.all  # its files now belong to the third
    office.project.removeMapLayers([layer.id() for layer in office.review.layers().values()])
    office.settle()
    assert (office.review, len(office.project.entryList("NetAdjust", "reviews"))) == (first, 1)


def test_a_large_solution_is_kept_only_while_it_is_shown(office, files, monkeypatch):
    monkeypatch.setattr("netadjust.plugin.review.reviews.LARGE", 100)
    office.adjust(**files)
    office.adjust(**files, FREE=True)
    assert [each.solved is not None for each in office.reviews.all] == [False, True]
    office.dock.runs.activated.emit(0)
    office.settle()
    office.switch_worst()
    assert (office.verdict, office.notice) == ("PASSED", "")


@pytest.mark.parametrize("writing", [False, True])
@pytest.mark.parametrize("removal", ["clear", "removeAllMapLayers"])
def test_closing_during_a_step(office, files, to, removal, writing):
    office.adjust(to, **files)
    office.dock.observations.view.selectRow(0)
    office.dock.switch.click()
    while writing and not office.review.is_writing:
        QApplication.processEvents()
    getattr(office.project, removal)()
    office.settle(0.05)
    assert (office.review, office.canvas.isFrozen(), office.controller.explorer.map.bands) == (None, False, [])
    assert office.project.entryList("NetAdjust", "reviews") == []
    assert len(rows(to("RESIDUALS"))) == 141


def test_format_1_stays_readable(office):
    """The file is what the first release stored for the example, without its blunder. It must never be renewed."""
    stored = json.loads(FORMAT_1.read_text(encoding="utf-8"))
    for each in stored["inputs"]:
        each["path"] = str(TOWN / each["name"]) + ".csv"
    office.adjust(POINTS=str(TOWN / "points.csv"), OBSERVATIONS=str(TOWN / "observations.csv"), CRS="EPSG:25832")
    office.switch_worst()
    for name, layer in office.review.layers().items():
        stored["outputs"][name]["layer"] = layer.id()
        later = [place for place, field in enumerate(layer.fields().names()) if field in ("role_plane", "role_h")]
        layer.dataProvider().deleteAttributes(later)
        layer.updateFields()
    office.project.removeEntry("NetAdjust", "reviews")
    office.project.writeEntry("NetAdjust", f"reviews/run_{stored['id']}", json.dumps(stored))
    office.reviews.read()
    office.settle()
    assert (office.verdict, office.notice, office.review.solved) == ("PASSED", "", None)
    assert [key[4:6] for key in office.review.run.decisions.switched_off] == [("103", "106")]
    office.controller.explorer.ask(("103",))
    office.settle()
    assert office.dock.abstract.title.text() == "Point 103"
    office.press(office.dock.undo)
    assert (office.verdict, office.notice) == ("FAILED", "")


@pytest.mark.parametrize("damage", [{"format": 2}, {"figures": {}}, {"inputs": [3]}, {"outputs": []}, {"inputs": []}])
def test_an_unreadable_review_is_reported_and_kept(office, damage):
    text = json.dumps({**json.loads(FORMAT_1.read_text(encoding="utf-8")), **damage})
    with pytest.raises(ValueError, match=r"\w"):
        Run.from_text(text)
    office.project.writeEntry("NetAdjust", "reviews/run_a", text)
    office.reviews.read()
    assert "cannot read" in office.said[-1]
    assert office.project.readEntry("NetAdjust", "reviews/run_a")[0] == text


def test_only_the_empty_layers_are_named(office, files, tmp_path):
    office.adjust(lambda name: "TEMPORARY_OUTPUT" if name == "FINDINGS" else str(tmp_path / f"{name}.gpkg"), **files)
    office.reopen(tmp_path / "town.qgz")
    assert "are empty now: FINDINGS." in office.notice


@pytest.mark.parametrize("place", ["{0}/{1}.gpkg", "{0}/{1}.shp", "ogr:dbname='{0}/all.gpkg' table=\"{1}\" (geom)"])
def test_a_second_run_into_loaded_layers_renews_them(office, files, tmp_path, place):
    def carried():
        return [
            [row[name] for name in ("remark", "in_station", "in_target")] for row in rows(office.layer("RESIDUALS"))
        ]

    to = partial(place.format, tmp_path)
    office.adjust(to, **files)
    kept = rows(files["OBSERVATIONS"])[:-3]
    records = [("new", row["target"], row["value"], row["station"], row["type"]) for row in kept]
    reordered = saved(memory_layer("remark target value station type", records), tmp_path / "reordered.gpkg")
    office.adjust(to, POINTS=files["POINTS"], OBSERVATIONS=office.project.addMapLayer(QgsVectorLayer(reordered)))
    expected = [["new", row["station"], row["target"]] for row in kept]
    assert (len(office.reviews.all), office.layer("RESIDUALS").featureCount(), carried()) == (1, 138, expected)
    office.switch_worst()
    assert (office.notice, carried()) == ("", expected)
    office.reopen(tmp_path / "town.qgz")
    office.press(office.dock.again)
    assert (office.notice, carried()) == ("", expected)
