"""Simulated total-station jobs with the mistakes that surveyors make."""

import re

import field_work as work
import numpy as np
import pytest
from field_work import RingTraverse, has_passed, names, share_offered, wrong_points
from survey import GON, by_id, found

from netadjust.api import Instrument, Settings, adjust, check

SNOOP = Settings(outliers="snoop")
ONE_ROW = (work.slipped_decimal, work.other_face)
WRONG_NAMES = (
    work.swapped_targets,
    work.wrong_target,
    work.wrong_station,
    work.station_name_left_standing,
    work.name_reused,
)


def by_name(mistake):
    return mistake.__name__


def assert_mended(job, result, mistakes, expected):
    for code, point in expected:
        assert names(result, code.replace("control_moved", "control_released"), point)
    assert not wrong_points(job, result)
    assert share_offered(result) >= 0.8
    if not set(mistakes) <= set(ONE_ROW):
        assert not has_passed(result)


@pytest.mark.parametrize("mistake", work.IN_SPACE, ids=by_name)
def test_it_is_named_and_nothing_is_removed(mistake):
    job = RingTraverse(10)
    code, point = mistake(job)
    result = job.adjust()
    assert names(result, code, point)
    assert not has_passed(result) or (mistake in ONE_ROW and not wrong_points(job, result))
    causes = [each for each in result.findings if each.remedy]
    assert len(causes) <= 3


@pytest.mark.parametrize("mistake", work.IN_SPACE, ids=by_name)
@pytest.mark.parametrize("form", ["field book", "GSI", "GSI in two faces"])
def test_the_remedy_keeps_the_good_rows(tmp_path, mistake, form):
    job = RingTraverse(len(form))
    expected = mistake(job)
    network = (
        work.as_field_book(job, tmp_path) if form == "field book" else work.as_gsi(job, tmp_path, 1 + ("two" in form))
    )
    result = adjust(network, SNOOP)
    assert_mended(job, result, [mistake], [expected])
    assert np.count_nonzero(result.observations["status"] == "rejected") == (mistake in ONE_ROW)


@pytest.mark.parametrize("mistake", work.IN_PLANE, ids=by_name)
def test_in_a_plane_job(mistake):
    job = RingTraverse(12, space=False)
    expected = mistake(job)
    assert_mended(job, job.adjust(outliers="snoop"), [mistake], [expected])


@pytest.mark.parametrize(
    ("dimension", "mistake"),
    [
        *(("height", each) for each in (work.instrument_height, work.target_height, work.pole_left_extended)),
        *(("plane", each) for each in (work.prism_at_one_station, work.off_centre, work.wrong_station)),
    ],
)
def test_with_rows_derived_for_one_dimension(dimension, mistake):
    job = RingTraverse(13)
    expected = mistake(job)
    assert_mended(job, job.adjust(outliers="snoop", dimension=dimension), [mistake], [expected])


@pytest.mark.parametrize("method", ["huber", "danish"])
@pytest.mark.parametrize("mistake", [work.instrument_height, work.tripod_bumped, work.swapped_targets], ids=by_name)
def test_robust_methods_apply_the_remedy_too(method, mistake):
    job = RingTraverse(14)
    expected = mistake(job)
    assert_mended(job, job.adjust(outliers=method), [mistake], [expected])


@pytest.mark.parametrize("seed", range(100, 112))
def test_two_at_once(seed):
    job = RingTraverse(seed)
    mistakes = [work.IN_SPACE[place] for place in sorted(job.rng.choice(len(work.IN_SPACE), 2, replace=False))]
    expected = [mistake(job) for mistake in mistakes]
    assert_mended(job, job.adjust(outliers="snoop"), mistakes, expected)


@pytest.mark.parametrize("method", ["snoop", "danish"])
@pytest.mark.parametrize("mistake", work.UNNAMED, ids=by_name)
def test_a_mistake_without_a_cause_never_passes_with_a_wrong_point(mistake, method):
    job = RingTraverse(15)
    mistake(job)
    result = job.adjust(outliers=method)
    assert not (has_passed(result) and wrong_points(job, result))


def test_faultless_jobs_are_not_accused():
    results = [RingTraverse(seed).adjust() for seed in range(200, 230)]
    assert sum(map(has_passed, results)) >= 25  # α = 5 % for the global test, and as much for the rows
    assert sum(any(each.remedy for each in result.findings) for result in results) <= 3


