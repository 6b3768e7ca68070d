"""Faulty networks: the culprit is named, and the rest is adjusted as if it had not been there."""

import math

import numpy as np
import pytest
from survey import GON, Survey, by_id, found, largest_miss, mesh

from netadjust.core.model.findings import NetAdjustError
from netadjust.core.model.progress import CancelledError, Progress
from netadjust.core.model.settings import Settings
from netadjust.core.workflows.adjust import adjust
from netadjust.core.workflows.check import check


def error_of(survey, **settings):
    with pytest.raises(NetAdjustError) as caught:
        survey.adjust(**settings)
    return caught.value.findings[0]


def triangle(survey, names, corner, **more):
    for name, (east, north) in zip(names, [(0, 0), (80, 10), (30, 70)]):
        if name not in survey.truth:
            survey.point(name, corner[0] + east, corner[1] + north, **more)
    for name in names:
        survey.sight(name, *(other for other in names if other != name), set="triangle")


def assert_only_set_aside(survey, names, clean, **settings):
    result, expected = survey.adjust(**settings), clean.adjust(**settings)
    points = by_id(result.points)
    assert {name for name, point in points.items() if point["status"] == "undetermined"} == set(names)
    assert all(points[name]["east"] is None for name in names)
    assert len(result.observations) == len(survey.rows)
    for name, point in by_id(expected.points).items():
        assert [points[name][key] for key in ("east", "north", "ell_a")] == pytest.approx(
            [point[key] for key in ("east", "north", "ell_a")], abs=1e-6
        )
    return result


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("kinds", [("distance",), ("distance", "distance"), ("direction", "direction")])
def test_an_undetermined_point(kinds, free):
    survey = mesh(1)
    survey.point("X", 800, 1800)
    survey.sight("P1-1", "X", kinds=kinds)
    result = assert_only_set_aside(survey, ["X"], mesh(1), free=free)
    assert [finding.points for finding in found(result, "undetermined")] == [("X",)]
    assert set(result.observations["status"][-len(kinds) :]) == {"unused"}


@pytest.mark.parametrize("off", [0.05, None])
def test_an_island(off):
    survey = mesh(2)
    triangle(survey, "XYZ", (5000, 5000), off=off)
    result = assert_only_set_aside(survey, "XYZ", mesh(2))
    assert {name for code in ("island", "undetermined") for one in found(result, code) for name in one.points} == set(
        "XYZ"
    )


def test_an_island_with_datum_points_is_adjusted():
    survey = mesh(2)
    triangle(survey, "XYZ", (5000, 5000), role="datum")
    result = survey.adjust()
    assert result.summary["defect"] == 3
    assert sum(by_id(result.points)[name]["d_east"] for name in "XYZ") == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("hinge", "free"), [("P1-1", False), ("P0-0", False), ("P1-1", True), ("P3-0", True)])
def test_a_wing_that_can_turn(hinge, free):
    survey = mesh(3)
    triangle(survey, [hinge, "X", "Y"], survey.truth[hinge][:2] - 400)
    result = assert_only_set_aside(survey, "XY", mesh(3), free=free)
    assert f"These 2 points can turn about {hinge}: X, Y" in str(found(result, "undetermined")[0])


def test_a_large_wing_is_found_despite_rounding():
    survey = mesh(4, 40, fixed=0)
    triangle(survey, "ABC", (700, 1700), role="fixed")
    for name in "ABC":
        survey.sight(name, "P0-0", set="triangle")
    result = survey.adjust()
    assert "These 1599 points can turn about P0-0" in str(found(result, "undetermined")[0])


def test_one_fixed_point_is_said_to_leave_the_rotation_open():
    result = mesh(5, fixed=1).adjust()
    assert result.summary["datum"] == "partly_fixed"
    assert "These 15 points can turn about P0-0" in str(found(result, "datum_assumed")[0])


def test_too_few_datum_points():
    survey = mesh(5, fixed=0)
    survey.roles["P1-1"] = "datum"
    finding = error_of(survey)
    assert (finding.code, finding.points) == ("datum_insufficient", ("P1-1",))


def test_a_free_network_without_any_coordinates():
    survey = mesh(6, fixed=0, off=None)
    result = survey.adjust()
    assert result.summary["omega"] == pytest.approx(mesh(6, fixed=0).adjust().summary["omega"], rel=1e-6)
    assert "local system" in str(found(result, "datum_assumed")[0])


