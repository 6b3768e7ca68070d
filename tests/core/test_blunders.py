import numpy as np
import pytest
from dense import dense_adjustment
from survey import GON, Survey, by_id, found, largest_miss, mesh

METHODS = ["snoop", "huber", "danish"]


def rejected(result):
    return set(np.flatnonzero(result.observations["status"] == "rejected").tolist())


def spoil(survey, fault):
    """Plant a fault, and return the rows that it makes wrong."""
    direction, distance = (survey.find(kind, "P1-1", "P2-1") for kind in ("direction", "distance"))
    row, error = {
        "3 cm": (distance, 0.03),
        "10 m": (distance, 10.0),
        "1 km": (distance, 1000.0),
        "100 gon": (direction, 100 * GON),
        "200 gon": (direction, 200 * GON),
    }[fault]
    row.value += error
    return {survey.index(row)}


FAULTS = ["3 cm", "10 m", "1 km", "100 gon", "200 gon"]


@pytest.mark.parametrize("off", [0.05, None])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("fault", FAULTS)
def test_only_the_blunder_is_rejected(fault, method, off):
    survey = mesh(1, off=off)
    wrong = spoil(survey, fault)
    result = survey.adjust(outliers=method)
    assert largest_miss(survey, result) < 0.005
    if (fault, method) == ("3 cm", "huber"):
        assert {int(result.observations["weight"].argmin())} == wrong
        assert not rejected(result)
    else:
        assert rejected(result) == wrong


@pytest.mark.parametrize("fault", FAULTS)
def test_by_default_the_blunder_is_named(fault):
    survey = mesh(2)
    wrong = spoil(survey, fault)
    result = survey.adjust()
    named = found(result, "blunder") + found(result, "rejected")
    assert {finding.source for finding in named} == {f"observations, line {row + 2}" for row in wrong}
    if fault in ("3 cm", "10 m"):
        assert not rejected(result)
        assert str(result.verdict[0]).startswith("FAILED")
        assert result.summary["omega"] == pytest.approx(dense_adjustment(survey).omega, rel=1e-4)


@pytest.mark.parametrize("off", [0.05, None])
@pytest.mark.parametrize("method", ["report", *METHODS])
def test_a_sight_to_the_wrong_target_is_renamed_and_kept(method, off):
    survey = mesh(1, off=off)
    for kind in ("direction", "distance"):
        survey.find(kind, "P1-1", "P2-1").target = "P3-3"
    result = survey.adjust(outliers=method)
    assert [finding.points for finding in found(result, "wrong_target")] == [("P3-3", "P2-1")]
    assert not rejected(result)
    assert str(result.verdict[0]).startswith("FAILED" if method == "report" else "CHECK")
    assert (largest_miss(survey, result) < 0.005) == (method != "report")


def test_rejecting_equals_leaving_out_and_keeps_the_misfit():
    survey = mesh(3)
    (row,) = spoil(survey, "3 cm")
    snooped = survey.adjust(outliers="snoop")
    survey.rows[row].enabled = False
    disabled, dense = survey.adjust(), dense_adjustment(survey)
    assert disabled.observations["status"][row] == "disabled"
    for result in (snooped, disabled):
        assert (result.summary["omega"], result.summary["redundancy"]) == (pytest.approx(dense.omega), dense.redundancy)
        assert result.observations["residual"][row] == pytest.approx(-30, abs=7)


@pytest.mark.parametrize("seed", range(5))
def test_many_blunders(seed):
    survey = mesh(seed, 10, fixed=5)
    wrong = survey.rng.choice(len(survey.rows), 25, replace=False)
    for row in wrong:
        survey.rows[row].value += survey.rows[row].sigma * 10 ** survey.rng.uniform(1.1, 4) * survey.rng.choice([-1, 1])
    assert rejected(survey.adjust(outliers="snoop")) == set(wrong.tolist())


@pytest.mark.parametrize("method", METHODS)
def test_optimistic_sigmas_do_not_get_the_network_eaten(method):
    survey = mesh(4, 6, noise=5.0)
    row = survey.find("distance", "P2-2", "P2-3")
    row.value += 0.5
    assert rejected(survey.adjust(outliers=method)) == {survey.index(row)}


def test_a_blunder_in_a_correlated_block():
    survey = mesh(5)
    survey.correlate(survey.rows[20:32])
    survey.rows[25].value += 0.05
    assert rejected(survey.adjust(outliers="snoop")) == {25}


@pytest.mark.parametrize("method", ["report", "snoop"])
def test_observations_that_cannot_be_told_apart(method):
    survey = mesh(6)
    survey.point("X", 900, 1900)
    survey.sight("P0-0", "X", kinds=("direction", "distance", "distance"))[-1].value += 0.08
    (finding,) = found(survey.adjust(outliers=method), "inseparable")
    assert str(finding.message).count("distance P0-0 → X") == 2


@pytest.mark.parametrize("off", [0.05, None])
@pytest.mark.parametrize("moved", [0.04, 10.0])
@pytest.mark.parametrize("method", ["report", *METHODS])
def test_a_moved_control_point(method, moved, off):
    survey = mesh(7, fixed=5, off=off)
    survey.given["P2-2"] += [moved, 0, 0]
    result = survey.adjust(outliers=method)
    control = by_id(result.control)
    assert not rejected(result)
    assert not found(result, "blunder")
    assert {name: row["status"] for name, row in control.items() if row["status"] != "ok"} == {
        "P2-2": "suspect" if method == "report" else "released"
    }
    assert control["P2-2"]["d_east"] == pytest.approx(-moved * 1000, abs=4)
    if method != "report":
        assert largest_miss(survey, result) < 0.005


def test_a_moved_weighted_point():
    survey = mesh(8, fixed=0)
    for name in ("P0-0", "P3-3", "P0-3", "P3-0", "P1-2"):
        survey.point(name, *survey.truth[name], "weighted", sigma=0.005)
    survey.given["P1-2"] += [0, 0.1, 0]
    control = by_id(survey.adjust().control)
    assert [name for name, row in control.items() if row["status"] == "suspect"] == ["P1-2"]
    assert control["P1-2"]["d_north"] == pytest.approx(-100, abs=20)


@pytest.mark.parametrize("method", ["report", "snoop"])
def test_of_two_control_points_neither_is_blamed_alone(method):
    survey = mesh(9, fixed=2)
    by_chance = rejected(survey.adjust(outliers=method))
    survey.given["P0-0"] += [0.05, 0.05, 0]
    result = survey.adjust(outliers=method)
    assert set(found(result, "control_disagrees")[0].points) == {"P0-0", "P3-3"}
    assert rejected(result) == by_chance


def test_one_control_point_with_swapped_coordinates():
    survey = mesh(10, fixed=5, corner=(500_000, 5_400_000))
    survey.given["P2-2"] = survey.given["P2-2"][[1, 0, 2]]
    result = survey.adjust()
    assert found(result, "swapped_axes")[0].points == ("P2-2",)
    assert not rejected(result)


def test_a_levelling_blunder():
    survey = Survey(11)
    for number in range(6):
        survey.point(f"H{number}", height=10.0 * number, role="fixed" if number == 0 else "new", off=None)
    rows = [survey.observe("height_difference", f"H{i}", f"H{j}") for i in range(6) for j in range(i)]
    rows[7].value += 1.0
    assert rejected(survey.adjust(outliers="snoop")) == {7}
