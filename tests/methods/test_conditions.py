import math

import numpy as np
import pytest
from pytest import approx
from survey import GON, MGON, Survey

from netadjust.api import NetAdjustError, Settings, conditions

APRIORI = Settings(scaled_by="apriori")
TRIANGLE = {"a": (60.002, 1), "b": (70.001, 1), "c": (70.003, 1)}
LOEWE = [
    "a1 + b2 + c3 = 200",
    "a4 + b5 + c6 = 200",
    "a7 + b8 + c9 = 200",
    "c3 + c6 + c9 = 400",
    "sin(a1)*sin(a4)*sin(a7) = sin(b2)*sin(b5)*sin(b8)",
]
BY_LOGARITHMS = "log(sin(a1)) + log(sin(a4)) + log(sin(a7)) - log(sin(b2)) - log(sin(b5)) - log(sin(b8)) = 0"
BY_QUOTIENTS = "sin(a1)/sin(b2) * sin(a4)/sin(b5) * sin(a7)/sin(b8) = 1"


def central_figure(noise=1.0):
    """Return three triangles around M as a network with two fixed points, and as named angles."""
    survey = Survey(3, noise)
    for name, east, north in (("A", 0, 0), ("B", 100, 900), ("C", 1000, 200), ("M", 400, 350)):
        survey.point(name, east, north, role="fixed" if name in "AB" else "new")
    corners = [
        corner
        for one, other in ("AB", "BC", "CA")
        for corner in (one + other + "M", other + "M" + one, "M" + one + other)
    ]
    rows = [
        survey.observe("angle", at, to, start, (1 + place % 4) * MGON) for place, (at, start, to) in enumerate(corners)
    ]
    return survey, [
        (f"{'abc'[place % 3]}{place + 1}", row.value / GON, row.sigma / MGON, "gon") for place, row in enumerate(rows)
    ]


def refusal(observations, typed, functions="", **keywords):
    with pytest.raises(NetAdjustError) as raised:
        conditions(observations, typed, functions, **{"unit": "gon", **keywords})
    return raised.value.findings


@pytest.mark.parametrize("sigmas", [[2.0] * 4, [1.0, 2.0, 0.5, 3.0]])
def test_lehmanns_sum_condition(sigmas):
    values, p = np.array([95.1012, 110.3007, 88.2995, 106.3034]), 4 / np.square(sigmas)
    w, q = values.sum() - 400, 1 / (1 / p).sum()
    result = conditions(zip("abcd", values, sigmas), "a + b + c + d = 400", unit="gon", sigma=2, settings=APRIORI)
    table = result.tables["observations"]
    assert table["adjusted"] == approx(values - w * q / p, abs=1e-12)
    assert table["s_adjusted"] == approx(2 * np.sqrt(1 / p - q / p**2))
    assert table["redundancy"] == approx(q / p)
    (line,) = result.tables["conditions"].rows()
    assert (line["misclosure"], line["correlate"], line["sigma"]) == approx((1000 * w, -1000 * w * q, 2 / q**0.5))


@pytest.mark.parametrize("side", [LOEWE[4], BY_LOGARITHMS, BY_QUOTIENTS])
@pytest.mark.parametrize("noise", [1.0, 300.0])
def test_loewes_central_figure_by_conditions_and_by_coordinates(side, noise):
    survey, angles = central_figure(noise)
    by_coordinates = survey.adjust()
    base = math.hypot(100, 900)
    north = f"north [m] = {base} * sin(b2) / sin(c3) * cos(a1 + {math.atan2(100, 900) / GON})"
    result = conditions(angles, [*LOEWE[:4], side], north)
    assert result.summary["redundancy"] == by_coordinates.summary["redundancy"] == 5
    assert result.summary["sigma0_ratio"] == approx(by_coordinates.summary["sigma0_ratio"], rel=1e-7)
    table = result.tables["observations"]
    assert table["adjusted"] == approx(by_coordinates.observations["adjusted"], abs=1e-8)
    for field in ("s_adjusted", "s_residual", "redundancy", "nv", "sv", "mdb"):
        assert table[field] == approx(by_coordinates.observations[field], rel=1e-5), field
    (function,) = result.tables["functions"].rows()
    assert function["value"] == approx(by_coordinates.points["north"][3], abs=1e-7)
    assert function["sigma"] == approx(by_coordinates.points["s_north"][3], rel=1e-5)


