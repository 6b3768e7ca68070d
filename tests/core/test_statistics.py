import math

import numpy as np
import pytest
from scipy import stats
from simulated_coverage import allowance
from survey import GON, MGON, Survey, by_id, found, largest_miss, mesh

from netadjust.core.model import significance
from netadjust.core.model.settings import Instrument
from netadjust.core.quality.ellipses import PlaneCovariance


@pytest.mark.parametrize("scaled_by", ["aposteriori", "apriori"])
def test_confidence_ellipses_cover_the_truth_95_times_in_100(scaled_by):
    """With a redundancy of 3, the χ² factor in place of F would cover 81 times, and F in place of χ² 100 times."""
    runs, covered, failed = 500, 0, 0
    for seed in range(runs):
        survey = Survey(seed)
        for name, east, north in (("A", 0, 0), ("B", 300, 20)):
            survey.point(name, east, north, role="fixed")
        survey.point("N", 120, 200)
        survey.sight("A", "B", "N")
        survey.sight("B", "A", "N")
        survey.rows = [row for row in survey.rows if (row.type, row.target) != ("distance", "A")]
        result = survey.adjust(scaled_by=scaled_by)
        point = by_id(result.points)["N"]
        miss = complex(200 - point["north"], 120 - point["east"]) * np.exp(-1j * point["ell_dir"] * GON) * 1000
        covered += math.hypot(miss.real / point["conf_a"], miss.imag / point["conf_b"]) <= 1
        failed += result.summary["global_test"] == "failed"
    assert result.summary["redundancy"] == 3
    spread = 3 * math.sqrt(0.95 * 0.05 / runs)
    assert covered / runs == pytest.approx(0.95, abs=spread)
    assert failed / runs == pytest.approx(0.05, abs=spread)


def test_critical_values_match_printed_tables():
    assert significance.noncentrality(0.001, 0.8) == pytest.approx(4.13, abs=0.005)
    assert significance.normal_critical(0.001) == pytest.approx(3.29, abs=0.005)
    assert significance.confidence_factor(0.95, 2, None) == pytest.approx(2.448, abs=0.0005)
    assert significance.f_critical(0.05, 2, 10) / 2 == pytest.approx(4.10, abs=0.005)
    assert significance.ratio_limits(0.05, 10) == pytest.approx(np.sqrt([0.3247, 2.0483]), abs=0.0005)


@pytest.mark.parametrize(("cofactors", "bearing"), [((0.26, 0.08, 0.06), 81.28), ((0.29, 0.21, 0.15), 58.30)])
def test_ellipse_bearings_of_matthias(cofactors, bearing):
    assert PlaneCovariance(*cofactors).ellipse()[2] / GON == pytest.approx(bearing, abs=0.005)


def test_large_coordinates_lose_no_digits():
    near, far = mesh(1, corner=(0, 0)), mesh(1, corner=(32_512_345.678, 5_812_345.678))
    for here, there in zip(near.adjust().points.rows(), far.adjust().points.rows()):
        assert there["east"] - 32_512_345.678 == pytest.approx(here["east"], abs=1e-7)
        assert there["north"] - 5_812_345.678 == pytest.approx(here["north"], abs=1e-7)
        assert (there["ell_a"] or 0) == pytest.approx(here["ell_a"] or 0, rel=1e-5)


def test_without_redundancy_precision_is_a_priori():
    survey = Survey()
    survey.point("A", 0, 0, role="fixed")
    survey.point("N", 0, 100)
    survey.sight("A", "N", kinds=("azimuth", "distance"))
    result = survey.adjust()
    point = by_id(result.points)["N"]
    assert (point["s_east"], point["s_north"]) == pytest.approx((100_000 * MGON, 2.0), rel=1e-3)
    assert [result.summary[key] for key in ("scaled_by", "global_test", "sigma0_ratio")] == ["apriori", "none", None]
    assert set(result.observations["status"]) == {point["status"]} == {"uncontrolled"}
    assert str(result.verdict[0]).startswith("UNCHECKED")