def test_heights_without_a_tie_are_left_empty():
    survey = mesh(7, 3, space=True)
    survey.sight("P0-0", "P0-1", "P0-1", kinds=("height_difference",))
    survey.sight("P1-1", "P2-1", "P1-0", kinds=("slope_distance", "zenith"))
    result = survey.adjust()
    points = by_id(result.points)
    assert set(found(result, "no_height_datum")[0].points) == {"P1-1", "P2-1", "P1-0"}
    assert points["P1-1"]["height"] is None
    assert points["P0-1"]["height"] == pytest.approx(survey.truth["P0-1"][2], abs=0.006)
    assert largest_miss(survey, result) < 0.005


def test_a_single_direction():
    survey = mesh(8)
    survey.observe("direction", "P1-1", "P3-3", set="alone")
    result = assert_only_set_aside(survey, [], mesh(8))
    assert found(result, "single_direction")[0].source == f"observations, line {len(survey.rows) + 1}"


def test_a_scale_that_nothing_determines_is_given_up_before_the_point():
    survey = mesh(9)
    survey.point("X", 800, 1800)
    survey.sight("P1-1", "X", group="tape")
    result = survey.adjust(scale=True)
    assert "tape" in str(found(result, "undetermined_parameter")[0])
    assert largest_miss(survey, result) < 0.02
    assert by_id(result.points)["X"]["east"] is not None


def test_circles_that_do_not_meet_sink_only_their_point():
    survey = mesh(10)
    survey.point("X", *(survey.truth["P0-0"] + survey.truth["P0-3"])[:2] / 2)
    for station in ("P0-0", "P0-3"):
        survey.observe("distance", station, "X").value -= 0.02
    assert_only_set_aside(survey, ["X"], mesh(10))


def test_a_sight_to_itself_and_coincident_points():
    survey = mesh(11)
    survey.observe("distance", "P1-1", "P1-2").target = "P1-1"
    survey.point("twin", *survey.truth["P0-0"], role="fixed")
    survey.observe("distance", "P0-0", "twin").value = 5.0
    result = assert_only_set_aside(survey, [], mesh(11))
    assert found(result, "sight_to_itself")[0].points == ("P1-1",)
    assert {finding.points for finding in found(result, "coincident_points")} == {("P0-0", "twin")}


def test_placeholder_coordinates_are_replaced():
    survey = mesh(12)
    for name, role in survey.roles.items():
        if role == "new":
            survey.given[name] = np.array([0, 0, math.nan])
    assert largest_miss(survey, survey.adjust()) < 0.005


@pytest.mark.parametrize("sigma", [0.0, -0.001, math.inf])
def test_an_impossible_sigma(sigma):
    survey = mesh(13)
    survey.rows[5].sigma = sigma
    finding = error_of(survey)
    assert (finding.code, finding.source) == ("bad_sigma", "observations, line 7")


def test_an_absurd_sigma():
    survey = mesh(13)
    survey.rows[5].sigma = 0.002e-3
    assert [finding.source for finding in found(survey.adjust(), "absurd_sigma")] == ["observations, line 7"]


def test_a_covariance_that_is_not_positive_definite():
    survey = mesh(14)
    survey.blocks.append(([4, 5], np.array([[1, 1.2], [1.2, 1]])))
    finding = error_of(survey)
    assert (finding.code, finding.source) == ("bad_covariance", "observations, line 6")


def test_control_without_coordinates():
    survey = mesh(14)
    survey.given["P0-0"][:] = math.nan
    finding = error_of(survey)
    assert (finding.code, finding.source) == ("control_without_coordinates", "points, line 2")


@pytest.mark.parametrize("other", ["p1-1", "P01-1"])
def test_similar_ids(other):
    survey = mesh(15)
    survey.find("distance", "P0-0", "P1-1").target = other
    assert found(survey.adjust(), "similar_ids")[0].points == ("P1-1", other)


def packed(angle):
    minutes, seconds = divmod(math.degrees(angle) * 3600, 60)
    return minutes // 60 + minutes % 60 / 100 + seconds / 10_000


