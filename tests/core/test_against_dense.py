"""Every figure of the result against a dense textbook adjustment of the same simulated survey."""

import math

import numpy as np
import pytest
from dense import dense_adjustment
from survey import GON, Survey, by_id, mesh

from netadjust.core.linalg import ordering, peeling

SPACE = ("direction", "slope_distance", "zenith")


def every_kind(seed, fixed=3):
    survey = mesh(seed, 3, fixed, SPACE, space=True)
    survey.sight("P1-1", "P0-0", "P2-1", "P0-2", kinds=SPACE, hi=1.55, ht=0.3, set="second")
    survey.observe("angle", "P1-0", "P2-2", "P0-1")
    survey.observe("azimuth", "P0-1", "P2-1")
    survey.correlate([survey.observe("vector", "P0-1", "P2-0", component=axis) for axis in ("de", "dn", "dh")])
    survey.correlate([survey.observe("position", "", "P1-2", component=axis) for axis in ("east", "north", "height")])
    survey.point("plane only", 1050, 2040)
    survey.point("height only", height=120)
    for station in ("P0-0", "P1-1", "P1-0"):
        survey.sight(station, "plane only")
        survey.observe("height_difference", station, "height only")
    survey.correlate(survey.rows[:25])
    survey.rows[3].enabled = survey.rows[40].enabled = False
    return survey


def with_roles(survey, role, names, **more):
    for name in names:
        survey.point(name, *survey.truth[name], role, **more)
    return survey


def two_groups(seed):
    survey = mesh(seed, 3, scale=40e-6, constant=0.01)
    for row in survey.rows[::3]:
        row.group = "other"
    return survey


def levelling(seed, fixed):
    survey = Survey(seed)
    for number in range(40):
        survey.point(f"H{number}", height=survey.rng.uniform(0, 50), role="fixed" if number < fixed else "new")
    for number in range(1, 40):
        for other in {number - 1, int(survey.rng.integers(number))}:
            survey.observe("height_difference", f"H{other}", f"H{number}", sigma=survey.rng.uniform(0.001, 0.004))
    survey.observe("height_difference", "H0", "H39")
    survey.observe("height_difference", "H0", "H1")
    return survey


CASES = {
    "plane": (lambda seed: mesh(seed), {}, []),
    "every kind": (every_kind, {}, []),
    "every kind, one observed position": (lambda seed: every_kind(seed, 0), {}, []),
    "weighted": (lambda seed: with_roles(mesh(seed, 3, 0), "weighted", ["P0-0", "P2-2", "P0-2"], sigma=0.01), {}, []),
    "scale and constant": (two_groups, {"scale": True, "constant": True}, []),
    "levelling": (lambda seed: levelling(seed, 2), {}, []),
    "free levelling": (lambda seed: levelling(seed, 0), {}, ["shift_height"]),
    "free plane": (lambda seed: mesh(seed), {"free": True}, ["shift_east", "shift_north", "rotation"]),
    "chosen datum": (
        lambda seed: with_roles(mesh(seed, 3, 0), "datum", ["P0-0", "P2-1", "P0-2"]),
        {},
        ["shift_east", "shift_north", "rotation"],
    ),
    "free directions": (
        lambda seed: mesh(seed, 3, 0, ("direction",)),
        {},
        ["shift_east", "shift_north", "rotation", "scale"],
    ),
    "free with scale": (
        lambda seed: mesh(seed, 3, 0),
        {"scale": True},
        ["shift_east", "shift_north", "rotation", "scale"],
    ),
    "one fixed point": (lambda seed: mesh(seed, 3, 1), {}, ["rotation"]),
    "free space": (
        lambda seed: mesh(seed, 3, 0, SPACE, space=True),
        {},
        ["shift_east", "shift_north", "shift_height", "rotation"],
    ),
}


@pytest.fixture(autouse=True)
def small_fronts(monkeypatch):
    monkeypatch.setattr(ordering, "LEAF_UNKNOWNS", 6)
    monkeypatch.setattr(peeling, "FEWEST", 1)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("case", CASES)
