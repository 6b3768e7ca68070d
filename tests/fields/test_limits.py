"""Each verdict changes exactly at its limit."""

from dataclasses import replace

import pytest
from expected_points import expected_points, expected_relative_ellipses
from reference import Reference
from scipy import stats
from survey import Survey, by_id
from survey_files import network_from_files

from netadjust.api import Settings, adjust

JUST = 1e-4
SCALINGS = pytest.mark.parametrize("scaled_by", ["aposteriori", "apriori"])


@pytest.fixture(scope="module")
def survey():
    """Its redundancy is so small that one degree of freedom more or less shows."""
    survey = Survey(31)
    survey.point("A", 1000, 2000, 100, "fixed")
    survey.point("B", 1180, 2050, 104, "fixed")
    survey.point("P", 1060, 2110)
    survey.point("H", height=111)
    survey.sight("A", "B", "P")
    survey.sight("B", "P", kinds=("distance",))
    survey.sight("H", "A", "B", kinds=("height_difference",))
    return survey


@pytest.fixture
def network(survey, tmp_path):
    return network_from_files(tmp_path, survey)


def on_both_sides(network, settings, name, limit):
    return [adjust(network, replace(settings, **{name: limit * factor})) for factor in (1 - JUST, 1 + JUST)]


@SCALINGS
def test_the_tolerance_of_a_height_is_for_its_confidence_interval(survey, network, scaled_by):
    settings = Settings(scaled_by=scaled_by, confidence=0.9)
    reference = Reference(survey, settings)
    assert reference.dense.redundancy == 3
    factor = stats.t.ppf(0.95, 3) if scaled_by == "aposteriori" else stats.norm.ppf(0.95)
    results = on_both_sides(network, settings, "tolerance_mm", expected_points(reference)[3]["s_height"] * factor)
    assert [by_id(result.points)["H"]["status"] for result in results] == ["imprecise", "ok"]


@SCALINGS
def test_the_tolerance_of_a_position_is_for_its_confidence_ellipse(survey, network, scaled_by):
    settings = Settings(scaled_by=scaled_by, confidence=0.9)
    limit = expected_points(Reference(survey, settings))[2]["conf_a"]
    results = on_both_sides(network, settings, "tolerance_mm", limit)
    assert [by_id(result.points)["P"]["status"] for result in results] == ["imprecise", "ok"]


def test_the_tolerance_of_a_sight_grows_with_its_length(survey, network):
    settings = Settings(tolerance_mm=0.25)
    sight = next(row for row in expected_relative_ellipses(Reference(survey, settings)) if row["station"] == "A")
    results = on_both_sides(network, settings, "tolerance_ppm", (sight["conf_a"] - 0.25) / sight["length"] * 1000)
    statuses = [row["status"] for result in results for row in result.relative_ellipses.rows() if row["station"] == "A"]
    assert statuses == ["imprecise", "ok"]


def test_the_global_test(survey, network):
    dense = Reference(survey, Settings()).dense
    results = on_both_sides(network, Settings(), "alpha", stats.chi2.sf(dense.omega, dense.redundancy))
    assert [result.summary["global_test"] for result in results] == ["passed", "failed"]


def test_the_test_of_one_observation(survey, network):
    sizes = abs(Reference(survey, Settings()).dense.normalised)
    results = on_both_sides(network, Settings(), "alpha0", 2 * stats.norm.sf(sizes.max()))
    assert [result.observations["status"][sizes.argmax()] for result in results] == ["ok", "suspect"]
