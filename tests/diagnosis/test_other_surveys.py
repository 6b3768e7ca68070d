"""The mistakes of levelling, tape surveys, GNSS and directions alone, in simulated jobs."""

import numpy as np
import pytest
from field_work import gnss_sessions, has_passed, levelling, names, share_offered, tape_survey, wrong_points
from survey import Survey, by_id, found, mesh

SEEDS = pytest.mark.parametrize("seed", range(3))


def assert_named_and_mended(job, code, point, rejected=0):
    reported, snooped = job.adjust(), job.adjust(outliers="snoop")
    for result in (reported, snooped):
        assert names(result, code, point)
        assert not has_passed(result)
    assert not wrong_points(job, snooped)
    assert share_offered(snooped) >= 0.8
    assert np.count_nonzero(snooped.observations["status"] == "rejected") == rejected


@SEEDS
def test_a_staff_misread_by_decimetres(seed):
    job = levelling(seed)
    job.find("height_difference", "H5", "H9").value += (0.1, -0.3, 1.0)[seed]
    assert_named_and_mended(job, "staff_misread", "H9", rejected=1)


def test_an_error_of_another_size_is_not_called_a_misread_staff():
    job = levelling(3)
    job.find("height_difference", "H5", "H9").value += 0.137
    result = job.adjust(outliers="snoop")
    assert not found(result, "staff_misread")
    assert has_passed(result)


@SEEDS
def test_a_misread_backsight_spoils_all_sights_of_its_set_up(seed):
    job = levelling(seed)
    for row in job.rows:
        row.value += 0.04 * (row.station == "H5")
    assert_named_and_mended(job, "staff_misread", "H5")


@SEEDS
def test_a_reversed_section(seed):
    job = levelling(seed)
    job.find("height_difference", "H2", "H6").value *= -1
    assert_named_and_mended(job, "reversed_line", "H6")


def line_of_levels(seed):
    job = Survey(seed)
    for number, height in enumerate([10, 11.2, 10.7, 12.9, 12.6, 14.1]):
        job.point(f"L{number}", height=height, role="fixed" if number in (0, 5) else "new", off=None)
    for number in range(5):
        job.observe("height_difference", f"L{number}", f"L{number + 1}")
    return job


@pytest.mark.parametrize("section", range(5))
def test_a_reversed_section_is_found_where_no_test_can_tell_the_sections_apart(section):
    job = line_of_levels(4)
    job.rows[section].value *= -1
    assert_named_and_mended(job, "reversed_line", f"L{section}")


def test_of_two_runs_with_one_sign_either_may_be_reversed():
    job = levelling(5)
    job.point("spur", height=58.0, off=None)
    job.observe("height_difference", "H3", "spur")
    job.observe("height_difference", "spur", "H3").value *= -1
    result = job.adjust(outliers="snoop")
    assert len(found(result, "reversed_line")) == 2
    assert by_id(result.points)["spur"]["status"] == "suspect"


def test_levelled_to_another_benchmark():
    job = levelling(6)
    job.truth["H10"][2] += 20  # far from all others, so that it fits by no chance
    job = Survey(6, truth=job.truth, given=job.given, roles=job.roles, point_sigmas=job.point_sigmas)
    for row in levelling(6).rows:
        job.observe(row.type, row.station, row.target, sigma=row.sigma)
    job.find("height_difference", "H6", "H10").target = "H8"
    assert_named_and_mended(job, "wrong_target", "H10")


@SEEDS
@pytest.mark.parametrize("corner", ["E0", "E3"])
def test_an_offset_on_the_wrong_side(seed, corner):
    job = tape_survey(seed)
    job.find("offset", "A", corner).value *= -1
    assert_named_and_mended(job, "offset_side", corner)


@SEEDS
@pytest.mark.parametrize("corner", ["E0", "E3"])
def test_chainage_and_offset_exchanged(seed, corner):
    job = tape_survey(seed)
    chainage, offset = (job.find(kind, "A", corner) for kind in ("chainage", "offset"))
    chainage.value, offset.value = offset.value, chainage.value
    assert_named_and_mended(job, "offset_exchanged", corner)


@SEEDS
def test_an_antenna_height_in_one_session(seed):
    job = gnss_sessions(seed)
    for row in job.rows:
        if row.set == "day 1":
            row.hi, row.ht = row.hi + 0.2 * (row.station == "G4"), row.ht + 0.2 * (row.target == "G4")
    assert_named_and_mended(job, "antenna_height", "G4")


@SEEDS
def test_a_reversed_vector(seed):
    job = gnss_sessions(seed)
    for row in job.rows[15:18]:
        row.station, row.target, row.hi, row.ht = row.target, row.station, row.ht, row.hi
    assert_named_and_mended(job, "reversed_line", job.rows[15].station)


def rover(seed):
    job = Survey(seed)
    for number in range(10):
        job.point(f"R{number}", *job.rng.uniform(0, 300, 3), "fixed" if number < 3 else "new", off=None)
    for day, points in (("Monday", range(9)), ("Tuesday", range(10))):
        for number in points:
            job.components("position", "", f"R{number}", (0.01, 0.01, 0.015), ht=2.0, set=day)
    return job


@SEEDS
def test_the_rover_pole_on_one_day(seed):
    job = rover(seed)
    for row in job.rows:
        row.ht = 1.8 if row.set == "Tuesday" else row.ht
    assert_named_and_mended(job, "antenna_height", "R9")


def test_one_name_for_two_rover_points():
    job = rover(3)
    for row in job.rows[-3:]:
        row.target = "R8"
    del job.rows[24:27]
    result = job.adjust(outliers="snoop")
    assert names(result, "name_reused", "R8")
    assert by_id(result.points)["R8"]["status"] == "suspect"


@SEEDS
def test_swapped_directions_without_distances(seed):
    job = mesh(seed, kinds=("direction",), off=None, fixed=4)
    first, second = job.find("direction", "P1-1", "P2-1"), job.find("direction", "P1-1", "P1-2")
    first.target, second.target = second.target, first.target
    assert_named_and_mended(job, "swapped_targets", "P2-1")


@SEEDS
def test_a_direction_without_a_distance_to_the_wrong_target(seed):
    job = mesh(seed, kinds=("direction",), off=None, fixed=4)
    job.find("direction", "P1-1", "P1-2").target = "P3-2"
    assert_named_and_mended(job, "wrong_target", "P1-2")