def test_instrument_model_follows_the_adjusted_sight_not_the_start():
    survey = mesh(2, 3, off=8.0)
    for row in survey.rows:
        row.sigma = math.nan
    model = Instrument(direction_mgon=0.6, centring_mm=1.5, distance_mm=1.0, distance_ppm=10)
    result = survey.adjust(instrument=model)
    for row, sigma in zip(survey.rows, result.observations["sigma"]):
        length = math.dist(survey.truth[row.station][:2], survey.truth[row.target][:2])
        expected = 1 + length / 100 if row.type == "distance" else math.hypot(0.6, 0.0015 / length / MGON)
        assert sigma == pytest.approx(expected, rel=2e-4)


def test_degrees_give_arc_seconds():
    survey = mesh(3, 3)
    gon, degrees = survey.adjust().observations, survey.adjust(angles="deg").observations
    angular = gon["unit"] == "mgon"
    np.testing.assert_allclose(degrees["value"][angular], gon["value"][angular] * 0.9)
    np.testing.assert_allclose(degrees["residual"][angular], gon["residual"][angular] * 3.24)
    assert set(degrees["unit"]) == {"arcsec", "mm"}


def test_variance_components_recover_the_simulated_sigmas():
    survey = mesh(4, 8)
    for row in survey.rows:
        row.sigma *= 3 if row.type == "distance" else 0.5
    suggested = survey.adjust()
    assert list(suggested.variance_components["status"]) == ["optimistic", "pessimistic"]
    assert len(found(suggested, "variance_suggested")) == 2
    applied = survey.adjust(apply_variance_components=True)
    np.testing.assert_allclose(applied.variance_components["sigma"], [1.0, 2.0], rtol=0.12)
    redundancy = applied.variance_components["redundancy"]
    ratio = math.sqrt(sum(each / allowance(each) ** 2 for each in redundancy) / redundancy.sum())
    assert applied.summary["sigma0_ratio"] == pytest.approx(ratio, abs=0.002)
    assert largest_miss(survey, applied) < 0.004


def test_tolerances_mark_points_and_sights():
    survey = mesh(5, 3)
    survey.point("far", 1100, 3000)
    survey.sight("P1-2", "far", kinds=("direction", "distance", "direction", "distance"))
    result = survey.adjust(tolerance_mm=8, tolerance_ppm=5)
    assert [row["id"] for row in result.points.rows() if row["status"] == "imprecise"] == ["far"]
    (pair,) = (row for row in result.relative_ellipses.rows() if row["status"] == "imprecise")
    assert (pair["target"], pair["permitted"]) == ("far", pytest.approx(8 + 0.005 * pair["length"]))
    assert len(found(result, "tolerance_exceeded")) == 2
    assert not found(survey.adjust(tolerance_mm=8, tolerance_ppm=0.0, confidence=0.01), "tolerance_exceeded")


def test_a_point_that_hangs_on_an_unchecked_station_is_uncontrolled():
    survey = mesh(6, 3)
    survey.point("spur", 900, 1900)
    survey.point("mark", 850, 1950)
    survey.sight("P0-0", "spur")
    survey.sight("spur", "P0-0", "P0-0", "mark", "mark", kinds=("direction",))
    survey.sight("spur", "mark", "mark", kinds=("distance",))
    statuses = {row["id"]: row["status"] for row in survey.adjust().points.rows()}
    assert {name for name, status in statuses.items() if status == "uncontrolled"} == {"spur", "mark"}


@pytest.mark.parametrize("freedom", [1, 2, 3])
@pytest.mark.parametrize("alpha", [0.05, 1e-3, 6e-7, 1e-9])
def test_the_limit_of_a_studentised_value_has_its_probability_at_any_redundancy(alpha, freedom):
    redundancy = np.geomspace(1, 5e6, 300).round()
    limit = significance.f_critical(alpha, freedom, redundancy)
    np.testing.assert_allclose(stats.f.sf(limit / freedom, freedom, redundancy), alpha, rtol=1e-4)
