"""The fields of surveys with a blunder, a moved control point, wrong weights or too few observations."""

import math
from collections import defaultdict
from copy import deepcopy

import numpy as np
import pytest
from expected_observations import expected_observations
from expected_parameters import expected_variance_components, variance_groups
from expected_points import expected_control, expected_points
from expected_summary import expected_summary
from field_cases import Case
from reference import Reference
from scipy import stats
from simulated_coverage import allowance
from survey import MGON, Survey, by_id
from survey_files import network_from_files
from table_match import Between, assert_record, assert_table

from netadjust.api import Settings, adjust

ROW = ("source", "type", "component")


def with_a_blunder():
    survey = Case(41, noise=0.8).survey()
    row = survey.find("slope_distance", "N1", "N2")
    row.value += 0.03
    return survey, row


def with_moved_control():
    survey = Case(42, noise=0.8).survey()
    survey.given["C"] += [0.021, -0.034, 0.0]
    return survey


def adjusted(folder, survey, settings):
    return adjust(network_from_files(folder, survey), settings)


def test_a_blunder_that_is_only_reported(tmp_path):
    survey, row = with_a_blunder()
    result, reference = adjusted(tmp_path, survey, Settings()), Reference(survey, Settings())
    expected = expected_observations(reference)
    assert sum(each["status"] == "suspect" for each in expected) > 1  # by their test values alone
    for number, each in enumerate(expected):
        each["status"] = "suspect" if number == survey.index(row) else each["status"].replace("suspect", "ok")
    assert_table(result.observations, expected, ROW)
    assert_table(result.points, expected_points(reference), ["id"])
    assert_record(result.summary, {**expected_summary(reference, "fixed"), "outliers": 1})


def test_a_blunder_that_is_rejected(tmp_path):
    survey, row = with_a_blunder()
    settings = Settings(outliers="snoop")
    result = adjusted(tmp_path, survey, settings)
    row.left_out = "rejected"
    reference = Reference(survey, settings)
    assert_table(result.observations, expected_observations(reference), ROW)
    assert_table(result.points, expected_points(reference), ["id"])
    assert_table(result.control, expected_control(reference), ["id"])
    assert_table(result.variance_components, expected_variance_components(reference), ["group", "type", "component"])
    assert_record(result.summary, expected_summary(reference, "fixed"))


@pytest.mark.parametrize(
    ("method", "weight_of"),
    [("huber", lambda size: min(1.5 / size, 1)), ("danish", lambda size: min(math.exp(1 - (size / 3) ** 2), 1))],
)
def test_reweighting(tmp_path, method, weight_of):
    """Each weight follows from the row's residual, and the result from the weights."""
    survey = Case(41, noise=0.6).survey()
    blunder = survey.find("slope_distance", "N1", "N2")
    blunder.value += 0.014
    result, plain = adjusted(tmp_path, survey, Settings(outliers=method)), Reference(survey, Settings()).dense
    weights = [weight for row, weight in zip(survey.rows, result.observations["weight"]) if row.enabled]
    reweighted = deepcopy(survey)
    for row, weight in zip(reweighted.rows, result.observations["weight"]):
        row.sigma /= math.sqrt(weight or 1)
    reference = Reference(reweighted, Settings())
    # The variance factor is at least that of least squares without the blunder, and has its redundancy.
    clean = deepcopy(survey)
    clean.rows[survey.index(blunder)].left_out = "rejected"
    clean = Reference(clean, Settings())
    reference.scale, reference.ellipse_factor = max(reference.ratio, clean.ratio), clean.ellipse_factor
    assert_table(result.points, expected_points(reference), ["id"])
    assert result.observations["weight"][survey.index(blunder)] < 0.5
    for weight, residual, sigma, r in zip(weights, reference.dense.residuals, plain.sigma, plain.redundancy_numbers):
        expected = weight_of(abs(residual) / (sigma * math.sqrt(r))) if r > 1e-6 else 1
        assert abs(weight - expected) <= 0.005 * expected + 1e-5  # where the reweighting stops


@pytest.mark.parametrize("method", ["huber", "danish"])
def test_a_reweighted_row_is_tested_with_its_own_standard_deviation(method):
    """Eight runs of 2 mm have the mean 1 m. The ninth is 9 mm more, and that difference has σ = 2 √(1 + 1/8) mm."""
    survey = Survey(44, noise=0)
    survey.point("A", height=10, role="fixed")
    survey.point("N", height=11)
    for error in (0.4, -0.4, 0.7, -0.7, 0.2, -0.2, 0.5, -0.5, 9):
        survey.observe("height_difference", "A", "N", sigma=0.002).value += error / 1000
    *others, last = survey.adjust(outliers=method).observations.rows()
    assert [row["weight"] for row in others] == [1] * 8
    assert 0.05 < last["weight"] < 0.5
    sigma = 2 * math.sqrt(1 + 1 / 8)
    assert (last["nv"], last["mdb"]) == pytest.approx((-9 / sigma, (3.29053 + 0.84162) * sigma), rel=1e-5)


