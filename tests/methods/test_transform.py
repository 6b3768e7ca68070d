import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from netadjust.api import NetAdjustError, ReadOptions, Settings, transform
from netadjust.core.geodesy.distribution import Distribution

GON = math.pi / 200
UTM = np.array([32_512_345.678, 5_612_345.678])
REJECT = Settings(outliers="snoop")
# Lehmann's equations, with y for east and x for north.
EQUATIONS = {
    "rigid": lambda y, x, y0, x0, e: (y0 + np.cos(e) * y + np.sin(e) * x, x0 - np.sin(e) * y + np.cos(e) * x),
    "helmert": lambda y, x, y0, x0, o, a: (y0 + a * y + o * x, x0 - o * y + a * x),
    "affine": lambda y, x, y0, x0, a1, a2, a3, a4: (y0 + a3 * y + a4 * x, x0 - a2 * y + a1 * x),
}
TRUTH = {"rigid": (30, -20, 0.6), "helmert": (30, -20, 0.6, 0.8001), "affine": (30, -20, 0.8, 0.6001, 0.8002, 0.5998)}


def mapped(model, places, parameters=None):
    return np.column_stack(EQUATIONS[model](*places.T, *(TRUTH[model] if parameters is None else parameters)))


def simulated(model="helmert", count=8, noise=0.003, seed=0):
    rng = np.random.default_rng(seed)
    source = rng.uniform(0, 500, (count, 2))
    return source, mapped(model, source) + rng.normal(0, noise, (count, 2))


def named(places):
    return {f"P{row}": place for row, place in enumerate(places)}


def places_of(result):
    return np.column_stack([result.tables["points"]["east"], result.tables["points"]["north"]])


def codes(result):
    return {finding.code for finding in result.findings}


def jacobian(function, at):
    return np.column_stack([(function(at + step) - function(at - step)) / 2e-5 for step in 1e-5 * np.eye(len(at))])


def quoted(model, parameters):
    origin, east, north = mapped(model, np.array([[0.0, 0], [1, 0], [0, 1]]), parameters)
    (m11, m21), (m12, m22) = east - origin, north - origin
    values = {"east_0": origin[0], "north_0": origin[1], "m11": m11, "m12": m12, "m21": m21, "m22": m22}
    values["rotation"] = math.atan2(m12 - m21, m11 + m22) / GON
    if model != "rigid":
        values["scale"] = 1e6 * (math.sqrt(m11 * m22 - m12 * m21) - 1)
    if model == "affine":
        values.update(scale_east=1e6 * (math.hypot(m11, m21) - 1), scale_north=1e6 * (math.hypot(m12, m22) - 1))
        values.update(rotation_east=math.atan2(m11, m21) / GON - 100, rotation_north=math.atan2(m12, m22) / GON)
        values["shear"] = values["rotation_north"] - values["rotation_east"]
    return values


