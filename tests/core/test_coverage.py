"""Confidence regions against the simulated truth, where weights or the variance factor come from the residuals."""

import math

import numpy as np
import pytest
from simulated_coverage import allowance, large_groups, levelling, share_covered, simulate, small_groups, taped_points
from survey import Survey, by_id, found, mesh


@pytest.mark.parametrize(
    ("job", "stated", "method", "runs"),
    [
        (small_groups, "right", "components", 250),
        (levelling, "halved", "components", 100),
        (taped_points, "right", "components", 60),
        (large_groups, "uneven", "components", 30),
        (levelling, "halved", "huber", 100),
        (taped_points, "halved", "huber", 60),
        (taped_points, "halved", "danish", 60),
    ],
)
def test_95_per_cent_regions_hold_the_truth(job, stated, method, runs):
    assert 0.93 <= np.mean([share_covered(*run) for run in simulate(job, stated, method, runs)]) < 0.99


@pytest.mark.parametrize("method", ["huber", "danish"])
def test_reweighting_leaves_the_variance_factor_unbiased(method):
    """The stated σ are half the true ones. From Huber's weights alone, the factor would be 3.5 in place of 4."""
    factors = [result.summary["sigma0_ratio"] ** 2 for _, result in simulate(large_groups, "halved", method, 25)]
    assert np.mean(factors) == pytest.approx(4, abs=3 * 4 * math.sqrt(2 / 126 / 25))


def test_a_type_with_optimistic_sigmas_is_not_taken_for_blunders():
    results = [result for _, result in simulate(large_groups, "uneven", "danish", 5)]
    assert np.mean([result.observations["status"] == "rejected" for result in results]) < 0.01


def repeated_runs(*groups):
    """Each group levels one point of its own, with errors in mm and a stated σ of 2 mm."""
    survey = Survey(noise=0)
    survey.point("A", height=10, role="fixed")
    for number, errors in enumerate(groups):
        survey.point(f"N{number}", height=11)
        for error in errors:
            survey.observe("height_difference", "A", f"N{number}", group=f"crew {number}").value += error / 1000
    return survey


def test_small_groups_share_a_factor_and_a_bad_one_stands_apart():
    groups = [1, -1] * 3, [0.5, -0.5] * 3, [1.5, -1.5] * 3, [5, -5] * 3
    result = repeated_runs(*groups).adjust(apply_variance_components=True)
    shared = math.sqrt(np.mean([np.var(errors, ddof=1) for errors in groups[:3]])) * allowance(15)
    own = np.std(groups[3], ddof=1) * allowance(5)
    assert list(result.variance_components["sigma"]) == pytest.approx([shared] * 3 + [own])
    assert by_id(result.points)["N3"]["s_height"] == pytest.approx(own / math.sqrt(6))
    assert len(found(result, "variance_applied")) == 2


def test_a_low_redundancy_lowers_no_sigma():
    result = repeated_runs([0.2, -0.2] * 3).adjust(apply_variance_components=True)
    assert list(result.observations["sigma"]) == pytest.approx([2] * 6)
    assert list(result.variance_components["status"]) == ["pessimistic"]
    assert len(found(result, "variance_not_applied")) == 1


def test_a_group_without_an_estimate_follows_the_network_upwards():
    survey = mesh(1, 3)
    survey.observe("azimuth", "P0-0", "P0-1")
    for row in survey.rows:
        row.sigma /= 2
    result = survey.adjust(apply_variance_components=True)
    (row,) = (row for row in result.variance_components.rows() if row["type"] == "azimuth")
    assert (row["status"], row["factor"]) == ("applied", pytest.approx(2, rel=0.25))
    assert result.observations["sigma"][-1] == pytest.approx(0.5 * row["factor"])
    assert f"multiplied by {row['factor']:.2f}" in str(found(result, "variance_not_applied")[0].message)


def test_a_gross_blunder_that_stays_keeps_the_components_from_being_applied():
    survey = mesh(1, 3)
    survey.find("distance", "P1-1", "P0-1").value += 10
    result = survey.adjust(apply_variance_components=True)
    assert "applied" not in result.variance_components["status"]
    assert "still holds a blunder" in str(found(result, "variance_not_applied")[0].message)


@pytest.mark.parametrize(
    ("errors", "sigma"),
    [([1, -1], 2), ([1, 0, -1], 2), ([3, 0, -3], 3), ([1, 1, -1, -1], math.sqrt(4 / 3))],
)
def test_by_default_a_redundancy_below_3_only_scales_up(errors, sigma):
    result = repeated_runs(errors).adjust()
    assert by_id(result.points)["N0"]["s_height"] == pytest.approx(sigma / math.sqrt(len(errors)))
    (finding,) = found(result, "low_redundancy")
    assert (f"scaled down to {50 * sigma:.0f} %" in str(finding.message)) == (sigma < 2)
