"""Simulated jobs with little redundancy, in which a wrong explanation easily fits."""

from copy import copy

import field_work as work
import numpy as np
import pytest
from field_work import SIGMAS, has_passed, names, wrong_points
from survey import GON, Survey, by_id, found

from netadjust.api import Settings, adjust

SEEDS = pytest.mark.parametrize("seed", range(4))
SNOOP = Settings(outliers="snoop")
SHOTS = ["s1", "s2", "s3"]


class Lean(Survey):
    kinds, space = ("direction", "zenith", "slope_distance"), True
    measure_from = work.RingTraverse.measure_from

    def around(self, name, centre, turn, distance, role="new"):
        turn += self.rng.uniform(-0.3, 0.3)
        step = distance * self.rng.uniform(0.8, 1.2) * np.array([np.sin(turn), np.cos(turn), self.rng.normal(0, 0.02)])
        self.point(name, *(centre + step), role, off=None)

    def set_up(self, station, targets):
        for target in targets:
            for kind in self.kinds:
                self.observe(kind, station, target, sigma=SIGMAS[kind], hi=1.55, ht=1.5)

    def exchange(self, rows, first, second, roles=("target",)):
        for row in rows:
            for role in roles:
                setattr(row, role, {first: second, second: first}.get(getattr(row, role), getattr(row, role)))


def free_station(seed, control=3):
    """It sights its control, takes three side shots, and closes on the first control point."""
    job, centre = Lean(seed), np.array([500.0, 800.0, 90.0])
    job.point("F", *centre, off=None)
    for number in range(control):
        job.around(f"C{number}", centre, 1.7 * number, 60 + 25 * number, "fixed")
    for number, name in enumerate(SHOTS):
        job.around(name, centre, 2.0 * number, 25)
    job.set_up("F", [*(f"C{number}" for number in range(control)), *SHOTS, "C0"])
    return job


def traverse(seed):
    """Four new stations between two pairs of control points, with only fore- and backsights and a side shot each."""
    job, line = Lean(seed), ["A", "B", "S1", "S2", "S3", "S4", "C", "D"]
    job.point("A", 500, 800, 90, "fixed")
    for number, name in enumerate(line[1:]):
        job.around(name, job.truth[line[number]], 1 + 0.5 * (number % 2), 100, "new" if name[0] == "S" else "fixed")
    for before, station, after in zip(line, line[1:], line[2:]):
        job.around(f"d{station}", job.truth[station], 3, 25)
        job.set_up(station, [before, f"d{station}", after])
    return job


def suspects(result):
    return set(result.points["id"][result.points["status"] == "suspect"])


@SEEDS
def test_backsight_and_foresight_exchanged(seed):
    job = traverse(seed)
    job.exchange([row for row in job.rows if row.station == "S2"], "S1", "S3")
    result = job.adjust(outliers="snoop")
    assert names(result, "swapped_targets", "S3")
    assert not wrong_points(job, result) and not suspects(result)


@SEEDS
@pytest.mark.parametrize("control", [3, 4])
def test_two_ids_exchanged_in_the_control_list(seed, control):
    job = free_station(seed, control)
    job.given["C1"], job.given["C2"] = job.given["C2"], job.given["C1"]
    result = job.adjust(outliers="snoop")
    assert "in the list of control points" in str(found(result, "swapped_targets")[0].message)
    assert not found(result, "control_released")
    assert wrong_points(job, result) == ["C1", "C2"]  # as they were given


@SEEDS
def test_station_and_backsight_exchanged(seed):
    job = free_station(seed)
    job.exchange(job.rows, "F", "C0", ("station", "target"))
    result = job.adjust(outliers="snoop")
    assert names(result, "wrong_station", "F") and names(result, "wrong_target", "C0")
    assert not wrong_points(job, result) and not suspects(result)


@SEEDS
def test_another_reflector_on_one_traverse_point(seed):
    job = traverse(seed)
    work.add_to_lengths([row for row in job.rows if row.target == "S2"], 0.0344)
    result = job.adjust(outliers="snoop")
    assert names(result, "prism_constant", "S2")
    assert not wrong_points(job, result)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("first", [1, 4])
def test_a_pole_height_that_is_wrong_from_some_sight_on(seed, first):
    job = free_station(seed)
    for row in job.rows[3 * first :]:
        row.ht += 0.54
    result = job.adjust(outliers="snoop")
    assert found(result, "target_height")
    assert not has_passed(result) and not wrong_points(job, result)


@SEEDS
@pytest.mark.parametrize("faces", [1, 2])
@pytest.mark.parametrize("kind", ["direction", "zenith"])
def test_side_shots_before_a_closing_reading_that_is_disputed(tmp_path, seed, faces, kind):
    job = free_station(seed)
    for row in job.rows[12:]:
        if kind == "direction":
            work.add([row], 0.4 * GON, kind)
        else:
            job.measure_from([row], {row.target: [0, 0, 0.3]})
    for settings in (Settings(), SNOOP):
        result = adjust(work.as_gsi(job, tmp_path, faces), settings)
        assert not has_passed(result)
        assert {"s2", "s3"} <= suspects(result)


def test_accepting_a_bump_does_not_say_when_it_happened():
    job = free_station(5)
    work.add(job.rows[12:], 0.2 * GON, "direction")
    result = job.adjust(outliers="snoop")
    accepted = adjust(job.network(), decisions=found(result, "circle_moved")[0].remedy)
    assert suspects(accepted) == set(SHOTS)
    assert not has_passed(accepted)


def test_a_copied_row_does_not_outvote_a_good_one():
    job = work.levelling(7)
    job.point("spur", height=58.0, off=None)
    wrong, _ = (job.observe("height_difference", name, "spur", sigma=0.0008) for name in ("H3", "H7"))
    wrong.value += 0.137
    job.rows.append(copy(wrong))
    result = job.adjust(outliers="snoop")
    assert names(result, "left_unchecked", "spur")
    assert (by_id(result.points)["spur"]["status"], has_passed(result)) == ("suspect", False)


def test_what_only_released_control_checked_is_in_doubt():
    job = traverse(6)
    del job.rows[-9:]  # it ends on C, without a closing direction
    job.given["C"] = job.given["C"] + [0.5, 0.4, 0]
    result = job.adjust(outliers="snoop")
    assert found(result, "left_unchecked")
    assert {"S1", "S2", "S3", "S4"} <= suspects(result)


def test_a_loop_that_hangs_on_one_backsight_names_it():
    job = traverse(7)
    job.roles["C"] = job.roles["D"] = "new"
    job.set_up("D", ["C", "B"])
    job.rows[9:9] = [job.observe("direction", "B", "D", sigma=SIGMAS["direction"], hi=1.55, ht=1.5)]
    del job.rows[-1]
    result = job.adjust()
    assert str(result.verdict[0]).startswith("UNCHECKED")
    assert any("first direction B → A" in str(line) for line in result.verdict)
