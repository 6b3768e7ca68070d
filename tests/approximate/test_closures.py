"""Closures against hand computation, and their tolerances against simulation."""

import math

import numpy as np
import pytest
from csv_input import written
from simulated_survey import Survey

from netadjust.api import check, read_files
from netadjust.core.model.display import Display
from netadjust.core.model.projection import Frame
from netadjust.core.model.settings import CompletedSettings
from netadjust.core.model.units import MGON
from netadjust.core.quality.closures import closures

CRITICAL = 3.2905  # two-sided 0.1 % of the normal distribution
HILL = [[0, 0, 10], [300, 0, 12], [300, 400, 15], [0, 400, 11], [600, 0, 9]]
STRAIGHT = [[0, -500], [0, 0], [100, 0], [200, 0], [300, 0], [300, 500]]


def closed(survey, **settings):
    network = survey.network()
    used = np.ones(len(network.observations), bool)
    return list(
        closures(
            network,
            used,
            network.points.coordinates,
            CompletedSettings(**settings),
            Display(settings.get("angles", "gon"), Frame()),
        ).rows()
    )


def test_levelling_loop():
    survey = Survey(HILL, [0], noise=0).level([0, 1, 3, 3], [1, 2, 2, 0], np.array([0.004, 0, -0.003, 0]), 250.0)
    assert closed(survey) == [
        {
            "kind": "levelling_loop",
            "points": "P0 – P1 – P2 – P3 – P0",
            "length": 1000,
            "misclosure": pytest.approx(7),
            "permitted": pytest.approx(2 * CRITICAL, abs=1e-3),
            "unit": "mm",
            "status": "exceeded",
        }
    ]
    (row,) = closed(survey, loop_mm_per_root_km=8)
    assert (row["permitted"], row["status"]) == (pytest.approx(8), "ok")


def test_levelling_line_takes_the_mean_of_a_return_run():
    survey = Survey(HILL, [0, 4], noise=0).level([0, 1, 1], [1, 0, 4], np.array([0.003, -0.001, 0.002]))
    back, line = closed(survey)
    assert (back["points"], back["misclosure"], back["length"]) == ("P0 – P1 – P0", pytest.approx(2), None)
    assert (line["kind"], line["points"], line["misclosure"]) == ("levelling_line", "P0 – P1 – P4", pytest.approx(4))
    assert line["permitted"] == pytest.approx(CRITICAL * math.sqrt(1.5), abs=1e-3)
    assert len(closed(survey, free=True)) == 1


def test_a_grid_closes_by_its_meshes():
    grid = np.arange(64).reshape(8, 8)
    survey = Survey(np.zeros((64, 3)), [27]).level(np.append(grid[:-1], grid[:, :-1]), np.append(grid[1:], grid[:, 1:]))
    loops = [frozenset(row["points"].split(" – ")) for row in closed(survey)]
    assert len(set(loops)) == len(loops) == 49
    assert {len(loop) for loop in loops} == {4}


def straight(angle_error=0.0, length_error=0.0, **more):
    survey = Survey(STRAIGHT, [0, 1, 4, 5], **more).angle([1, 2, 3, 4], [0, 1, 2, 3], [2, 3, 4, 5], angle_error)
    return survey.distance([1, 2, 3], [2, 3, 4], length_error)


def test_traverse_between_control_points():
    angle, position = closed(straight(2 * MGON, 0.01, noise=0))
    assert (angle["kind"], angle["points"], angle["unit"]) == ("traverse_angle", "P1 – P2 – P3 – P4", "mgon")
    assert (angle["misclosure"], angle["permitted"]) == pytest.approx((8, CRITICAL * 0.7 * 2), abs=1e-3)
    assert (position["length"], position["misclosure"]) == pytest.approx((300.03, 30))
    assert position["permitted"] == pytest.approx(math.sqrt(13.8155 * 3) * 2, abs=1e-3)
    assert angle["status"] == position["status"] == "exceeded"


def test_weighted_orientation_points_widen_the_angular_tolerance(tmp_path):
    """Four angles of 1 mgon, and two bearings that are uncertain by 20 mm in 500 m and by 30 mm in 400 m."""
    points = ["id,east,north,role,s_east,s_north", "A,0,0,fixed,,", "B,300,0,fixed,,"]
    points += ["Before,0,-500,weighted,20,20", "After,300,400,weighted,30,30"]
    book = ["type,station,target,backsight,value,sigma"]
    book += ["angle,A,M,Before,300,1", "angle,M,N,A,200,1", "angle,N,B,M,200,1", "angle,B,After,N,100,1"]
    book += [f"distance,{leg},,100,2" for leg in ("A,M", "M,N", "N,B")]
    network = read_files([written(tmp_path, "points.csv", points), written(tmp_path, "book.csv", book)])
    (angle,) = (row for row in check(network).closures.rows() if row["kind"] == "traverse_angle")
    permitted = CRITICAL * math.hypot(2, 0.02 / 500 / MGON, 0.03 / 400 / MGON)
    assert (angle["misclosure"], angle["permitted"]) == pytest.approx((0, permitted), abs=1e-3)


def test_user_tolerances_and_degrees():
    settings = {"angles": "deg", "traverse_mgon_per_root_n": 5, "traverse_mm": 10, "traverse_ppm": 100}
    angle, position = closed(straight(2 * MGON, noise=0), **settings)
    assert (angle["misclosure"], angle["permitted"], angle["unit"]) == (
        pytest.approx(25.92),
        pytest.approx(32.4),
        "arcsec",
    )
    assert position["permitted"] == pytest.approx(40)


def test_traverse_without_orientation_compares_the_chord():
    survey = Survey(STRAIGHT, [1, 4], noise=0).angle([2, 3], [1, 2], [3, 4]).distance([1, 2, 3], [2, 3, 4], -0.002)
    (row,) = closed(survey)
    assert (row["misclosure"], row["permitted"]) == pytest.approx((-6, CRITICAL * 2 * math.sqrt(3)), abs=1e-3)


def test_ring():
    survey = Survey(HILL, noise=0).direction([0, 1, 2, 3], [1, 2, 3, 0], MGON).direction([1, 2, 3, 0], [0, 1, 2, 3])
    angle, position = closed(survey.distance([0, 1, 2, 3], [1, 2, 3, 0], np.array([0.005, 0, 0, 0])))
    assert (angle["points"], angle["misclosure"]) == ("P0 – P1 – P2 – P3 – P0", pytest.approx(4))
    assert position["misclosure"] == pytest.approx(5)


@pytest.mark.parametrize("ring", [False, True])
def test_tolerances_are_exceeded_as_often_as_alpha_says(ring):
    def simulated(seed):
        if ring:
            return Survey(HILL, seed=seed).traverse([0, 4, 2, 3, 0])
        return (
            Survey([[0, -900, 0], *HILL, [900, 900, 0]], [0, 1, 5, 6], seed)
            .traverse([1, 4, 3, 5])
            .direction([1, 5], [0, 6])
        )

    rates = np.mean(
        [[row["status"] == "exceeded" for row in closed(simulated(seed), alpha0=0.2)] for seed in range(600)], 0
    )
    assert rates == pytest.approx([0.2, 0.2], abs=0.05)


def test_nothing_to_close():
    assert closed(Survey(HILL, [0]).polar(0, [1, 2]).level(0, 1)) == []