def test_moved_control_that_is_only_reported(tmp_path):
    """The test value is that of the linearised equations. It is judged by the misfit that remains: here below 1."""
    survey = with_moved_control()
    result, reference = adjusted(tmp_path, survey, Settings()), Reference(survey, Settings())
    assert_table(result.points, expected_points(reference, suspect=["C"]), ["id"])
    expected = next(row for row in expected_control(reference) if row["id"] == "C")
    expected["test"] *= reference.ratio
    expected["d_height"] = Between(-10, 10)
    assert_record(by_id(result.control)["C"], expected)
    assert [row["id"] for row in result.control.rows() if row["status"] != "ok"] == ["C"]


def test_moved_control_that_is_released(tmp_path):
    survey, settings = with_moved_control(), Settings(outliers="snoop")
    result, reference = adjusted(tmp_path, survey, settings), Reference(survey, settings, released=[("C", 0), ("C", 1)])
    assert_table(result.points, expected_points(reference), ["id"])
    assert_table(result.observations, expected_observations(reference), ROW)
    east, north, _ = (reference.place["C"] - survey.given["C"]) * 1000
    expected = {row["id"]: row for row in expected_control(reference)}
    expected["C"].update(d_east=east, d_north=north, test=Between(1, math.inf), status="released")
    assert_table(result.control, list(expected.values()), ["id"])


def test_applied_variance_components(tmp_path):
    """With the standard deviations that result, only the allowance is left, to the 0.1 % at which it stops."""
    survey, settings = Case(43).survey(), Settings(apply_variance_components=True)
    for row in survey.rows:
        row.sigma *= {"direction": 0.7, "zenith": 2.0}.get(row.type, 1.0)
    result, given = adjusted(tmp_path, survey, settings), np.array([row.sigma for row in survey.rows if row.enabled])
    for row, shown in zip(survey.rows, result.observations.rows()):
        row.sigma = shown["sigma"] * (0.001 if shown["unit"] == "mm" else MGON)
    reference = Reference(survey, settings)
    reference.hold_back()
    dense, expected, pools = reference.dense, expected_variance_components(reference), defaultdict(list)
    groups = list(variance_groups(dense).values())
    squares, factors = dense.residuals * (dense.weight @ dense.residuals), dense.sigma / given
    overall = math.sqrt(np.sum(squares * factors**2) / dense.redundancy) * allowance(dense.redundancy)
    for row, numbers in zip(expected, groups):
        factor = factors[numbers[0]]
        assert factors[numbers] == pytest.approx(factor)
        pools[row["type"], row["component"], round(factor, 6)] += numbers
        sigma = stats.gmean(dense.sigma[numbers]) / reference.notation.fine(row["type"])
        if factor != pytest.approx(1):
            row.update(sigma=sigma, factor=factor, status="applied")
    for (_, _, factor), numbers in pools.items():
        redundancy = dense.redundancy_numbers[numbers].sum()
        estimate = factor * math.sqrt(squares[numbers].sum() / redundancy) * allowance(redundancy)
        if redundancy >= 10:
            assert factor == pytest.approx(estimate, rel=1e-3)
        else:
            assert factor in (pytest.approx(max(overall, 1), rel=1e-3), pytest.approx(max(estimate, 1), rel=1e-3))
    assert_table(result.variance_components, expected, ["group", "type", "component"])
    assert_table(result.points, expected_points(reference), ["id"])


@pytest.mark.parametrize("applied", [False, True])
def test_a_component_that_is_correlated_with_another_does_not_vanish(tmp_path, applied):
    """All weights are right. East and height of a position correlate by −0.91, and the plane's vᵀPv is −0.04."""
    survey = Case(4, layout={"role": "weighted"}).survey()
    result = adjusted(tmp_path, survey, Settings(apply_variance_components=applied))
    assert not (result.variance_components["factor"] < 0.1).any()
    expected = next(row for row in expected_points(Reference(survey, Settings())) if row["id"] == "N1")
    assert by_id(result.points)["N1"]["s_east"] > expected["s_east"] / 3


def polar_point():
    survey = Survey(44)
    survey.point("A", 1000, 2000, role="fixed")
    survey.point("P", 1070, 1960)
    survey.sight("A", "P", kinds=("azimuth", "distance"))
    return survey


def test_without_redundancy(tmp_path):
    survey = polar_point()
    result, reference = adjusted(tmp_path, survey, Settings()), Reference(survey, Settings())
    assert_record(result.summary, expected_summary(reference, "fixed"))
    assert_table(result.points, expected_points(reference), ["id"])
    assert_table(result.observations, expected_observations(reference), ROW)


def test_a_point_that_is_set_aside_has_no_numbers(tmp_path):
    survey = Case(45, noise=0.8).survey()
    survey.point("Loose", 1200, 2000)
    row = survey.observe("distance", "N1", "Loose")
    result = adjusted(tmp_path, survey, Settings())
    row.left_out = "unused"
    *others, loose = expected_points(Reference(survey, Settings()))
    loose.update(east=None, north=None, status="undetermined")
    assert_table(result.points, [*others, loose], ["id"])
    assert result.observations["status"][-1] == "unused"
