"""Small jobs with one mistake each. Expected values are the simulated truth."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from field_work import has_passed, names
from pytest import approx
from survey import by_id, found

from netadjust.api import Settings, adjust, check, read_files

SAMPLES = Path(__file__).with_name("samples")
SNOOP = Settings(outliers="snoop")


def read(case, *files):
    return read_files([SAMPLES / case / name for name in files])


def headline(result):
    return str(result.verdict[0]).partition(":")[0]


def place(result, name, fields=("east", "north")):
    return tuple(by_id(result.points)[name][field] for field in fields)


def lines_with(result, status):
    return [row["source"].rpartition(" ")[2] for row in result.observations.rows() if row["status"] == status]


def lines_named(result, *codes):
    return [finding.source.rpartition(" ")[2] for code in codes for finding in found(result, code)]


def test_findings_and_table_mark_the_same_rows():
    result = adjust(read("findings-vs-table", "points.csv", "obs.csv"))
    assert lines_with(result, "suspect") == lines_named(result, "blunder", "large_residual") == ["2", "9"]
    assert "once obs.csv, line 2" in str(found(result, "blunder")[1].message)
    assert not found(result, "scale_misfit")


def test_a_tape_between_control_points_checks_no_new_point():
    result = adjust(read("green-uncontrolled", "points.csv", "obs_plus_AB.csv"))
    assert headline(result) == "UNCHECKED"
    assert "New points that are checked: 0 of 2." in map(str, result.verdict)


@pytest.mark.parametrize("booked", ["3267", "326.7", "3.267"])
def test_a_gross_length_is_named_at_a_redundancy_of_one(tmp_path, booked):
    folder = shutil.copytree(SAMPLES / "gross-length", tmp_path / "job")
    (folder / "obs.csv").write_text((folder / "obs.csv").read_text().replace("3267", booked))
    network = read_files([folder / "points.csv", folder / "obs.csv"])
    assert lines_named(check(network), "blunder") == ["3"]
    assert headline(check(network)) == "CHECK"
    result = adjust(network)
    assert lines_named(result, "blunder", "rejected") == ["3"]
    assert not has_passed(result)


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("book", ["observations.csv", "no_backsight.csv"])
def test_an_arbitrary_rotation_never_passes(book, free):
    result = adjust(read("mistyped-backsight", "points.csv", book), Settings(free=free))
    assert headline(result) == "CHECK"
    assert found(result, "datum_assumed")


def test_one_direction_in_the_other_face_costs_one_row():
    network = read("one-face-error-four-rejections", "points.csv", "observations.csv")
    reported, snooped = adjust(network), adjust(network, SNOOP)
    assert lines_with(snooped, "rejected") == lines_named(reported, "blunder") == ["15"]
    assert place(snooped, "S1") == approx((3195.176, 7146.164), abs=0.001)
    assert "-199.99" in str(found(reported, "blunder")[0].message)
    assert not found(reported, "control_moved")


@pytest.mark.parametrize("settings", [Settings(), SNOOP])
def test_a_misaimed_direction_in_a_weak_network(settings):
    network = read("one-misaimed-direction", "p.csv", "o.csv")
    result, clean = adjust(network, settings), adjust(read("one-misaimed-direction", "p.csv", "clean.csv"))
    assert lines_with(result, "rejected") == lines_named(check(network), "blunder") == ["26"]
    np.testing.assert_allclose(result.points["east"], clean.points["east"], rtol=0, atol=1e-4)
    assert not found(result, "guessed_start")


def test_one_name_for_two_detail_points():
    network = read("one-name-two-points", "p.csv", "o.csv")
    for result in (check(network), adjust(network), adjust(network, SNOOP)):
        assert names(result, "name_reused", "K")
        assert headline(result) in ("CHECK", "FAILED")
    assert place(result, "K", ["status"]) == place(result, "K (2)", ["status"]) == ("suspect",)


def test_a_prism_constant_is_not_taken_for_a_scale_or_for_moved_control():
    result = adjust(read("prism-constant", "p.csv", "o.csv"))
    assert "+34.3 mm" in str(found(result, "prism_constant")[0].message)
    assert not found(result, "scale_misfit") and not found(result, "control_moved")


def in_two_files(folder, change):
    shutil.copytree(SAMPLES / "station-in-two-files", folder, dirs_exist_ok=True)
    for name in ("mon.csv", "tue.csv"):
        (folder / name).write_text("\n".join(change(name, (folder / name).read_text().splitlines())))
    return read_files([folder / name for name in ("p.csv", "mon.csv", "tue.csv")])


@pytest.mark.parametrize("label", ["", "1"])
def test_a_station_in_two_files(tmp_path, label):
    network = in_two_files(tmp_path, lambda _, lines: [f"{lines[0]},set", *(f"{line},{label}" for line in lines[1:])])
    assert names(check(network), "station_revisited", "N1")
    assert names(adjust(network), "circle_moved", "N1")
    result = adjust(network, SNOOP)
    assert place(result, "K") == approx((1045, 1015), abs=0.001)
    assert headline(result) == "CHECK"
    assert not lines_with(result, "rejected")


def test_a_second_day_without_a_backsight(tmp_path):
    result = adjust(in_two_files(tmp_path, lambda name, lines: lines if name == "mon.csv" else [lines[0], lines[2]]))
    assert names(result, "orientation_borrowed", "N1")
    assert headline(result) == "CHECK"
    assert place(result, "K", ["status"]) == ("suspect",)


def test_a_mistyped_instrument_height():
    network = read("wrong-instrument-height", "p.csv", "o.csv")
    result = adjust(network, SNOOP)
    assert "seems to be 1.550, not 1.650" in str(found(result, "instrument_height")[0].message)
    assert place(result, "N1", ["height"]) == approx((101.0,), abs=0.001)
    assert headline(result) == "CHECK"
    assert not lines_with(result, "rejected")
    assert not found(adjust(network), "blunder")
