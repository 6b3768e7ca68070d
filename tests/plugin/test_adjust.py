"""netadjust:adjust and netadjust:check on the simulated example."""

import math
from dataclasses import fields

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
)
from qgis_layers import SCRATCH, TOWN, Recorder, by_id, legend, memory_layer, rows, run, town_table

from netadjust.core.model.settings import Instrument, Settings
from netadjust.examples.simulate_town import Town
from netadjust.plugin.algorithms.settings import read_settings


def algorithm():
    return QgsApplication.processingRegistry().createAlgorithmById("netadjust:adjust")


def test_the_example_files_are_what_the_simulator_writes():
    town = Town()
    for table in (town.points, town.observations, town.parcels, town.truth):
        lines = (TOWN / f"{table.__name__}.csv").read_text().splitlines()
        assert [",".join(map(str, row)) for row in table()] == [line.replace('"', "") for line in lines]


def test_the_example_needs_less_than_2_ppm_of_reduction():
    town = Town()
    for station, targets in town.targets().items():
        for target in targets:
            grid = math.dist(town.place[station], town.place[target])
            assert town.sight(station, target)[1] == pytest.approx(grid, rel=2e-6)


def test_the_blunder_is_found_and_drawn_between_its_points(example):
    log = Recorder()
    result = run(**example, ADJUSTED_POINTS=SCRATCH, RESIDUALS=SCRATCH, feedback=log)
    (suspect,) = (row for row in rows(result["RESIDUALS"]) if row["status"] == "suspect")
    points = by_id(result["ADJUSTED_POINTS"])
    assert (suspect["type"], suspect["station"], suspect["target"]) == ("distance", "103", "106")
    assert suspect["geometry"].asPolyline() == [points[name]["geometry"].asPoint() for name in ("103", "106")]
    assert (result["OUTLIERS"], result["GLOBAL_TEST_PASSED"]) == (1, False)
    assert "103 → 106" in "\n".join(log.lines[-8:])


def test_snooping_returns_the_truth(example):
    result = run(**example, OUTLIERS=1, ADJUSTED_POINTS=SCRATCH)
    assert result["GLOBAL_TEST_PASSED"] is True
    points = by_id(result["ADJUSTED_POINTS"])
    assert result["ADJUSTED_POINTS"].crs().authid() == "EPSG:25832"
    for truth in town_table("truth"):
        point = points[truth["id"]]
        assert (point["geometry"].asPoint().x(), point["geometry"].asPoint().y()) == (point["east"], point["north"])
        for axis in ("east", "north", "height"):
            if point[f"s_{axis}"] is not None:
                assert abs(point[axis] - float(truth[axis])) * 1000 < 3.5 * point[f"s_{axis}"]


@pytest.mark.parametrize("angles", [0, 1])
def test_an_ellipse_has_its_axes_bearing_and_magnification(angles):
    # Two distances at right angles, one four times as precise: the ellipse lies along the other, at a bearing of 30°.
    east, north = 100 * math.sin(math.radians(30)), 100 * math.cos(math.radians(30))
    points = [("A", east, north, "fixed"), ("B", north, -east, "fixed"), ("N", 0.0, 0.0, "new")]
    result = run(
        POINTS=memory_layer("id east north role", points),
        OBSERVATIONS=memory_layer(
            "type station target value sigma", [("distance", "A", "N", 100.0, 4.0), ("distance", "B", "N", 100.0, 1.0)]
        ),
        ANGLES=angles,
        MAGNIFICATION=500,
        CONFIDENCE=0.99,
        ELLIPSES=SCRATCH,
        RELATIVE_ELLIPSES=SCRATCH,
    )
    (ellipse,) = rows(result["ELLIPSES"])
    ring = np.array([(vertex.x(), vertex.y()) for vertex in ellipse["geometry"].vertices()])
    reach, metres_per_mm = np.hypot(*ring.T), 0.5 * math.sqrt(-2 * math.log(0.01))
    assert (reach.max(), reach.min()) == pytest.approx((4 * metres_per_mm, metres_per_mm), rel=1e-4)
    assert math.degrees(math.atan2(*ring[reach.argmax()])) % 180 == pytest.approx(30, abs=1e-3)
    assert legend(result["ELLIPSES"]) == ["Magnified 500 ×, 99 % confidence"]
    centres = sorted(row["geometry"].centroid().asPoint().x() for row in rows(result["RELATIVE_ELLIPSES"]))
    assert centres == pytest.approx([east / 2, north / 2])
    assert (result["SIGMA0_RATIO"], result["GLOBAL_TEST_PASSED"]) == (None, False)