@pytest.mark.parametrize("model", EQUATIONS)
def test_against_a_dense_adjustment_of_lehmanns_equations(model):
    source, target = simulated(model, 10)
    sigma = np.random.default_rng(1).uniform(2, 6, (7, 2))

    def misfit(parameters):
        return (1000 * (mapped(model, source[:7], parameters) - target[:7]) / sigma).ravel()

    best = optimize.least_squares(misfit, TRUTH[model], lambda at: jacobian(misfit, at), xtol=1e-15, ftol=1e-15).x
    design, redundancy = jacobian(misfit, best), 14 - len(best)
    cofactors, ratio = np.linalg.inv(design.T @ design), np.sqrt((misfit(best) ** 2).sum() / redundancy)
    columns = ("id", "east", "north", "s_east", "s_north")
    rows = [dict(zip(columns, (f"P{row}", *target[row], *sigma[row]))) for row in range(7)]
    result = transform(named(source), rows, model)
    assert (result.summary["redundancy"], result.summary["sigma0_ratio"]) == (redundancy, approx(ratio))
    assert places_of(result) == approx(mapped(model, source, best), abs=1e-8)

    found = {row["name"]: row for row in result.tables["parameters"].rows()}
    slopes = jacobian(lambda at: np.array(list(quoted(model, at).values())), best)
    for (name, value), slope in zip(quoted(model, best).items(), slopes):
        to_fine = 1000 if found[name]["unit"] in ("mm", "mgon") else 1
        assert found[name]["value"] == approx(value, abs=1e-4 if "scale" in name else 1e-7), name
        assert found[name]["sigma"] == approx(ratio * to_fine * np.sqrt(slope @ cofactors @ slope), rel=1e-4), name

    slopes = jacobian(lambda at: mapped(model, source[9:], at)[0], best)
    variances, axes = np.linalg.eigh(1e6 * ratio**2 * slopes @ cofactors @ slopes.T)
    point = list(result.tables["points"].rows())[9]
    assert (point["ell_b"], point["ell_a"]) == approx(np.sqrt(variances), rel=1e-5)
    assert point["ell_dir"] == approx(math.atan2(*axes[:, 1]) / GON % 200, abs=1e-2)

    controlled = np.eye(14) - design @ cofactors @ design.T
    blocks = [controlled[at : at + 2, at : at + 2] for at in range(0, 14, 2)]
    tests = [v @ np.linalg.solve(block, v) for v, block in zip(misfit(best).reshape(7, 2), blocks)]
    assert result.tables["residuals"]["redundancy"] == approx(list(map(np.trace, blocks)), rel=1e-5)
    assert result.tables["residuals"]["test"] == approx(tests / stats.chi2.isf(0.001, 2), rel=1e-4)


@pytest.mark.parametrize("model", EQUATIONS)
@pytest.mark.parametrize("distribute", [False, True])
def test_utm_coordinates_keep_a_hundredth_of_a_millimetre(model, distribute):
    source, target = simulated(model, 12, noise=0)
    result = transform(named(source + UTM), named(target[:6] + UTM[::-1]), model, distribute=distribute)
    assert np.abs(places_of(result) - UTM[::-1] - target).max() < 1e-7
    assert result.summary["outliers"] == 0
    assert "richer_model" not in codes(result)


def test_sigma0_is_in_millimetres_with_and_without_given_sigmas():
    source, target = simulated()
    for sigma in (None, 5):
        result = transform(named(source), named(target), sigma=sigma)
        assert result.summary["sigma0"] == approx(1000 * np.sqrt(((places_of(result) - target) ** 2).sum() / 12))


def test_the_richer_model_is_tested_by_f():
    source, target = simulated("affine")
    result = transform(named(source), named(target))
    _, helmert, affine = result.tables["models"].rows()
    f = (helmert["omega"] - affine["omega"]) / 2 / (affine["omega"] / 10)
    assert affine["test"] == approx(f / stats.f.isf(0.05, 2, 10))
    assert "richer_model" in codes(result)
    assert "simpler_model" in codes(transform(*map(named, simulated("rigid"))))


@pytest.mark.parametrize("sigma", [None, 3])
@pytest.mark.parametrize("model", EQUATIONS)
def test_a_wrong_point_is_marked_or_left_out(model, sigma):
    source, target = simulated(model)
    target[2] += (0.3, -0.2)
    marked = transform(named(source), named(target), model, sigma=sigma)
    assert marked.tables["residuals"].values("status") == ["ok"] * 2 + ["suspect"] + ["ok"] * 5
    result = transform(named(source), named(target), model, sigma=sigma, settings=REJECT, distribute=True)
    assert result.tables["residuals"].values("status") == ["ok"] * 2 + ["rejected"] + ["ok"] * 5
    assert places_of(result)[2] == approx(mapped(model, source)[2], abs=0.02)
    assert np.delete(places_of(result), 2, 0) == approx(np.delete(target, 2, 0), abs=1e-9)
    by_hand = transform(named(source), named(target), model, sigma=sigma, leave_out=["P2"], distribute=True)
    assert places_of(by_hand) == approx(places_of(result), abs=1e-9)


def test_of_three_points_none_is_rejected():
    source, target = simulated(count=3)
    target[0] += 0.5
    result = transform(named(source), named(target), sigma=3, settings=REJECT)
    assert (result.summary["common_points"], result.summary["global_test"]) == (3, "failed")
    assert "low_redundancy" in codes(result)