@pytest.mark.parametrize("count", [2, 5, 400])
def test_kubiks_sum_does_not_depend_on_the_differences(count):
    rng = np.random.default_rng(count)
    values = {f"p{i}": (i + rng.normal(0, 0.002), 2) for i in range(count)}
    differences = {f"d{i}": (1 + rng.normal(0, 0.001), rng.uniform(0.5, 2)) for i in range(count - 1)}
    typed = [f"p{i + 1} - p{i} = d{i}" for i in range(count - 1)]
    result = conditions({**values, **differences}, typed, "f = " + " + ".join(values), settings=APRIORI)
    influence, (function,) = result.tables["influence"], result.tables["functions"].rows()
    assert influence["coeff"] == approx([1] * count + [0] * (count - 1))
    assert set(influence["verdict"][count:]) == {"independent"}
    assert (function["value"], function["sigma"]) == approx(
        (sum(value for value, _ in values.values()), 2 * count**0.5)
    )
    assert result.tables["observations"]["redundancy"].sum() == approx(count - 1)


def test_influence_is_what_changing_or_dropping_an_observation_does():
    _, angles = central_figure()

    def function(rows):
        return conditions(rows, LOEWE, "a1 - c6", settings=APRIORI).tables

    tables = function(angles)
    for place, (name, value, sigma, unit) in enumerate(angles):
        changed, dropped = (
            function([*angles[:place], row, *angles[place + 1 :]])["functions"]
            for row in ((name, value + 0.001, sigma, unit), (name, value, 1e4, unit))
        )
        slope = (changed["value"][0] - tables["functions"]["value"][0]) / 0.001
        assert tables["influence"]["coeff"][place] == approx(slope, abs=2e-4)
        assert tables["influence"]["loss"][place] == approx(
            dropped["sigma"][0] / tables["functions"]["sigma"][0] - 1, abs=2e-4
        )
    assert tables["influence"]["share"].sum() == approx(1)


@pytest.mark.parametrize(
    ("typed", "expected", "unit"),
    [
        ("x * sin(a) + y * cos(a)", lambda x, y, a: x * math.sin(a * GON) + y * math.cos(a * GON), "mm"),
        ("tan(a) - 2,5 · cot(a)", lambda x, y, a: math.tan(a * GON) - 2.5 / math.tan(a * GON), None),
        ("asin(x / y) + 2 * acos(x / y)", lambda x, y, a: (math.asin(x / y) + 2 * math.acos(x / y)) / GON, "mgon"),
        ("atan(x / y) - a + 9°30'", lambda x, y, a: math.atan(x / y) / GON - a + 9.5 / 0.9, "mgon"),
        ("atan2(-x, y)", lambda x, y, a: 400 - math.atan(x / y) / GON, "mgon"),
        ("sqrt(x² + y^2) + hypot(x, y)", lambda x, y, a: 2 * math.hypot(x, y), "mm"),
        ("x * y * sin(a) / 2", lambda x, y, a: x * y * math.sin(a * GON) / 2, "m²"),
        ("-x^2 / abs(-y)", lambda x, y, a: -(x**2) / y, "mm"),
        ("exp(x / y) * ln(x / y) * pi", lambda x, y, a: math.exp(x / y) * math.log(x / y) * math.pi, None),
        ("2 ** (x / y) ^ 2", lambda x, y, a: 2 ** ((x / y) ** 2), None),
    ],
)
def test_values_units_and_derivatives_of_functions(typed, expected, unit):
    values, sigmas = np.array([30.0, 70.0, 35.0]), np.array([2.0, 3.0, 1.5])
    (row,) = conditions(zip("xya", values, sigmas, ("m", "m", "gon")), "", typed).tables["functions"].rows()
    slopes = [(expected(*values + step) - expected(*values - step)) / 2e-4 for step in 1e-4 * np.eye(3)]
    sigma = np.linalg.norm(slopes * sigmas) / (1 if unit in ("mm", "mgon") else 1000)
    assert (row["value"], row["sigma"], row["unit"]) == (approx(expected(*values)), approx(sigma), unit)


def test_degrees_quoted_names_labels_and_comments():
    angles = {"1-2": "59-59-58", "β": "60°00'05\"", "c'": "60 00 03"}
    result = conditions(angles, '# the triangle\nsum: "1-2" + β + c\' = 180°00\'00"  # closes\n', unit="dms", sigma=2)
    assert result.tables["observations"]["residual"] == approx([-2, -2, -2])
    (line,) = result.tables["conditions"].rows()
    assert (line["name"], line["line"], line["misclosure"], line["unit"]) == ("sum", 2, approx(6), "arcsec")