def test_angles_and_positions_get_valid_lines():
    points = [("A", 0.0, 0.0, "fixed"), ("B", 0.0, 100.0, "fixed")]
    result = run(
        POINTS=memory_layer("id east north role", points),
        OBSERVATIONS=memory_layer("type station backsight target value", [("angle", "A", "B", "N", 100.0)]),
        FURTHER_OBSERVATIONS=[memory_layer("type target east north", [("position", "N", 50.0, 0.0)])],
        RESIDUALS=SCRATCH,
    )
    angle, *positions = rows(result["RESIDUALS"])
    assert angle["geometry"].asWkt(3).replace("-0", "0") == "LineString (0 100, 0 0, 50 0)"
    assert [row["geometry"].isGeosValid() for row in positions] == [True, True]


def test_a_levelling_network_without_positions_keeps_all_rows():
    sections = [("height_difference", *section) for section in (("A", "B", 1.0), ("B", "C", 1.0), ("C", "A", -2.003))]
    result = run(
        POINTS=memory_layer("id height role", [("A", 10.0, "fixed")]),
        OBSERVATIONS=memory_layer("type station target value", sections),
        **dict.fromkeys(("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "RELATIVE_ELLIPSES", "FINDINGS"), SCRATCH),
    )
    assert [row["height"] for row in rows(result["ADJUSTED_POINTS"])] == pytest.approx([10, 11.001, 12.002])
    assert [row["geometry"].isNull() for row in rows(result["RESIDUALS"])] == [True] * 3
    assert rows(result["ELLIPSES"]) == []


@pytest.mark.parametrize("name", ["adjust", "check"])
def test_a_finding_lies_on_the_point_that_it_names(example, name):
    loose = memory_layer("type station target value", [("distance", "101", "BM1", 48.0)])
    result = run(name, **example, FURTHER_OBSERVATIONS=[loose], FINDINGS=SCRATCH)
    finding = next(row for row in rows(result["FINDINGS"]) if row["points"] == "BM1")
    assert finding["geometry"].asMultiPoint() == [by_id(example["POINTS"])["BM1"]["geometry"].asPoint()]


def test_check_draws_closures_and_located_points(example):
    result = run("check", **example, CLOSURES=SCRATCH, LOCATED_POINTS=SCRATCH)
    closures = rows(result["CLOSURES"])
    assert closures
    assert all(row["geometry"].length() > 100 for row in closures)
    assert by_id(result["LOCATED_POINTS"]).keys() == by_id(example["POINTS"]).keys()


def test_check_takes_a_tolerance_for_closures(example):
    closures = rows(run("check", **example, LOOP_MM_PER_ROOT_KM=4, CLOSURES=SCRATCH)["CLOSURES"])
    loops = [row for row in closures if "levelling" in row["kind"]]
    assert loops
    assert [row["permitted"] for row in loops] == pytest.approx([4 * math.sqrt(row["length"] / 1000) for row in loops])


def test_the_table_outputs(example):
    result = run(**example, SCALE=True, PARAMETERS=SCRATCH, CONTROL=SCRATCH, VARIANCE_COMPONENTS=SCRATCH)
    assert sorted(row["kind"] for row in rows(result["PARAMETERS"])) == ["orientation"] * 8 + ["scale"]
    assert {"TP1", "TP2", "TP3", "TP4"} <= by_id(result["CONTROL"]).keys()
    assert {row["type"] for row in rows(result["VARIANCE_COMPONENTS"])} == {
        "direction",
        "distance",
        "height_difference",
    }


def test_every_setting_is_a_parameter_that_arrives():
    instrument = {spec.name: spec.default + 0.25 for spec in fields(Instrument)}
    plain = {"free": True, "scale": True, "constant": True, "apply_variance_components": True, "max_iterations": 7}
    plain |= {"confidence": 0.9, "alpha": 0.01, "alpha0": 0.002, "power": 0.7, "tolerance_mm": 0, "tolerance_ppm": 3}
    plain |= {"reduced": True, "refraction": 0, "estimate_refraction": True, "undulation": -30, "mean_height": -3}
    plain |= {"hold_local_orientation": True}
    choices = {"angles": "dms", "scaled_by": "apriori", "outliers": "danish"}
    choices |= {"length_unit": "us-ft", "dimension": "height", "local_weights": "simplified"}
    given = {name.upper(): value for name, value in {**plain, **instrument}.items()}
    given |= {"LENGTH_UNIT": 3, "DIMENSION": 2, "LOCAL_WEIGHTS": 1}
    settings = read_settings(algorithm(), {**given, "ANGLES": 2, "SCALED_BY": 1, "OUTLIERS": 3}, QgsProcessingContext())
    assert settings == Settings(**plain, **choices, instrument=Instrument(**instrument))
    algorithms = QgsApplication.processingRegistry().providerById("netadjust").algorithms()
    offered = {definition.name().lower() for each in algorithms for definition in each.parameterDefinitions()}
    assert {spec.name for spec in fields(Settings)} - offered == {"abstracts"}


def test_the_manual_names_every_parameter_and_output():
    pages = {path.stem: path.read_text(encoding="utf-8") for path in (TOWN.parents[1] / "docs").glob("*.md")}
    for each in QgsApplication.processingRegistry().providerById("netadjust").algorithms():
        manual = "".join(text for name, text in pages.items() if name == "qgis" or f"`{each.id()}`" in text)
        names = [definition.name() for definition in (*each.parameterDefinitions(), *each.outputDefinitions())]
        assert [name for name in names if f"`{name}`" not in manual] == []


def test_a_model_passes_on_layers_and_values(example):
    import processing

    Source = QgsProcessingModelChildParameterSource  # noqa: N806
    points, observations = (Source.fromStaticValue(layer.id()) for layer in example.values())
    steps = {
        "levelling": (
            "native:extractbyexpression",
            {"INPUT": observations, "EXPRESSION": Source.fromStaticValue("length > 0")},
        ),
        "plane": (
            "native:extractbyexpression",
            {"INPUT": observations, "EXPRESSION": Source.fromStaticValue("length IS NULL")},
        ),
        "adjust": (
            "netadjust:adjust",
            {
                "POINTS": points,
                "OBSERVATIONS": Source.fromChildOutput("plane", "OUTPUT"),
                "FURTHER_OBSERVATIONS": Source.fromChildOutput("levelling", "OUTPUT"),
            },
        ),
        "buffer": (
            "native:buffer",
            {
                "INPUT": Source.fromChildOutput("adjust", "RESIDUALS"),
                "DISTANCE": Source.fromChildOutput("adjust", "REDUNDANCY"),
            },
        ),
    }
    model = QgsProcessingModelAlgorithm()
    for name, (algorithm_id, sources) in steps.items():
        child = QgsProcessingModelChildAlgorithm(algorithm_id)
        child.setChildId(name)
        for parameter, source in sources.items():
            child.addParameterSources(parameter, [source])
        if name == "buffer":
            output = QgsProcessingModelOutput("bands")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"bands": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    (destination,) = (definition.name() for definition in model.destinationParameterDefinitions())
    bands = processing.run(model, {destination: SCRATCH})[destination]
    assert bands.featureCount() == example["OBSERVATIONS"].featureCount()
    margin = (bands.extent().width() - example["OBSERVATIONS"].extent().width()) / 2
    assert margin == pytest.approx(run(**example)["REDUNDANCY"], abs=1)


def test_an_error_names_its_feature(example):
    wrong = memory_layer("type station target value", [("distance", "101", "102", "6x.2")], name="tape")
    with pytest.raises(QgsProcessingException, match=r"tape, feature 1: .*6x\.2"):
        run(**example, FURTHER_OBSERVATIONS=[wrong])
