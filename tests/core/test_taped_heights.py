"""Taped heights as unknowns with priors must equal a dense adjustment in which they correlate the sights."""

import math
from dataclasses import replace

import numpy as np
import pytest
from csv_input import written
from dense import dense_adjustment
from pytest import approx
from survey import Survey, by_id, found, largest_miss, mesh, true_value

from netadjust.api import Instrument, Review, Settings, adjust, export_gama, plan, read_files
from netadjust.core.model.setups import find_setups

TAPE = 0.002
TAPED = {"instrument": Instrument(height_mm=TAPE * 1000)}
SPACE = ("direction", "slope_distance", "zenith")


def site(seed, role="fixed", tape=TAPE):
    """Return a survey with short, steep sights, and the set-up of each row. S is occupied twice, once for two sets."""
    survey = Survey(seed)
    for name, *place in (("A", 0, 0, 10), ("B", 22, 3, 13), ("C", 4, 19, 7)):
        survey.point(name, *place, role=role)
    for name, *place in (("S", 7, 6, 10.5), ("T", 14, 12, 9), ("N", 12, -4, 14)):
        survey.point(name, *place)
    setups = []
    for setup, station, label, hi in (
        (0, "S", "1", 1.52),
        (0, "S", "2", 1.52),
        (1, "T", "", 1.61),
        (2, "S", "3", 1.52),
        (3, "A", "", 0),
    ):
        for target in sorted(set("ABCSTN") - {station}):
            setups += [setup] * len(
                survey.sight(station, target, kinds=SPACE, hi=hi, ht=1.3 * (target != "C"), set=label)
            )
    survey.observe("vector", "B", "N", component="dh", hi=1.8, ht=2.0)
    survey.observe("height_difference", "C", "T")
    setups += [4, 5]
    errors = {}
    for row, setup in zip(survey.rows, setups):
        hi, ht = (
            height and height + errors.setdefault(key, tape * survey.rng.normal())
            for key, height in ((setup, row.hi), ((setup, row.target), row.ht))
        )
        row.value += true_value(replace(row, hi=hi, ht=ht), survey.truth) - true_value(row, survey.truth)
    return survey, setups


def with_correlations(survey, setups, result):
    """Return the survey with Σ + B σ² Bᵀ, where B holds the derivatives of its rows by the taped heights."""
    place = {name: np.array([row["east"], row["north"], row["height"]]) for name, row in by_id(result.points).items()}
    columns = {}
    for number, (row, setup) in enumerate(zip(survey.rows, setups)):
        for key, name in ((setup, "hi"), ((setup, row.target), "ht")):
            if height := getattr(row, name):
                up, down = (true_value(replace(row, **{name: height + step}), place) for step in (1e-4, -1e-4))
                columns.setdefault(key, np.zeros(len(survey.rows)))[number] = (up - down) / 2e-4
    effect = np.column_stack(list(columns.values())) * TAPE
    covariance = np.diag([row.sigma**2 for row in survey.rows]) + effect @ effect.T
    sigma = np.sqrt(np.diag(covariance))
    rows = [replace(row, sigma=own) for row, own in zip(survey.rows, sigma)]
    return replace(survey, rows=rows, blocks=[(list(range(len(rows))), covariance / np.outer(sigma, sigma))]), len(
        columns
    )


@pytest.mark.parametrize("role", ["fixed", "datum"])
def test_it_equals_the_adjustment_with_the_full_covariance(role):
    survey, setups = site(1, role)
    result = survey.adjust(scaled_by="apriori", **TAPED)
    correlated, taped = with_correlations(survey, setups, result)
    dense = dense_adjustment(correlated)
    assert result.summary["redundancy"] == dense.redundancy
    assert len(result.observations) == len(survey.rows) + taped
    # The reference is linear in errors of millimetres on sights of metres, so it is good to about a thousandth.
    assert result.summary["omega"] == approx(dense.omega, rel=2e-3)
    for name in "STN":
        for axis in ("east", "north", "height"):
            column = dense.column(name, axis)
            assert by_id(result.points)[name][axis] == approx(dense.unknowns[column], abs=3e-6)
            assert by_id(result.points)[name][f"s_{axis}"] == approx(
                1000 * dense.cofactors[column, column] ** 0.5, rel=1e-3
            )
    np.testing.assert_allclose(result.observations["nv"][: len(survey.rows)], dense.normalised, atol=0.02)
    assert set(result.checks["status"]) == {"passed"}


