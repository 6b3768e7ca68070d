"""Deciding, adjusting again, and what that does to the layers."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer, edit
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication
from qgis_layers import SCRATCH, TOWN, by_id, legend, memory_layer, rows, run, town_table

from netadjust.core.model.findings import Message, failure
from netadjust.plugin.compat import new_field
from netadjust.plugin.review.rewriting import Replacement

BLUNDER = "type = 'distance' AND station = '103' AND target = '106'"
EVERYTHING = ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "FINDINGS", "ERROR_FIGURE", "RELATIVE_ELLIPSES", "CONTROL")


@pytest.fixture(params=["memory", "gpkg", "shp"])
def to(request, tmp_path):
    return {
        "memory": lambda name: SCRATCH,
        "gpkg": lambda name: f"ogr:dbname='{tmp_path / 'result.gpkg'}' table=\"{name}\" (geom)",
        "shp": lambda name: str(tmp_path / f"{name}.{'dbf' if name == 'CONTROL' else 'shp'}"),
    }[request.param]


def change(layer, condition, field, value):
    layer.startEditing()
    for feature in layer.getFeatures(condition):
        layer.changeAttributeValue(feature.id(), layer.fields().indexOf(field), value)


def contents(office):
    def plain(row):
        return {**row, "geometry": row["geometry"].asWkt(4), "fid": None}

    return {name: list(map(plain, rows(layer))) for name, layer in office.review.layers().items()}


def assert_same(layer, expected):
    found, wanted = rows(layer), rows(expected)
    assert len(found) == len(wanted)
    for field in {"east", "residual", "conf_a", "d_east", "status", "marking", "station"} & {*wanted[0]}:
        assert [row[field] for row in found] == pytest.approx([row[field] for row in wanted], abs=1e-4)
    for first, second in zip(found, wanted):
        assert first["geometry"].isNull() or first["geometry"].hausdorffDistance(second["geometry"]) < 1e-3


def test_switching_off_refreshes_in_place_and_is_undone(office, example, to):
    outputs = [name for name in EVERYTHING if not to(name).endswith(".dbf")]
    office.adjust(to, outputs, **example)
    assert (office.verdict, office.dock.isVisible()) == ("FAILED", True)
    layers, first = office.review.layers(), run(**example, RESIDUALS=SCRATCH)
    layers["RESIDUALS"].renderer().rootRule().children()[0].symbol().setColor(QColor("#123456"))
    layers["ADJUSTED_POINTS"].setSubsetString("role = 'fixed'")
    office.switch_worst()
    assert (office.verdict, office.notice, office.review.layers()) == ("PASSED", "", layers)
    assert not example["OBSERVATIONS"].isEditable()
    assert "Switched off" in legend(layers["RESIDUALS"])
    assert "#123456" in [rule.symbol().color().name() for rule in layers["RESIDUALS"].renderer().rootRule().children()]
    assert len(rows(layers["ADJUSTED_POINTS"])) == 6
    layers["ADJUSTED_POINTS"].setSubsetString("")

    change(example["OBSERVATIONS"], BLUNDER, "enabled", 0)
    expected = run(**example, **dict.fromkeys(outputs, SCRATCH), MAGNIFICATION=office.review.run.magnification)
    example["OBSERVATIONS"].rollBack()
    for name in {*outputs} - {"FINDINGS"}:
        assert_same(layers[name], expected[name])
    assert "switched_off" in [row["code"] for row in rows(layers["FINDINGS"])]
    office.dock.observations.view.selectRow(1)
    (selected,) = layers["RESIDUALS"].selectedFeatures()
    assert selected["station"] == office.dock.observations.view.rows.text(1, 1)

    office.press(office.dock.undo)
    assert (office.verdict, office.dock.undo.isEnabled()) == ("FAILED", False)
    assert_same(layers["RESIDUALS"], first["RESIDUALS"])


@pytest.mark.parametrize("stage", ["verify", "draft"])
def test_a_failure_in_the_last_layer_leaves_all_as_they_were(office, example, to, stage, monkeypatch):
    office.adjust(to, **example)
    before, original = contents(office), getattr(Replacement, stage)

    def failing(self, *arguments):
        if self.output.name == "FINDINGS":
            raise failure("write_failed", Message("The disk is full."))
        original(self, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Replacement, stage, failing)
        office.switch_worst()
    assert (office.verdict, office.notice, len(office.review.run.decisions)) == ("FAILED", "The disk is full.", 0)
    assert contents(office) == before
    office.dock.observations.view.selectRow(1)
    office.dock.observations.view.selectRow(0)
    assert [each["status"] for each in office.layer("RESIDUALS").selectedFeatures()] == ["suspect"]
    office.press(office.dock.switch)
    assert (office.verdict, office.notice) == ("PASSED", "")


def test_layers_with_work_of_the_user_are_not_rewritten(office, example, to):
    office.adjust(to, **example)
    points = office.layer("ADJUSTED_POINTS")
    points.startEditing()
    office.switch_worst()
    assert "is being edited" in office.notice
    points.addAttribute(new_field("note", str))
    change(points, "id = '101'", "note", "seen")
    assert points.commitChanges()
    office.press(office.dock.again)
    assert "your field “note”" in office.notice
    change(points, "id = '101'", "east", 1.0)
    assert points.commitChanges()
    office.press(office.dock.again)
    assert "does not hold this result" in office.notice
    assert (office.verdict, by_id(points)["101"]["east"]) == ("FAILED", 1.0)
    office.project.removeMapLayer(points)
    office.switch_worst()
    assert (office.verdict, office.notice) == ("PASSED", "")


def test_other_formats_are_refused(office, example, tmp_path):
    office.adjust(lambda name: str(tmp_path / f"{name}.csv"), **example)
    before = (tmp_path / "RESIDUALS.csv").read_bytes()
    office.switch_worst()
    assert "cannot be refreshed" in office.notice
    assert (tmp_path / "RESIDUALS.csv").read_bytes() == before


def test_edits_of_the_input_are_noticed_and_picked_up(office, example):
    office.adjust(**example)
    (blunder,) = example["OBSERVATIONS"].getFeatures(BLUNDER)
    change(example["OBSERVATIONS"], BLUNDER, "value", blunder["value"] - 0.018)
    office.settle(0.9)
    assert "The input has changed" in office.notice
    office.press(office.dock.again)
    assert (office.verdict, office.notice, office.review.run.figures["observations"]) == ("PASSED", "", 141)
    change(example["OBSERVATIONS"], BLUNDER, "type", "nonsense")
    office.press(office.dock.again)
    assert "nonsense" in office.notice


def test_a_row_that_the_input_disables_is_switched_on(office, example):
    change(example["OBSERVATIONS"], BLUNDER, "enabled", 0)
    office.adjust(**example)
    office.dock.observations.view.selectRow(0)
    assert office.dock.switch.text() == "Switch On"
    office.press(office.dock.switch)
    assert office.verdict == "FAILED"
    office.switch_worst()
    assert (office.verdict, len(office.review.run.decisions)) == ("PASSED", 0)


def test_decisions_repeat_a_run_and_go_into_the_input(office, example):
    office.adjust(**example)
    office.switch_worst()
    office.dock.points.select([office.review.shown.row_of["TP1"]])
    office.press(office.dock.release)
    assert by_id(office.layer("ADJUSTED_POINTS"))["TP1"]["s_east"] > 0
    office.press(office.dock.copy)
    repeated = run(**example, DECISIONS=QApplication.clipboard().text(), ADJUSTED_POINTS=SCRATCH)
    assert_same(office.layer("ADJUSTED_POINTS"), repeated["ADJUSTED_POINTS"])

    office.press(office.dock.write_back)
    assert [len(layer.editBuffer().changedAttributeValues()) for layer in example.values()] == [1, 1]
    assert_same(office.layer("ADJUSTED_POINTS"), run(**example, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    office.switch_worst()  # on again, although the input now disables it
    assert "disabled" not in office.review.shown.observations["status"]
    office.dock.points.select([office.review.shown.row_of["101"]])
    assert not office.dock.release.isEnabled()


@pytest.mark.parametrize("text", ["{", "[]", '{"format": 2}', '{"format": 1, "switched_off": 3}'])
def test_unreadable_decisions(example, text):
    with pytest.raises(QgsProcessingException, match="decisions cannot be read"):
        run(**example, DECISIONS=text)


def test_a_part_of_a_feature_is_not_written_into_the_input(office, example):
    table = [row for row in town_table("observations") if row["type"] != "height_difference"]
    sights = [
        (hz["station"], hz["target"], float(hz["value"]), float(hd["value"])) for hz, hd in zip(table[::2], table[1::2])
    ]
    book = memory_layer("station target hz hd", sights)
    office.adjust(POINTS=example["POINTS"], OBSERVATIONS=book)
    office.switch_worst()
    office.press(office.dock.write_back)
    assert "stay in the review only: 1" in office.said[-1]
    assert not book.isModified()
    table = office.review.shown.observations
    office.dock.observations.select(np.flatnonzero((table["station"] == "103") & (table["target"] == "106")))
    office.press(office.dock.switch)
    office.press(office.dock.write_back)
    assert [(each["station"], each["target"]) for each in book.getFeatures("enabled = 0")] == [("103", "106")]


def test_magnification_moves_ellipses_legend_and_stored_style(office, tmp_path):
    tables = {"POINTS": str(TOWN / "points.csv"), "OBSERVATIONS": str(TOWN / "observations.csv")}
    office.adjust(lambda name: str(tmp_path / f"{name}.gpkg"), **tables, MAGNIFICATION=1000)
    area = rows(office.layer("ELLIPSES"))[0]["geometry"].area()
    office.dock.magnification.stepUp()
    office.settle(0.5)
    assert rows(office.layer("ELLIPSES"))[0]["geometry"].area() == pytest.approx(4 * area)
    for layer in (office.layer("ELLIPSES"), QgsVectorLayer(str(tmp_path / "ELLIPSES.gpkg"))):
        assert [title.replace(",", "") for title in legend(layer)] == ["Magnified 2000 × 95 % confidence"]
    office.switch_worst()
    assert (office.verdict, office.layer("ELLIPSES").crs().isValid()) == ("PASSED", False)


def test_views_come_and_go(office, example):
    office.adjust(**example)
    own = legend(office.layer("ADJUSTED_POINTS"))
    for view, output, title in (
        ("residual", "RESIDUALS", "|NV| from 3.29"),
        ("redundancy", "RESIDUALS", "r below 0.01"),
        ("precision", "ADJUSTED_POINTS", "Not adjusted"),
    ):
        office.review.set_view(view)
        assert title in legend(office.layer(output))
    office.switch_worst()
    assert "Not adjusted" in legend(office.layer("ADJUSTED_POINTS"))
    office.review.set_view("status")
    assert legend(office.layer("ADJUSTED_POINTS")) == own
    assert "Switched off" in legend(office.layer("RESIDUALS"))


def test_a_cancelled_step_changes_nothing(office, example, to):
    office.adjust(to, **example)
    before = contents(office)
    office.dock.observations.view.selectRow(0)
    office.dock.switch.click()
    office.press(office.dock.cancel)
    assert (office.verdict, contents(office), office.canvas.isFrozen()) == ("FAILED", before, False)
    with edit(office.layer("RESIDUALS")):
        assert office.layer("RESIDUALS").isEditable()
