"""Random networks without a sketch, against their simulated truth."""

import math

import numpy as np
import pytest
from field_work import share_offered, wrong_points
from sparse_surveys import KINDS, sparse_survey
from survey import ANGULAR, GON, Survey, found, mesh

from netadjust.api import NetAdjustError
from netadjust.core.approximate import locating

MISREADINGS = {"wrong_angle_unit", "wrong_length_unit", "swapped_axes"}


def outcome(job, **settings):
    """Return the result, None if the job is refused, and the findings."""
    try:
        result = job.adjust(scaled_by="apriori", **settings)
    except NetAdjustError as error:
        return None, error.findings
    return result, result.findings


def codes(findings):
    return {finding.code for finding in findings}


def control_in_plan(job):
    ends = (name for row in job.rows if row.type != "height_difference" for name in (row.station, row.target))
    return {name for name in ends if job.roles[name] == "fixed"}


def trilateration(seed, side, kind="distance"):
    job = mesh(seed, side, fixed=4, kinds=(kind,), off=None, space=kind == "slope_distance")
    job.rows = [row for row in job.rows if row.station < row.target]
    return job


def three_nearest(seed, count):
    """Return random points, each with distances to its three nearest neighbours."""
    job = Survey(seed)
    places = job.rng.uniform(0, 100 * math.sqrt(count), (count, 2))
    for number, place in enumerate(places):
        job.point(f"P{number}", *place, role="fixed" if number < 4 else "new", off=None)
    nearest = np.argsort(np.linalg.norm(places - places[:, None], axis=2), axis=1)[:, 1:4]
    for one, other in sorted({tuple(sorted((start, end))) for start in range(count) for end in nearest[start]}):
        job.observe("distance", f"P{one}", f"P{other}")
    return job


def spoil(job):
    row = job.rows[job.rng.integers(len(job.rows))]
    row.value += job.rng.uniform(0.2, 3) if row.type in ANGULAR else job.rng.uniform(10, 60)
    return job


@pytest.mark.parametrize("sort", KINDS)
def test_each_point_of_a_faultless_network_is_right_or_reported(sort):
    offered = 0
    for seed in range(40):
        job = sparse_survey(sort, seed)
        result, findings = outcome(job)
        assert not codes(findings) & {*MISREADINGS, "control_moved"}, seed
        if result is None:
            assert codes(findings) & {"ambiguous_position", "undetermined", "danger_circle"}, seed
        elif "datum_assumed" in codes(findings):
            assert len(control_in_plan(job)) < 2, seed
        else:
            guessed = {name for finding in found(result, "guessed_start") for name in finding.points}
            assert set(wrong_points(job, result)) <= guessed, seed
            offered += share_offered(result) > 0
    assert offered >= 10


@pytest.mark.parametrize("seed", range(3))
def test_a_trilateration_with_control_only_at_its_corners(seed):
    job = trilateration(seed, 7)
    result = job.adjust()
    assert not wrong_points(job, result)
    assert not codes(result.findings) & {"guessed_start", "ambiguous_position", "undetermined"}


def test_a_point_beside_a_figure_with_many_solutions_keeps_its_own_two():
    """P14 has two distances to located points, and one to a figure that can turn about P0 to meet either place."""
    job = three_nearest(14, 16)
    result = job.adjust(scaled_by="apriori")
    assert {finding.points[0] for finding in found(result, "ambiguous_position")} == {"P5", "P9", "P12", "P14"}
    assert not wrong_points(job, result)


def test_a_misfit_among_ambiguous_points_reopens_the_choice_before_them():
    """Only the ambiguous P4 and P8 tell on which side P10 and P5 lie."""
    job = three_nearest(57, 11)
    assert not wrong_points(job, job.adjust(scaled_by="apriori"))


def test_a_guessed_start_does_not_blame_the_control():
    job = trilateration(17, 4, "slope_distance")
    result, findings = outcome(job)
    assert "control_moved" not in codes(findings)
    assert "guessed_start" in codes(findings) or not wrong_points(job, result)


def test_positions_that_follow_from_a_guess_are_not_offered():
    """N0 and N1 can swing between K1 and K2, and N3 hangs on N1. Only N4 has two definite positions."""
    findings = outcome(sparse_survey("distances", 55))[1]
    assert [finding.points for finding in findings if finding.code == "ambiguous_position"] == [("N4",)]


@pytest.mark.parametrize("seed", [5, 14, 22])
def test_one_gross_error_among_few_spare_rows_is_no_wrong_unit(seed):
    assert not codes(outcome(spoil(sparse_survey("plane", seed)), outliers="snoop")[1]) & MISREADINGS


def test_distances_never_show_swapped_axes():
    assert not codes(outcome(spoil(trilateration(0, 4)), outliers="snoop")[1]) & MISREADINGS


def test_a_hopeless_job_is_not_located_over_and_over(monkeypatch):
    works, locate = [], locating.locate

    def counted(*arguments):
        approximation = locate(*arguments)
        works.append(approximation.work)
        return approximation

    monkeypatch.setattr(locating, "locate", counted)
    outcome(spoil(trilateration(0, 5, "slope_distance")), outliers="snoop")
    assert 0 < sum(works) < 2.5


@pytest.mark.parametrize("by_angles", [False, True])
@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize(("radius", "is_near"), [(300, True), (299, True), (302, True), (150, False), (450, False)])
def test_the_danger_circle_is_named_only_near_it(radius, is_near, count, by_angles):
    job = Survey(count)
    turns = job.rng.uniform(0, 6.28) + np.array([3.5, 0, 0.9, 1.7, 2.3]) + job.rng.uniform(-0.1, 0.1, 5)
    job.point("N", 2000 + radius * math.sin(turns[0]), 5000 + radius * math.cos(turns[0]), off=None)
    for name, turn in zip("ABCD"[:count], turns[1:]):
        job.point(name, 2000 + 300 * math.sin(turn), 5000 + 300 * math.cos(turn), role="fixed")
        if not by_angles:
            job.observe("direction", "N", name)
        elif name != "A":
            job.observe("angle", "N", name, "A")
    assert ("danger_circle" in codes(outcome(job)[1])) == is_near


@pytest.mark.parametrize("backsights", [False, True])
@pytest.mark.parametrize("legs", [3, 4, 7])
def test_deflection_angles_in_other_traverses(legs, backsights):
    job = Survey(legs)
    names = [f"T{number}" for number in range(legs + 3)]
    for number, name in enumerate(names):
        role = "fixed" if number < 2 or number > legs else "new"
        job.point(name, 120 * number + job.rng.uniform(-30, 30), job.rng.uniform(-60, 60), role=role, off=None)
    names = names if backsights else names[1:]
    for back, station, ahead in zip(names, names[1:], names[2:]):
        angle = job.observe("angle", station, ahead, back)
        angle.value = (angle.value - 200 * GON) % (400 * GON)
    for number in range(1, legs + 1):
        job.observe("distance", f"T{number}", f"T{number + 1}")
    assert any("half a turn" in str(finding.message) for finding in outcome(job)[1])