def test_the_errors_of_heights_are_as_large_as_their_sigmas_say():
    errors, ratios = [], []
    for seed in range(60):
        survey, _ = site(seed)
        result = survey.adjust(scaled_by="apriori", **TAPED)
        errors += [
            (row["height"] - survey.truth[name][2]) * 1000 / row["s_height"]
            for name, row in by_id(result.points).items()
            if name in "STN"
        ]
        ratios.append(result.summary["sigma0_ratio"] ** 2)
    assert np.sqrt(np.mean(np.square(errors))) == approx(1, abs=0.2)
    assert np.mean(ratios) == approx(1, abs=0.08)


def mistyped():
    survey, setups = site(2)
    for row, setup in zip(survey.rows, setups):
        row.hi += 0.1 * (setup == 1)
    return survey


def test_a_mistyped_instrument_height_is_named_and_the_sights_stay():
    survey = mistyped()
    result = survey.adjust(outliers="snoop", **TAPED)
    (rejected,) = (row for row in result.observations.rows() if row["status"] == "rejected")
    assert (rejected["type"], rejected["station"], rejected["target"]) == ("instrument_height", "T", None)
    assert (rejected["value"], rejected["adjusted"]) == (approx(1.71), approx(1.61, abs=0.008))
    assert "The instrument height at T was rejected" in str(*found(result, "rejected"))
    assert largest_miss(survey, result, ("height",)) < 0.004


def test_a_taped_height_can_be_switched_off():
    first = Review(mistyped().network(), Settings(**TAPED))
    review = first.switch_off(int(np.nanargmax(np.abs(first.result.observations["nv"]))))
    assert (first.result.summary["global_test"], review.result.summary["global_test"]) == ("failed", "passed")
    assert "instrument height at T was switched off" in str(*found(review.result, "switched_off"))


def test_a_side_shot_stays_uncontrolled():
    survey, _ = site(5)
    survey.point("X", 9, 2, 11)
    survey.sight("S", "X", kinds=SPACE, hi=1.52, ht=1.3, set="1")
    rows = [row for row in survey.adjust(**TAPED).observations.rows() if row["status"] == "uncontrolled"]
    assert [(row["type"], row["target"]) for row in rows] == [(kind, "X") for kind in (*SPACE, "target_height")]


def test_the_height_of_a_sight_that_is_off_is_unused():
    survey, _ = site(3)
    for row in survey.rows:
        row.enabled = (row.station, row.target) != ("T", "N")
    rows = [row for row in survey.adjust(**TAPED).observations.rows() if row["status"] == "unused"]
    assert [(row["type"], row["station"], row["target"]) for row in rows] == [("target_height", "T", "N")]


def test_a_plan_and_an_export_know_of_them(tmp_path):
    network, settings = site(4)[0].network(), Settings(scaled_by="apriori", **TAPED)
    result = adjust(network, settings)
    np.testing.assert_allclose(plan(network, settings).points["s_height"], result.points["s_height"], rtol=0.02)
    survey, _ = site(4)
    survey.rows = [row for row in survey.rows if row.type != "vector"]
    findings = export_gama(survey.network(), tmp_path / "network.gkf", settings)
    assert [finding.code for finding in findings] == ["exported_parameters"]
    exported = by_id(adjust(read_files([tmp_path / "network.gkf"])).points)
    for name, row in by_id(adjust(survey.network(), settings).points).items():
        assert exported[name]["height"] == approx(row["height"], abs=1e-6)


def test_an_antenna_height_adds_to_the_sigma_of_a_position(tmp_path):
    book = ["type,target,east,north,height,ht,sigma", "position,P,1,2,12,2,3", "position,Q,5,2,12,,3"]
    result = by_id(adjust(read_files([written(tmp_path, "rtk.csv", book)]), Settings(**TAPED)).points)
    assert (result["P"]["height"], result["P"]["s_east"], result["P"]["s_height"]) == approx((10, 3, math.hypot(3, 2)))
    assert result["Q"]["s_height"] == approx(3)


def test_a_sight_in_two_tables_has_its_heights_once(tmp_path):
    files = [
        written(tmp_path, "points.csv", ["id,east,north,height,role,role_height", "A,0,0,0,fixed,", "N,4,0,,fixed,new"])
    ]
    for kind, value in (("zenith", 200 / math.pi * math.atan2(4, 3)), ("slope_distance", 5)):
        files.append(
            written(
                tmp_path, f"{kind}.csv", ["type,station,target,value,sigma,hi,ht", f"{kind},A,N,{value},0.1,1.5,1.3"]
            )
        )
    result = adjust(read_files(files), Settings(scaled_by="apriori", **TAPED))
    assert by_id(result.points)["N"]["s_height"] == approx(2 * math.sqrt(2), abs=1e-3)