def test_directions_close_up_to_a_circle():
    result = conditions({"from": 390.0, "to": 20.0, "angle": 30.003}, "to - from = angle", unit="gon", sigma=1)
    assert result.tables["observations"]["residual"] == approx([-1, 1, -1])


def test_large_coordinates_converge():
    given = {"e1": 32500000.0, "n1": 5600000.0, "e2": 32500030.0, "n2": 5600040.0, "d": 50.0003}
    result = conditions(given, "hypot(e2 - e1, n2 - n1) = d", sigma=0.1)
    assert result.tables["observations"]["residual"] == approx([-0.06, -0.08, 0.06, 0.08, -0.1], abs=1e-4)


@pytest.mark.parametrize(
    ("extra", "others"), [("a1 + b2 + a4 + b5 + a7 + b8 = 200", "1, 2, 3, 4"), (BY_QUOTIENTS, "5"), (LOEWE[1], "2")]
)
def test_a_dependent_condition_is_named_and_left_out(extra, others):
    _, angles = central_figure()
    result = conditions(angles, [*LOEWE, extra])
    (finding,) = (each for each in result.findings if each.code == "dependent_condition")
    assert finding.source == "conditions, line 6"
    assert f"line(s) {others}," in str(finding)
    assert result.summary["redundancy"] == 5
    expected = conditions(angles, LOEWE).tables["observations"]["adjusted"]
    assert result.tables["observations"]["adjusted"] == approx(expected, abs=1e-10)


def test_conditions_that_are_only_alike_are_both_kept():
    result = conditions({"a": 1.001, "b": 1.002, "c": 5.0}, "a + b = 2; a + 1.001 * b = 2.001", sigma=1)
    assert result.tables["observations"]["adjusted"] == approx([1, 1, 5], abs=1e-9)
    assert result.tables["observations"].values("status") == ["ok", "ok", "uncontrolled"]


@pytest.mark.parametrize("sigma", [True, False])
def test_a_blunder_is_named(sigma):
    _, angles = central_figure(0.3)
    rows = [(name, value + 0.05 * (name == "b5"), 2 if sigma else None, unit) for name, value, _, unit in angles]
    result = conditions(rows, LOEWE)
    assert next(str(each.message) for each in result.findings if each.code == "blunder").startswith("b5 ")


def test_a_constant_in_the_wrong_unit_is_pointed_out():
    result = conditions(TRIANGLE, "a + b + c = 180", unit="gon")
    assert any("line 1" in str(each) and "observations' unit" in str(each) for each in result.findings)
    assert str(result.verdict[0]).startswith("FAILED")


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("a + b + c = 200.001", "contradictory_condition"),
        ("a + d = 100", "unknown_name"),
        ("a + b", "bad_formula"),
        ("a + = 3", "bad_formula"),
        ("(a + b = 3", "bad_formula"),
        ("a = b = c", "bad_formula"),
        ("2 a = b", "bad_formula"),
        ("1 + 2 = 3", "bad_formula"),
        ("sin(a, b) = 1", "bad_formula"),
        ("a - a = 0", "empty_condition"),
        ("open(a) = 1", "unknown_function"),
        ("a.real = 1", "unknown_name"),
        ("a[0] = 1", "bad_formula"),
        ("(" * 500 + "a" + ")" * 500 + " = 1", "too_large"),
        ("-" * 500 + "a = 1", "too_large"),
        ("a + " * 9000 + "a = 1", "too_large"),
        ("a = 9^9^9^9", "undefined_formula"),
        ("sqrt(a - b) = 1", "undefined_formula"),
        ("a / (b - b) = 1", "undefined_formula"),
        ("sin(a) = 2", "no_convergence"),
    ],
    ids=lambda value: value[:24],
)
@pytest.mark.parametrize("separator", ["\n", ";"])
def test_a_bad_line_is_named(typed, code, separator):
    (finding,) = refusal(TRIANGLE, f"a + b + c = 200{separator}{typed}")
    assert (finding.code, finding.source) == (code, "conditions, line 2")


def test_units_that_do_not_go_together():
    given = [("a", 50.0, 1, "gon"), ("b", 45.0, 1, "deg"), ("d", 10.0, 1, "m")]
    findings = refusal(given, "a = b\nsin(d) = 1\na + d = 60", "f [m] = a")
    assert [each.code for each in findings] == ["mixed_units"] * 4
    assert findings[3].source == "functions, line 1"


def test_names_must_be_unique():
    assert refusal([("a", 1.0), ("a", 2.0)], "a = 1")[0].code == "duplicate_id"
