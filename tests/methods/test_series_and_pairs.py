"""The closed formulas of Lehmann's tables for series and double measurements."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from netadjust.api import NetAdjustError, ReadOptions, Settings, pairs, series

VALUES = np.array([125.4312, 125.4338, 125.4297, 125.4321, 125.4349, 125.4305])
SIGMAS = np.array([2.0, 1.0, 3.0, 1.5, 2.0, 2.5])
SECOND = VALUES + np.array([1.3, -2.1, 3.4, 0.6, 2.2, -0.9]) / 1000
REJECT = Settings(outliers="snoop")


def codes(result):
    return {finding.code for finding in result.findings}


def only(table):
    (row,) = table.rows()
    return row


def test_a_series_of_equal_weight():
    result, count = series({"d": VALUES}), len(VALUES)
    row, sigma0 = only(result.tables["means"]), 1000 * np.std(VALUES, ddof=1)
    assert (row["n"], row["s_prior"], row["global"]) == (count, None, "none")
    assert row["mean"] == approx(VALUES.sum() / count, abs=1e-12)
    assert (row["sigma0"], row["s_mean"]) == approx((sigma0, sigma0 / count**0.5))
    assert result.tables["observations"]["redundancy"] == approx(1 - 1 / count)
    assert result.tables["observations"]["residual"] == approx(1000 * (VALUES.mean() - VALUES))
    known = only(series(VALUES, sigma=2, settings=Settings(scaled_by="apriori")).tables["means"])
    assert (known["s_mean"], known["sigma0"]) == approx((2 / count**0.5, sigma0))


@pytest.mark.parametrize("column", ["sigma", "weight"])
def test_a_series_of_unequal_weight(column):
    p = 3**2 / SIGMAS**2
    rows = [
        {"name": "d", "value": value, column: each} for value, each in zip(VALUES, p if column == "weight" else SIGMAS)
    ]
    result = series(rows, sigma=3)
    mean = p @ VALUES / p.sum()
    v = 1000 * (mean - VALUES)
    sigma0, shares = np.sqrt(p @ v**2 / (len(p) - 1)), 1 - p / p.sum()
    row, values = only(result.tables["means"]), result.tables["observations"]
    assert row["mean"] == approx(mean, abs=1e-12)
    assert (row["sigma0"], row["s_prior"], row["s_mean"]) == approx((sigma0, *np.array([3, sigma0]) / p.sum() ** 0.5))
    assert values["s_post"] == approx(sigma0 / p**0.5)
    assert values["redundancy"] == approx(shares)
    assert values["nv"] == approx(v / 3 * np.sqrt(p / shares))
    assert values["sv"] == approx(v / sigma0 * np.sqrt(p / shares))


@pytest.mark.parametrize(
    ("unit", "values", "mean", "sigma0"),
    [
        ("gon", [399.998, 0.001, 0.004], 0.001, 3),
        ("gon", [399.996, 399.999, 0.002], 399.999, 3),
        ("gon", [399.999, 0.001, 0.0], 0.0, 1),
        ("gon", [199.998, 200.001, 200.004], 200.001, 3),
        ("gon", [-0.004, -0.001, 0.002], -0.001, 3),
        ("deg", [359.999, 0.001, 0.003], 0.001, 7.2),
        ("m", ["359-59-58", "0°00'01\"", "0 00 04"], 1 / 3600, 3),
    ],
)
def test_angles_average_across_zero(unit, values, mean, sigma0):
    row = only(series({"a": values}, unit=unit).tables["means"])
    assert (row["mean"], row["sigma0"]) == approx((mean, sigma0), abs=1e-8)


def test_angles_taken_for_lengths_are_noticed():
    assert "angle_unit" in codes(series([399.999, 0.001]))


def test_rows_of_several_series_keep_their_order_and_units():
    rows = [("a", 10.001, 1, "m"), ("b", 399.999, 1, "gon"), ("a", 10.003, 1, "m"), ("b", 0.003, 1, "gon"), ("c", 5.0)]
    result = series(rows)
    assert result.tables["means"]["mean"] == approx([10.002, 0.001, 5])
    assert result.tables["means"].values("status") == ["ok", "suspect", "uncontrolled"]
    assert result.tables["observations"]["residual"] == approx([1, 2, -1, -2, 0])


@pytest.mark.parametrize("sigma", [None, 2])
def test_an_outlier_is_marked_or_left_out(sigma):
    values = [*VALUES, 125.4821]
    assert series(values, sigma=sigma).tables["observations"].values("status") == ["ok"] * 6 + ["suspect"]
    result = series(values, sigma=sigma, settings=REJECT)
    assert result.tables["observations"].values("status") == ["ok"] * 6 + ["rejected"]
    assert only(result.tables["means"])["mean"] == approx(VALUES.mean(), abs=1e-12)


def test_two_outliers_do_not_hide_each_other():
    assert only(series([*VALUES, 125.531, 125.532], settings=REJECT).tables["means"])["rejected"] == 2


@pytest.mark.parametrize(("values", "sigma"), [([10.001] * 7 + [10.002], None), ([10.0, 10.5], 1), ([7.0] * 5, None)])
def test_nothing_is_rejected_without_evidence(values, sigma):
    assert only(series(values, sigma=sigma, settings=REJECT).tables["means"])["rejected"] == 0


@pytest.mark.parametrize("sigma", [None, 0.2])
def test_clean_series_are_seldom_cut_even_with_far_too_small_sigmas(sigma):
    values = 50 + np.random.default_rng(1).normal(0, 0.002, (500, 9))
    means = series(dict(enumerate(values)), sigma=sigma, settings=REJECT).tables["means"]
    assert (means["rejected"] > 0).mean() < 0.08


@pytest.mark.parametrize("sigmas", [np.full(6, 2.0), SIGMAS])
def test_pairs_with_and_without_a_systematic_difference(sigmas):
    rows, count = list(zip("abcdef", VALUES, SECOND, sigmas)), len(VALUES)
    p, d = 4 / sigmas**2, 1000 * (VALUES - SECOND)
    bias = p @ d / p.sum()
    without, with_bias = np.sqrt(p @ d**2 / (2 * count)), np.sqrt(p @ (d - bias) ** 2 / (2 * (count - 1)))
    plain, systematic = pairs(rows, sigma=2), pairs(rows, sigma=2, systematic=True)
    assert (plain.summary["sigma0"], systematic.summary["sigma0"]) == approx((without, with_bias))
    for summary in (plain.summary, systematic.summary):
        assert (summary["sigma0_without_bias"], summary["sigma0_with_bias"]) == approx((without, with_bias))
        assert summary["bias"] == approx(bias)
        assert (summary["s_bias"], summary["s_bias_prior"]) == approx(np.sqrt(2 / p.sum()) * np.array([with_bias, 2]))
    table = plain.tables["pairs"]
    assert table["mean"] == approx((VALUES + SECOND) / 2, abs=1e-12)
    assert table["diff"] == approx(d)
    assert table["s_post"] == approx(without / p**0.5)
    assert table["s_mean"] == approx(without / (2 * p) ** 0.5)


@pytest.mark.parametrize(
    ("count", "factor"),
    list(zip((1, 2, 3, 5, 10, 20, 50, 100, 150, 200), (1.96, 2.24, 2.39, 2.58, 2.81, 3.02, 3.29, 3.48, 3.59, 3.66))),
)
def test_the_permitted_difference(count, factor):
    table = pairs([(row, 10.0, 10.001, 3) for row in range(count)]).tables["pairs"]
    assert table["permitted"] / (2**0.5 * 3) == approx(factor, abs=0.005)


def test_the_mean_of_a_pair_has_the_a_priori_sigma_on_request():
    rows = list(zip("abcdef", VALUES, SECOND, SIGMAS))
    assert pairs(rows, settings=Settings(scaled_by="apriori")).tables["pairs"]["s_mean"] == approx(SIGMAS / 2**0.5)


def test_a_pair_just_beyond_the_permitted_difference():
    table = pairs({"within": (1.0, 1.0031), "beyond": (1.0, 1.0032)}, sigma=1).tables["pairs"]
    assert table.values("status") == ["ok", "suspect"]  # 2.24 · √2 = 3.17


@pytest.mark.parametrize("shift", [0.0, 0.001, 0.0015, 0.004])
def test_the_systematic_difference_is_tested_as_by_students_t(shift):
    result = pairs(list(zip("abcdef", VALUES, SECOND + shift)))
    significant = stats.ttest_rel(VALUES, SECOND + shift).pvalue < 0.05
    assert result.summary["bias_significant"] == significant == ("bias_significant" in codes(result))


def test_pairs_without_sigmas_find_an_outlier():
    result = pairs([*zip("abcdef", VALUES, SECOND), ("g", 20.0, 20.03)], settings=REJECT)
    assert result.tables["pairs"].values("status") == ["ok"] * 6 + ["rejected"]
    assert result.summary["sigma0"] == approx(1000 * np.sqrt(((VALUES - SECOND) ** 2).sum() / 12))


def test_a_pair_of_angles_across_zero():
    row = only(pairs({"a": (399.999, 0.003)}, unit="gon").tables["pairs"])
    assert (row["mean"], row["diff"], row["unit"]) == (approx(0.001), approx(-4), "mgon")


@pytest.mark.parametrize(
    ("text", "keywords", "mean", "diff"),
    [
        ("Messung vom Montag\n\nStrecke;Hin;Rück\n007;12,345;12,347\n", {}, 12.346, -2),
        ("nom\taller\tretour\n007\t12.345\t12.347\n", {}, 12.346, -2),
        ("name,first [mm],second [mm]\n007,12345,12347\n", {}, 12346, -2),
        ("name,first,second\n007,10,11\n", {"unit": "us-ft"}, 10.5, -304.8006096),
        ("name,first,second,unit\n007,10,11,none\n", {}, 10.5, -1),
        ("name,A,B\n007,1,3\n", {"options": ReadOptions(columns={"first": "A", "second": "B"})}, 2, -2000),
        (
            "name,first,second\n007,12.3000,12.2958\n",
            {"unit": "dms", "options": ReadOptions(angles="dms", packed_dms=True)},
            12.5 - 1 / 3600,
            2,
        ),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, keywords, mean, diff):
    (tmp_path / "pairs.csv").write_text(text, encoding="utf-8")
    row = only(pairs(tmp_path / "pairs.csv", **keywords).tables["pairs"])
    assert (row["name"], row["mean"], row["diff"]) == ("007", approx(mean), approx(diff))


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([("a", 1.0, 2), ("a", 1.0)], "missing_sigma"),
        ([("a", 1.0, 2), ("a", 1.0, 0)], "bad_sigma"),
        ([("a", 1.0), ("a", "1.0x")], "bad_number"),
        ([("a", 1.0), ("a", None)], "missing_value"),
        ([("a", 1.0), ("", 1.0)], "missing_id"),
        ([("a", 1.0, 1, "m"), ("a", 1.0, 1, "gon")], "mixed_units"),
        ([("a", 1.0, 1, "m"), ("a", 1.0, 1, "mgon")], "unknown_unit"),
    ],
)
def test_a_bad_row_is_named(rows, code):
    with pytest.raises(NetAdjustError) as raised:
        series(rows)
    assert (raised.value.findings[0].code, raised.value.findings[0].source) == (code, "values, row 2")


def test_a_return_levelling_and_a_total_are_noticed():
    assert "opposite_signs" in codes(pairs({"a": (1.203, -1.204), "b": (-0.517, 0.516)}))
    assert "total_row" in codes(pairs({"a": (1.203, 1.204), "b": (0.517, 0.516), "Summe": (1.72, 1.72)}))


def test_many_sound_series_do_not_fail_by_chance():
    values = 50 + np.random.default_rng(2).normal(0, 0.0019, (200, 4))
    result = series(dict(enumerate(values)), sigma=2)
    assert "failed" in result.tables["means"]["global"]
    assert result.summary["global_test"] == "passed"