def test_all_figures(case, seed):
    make, settings, defects = CASES[case]
    survey = make(seed)
    result, dense = survey.adjust(**settings), dense_adjustment(survey, **settings)
    summary = result.summary
    assert (summary["defects"], summary["defect"], summary["redundancy"]) == (defects, dense.defect, dense.redundancy)
    assert summary["omega"] == pytest.approx(dense.omega, rel=1e-6)
    assert set(result.checks["status"]) == {"passed"}
    ratio = math.sqrt(dense.omega / dense.redundancy)
    covariance = dense.cofactors * (ratio * 1000) ** 2

    for name, point in by_id(result.points).items():
        for field in ("east", "north", "height"):
            column = dense.column(name, field)
            if column is None:
                assert point[f"s_{field}"] is None
            else:
                assert point[field] == pytest.approx(dense.unknowns[column], abs=1e-7)
                assert point[f"s_{field}"] == pytest.approx(math.sqrt(covariance[column, column]), rel=1e-5)
        if point["s_east"] is not None:
            assert_ellipse(point, covariance, plane_rows(dense, name))
    for pair in result.relative_ellipses.rows():
        assert_ellipse(pair, covariance, plane_rows(dense, pair["target"]) - plane_rows(dense, pair["station"]))

    used = result.observations.take(result.observations["status"] != "disabled")
    for field, expected in {
        "residual": dense.residuals / dense.fine_unit,
        "redundancy": dense.redundancy_numbers,
        "s_adjusted": dense.adjusted_sigma * ratio / dense.fine_unit,
    }.items():
        np.testing.assert_allclose(used[field], expected, rtol=1e-4, atol=1e-4, err_msg=field)
    tested = np.isfinite(used["nv"])
    assert np.all(tested | (np.abs(dense.redundancy_numbers) < 1e-5))
    for field, expected in {
        "s_residual": dense.residual_sigma * ratio / dense.fine_unit,
        "nv": dense.normalised,
        "sv": dense.normalised / ratio,
        "mdb": 4.1321 * dense.error_sigma / dense.fine_unit,
    }.items():
        np.testing.assert_allclose(used[field][tested], expected[tested], rtol=1e-4, atol=1e-4, err_msg=field)


def plane_rows(dense, name):
    rows = np.zeros((2, len(dense.keys)))
    for row, field in zip(rows, ("east", "north")):
        if dense.column(name, field) is not None:
            row[dense.column(name, field)] = 1
    return rows


def assert_ellipse(row, covariance, gradient):
    variances, axes = np.linalg.eigh(gradient @ covariance @ gradient.T)
    assert (row["ell_b"], row["ell_a"]) == pytest.approx(np.sqrt(variances), rel=1e-5)
    assert math.sin(row["ell_dir"] * GON - math.atan2(*axes[:, 1])) == pytest.approx(0, abs=1e-3)


def test_parameters():
    survey = two_groups(3)
    result = survey.adjust(scale=True, constant=True, scaled_by="apriori")
    dense = dense_adjustment(survey, scale=True, constant=True)
    assert len(result.parameters) == 9 + 4
    for row in result.parameters.rows():
        size, fine = {"orientation": (GON, GON / 1000), "scale": (1e-6, 1e-6), "constant": (1e-3, 1e-3)}[row["kind"]]
        column = dense.keys.index((row["name"], "") if row["kind"] == "orientation" else (row["kind"], row["name"]))
        assert row["value"] * size == pytest.approx(dense.unknowns[column], abs=1e-8)
        assert row["sigma"] * fine == pytest.approx(math.sqrt(dense.cofactors[column, column]), rel=1e-5)


@pytest.mark.parametrize("kind", ["distance", "direction"])
def test_effect_is_what_a_detectable_error_does_to_the_sight(kind):
    """A direction's sight turns against the mean of its set."""
    survey = mesh(4, 3)
    before = survey.adjust()
    row = survey.find(kind, "P1-1", "P1-2")
    row.value += before.observations["mdb"][survey.index(row)] * (GON / 1000 if kind == "direction" else 0.001)
    targets = ["P1-2", *(name for name in survey.truth if name not in ("P1-1", "P1-2"))]

    def sights(result):
        place = {name: complex(point["north"], point["east"]) for name, point in by_id(result.points).items()}
        return np.array([place[name] - place["P1-1"] for name in targets])

    ratio = sights(survey.adjust()) / sights(before)
    turn = np.angle(ratio)
    expected = np.log(abs(ratio[0])) if kind == "distance" else turn[0] - turn.mean()
    effect = before.observations["effect"][survey.index(row)]
    assert effect == pytest.approx(expected * abs(sights(before)[0]) * 1000, rel=1e-3)


def test_control_test_matches_releasing_the_point():
    survey = mesh(5, 4, fixed=4)
    survey.given["P3-3"] += [0.006, -0.004, 0]
    control = by_id(survey.adjust().control)["P3-3"]
    survey.roles["P3-3"] = "new"
    dense = dense_adjustment(survey)
    for axis, field in enumerate(("east", "north")):
        expected = dense.unknowns[dense.column("P3-3", field)] - survey.given["P3-3"][axis]
        assert control[f"d_{field}"] == pytest.approx(expected * 1000, abs=1e-3)
