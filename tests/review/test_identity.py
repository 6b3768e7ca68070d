"""Rows keep their identity and their facts on the way through layers."""

import pytest
from qgis.core import QgsFeature, QgsVectorLayer
from qgis_layers import SCRATCH, by_id, rows, run
from shared_data import ROOT

CASES = ROOT / "tests" / "cases" / "samples"


def files(case, points="points.csv", observations="observations.csv"):
    return {"POINTS": str(CASES / case / points), "OBSERVATIONS": str(CASES / case / observations)}


def disabled(office):
    return [row for row in rows(office.layer("RESIDUALS")) if row["status"] == "disabled"]


def test_a_decision_on_an_unsaved_feature_holds_after_saving(office):
    layer = QgsVectorLayer(
        "None?field=type:string&field=station:string&field=target:string&field=value:double", "Levelling", "memory"
    )
    office.project.addMapLayer(layer)
    layer.startEditing()
    for value in (1.001, 0.999, 1.05, 1.0):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(["height_difference", "A", "N", value])
        layer.addFeature(feature)
    office.adjust(POINTS=files("stale-verdict")["POINTS"], OBSERVATIONS=layer)
    office.switch_worst()
    assert [key.line < 0 for key in office.review.run.decisions.switched_off] == [True]
    assert layer.commitChanges()
    office.review.adjust_again()
    office.settle()
    assert ([row["value"] for row in disabled(office)], office.verdict) == ([1.05], "PASSED, with warnings to read")
    assert [key.line > 0 for key in office.review.run.decisions.switched_off] == [True]


def test_the_dock_switches_on_the_end_measure_of_a_line(office):
    office.adjust(**files("switch-on-end-measure"))
    office.dock.observations.select([2])
    office.press(office.dock.switch)
    assert (disabled(office), len(office.review.run.decisions)) == ([], 1)


def test_the_dock_switches_off_a_taped_height(office, tmp_path):
    given = files("short-sights-taped-heights", "p.csv", "o.csv")
    book = tmp_path / "o.csv"
    lines = (CASES / "short-sights-taped-heights" / "o.csv").read_text().splitlines()
    book.write_text("\n".join(line.replace(",1.5,", ",1.6,") if line.startswith("N2") else line for line in lines))
    office.adjust(**{**given, "OBSERVATIONS": str(book)}, HEIGHT_MM=1.5)
    assert office.verdict == "FAILED"
    names = [(row["type"], row["station"]) for row in rows(office.layer("RESIDUALS"))]
    office.dock.observations.select([names.index(("instrument_height", "N2"))])
    office.press(office.dock.switch)
    assert office.review.run.step.startswith("Switched off: instrument height at N2.")
    (row,) = disabled(office)
    assert (row["type"], row["station"], row["adjusted"]) == ("instrument_height", "N2", pytest.approx(1.5, abs=0.005))
    assert office.verdict == "PASSED"
    assert all(feature.hasGeometry() for feature in office.layer("RESIDUALS").getFeatures())


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_adjusted_points_keep_their_roles_as_a_layer(tmp_path, suffix):
    given = files("roles-lost-in-result")
    first = run(**given, ADJUSTED_POINTS=str(tmp_path / f"points.{suffix}"))
    again = run(**{**given, "POINTS": str(tmp_path / f"points.{suffix}")}, ADJUSTED_POINTS=SCRATCH)
    assert first["REDUNDANCY"] == again["REDUNDANCY"] == 2
    assert by_id(again["ADJUSTED_POINTS"])["A"]["s_height"] > 0


def test_an_import_of_ground_and_grid_keeps_them_apart():
    folder = CASES / "mixed-ground-and-grid"
    sources = {"INPUT": str(folder / "archive.gkf"), "FURTHER_FILES": [str(folder / "today.csv")]}
    imported = run("importfield", **sources, CRS="EPSG:25832", POINTS=SCRATCH, OBSERVATIONS=SCRATCH)
    result = run(POINTS=imported["POINTS"], OBSERVATIONS=imported["OBSERVATIONS"], ADJUSTED_POINTS=SCRATCH)
    points = by_id(result["ADJUSTED_POINTS"])
    assert [points[name]["east"] for name in "NM"] == pytest.approx([500_250, 500_250.0005], abs=1e-4)