@pytest.mark.parametrize("off", [0.05, 3.0, None])
@pytest.mark.parametrize(
    ("angles", "misread", "advice"),
    [
        ("gon", lambda angle: math.degrees(angle) * GON, "fit as degrees"),
        ("deg", lambda angle: math.radians(angle / GON), "fit as gon"),
        ("deg", lambda angle: math.radians(packed(angle)), "D.MMSS"),
    ],
)
def test_a_wrong_angle_unit(angles, misread, advice, off):
    survey = mesh(16, off=off)
    for row in survey.rows:
        if row.type == "direction":
            row.value = misread(row.value)
    assert advice in str(error_of(survey, angles=angles, outliers="snoop"))
    assert advice in str(check(survey.network(), Settings(angles=angles)).findings[0])


@pytest.mark.parametrize(("fixed", "off"), [(3, 0.05), (2, 0.05), (3, None), (0, 0.05)])
def test_swapped_east_and_north(fixed, off):
    survey = mesh(17, fixed=fixed, off=off)
    survey.given = {name: place[[1, 0, 2]] for name, place in survey.given.items()}
    assert error_of(survey).code == "swapped_axes"


@pytest.mark.parametrize("off", [10.0, 60.0, 500.0])
@pytest.mark.parametrize("seed", range(4))
def test_poor_starts_reach_the_same_result(seed, off):
    result, expected = mesh(seed, off=off).adjust(), mesh(seed).adjust()
    np.testing.assert_allclose(result.points["east"], expected.points["east"], atol=1e-6, rtol=0)
    assert result.summary["omega"] == pytest.approx(expected.summary["omega"])


def test_it_says_when_it_did_not_converge():
    assert error_of(mesh(18, off=5.0), max_iterations=1).code == "not_converged"


def test_a_long_open_traverse_is_weak_but_not_singular():
    survey = Survey(19)
    for number in range(400):
        survey.point(f"T{number}", 100.0 * number, 30 * math.sin(number), role="fixed" if number < 2 else "new")
    for number in range(1, 399):
        survey.sight(f"T{number}", f"T{number - 1}", f"T{number + 1}")
    result = survey.adjust(scaled_by="apriori")
    across = 100_000 * math.sqrt(2) * GON / 1000 * math.sqrt(sum(legs**2 for legs in range(1, 399)))
    assert by_id(result.points)["T399"]["ell_a"] == pytest.approx(across, rel=1e-3)
    assert set(result.checks["status"]) == {"passed"}


def test_a_network_of_fixed_points_is_only_compared():
    survey = mesh(20, 2, fixed=4, kinds=("distance",))
    result = survey.adjust()
    assert (result.summary["unknowns"], result.summary["redundancy"]) == (0, 12)
    np.testing.assert_allclose(result.observations["nv"], result.observations["residual"] / 2)


def test_check_reports_errors_as_findings_and_locates_points():
    survey = mesh(21, off=None)
    result = check(survey.network())
    assert largest_miss(survey, result) < 0.05
    assert str(result.verdict[0]).startswith("READY")
    survey.rows[0].sigma = 0.0
    assert [finding.code for finding in check(survey.network()).findings] == ["bad_sigma"]


def test_progress_rises_and_cancel_stops():
    seen = []
    adjust(mesh(22).network(), progress=Progress(seen.append))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with pytest.raises(CancelledError):
        adjust(mesh(22).network(), progress=Progress(cancelled=lambda: True))


@pytest.mark.parametrize("side", [3, 12])
@pytest.mark.parametrize("shot", [("azimuth", "distance"), ("de", "dn")])
def test_an_oriented_side_shot_does_not_sink_a_free_network(shot, side):
    survey = mesh(23, side)
    survey.point("X", 900, 1900)
    for kind in shot:
        survey.observe(
            *(("vector", "P0-0", "X") if kind in ("de", "dn") else (kind, "P0-0", "X")),
            component=kind * (len(kind) == 2),
        )
    assert_only_set_aside(survey, ["X"], mesh(23, side), free=True)


def test_an_oriented_side_shot_from_the_only_fixed_point():
    survey = mesh(24, fixed=1)
    survey.point("X", 900, 1900)
    survey.sight("P0-0", "X", kinds=("azimuth", "distance"))
    result = assert_only_set_aside(survey, [], mesh(24, fixed=1))
    assert found(result, "datum_assumed")