def test_a_fine_tape_does_not_make_a_sound_plan_weak():
    survey = mesh(1, 3, kinds=SPACE, space=True)
    for row in survey.rows:
        row.hi, row.ht = 1.5, 1.3
    result = plan(survey.network(), Settings(instrument=Instrument(height_mm=0.05)))
    assert (result.observations["redundancy"][len(survey.rows) :] < 0.01).all()
    assert str(result.verdict[0]).startswith("PLAN IS SOUND")


@pytest.mark.parametrize(("second", "variance"), [(1.3, 2**2 + 3**2 / 2), (2.0, (2**2 + 3**2) / 2)])
def test_a_pole_that_is_set_to_another_height_has_an_error_of_its_own(tmp_path, second, variance):
    """Two sights of 3 mm from one set-up. The tape's 2 mm average out only if the pole was taped twice."""
    points = written(tmp_path, "points.csv", ["id,height,role", "A,10,fixed"])
    rows = [f"height_difference,A,N,{1 + ht},3,{ht}" for ht in (1.3, second)]
    book = written(tmp_path, "book.csv", ["type,station,target,value,sigma,ht", *rows])
    point = by_id(adjust(read_files([points, book]), Settings(scaled_by="apriori", **TAPED)).points)["N"]
    assert (point["height"], point["s_height"]) == approx((11, math.sqrt(variance)))


def test_a_distance_levelled_by_the_control_carries_the_tapes(tmp_path):
    points = written(tmp_path, "points.csv", ["id,east,north,height,role", "A,0,0,0,fixed", "B,4,0,3.2,fixed"])
    book = written(tmp_path, "book.csv", ["type,station,target,value,sigma,hi,ht", "slope_distance,A,B,5,1,1.5,1.3"])
    *_, derived = adjust(read_files([points, book]), Settings(dimension="plane", **TAPED)).observations.rows()
    assert (derived["value"], derived["sigma"]) == approx((4, math.hypot(5 / 4, 3 / 4 * 2, 3 / 4 * 2)))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(0, 1, 0, 1.5), (0, 2, 0, 1.5), (0, 1, 0, 1.5)], [0, 1, 0]),
        ([(0, 1, 1, 1.5), (0, 1, 2, 1.5), (0, 2, 3, 1.5), (0, 1, 4, 1.5)], [0, 0, 1, 2]),
        ([(0, 1, 1, 1.5), (0, 1, 1, 1.6), (1, 1, 2, 1.6)], [0, 1, 2]),
        ([(0, 1, 1, 1.5), (0, 2, 0, 1.5), (1, 1, 0, 1.5), (1, 2, 0, 1.5)], [0, 1, 0, 1]),
        ([(0, 1, 0, 0), (0, -1, 0, 0), (0, 1, 0, 1.5), (0, 1, 0, 0)], [0, -1, 0, 0]),
    ],
    ids=[
        "one set",
        "rounds, and a return",
        "another height, or set and file",
        "a table for each type",
        "rows without a height",
    ],
)
def test_rows_are_grouped_into_setups(rows, expected):
    origin, station, label, hi = np.array(rows).T
    setups, of_row = find_setups(origin.astype(int), station.astype(int), label.astype(int), hi)
    assert of_row.tolist() == expected
    assert (setups.hi[of_row] == hi)[hi > 0].all()


@pytest.mark.parametrize("for_all", [False, True])
def test_centring_reaches_distances_and_gnss_on_request(tmp_path, for_all):
    points = written(tmp_path, "points.csv", ["id,east,north,height,role", "A,0,0,0,fixed", "B,100,0,0,fixed"])
    lengths = [
        "type,station,target,value,sigma",
        "distance,A,B,100,",
        "slope_distance,A,B,100,",
        "distance,A,B,100,1",
        "tape,A,B,100,",
    ]
    gnss = ["type,station,target,de,dn,dh", "vector,A,B,100,0,0"]
    network = read_files([points, written(tmp_path, "lengths.csv", lengths), written(tmp_path, "gnss.csv", gnss)])
    result = adjust(network, Settings(instrument=Instrument(centring_mm=3), centring_for_all=for_all))
    distance, plane = (math.hypot(sigma, 3 * for_all) for sigma in (2.2, 10))
    assert list(result.observations["sigma"]) == approx([distance, distance, 1, 10, plane, plane, 20])
