"""Small jobs with ordinary but awkward geometry. Expected values are the simulated truth, or those of GNU Gama 2.24."""

import math
from pathlib import Path

import pytest
from pytest import approx

from netadjust.api import Settings, adjust, read_files

SAMPLES = Path(__file__).with_name("samples")


def run(case, **settings):
    return adjust(read_files(sorted((SAMPLES / case).iterdir())), Settings(**settings))


def points(result, *fields):
    return {row["id"]: tuple(row[field] for field in fields) for row in result.points.rows()}


def codes(result):
    return {finding.code for finding in result.findings}


def undetermined(result):
    return {name for name, (status,) in points(result, "status").items() if status == "undetermined"}


def test_an_azimuth_to_a_mark_orients_a_ring():
    result = run("azimuth-mark")
    found = points(result, "east", "north")
    for name, truth in {"P1": (5120, 5040), "P2": (5210, 4950), "P3": (5160, 4820), "P4": (5010, 4850)}.items():
        assert found[name] == approx(truth, abs=0.004)
    assert found["MK"] == (None, None)
    assert result.summary["global_test"] == "passed"
    assert str(result.verdict[0]).startswith("UNCHECKED")  # nothing checks the one azimuth
    assert [result.summary[name] for name in ("observations", "defect", "redundancy")] == [22, 0, 8]
    assert "range_open" in codes(result)


def test_a_point_plumb_below_a_free_station():
    result = run("plumb-sight")
    assert points(result, "east", "north", "height")["U"] == approx((20, 20, 60), abs=0.002)
    booked = list(result.observations.rows())[9:12]
    assert [(row["type"], row["value"], row["status"]) for row in booked] == [
        ("direction", 0, "unused"),
        ("zenith", approx(200), "unused"),
        ("slope_distance", 40.25, "uncontrolled"),
    ]
    assert {finding.code for finding in result.findings if finding.severity != "info"} == {"low_redundancy"}


def test_rows_that_gama_drops_choose_between_two_positions():
    result = run("gama-plan-only-control")
    assert points(result, "east", "north")["S"] == approx((108.5, 193.5), abs=0.01)
    assert list(result.observations["status"]).count("unused") == 2
    said = [str(finding.message) for finding in result.findings if finding.code == "undeclared_point"]
    assert len(said) == 2
    assert all("“z” of point B" in text for text in said)


@pytest.mark.parametrize("free", [False, True])
def test_zenith_angles_need_only_given_positions(free):
    result = run("gama-trig-heights", free=free)
    assert points(result, "east", "north", "s_east")["N1"] == (1030, 1033, None)
    assert result.summary["redundancy"] == (1 if free else 2)
    if not free:
        assert points(result, "height")["N1"] == approx((100.99945,), abs=1e-5)
        assert result.summary["omega"] == approx(0.568003, abs=1e-5)


def test_a_free_network_keeps_a_rigid_part():
    result = run("free-nothing-left", free=True)
    assert undetermined(result) == {"B", "21", "22"}
    assert points(result, "east", "north")["12"] == approx((0, -40), abs=1e-4)


def test_a_point_that_is_set_aside_does_not_shift_the_rest():
    found = points(run("free-shifted-by-set-aside-point", free=True), "east", "north", "height")
    assert found["A"] == approx((1000, 2000, 50), abs=1e-6)
    assert found["11"] == approx((1030, 2000, 50), abs=2e-4)


def test_reciprocal_zenith_angles_give_a_length():
    found = points(run("no-convergence-reciprocal-zeniths", free=True), "east", "north")
    assert math.dist(found["A"], found["B"]) == approx(25, abs=0.005)


def test_every_island_is_set_aside_and_named():
    result = run("many-islands")
    assert undetermined(result) == {f"{letter}{number}" for letter in "abc" for number in range(1, 50)}
    assert sum(finding.code == "island" for finding in result.findings) == 49


def test_a_datum_point_settles_a_hinge_as_in_gama():
    result = run("datum-point-set-aside")
    found = points(result, "north", "east")
    gama = {
        "B": (1005.99889, 1089.99955),
        "C": (1093, 1084),
        "D": (1087.00029, 996.99919),
        "L": (1075.00075, 1068.9998),
    }
    for name, place in gama.items():
        assert found[name] == approx(place, abs=1e-5)
    assert [result.summary[name] for name in ("defect", "redundancy", "omega")] == [2, 10, approx(3.85165, abs=1e-4)]
    assert points(result, "s_north", "s_east")["D"] == approx((1.4, 2.1), abs=0.05)
    assert any(finding.code == "free_datum" and finding.severity == "warning" for finding in result.findings)
