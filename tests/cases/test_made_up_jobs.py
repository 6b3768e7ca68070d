"""Small made-up jobs in which a fact belongs to one file, row or set-up. Each expected value is worked out by hand."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

from netadjust.__main__ import main
from netadjust.api import Instrument, ReadOptions, Review, Settings, adjust, read_files

SAMPLES = Path(__file__).with_name("samples")
TABLES = "points.csv observations.csv"


def read(case, names=TABLES, **options):
    return read_files([SAMPLES / case / name for name in names.split()], ReadOptions(**options))


def point(result, name):
    return next(row for row in result.points.rows() if row["id"] == name)


def codes(result):
    return [finding.code for finding in result.findings]


def test_an_angle_has_the_centring_of_both_legs():
    result = adjust(read("angle-sigma-backsight"))
    mgon_per_radian = 200_000 / math.pi
    expected = math.sqrt(2 + (0.0005 / 5 * mgon_per_radian) ** 2 + (0.0005 / 300 * mgon_per_radian) ** 2)
    assert list(result.observations["sigma"]) == approx([expected, expected], abs=1e-9)
    assert result.summary["global_test"] == "passed"


def test_one_component_is_switched_off_in_a_grid_with_swapped_axes():
    network = read("krovak-switch-off", crs="EPSG:5513")
    first = Review(network)
    (blunder,) = (finding for finding in first.result.findings if finding.code == "blunder")
    assert "vector (east) A → N" in str(blunder)
    review = first.switch_off(0)
    assert [key["component"] for key in json.loads(review.decisions.as_text())["switched_off"]] == ["de"]
    for result in (review.result, adjust(network, decisions=review.decisions)):
        off = [(row["station"], row["component"]) for row in result.observations.rows() if row["status"] == "disabled"]
        assert (off, result.summary["redundancy"]) == ([("A", "de")], 3)
        assert point(result, "N")["north"] == approx(700_000 + (100.012 + 99.998 + 99.998) / 3, abs=1e-6)
        assert point(result, "N")["east"] == approx(1_050_100, abs=1e-6)


@pytest.mark.parametrize("today", ["today.csv", "today_ground.csv"])
@pytest.mark.parametrize("archive", ["points.csv archive.csv", "archive.gkf"])
@pytest.mark.parametrize("order", [1, -1])
def test_lengths_from_the_ground_and_from_the_grid_meet(today, archive, order):
    names = " ".join([*archive.split(), today][::order])
    result = adjust(read("mixed-ground-and-grid", names, crs="EPSG:25832"))
    assert point(result, "N")["east"] == approx(500_000 + 250.1 * 0.9996, abs=1e-5)
    assert point(result, "M")["east"] == approx(500_250.0005, abs=1e-5)
    (said,) = (finding for finding in result.findings if finding.code == "lengths_as_given")
    assert f"2 lengths, in {archive.split()[-1]}," in str(said)


def test_positions_and_heights_come_from_two_lists():
    for names in ("plan.csv bm.csv o.csv", "bm.csv o.csv plan.csv"):
        result = adjust(read("plan-and-height-lists", names))
        rows = [[point(result, name)[field] for field in ("east", "north", "height", "status")] for name in "AB"]
        assert rows == [[1000, 1000, 100, "fixed"], [1090, 1006, 101, "fixed"]]
        assert (result.summary["redundancy"], result.summary["global_test"]) == (4, "passed")
        assert "points_merged" in codes(result)


def test_the_length_of_a_relative_ellipse_is_in_feet():
    result = adjust(read("relative-length-feet", length_unit="ft"))
    assert list(result.relative_ellipses["length"]) == approx([100.0])


def test_a_result_read_again_has_the_roles_of_its_input(tmp_path):
    points, observations = (str(SAMPLES / "roles-lost-in-result" / name) for name in TABLES.split())
    assert main(["adjust", points, observations, "--out", str(tmp_path)]) == 0
    first, again = (adjust(read_files([each, observations])) for each in (points, tmp_path / "points.csv"))
    assert first.summary["redundancy"] == again.summary["redundancy"] == 2
    assert point(again, "A")["s_height"] == approx(point(first, "A")["s_height"])
    assert (point(again, "A")["s_east"], point(again, "M")["status"]) == (None, "fixed")


@pytest.mark.parametrize("book", ["one_face.csv", "two_faces.csv"])
def test_a_set_mean_is_weighted_by_the_sigmas_given(book):
    found = point(adjust(read("set-mean-ignores-sigma", f"points.csv {book}"), Settings(scaled_by="apriori")), "N")
    assert found["east"] == approx(1000 + (50.0 + 50.04 / 900) / (1 + 1 / 900), abs=1e-6)
    assert found["s_east"] == approx((1 + 1 / 900) ** -0.5, abs=1e-6)


def test_short_sights_with_taped_heights_pass_once_the_tape_has_a_sigma(tmp_path):
    network = read("short-sights-taped-heights", "p.csv o.csv")
    assert adjust(network).summary["global_test"] == "failed"
    result = adjust(network, Settings(instrument=Instrument(height_mm=1.5)))
    assert (str(result.verdict[0]).split(":")[0], result.summary["outliers"]) in [
        ("PASSED", 0),
        ("PASSED, with warnings to read", 0),
    ]
    assert set(result.control["status"]) == set(result.observations["status"]) == {"ok"}
    files = [str(SAMPLES / "short-sights-taped-heights" / name) for name in ("p.csv", "o.csv")]
    assert main(["adjust", *files, "--height-mm", "1.5", "--json", str(tmp_path / "result.json")]) == 0
    assert json.loads((tmp_path / "result.json").read_bytes())["summary"]["omega"] == approx(result.summary["omega"])


def test_the_warning_of_a_row_goes_with_it():
    network = read("stale-verdict")
    first = Review(network)
    assert "absurd_height" in codes(first.result)
    review = first.switch_off(3)
    for result in (review.result, adjust(network, decisions=review.decisions)):
        assert str(result.verdict[0]).startswith("PASSED")
        assert "absurd_height" not in codes(result)


def test_the_end_measure_of_a_line_is_switched_on_and_keeps_its_type():
    result = Review(read("switch-on-end-measure")).switch_on(2).result
    row = list(result.observations.rows())[2]
    assert (row["type"], row["backsight"], row["status"], row["residual"]) == ("chainage", "B", "ok", approx(-10))
    assert "switched_on" in codes(result)
