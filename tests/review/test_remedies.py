"""Accepting a remedy in the dock, on simulated jobs."""

import field_work as work
import pytest
from field_work import RingTraverse
from qgis.core import QgsVectorLayer
from qgis_layers import by_id, rows


def adjust(office, job, folder, **parameters):
    work.as_field_book(job, folder)
    layers = {
        name: office.project.addMapLayer(QgsVectorLayer(str(folder / file), name))
        for name, file in (("POINTS", "control.csv"), ("OBSERVATIONS", "book.csv"))
    }
    office.adjust(lambda name: str(folder / f"{name}.gpkg"), **layers, **parameters)


def select(office, words):
    findings = office.dock.findings
    findings.setCurrentRow(next(row for row in range(findings.count()) if words in findings.item(row).text()))


def test_an_accepted_instrument_height_passes_is_saved_and_undone(office, tmp_path):
    job = RingTraverse(40)
    _, station = work.instrument_height(job)
    adjust(office, job, tmp_path)
    assert (office.verdict, office.dock.accept.isEnabled()) == ("FAILED", False)
    assert by_id(office.layer("ADJUSTED_POINTS"))[station]["status"] == "suspect"
    select(office, "global test")
    assert not office.dock.accept.isEnabled()

    office.reopen(tmp_path / "before.qgz")
    select(office, f"The instrument height at {station}")
    office.press(office.dock.accept)
    assert office.verdict == "PASSED"
    assert "New points that are checked: 21 of 42." in office.dock.verdict.detail.text()  # all but the side shots
    point = by_id(office.layer("ADJUSTED_POINTS"))[station]
    assert (point["status"], point["height"]) == ("ok", pytest.approx(job.truth[station][2], abs=0.005))
    assert "remedy_accepted" in [row["code"] for row in rows(office.layer("FINDINGS"))]

    office.reopen(tmp_path / "after.qgz")
    office.press(office.dock.again)
    assert office.verdict == "PASSED"
    office.press(office.dock.undo)
    assert office.verdict == "FAILED"


@pytest.mark.parametrize("outliers", [0, 1])
def test_a_name_that_is_split_gets_a_feature_of_its_own(office, tmp_path, outliers):
    job = RingTraverse(41)
    places = [job.truth[name][:2] for name in ("y2", "x5")]
    work.name_reused(job)
    adjust(office, job, tmp_path, OUTLIERS=outliers)
    select(office, "seems to stand for two points")
    office.press(office.dock.accept)
    assert office.notice == ""
    points = by_id(office.layer("ADJUSTED_POINTS"))
    for name, place in zip(("y2", "y2 (2)"), places):
        assert tuple(points[name]["geometry"].asPoint()) == pytest.approx(tuple(place), abs=0.01)
    assert {row["station"] for row in rows(office.layer("RESIDUALS")) if row["target"] == "y2 (2)"} == {"T5"}
    office.dock.points.view.selectRow(0)
    office.press(office.dock.ask)
    assert office.dock.abstract.title.text()