@pytest.mark.parametrize("sigma", [None, 0.3])
def test_clean_points_are_seldom_rejected_even_with_far_too_small_sigmas(sigma):
    runs = (transform(*map(named, simulated(seed=seed)), sigma=sigma, settings=REJECT) for seed in range(150))
    assert sum(run.summary["common_points"] < 8 for run in runs) <= 15


def test_two_points_give_an_unchecked_result_and_the_sources_own_error_is_added():
    source = [("A", 0, 0), ("B", 100, 0), ("N", 50, 0, 4)]
    target = {"A": (10, 10), "B": (10, -90)}
    result = transform(source, target, sigma=3)
    assert (result.summary["rotation"], result.summary["sigma0"]) == (approx(100), None)
    assert result.tables["points"]["s_east"] == approx([3, 3, math.sqrt(3**2 / 2 + 4**2)])
    assert transform(source, target).tables["points"].values("s_east") == [None] * 3


def test_feet_to_metres():
    source, target = simulated("rigid", noise=0)
    feet = ReadOptions(length_unit="us-ft")
    result = transform(named(source * 3937 / 1200), named(target[:4]), options=feet, target_options=ReadOptions())
    assert result.summary["scale_ppm"] == approx(0, abs=1e-6)
    assert places_of(result) == approx(target, abs=1e-9)


@pytest.mark.parametrize(
    ("source", "target", "model", "code"),
    [
        ([(0, 0), (9, 9)], [(5, 5)], "rigid", "too_few_points"),
        ([(0, 0), (9, 9)], [(0, 0), (9, 9)], "affine", "too_few_points"),
        ([(1, 1), (1, 1)], [(0, 0), (9, 9)], "helmert", "coincident_points"),
        ([(0, 0), (50, 50.001), (90, 90)], [(0, 0), (50, 50), (90, 90)], "affine", "collinear_points"),
        ([(0, 0), (80, 10), (20, 60)], [(0, 0), (10, 80), (60, 20)], "helmert", "mirrored_points"),
        ([(0, 0), (80, 10), (20, 60)], [(0, 0), (10, 80), (60, 20)], "rigid", "mirrored_points"),
    ],
)
def test_figures_that_carry_no_transformation(source, target, model, code):
    with pytest.raises(NetAdjustError) as raised:
        transform(named(source), named(target), model)
    assert raised.value.findings[0].code == code


def test_an_affine_transformation_mirrors_with_a_warning():
    source, _ = simulated()
    result = transform(named(source), named(source[:5, ::-1]), "affine")
    assert "mirrored_points" in codes(result)
    assert places_of(result) == approx(source[:, ::-1])


@pytest.mark.parametrize("count", [1, 3, 13, 500])
def test_the_distribution_is_exact_bounded_and_continuous(count):
    rng = np.random.default_rng(count)
    places, shifts = rng.uniform(0, 100, (count, 2)) + UTM, rng.uniform(-1, 1, (count, 2))
    spread = Distribution(places, shifts)
    assert spread(places) == approx(shifts, abs=1e-12)
    coarse, fine = (spread(UTM + np.linspace((-20, 3), (120, 95), steps)) for steps in (5000, 50_000))
    assert np.abs(fine).max() <= np.abs(shifts).max() + 1e-12
    # A jump would stay as large however fine the steps.
    assert np.abs(np.diff(fine, axis=0)).max() <= np.abs(np.diff(coarse, axis=0)).max() / 8 + 1e-12


def test_the_distribution_weighs_by_inverse_squared_distance():
    spread = Distribution(np.array([[0.0, 0], [3, 0], [3, 0]]), np.array([[5.0], [9], [11]]))
    assert spread(np.array([[1.0, 0]]))[0, 0] == approx((5 / 1 + 10 / 4) / (1 + 1 / 4))


def test_a_large_clean_set_has_no_suspects():
    assert transform(*map(named, simulated(count=5000)), sigma=3).summary["outliers"] == 0
