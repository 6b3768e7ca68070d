"""What is not a good result must not look like one in the next step."""

import csv

import pytest
from pytest import approx
from qgis.core import QgsProcessingException
from qgis_layers import SCRATCH, TOWN, Recorder, by_id, legend, memory_layer, rows, run, saved

GIVEN = {"A": (0, 0), "B": (8, 0), "M": (4.2, -3.1), "Guess": (3, 4), "Spare": (20, 20)}


def said(log):
    """Without the line that Processing adds."""
    return [line for line in log.lines if line and not line.startswith("Results:")]


@pytest.fixture
def network():
    """M lies at (4, −3). One distance does not determine Guess, and nothing reaches Spare."""
    records = [(name, "fixed" if name in "AB" else "new", "Point ({} {})".format(*at)) for name, at in GIVEN.items()]
    lengths = [("distance", *ends, 5.0) for ends in (("A", "Guess"), ("A", "M"), ("B", "M"))]
    return {
        "POINTS": memory_layer("id role", records, "Point"),
        "OBSERVATIONS": memory_layer("type station target value", lengths),
    }


def test_a_list_with_observations_is_adjusted_and_names_what_is_not(network, tmp_path):
    adjusted = run(**network, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    for given in (network, {"POINTS": adjusted}):
        run("export", log := Recorder(), **given, FORMAT=1, OUTPUT=str(tmp_path / "list.csv"))
        assert (tmp_path / "list.csv").read_text().splitlines()[1:] == [
            "A,0.0000,0.0000,",
            "B,8.0000,0.0000,",
            "M,4.0000,-3.0000,",
            "Spare,20.0000,20.0000,",
        ]
        assert any(line.endswith("not adjusted: Spare.") for line in log.lines)
        assert any(line.startswith("UNCHECKED") for line in log.lines) == (given is network)


def test_a_list_keeps_the_feet_of_its_grid(tmp_path):
    points = memory_layer("id role height", [("A", "fixed", 30.0, "Point (1000000 200000)")], "Point", "EPSG:2263")
    levels = memory_layer("station target dh", [("A", "B", 1.5)])
    run("export", POINTS=points, OBSERVATIONS=levels, LENGTH_UNIT=2, FORMAT=1, OUTPUT=str(tmp_path / "list.csv"))
    assert (tmp_path / "list.csv").read_text().splitlines()[1:] == ["A,1000000.0000,200000.0000,30.0000", "B,,,31.5000"]


def test_only_formulas_are_marked_as_text(tmp_path):
    plain, formulas = ["-N1", "-5", "+12.3", "a,b"], ["=A1", "-SUM(A1)", "+1+cmd|x", "@A"]
    points = memory_layer("id", [(name, f"Point ({n} 0)") for n, name in enumerate(plain + formulas)], "Point")
    run("export", POINTS=points, FORMAT=1, OUTPUT=str(tmp_path / "list.csv"))
    with (tmp_path / "list.csv").open() as file:
        assert [row["id"] for row in csv.DictReader(file)] == plain + [f"'{name}" for name in formulas]


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_guessed_place_is_neither_transformed_nor_matched(network, tmp_path, suffix):
    result = saved(run(**network, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"], tmp_path / f"adjusted.{suffix}")
    assert not by_id(result)["Guess"]["geometry"].isNull()
    points = by_id(run("transform", SOURCE=result, TARGET=network["POINTS"], OUTPUT=SCRATCH)["OUTPUT"])
    assert (points["Guess"]["east"], points["Guess"]["status"]) == (None, "undetermined")
    back = run("transform", SOURCE=network["POINTS"], TARGET=result, RESIDUALS=SCRATCH)
    assert "Guess" not in by_id(back["RESIDUALS"])


def test_a_guessed_place_is_never_control(network):
    result = run(**network, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    guess = next(feature.id() for feature in result.getFeatures() if feature["id"] == "Guess")
    result.dataProvider().changeAttributeValues({guess: {result.fields().indexOf("role"): "fixed"}})
    with pytest.raises(QgsProcessingException, match="Guess is control but has no coordinates"):
        run(**{**network, "POINTS": result})


def test_quantities_and_lists_of_a_failed_adjustment_say_so(example, tmp_path):
    given = {**example, "QUANTITIES": str(TOWN / "quantities.csv"), "RESULTS": SCRATCH}
    for outliers, passed in ((0, False), (1, True)):
        result, own = run("influence", log := Recorder(), **given, OUTLIERS=outliers), run(**example, OUTLIERS=outliers)
        assert (result["GLOBAL_TEST_PASSED"], result["OUTLIERS"]) == (passed, own["OUTLIERS"])
        assert result["SIGMA0_RATIO"] == approx(own["SIGMA0_RATIO"])
        assert rows(result["RESULTS"])[0]["status"] == ("ok" if passed else "suspect")
        assert ("From a failed adjustment" in legend(result["RESULTS"])) != passed
        assert ("FAILED" in said(log)[-1]) != passed
        run("export", log := Recorder(), **example, OUTLIERS=outliers, FORMAT=1, OUTPUT=str(tmp_path / "list.csv"))
        assert ("FAILED" in said(log)[-1]) != passed


def test_directions_without_a_unit_end_with_advice():
    series = memory_layer("name value sigma", [("r", value, 1.0) for value in (399.999, 0.001, 0.0004)])
    run("series", log := Recorder(), INPUT=series)
    *_, mean, advice = said(log)
    assert mean == "r: 133.33347, ±133000 mm"
    assert "Choose their unit" in advice
