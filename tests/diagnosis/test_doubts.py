"""What keeps a result from PASSED although no cause is named."""

import json

import field_work as work
import pytest
from field_work import RingTraverse, has_passed, names
from survey import GON, Survey, by_id, found

from netadjust.__main__ import main
from netadjust.api import Settings, adjust, read_files


def test_rejections_that_meet_at_one_station():
    job = RingTraverse(50)
    job.find("direction", "T3", "K2").value += 0.13 * GON
    job.find("slope_distance", "T3", "B3").value -= 0.31
    result = job.adjust(outliers="snoop")
    assert (result.summary["global_test"], has_passed(result)) == ("passed", False)
    assert [finding.points for finding in found(result, "rejections_cluster")] == [("T3",)]


def test_rejections_far_apart_pass():
    job = RingTraverse(50)
    job.find("direction", "T3", "K2").value += 0.13 * GON
    job.find("slope_distance", "T6", "K6").value -= 0.31
    result = job.adjust(outliers="snoop")
    assert len(found(result, "rejected")) == 2
    assert has_passed(result)


@pytest.mark.parametrize("method", ["snoop", "huber", "danish"])
@pytest.mark.parametrize("wrong", [-1, -2])
def test_of_two_measurements_that_disagree_neither_is_trusted(wrong, method):
    job = work.levelling(51)
    job.point("spur", height=58.0, off=None)
    for ends in (("H3", "spur"), ("H7", "spur")):
        job.observe("height_difference", *ends, sigma=0.0008)
    job.rows[wrong].value += 0.137
    result = job.adjust(outliers=method)
    assert not has_passed(result)
    assert [row["id"] for row in result.points.rows() if row["status"] == "suspect"] == ["spur"]


def test_a_second_set_up_without_a_backsight():
    job = RingTraverse(52)
    job.point("w", *(job.truth["T2"] + [12, 9, 0.5]), off=None)
    job.set_up("T2", ["w"])
    result = job.adjust()
    assert names(result, "orientation_borrowed", "T2")
    assert (by_id(result.points)["w"]["status"], has_passed(result)) == ("suspect", False)


@pytest.mark.parametrize(("given", "passes"), [((), True), (("K1",), False), (("K1", "K4"), True)])
def test_a_free_network_passes_unless_given_coordinates_stand_beside_an_arbitrary_turn(given, passes):
    whole = RingTraverse(53, space=False)
    job = Survey(53)
    for name, place in whole.truth.items():
        job.point(name, *place, off=0.0 if name in given else None)
    job.rows = whole.rows
    result = job.adjust(free=True)
    assert (has_passed(result), bool(found(result, "datum_assumed"))) == (passes, not passes)


def book(folder, change):
    work.as_field_book(RingTraverse(54), folder)
    lines = (folder / "book.csv").read_text().splitlines()
    (folder / "book.csv").write_text("\n".join(change(lines)))
    return [folder / "control.csv", folder / "book.csv"]


def test_an_empty_target_height_of_a_side_shot_is_a_doubt(tmp_path):
    def forget(lines):
        return [line.removesuffix("1.6") if line.startswith("T1,x1,") else line for line in lines]

    assert has_passed(adjust(read_files(book(tmp_path, list))))
    result = adjust(read_files(book(tmp_path, forget)), Settings())
    assert str(result.verdict[0]).startswith("CHECK")
    assert found(result, "missing_height")[0].message in result.verdict


def test_the_verdict_counts_the_warnings_of_reading_and_of_the_export(tmp_path):
    files = book(tmp_path, list)
    files[0].write_text(files[0].read_text() + files[0].read_text().splitlines()[1])
    options = ["--constant", "--gama", tmp_path / "job.gkf", "--json", tmp_path / "job.json"]
    assert main(["adjust", *map(str, [*files, *options])]) == 0
    result = json.loads((tmp_path / "job.json").read_text(encoding="utf-8"))
    warnings = [finding["code"] for finding in result["findings"] if finding["severity"] == "warning"]
    assert {"duplicate_id", "exported_parameters"} <= set(warnings)
    assert result["verdict"][0] == f"PASSED, with warnings to read: {len(warnings)}."


def test_side_shots_are_suspect_beside_a_zenith_angle_that_may_be_a_changed_pole():
    job = RingTraverse(1)
    work.pole_extended_for_a_while(job)
    result = job.adjust(outliers="snoop")
    assert found(result, "rejected") and found(result, "target_height")
    assert not work.wrong_points(job, result)