@pytest.mark.parametrize("mistake", [*WRONG_NAMES, *ONE_ROW], ids=by_name)
def test_check_sees_gross_mistakes_without_adjusting(mistake):
    job = RingTraverse(16)
    code, point = mistake(job)
    result = check(job.network())
    assert names(result, code, point)
    assert [each.code for each in result.findings if each.code == "blunder"] == ["blunder"] * (mistake in ONE_ROW)
    assert str(result.verdict[0]).startswith("CHECK")


def numbers(finding):
    return [float(text) for text in re.findall(r"[-+]?\d+\.\d+", str(finding.message))]


def test_the_message_has_the_true_height_and_its_lines(tmp_path):
    job = RingTraverse(17)
    true = job.at("T2")[0].hi
    for row in job.at("T2"):
        row.hi = round(true + 0.1, 3)
    (finding,) = found(adjust(work.as_field_book(job, tmp_path)), "instrument_height")
    assert str(finding.message).startswith("The instrument height at T2 (book.csv, lines 13–23) seems to be")
    assert numbers(finding)[:2] == [pytest.approx(true, abs=0.004), pytest.approx(true + 0.1)]


def test_the_sizes_have_the_right_signs():
    job = RingTraverse(18)
    job.measure_from(job.at("T1"), {"T1": [0.08, -0.06, 0]})
    work.add_to_lengths(job.at("T4"), 0.03)
    work.add(work.joined(job.sights("T6")[8:]), -0.2 * GON, "direction")
    result = job.adjust()
    assert numbers(*found(result, "eccentric_station"))[:3] == pytest.approx([100, 80, -60], abs=4)
    assert numbers(*found(result, "prism_constant"))[0] == pytest.approx(30, abs=3)
    assert numbers(*found(result, "circle_moved"))[0] == pytest.approx(-200, abs=6)


def test_a_remedy_gives_what_an_unknown_constant_gives():
    job = RingTraverse(19)
    work.prism_all_day(job)
    remedied, estimated = job.adjust(outliers="snoop"), job.adjust(constant=True)
    for field in ("east", "north", "height", "s_east", "s_height"):
        np.testing.assert_allclose(remedied.points[field], estimated.points[field], rtol=0, atol=1e-4)
    assert remedied.summary["redundancy"] == estimated.summary["redundancy"]


def test_the_height_of_a_remedied_set_up_is_less_precise():
    right, wrong = RingTraverse(20), RingTraverse(20)
    _, station = work.instrument_height(wrong)
    sigmas = [
        by_id(job.adjust(outliers="snoop", scaled_by="apriori").points)[station]["s_height"] for job in (right, wrong)
    ]
    assert sigmas[1] > 1.2 * sigmas[0]


@pytest.mark.parametrize("first", [4, 5, 6, 7])
def test_side_shots_around_a_bump_are_suspect(first):
    job = RingTraverse(21)
    work.add(work.joined(job.sights("T3")[first:]), 0.3 * GON, "direction")
    points = job.adjust(outliers="snoop").points
    assert set(points["id"][points["status"] == "suspect"]) == {"x3", "y3", "z3"}


def test_a_closing_sight_that_is_off_puts_the_side_shots_in_doubt():
    job = RingTraverse(22)
    job.point("F", *(job.truth["T1"] + [15, -20, 0]), off=None)
    job.point("shot", *(job.truth["T1"] + [30, -25, 1]), off=None)
    job.set_up("F", ["T1", "K1", "K7", "shot", "K1"])
    job.rows[-3].value += 0.1 * GON
    result = job.adjust(outliers="snoop")
    assert names(result, "circle_moved", "F")
    assert by_id(result.points)["shot"]["status"] == "suspect"


def test_with_taped_heights_as_observations_the_cause_is_still_named():
    job = RingTraverse(23)
    code, station = work.instrument_height(job)
    result = job.adjust(outliers="snoop", instrument=Instrument(height_mm=1))
    assert names(result, code, station)
    assert not wrong_points(job, result)


def test_in_a_free_network():
    job = RingTraverse(24)
    code, station = work.tripod_bumped(job)
    result = job.adjust(outliers="snoop", free=True)
    assert names(result, code, station)
    assert result.summary["global_test"] == "passed"
