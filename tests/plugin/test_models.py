"""The Processing models that come with the plugin."""

from pathlib import Path

import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingOutputLayerDefinition
from qgis_layers import SCRATCH, TOWN, by_id, memory_layer, rows, run, town_table
from shared_data import ROOT

from netadjust.plugin.shipped_models import MODELS

FIELD_FILE = str(ROOT / "tests" / "instruments" / "samples" / "survey.gsi")


def outputs(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"netadjust:{name}")
    return {each.name(): SCRATCH for each in algorithm.destinationParameterDefinitions()}


@pytest.mark.parametrize("shipped", MODELS)
def test_the_file_is_a_sound_model_and_the_toolbox_has_it(shipped):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(shipped.file()))
    assert model.validate() == (True, [])
    titles = {name: str(title) for name, title in shipped.TITLES.items()}
    for algorithm in (model, QgsApplication.processingRegistry().algorithmById(f"netadjust:{shipped.ID}")):
        assert {each.name(): each.description() for each in algorithm.parameterDefinitions()} == titles


def test_from_field_file_to_report():
    control = memory_layer(
        "id role", [("S1", "fixed", "POINT(1000 2000)"), ("S2", "fixed", "POINT(1000 2100)")], "Point"
    )
    result = run("fieldtoreport", FIELD_FILE=FIELD_FILE, POINTS=control, **outputs("fieldtoreport"))
    new = by_id(result["adjust:ADJUSTED_POINTS"])["P1"]
    assert (new["east"], new["north"]) == approx((1050, 2050), abs=0.001)
    assert "P1" in Path(result["adjust:REPORT"]).read_text(encoding="utf-8")
    free = by_id(run("fieldtoreport", FIELD_FILE=FIELD_FILE, **outputs("fieldtoreport"))["adjust:ADJUSTED_POINTS"])
    assert free["S1"]["geometry"].distance(free["S2"]["geometry"]) == approx(100, abs=0.001)


def test_a_blank_output_still_reaches_the_next_step(tmp_path):
    """As in batch mode, with one cell filled in."""
    blank = dict.fromkeys(outputs("fieldtoreport"), QgsProcessingOutputLayerDefinition(""))
    path = str(tmp_path / "points.gpkg")
    run("fieldtoreport", FIELD_FILE=FIELD_FILE, **{**blank, "adjust:ADJUSTED_POINTS": path})
    points = by_id(path)
    assert points["S1"]["geometry"].distance(points["S2"]["geometry"]) == approx(100, abs=0.001)


def test_free_then_constrained_ends_as_a_single_adjustment(example):
    result = run("freetoconstrained", **example, OUTLIERS=1, **outputs("freetoconstrained"))
    direct = by_id(run(**example, OUTLIERS=1, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    points = by_id(result["adjust:ADJUSTED_POINTS"])
    assert {name: row["east"] for name, row in points.items()} == {name: row["east"] for name, row in direct.items()}
    misfits = {row["id"]: row["d_point"] for row in rows(result["fit:RESIDUALS"])}
    assert misfits.keys() == {"TP1", "TP2", "TP3", "TP4"}
    assert max(misfits.values()) < 5
    assert len({Path(result[f"{step}:REPORT"]).read_bytes() for step in ("free", "fit", "adjust")}) == 3


def test_the_fit_finds_moved_control_under_german_headers(example):
    roles = {"fixed": "Festpunkt", "new": "Neupunkt"}
    records = [
        (row["id"], float(row["east"]) + 0.08 * (row["id"] == "TP3"), float(row["north"]), roles[row["role"]])
        for row in town_table("points")
    ]
    given = {"POINTS": memory_layer("Punktnummer Rechtswert Hochwert Rolle", records), "OUTLIERS": 1}
    result = run("freetoconstrained", **{**example, **given}, **outputs("freetoconstrained"))
    assert [row["id"] for row in rows(result["fit:RESIDUALS"]) if row["status"] == "suspect"] == ["TP3"]


def test_the_installed_models_run_from_the_command_line(profile, tmp_path):
    files = {
        name: tmp_path / f"{name.replace(':', '_')}.{'html' if 'REPORT' in name else 'gpkg'}"
        for name in outputs("freetoconstrained")
    }
    tables = {"POINTS": TOWN / "points.csv", "OBSERVATIONS": TOWN / "observations.csv"}
    profile.process("netadjust:freetoconstrained", **tables, **files)
    assert len(rows(str(files["adjust:ADJUSTED_POINTS"]))) == len(town_table("points"))
    assert all(file.exists() for file in files.values())
