"""Every field of a check: the closures, the located points and the counts."""

import math

import pytest
from expected_closures import Traverse, levelling_closure
from field_cases import CASES
from instrument_model import INSTRUMENT, take_model_sigmas
from notation import DEGREES_AND_FEET, KROVAK, PLAIN
from reference import Reference
from survey import COMPONENTS, Survey
from survey_files import network_from_files
from table_match import assert_record, assert_table
from uneven_survey import measure

from netadjust.api import Settings, check

KEY = ("kind", "points")
NOTATIONS = pytest.mark.parametrize("notation", [PLAIN, DEGREES_AND_FEET], ids=["metres", "feet"])
AS_A_CIRCLE = pytest.mark.xfail(strict=True, reason="the variances of east and north are averaged")
AS_INDEPENDENT = pytest.mark.xfail(strict=True, reason="an end's error acts on span and orientation as two errors")
STATED = {"loop_mm_per_root_km": 1.2, "traverse_mgon_per_root_n": 0.9, "traverse_mm": 3.0, "traverse_ppm": 7.0}
LIMITS = pytest.mark.parametrize("limits", [{}, {"alpha0": 0.3}, STATED], ids=["default", "alpha0", "stated"])
STATIONS = {"T1": (1090, 2075), "T2": (1135, 2210), "T3": (1290, 2245)}
ENDS = {"A": (1000, 2000), "B": (1370, 2150), "Before": (820, 2260), "After": (1580, 2330)}
ORIENTED_BY = {"A": "Before", "B": "After"}


def settings_in(notation, **choices):
    return Settings(angles=notation.angles, length_unit=notation.length_unit, instrument=INSTRUMENT, **choices)


def checked(folder, survey, settings, notation, sigmas=True):
    """Return the result and the paths of its closures. Where a path starts, and its sense, are the engine's choice."""
    result = check(network_from_files(folder, survey, notation, sigmas), settings)
    return result, [text.split(" – ") for text in dict.fromkeys(result.closures["points"])]


def levelling(sigmas=True):
    survey = Survey(61)
    survey.point("A", height=100.0, role="fixed")
    survey.point("B", height=108.3, role="weighted", sigma=0.0024)
    for name, height in {"H1": 103.1, "H2": 97.6, "H3": 112.9}.items():
        survey.point(name, height=height)
    sections = [("A", "H1", 900), ("H2", "H1", 350), ("H1", "H2", 410), ("H2", "B", 1200), ("H3", "H2", 500)]
    for station, target, length in [*sections, ("H1", "H3", 650)]:
        hi, ht, sigma = survey.rng.uniform([1.3, 0.1, 0.0006], [1.8, 2.6, 0.003])
        survey.observe("height_difference", station, target, sigma=sigma, hi=hi, ht=ht, length=length)
    if not sigmas:
        take_model_sigmas(survey, INSTRUMENT, survey.truth)
    return measure(survey, 1.0)


@NOTATIONS
@LIMITS
@pytest.mark.parametrize("sigmas", [True, False], ids=["given", "model"])
def test_levelling_closures(tmp_path, notation, limits, sigmas):
    survey, settings = levelling(sigmas), settings_in(notation, **limits)
    result, paths = checked(tmp_path, survey, settings, notation, sigmas)
    assert sorted(sorted(set(path)) for path in paths) == [["A", "B", "H1", "H2"], ["H1", "H2"], ["H1", "H2", "H3"]]
    expected = [levelling_closure(survey, path, settings, notation) for path in paths]
    assert_table(result.closures, expected, KEY, but=["length"])
    assert result.summary["closures_exceeded"] == sum(row["status"] == "exceeded" for row in expected)


def traverse(stations, kind="direction", sigmas=True):
    """Measure the angle at each but the first and the last of the stations, and each leg with a new point."""
    survey = Survey(62)
    for name in dict.fromkeys(stations):
        survey.point(name, *{**ENDS, **STATIONS}[name], role="fixed" if name in ENDS else "new", off=0.0)
    for back, station, fore in zip(stations, stations[1:], stations[2:]):
        if kind == "angle":
            survey.observe("angle", station, fore, back)
        else:
            survey.sight(station, back, fore, kinds=("direction",))
    for start, end in dict.fromkeys(zip(stations, stations[1:])):
        if start in STATIONS or end in STATIONS:
            survey.observe("distance", start, end)
    survey.observe("distance", "T2", "T1")
    for row in survey.rows:
        row.sigma *= survey.rng.uniform(0.5, 2.0)
    if not sigmas:
        take_model_sigmas(survey, INSTRUMENT, survey.truth)
    return measure(survey, 1.0)


SHAPES = {
    "oriented at both ends": ["Before", "A", *STATIONS, "B", "After"],
    "oriented at one end": ["A", *STATIONS, "B", "After"],
    "not oriented": ["A", *STATIONS, "B"],
    "ring": ["T3", "A", *STATIONS, "A"],
}


def traverse_closures(survey, paths, settings, notation):
    (path,) = paths
    assert set(path) == set(survey.given) - set(ORIENTED_BY.values())
    ends = [ORIENTED_BY.get(end) if ORIENTED_BY.get(end) in survey.given else None for end in (path[0], path[-1])]
    return list(Traverse(survey, path, *ends).closures(settings, notation))


@LIMITS
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("kind", "sigmas", "notation"),
    [("direction", False, PLAIN), ("angle", True, DEGREES_AND_FEET), ("direction", True, KROVAK)],
    ids=["model", "angles in degrees and feet", "swapped axes"],
)
def test_traverse_closures(tmp_path, shape, limits, kind, sigmas, notation):
    survey, settings = traverse(SHAPES[shape], kind, sigmas), settings_in(notation, reduced=True, **limits)
    result, paths = checked(tmp_path, survey, settings, notation, sigmas)
    assert_table(result.closures, traverse_closures(survey, paths, settings, notation), KEY, but=["length"])


@pytest.mark.parametrize(
    ("shape", "sigmas"),
    [
        ("not oriented", (0.01, 0.01)),
        pytest.param("not oriented", (0.015, 0.003), marks=AS_A_CIRCLE),
        pytest.param("oriented at both ends", (0.01, 0.01), marks=AS_INDEPENDENT),
    ],
)
def test_traverses_between_weighted_control(tmp_path, shape, sigmas):
    survey, settings = traverse(SHAPES[shape]), settings_in(PLAIN)
    for name in set(ENDS) & set(survey.given):
        survey.roles[name], survey.point_sigmas[name] = "weighted", (*sigmas, 0.0)
    result, paths = checked(tmp_path, survey, settings, PLAIN)
    assert_table(result.closures, traverse_closures(survey, paths, settings, PLAIN), KEY, only=["permitted"])


@pytest.mark.parametrize("notation", [PLAIN, DEGREES_AND_FEET], ids=["metres", "feet"])
def test_length_of_closures(tmp_path, notation):
    settings = settings_in(notation)
    survey = levelling()
    result, paths = checked(tmp_path, survey, settings, notation)
    expected = [levelling_closure(survey, path, settings, notation) for path in paths]
    assert_table(result.closures, expected, KEY, only=["length"])
    survey = traverse(SHAPES["oriented at both ends"])
    result, paths = checked(tmp_path, survey, settings, notation)
    assert_table(result.closures, traverse_closures(survey, paths, settings, notation), KEY, only=["length"])


@pytest.mark.parametrize("name", ["fixed", "free", "degrees and feet, model", "swapped axes, fixed", "grid in feet"])
def test_exact_values_locate_the_points_at_their_truth(tmp_path, name):
    case = CASES[name]
    survey, notation = measure(case.survey(), 0.0), case.notation
    survey.given = {name: place.copy() for name, place in survey.truth.items()}
    dense = Reference(survey, case.settings).dense
    unknown = ("N2", "S", "Spur", "T2", "T4", "H1")
    for point in unknown:
        survey.given[point][:] = math.nan
    result = check(network_from_files(tmp_path, survey, notation), case.settings)
    expected = []
    for point, place in survey.truth.items():
        row = {field: notation.coordinate(place[axis], axis) for axis, field in enumerate(COMPONENTS["position"])}
        status = "located" if point in unknown else "ok" if dense.selection(point).any() else "fixed"
        row.update(id=point, role=survey.roles[point], status="unused" if point == "Idle" else status)
        expected.append(notation.named({**row, "role_plane": None, "role_h": None}))
    assert_table(result.points, expected, ["id"])
    counts = {"observations": len(dense.rows), "unknowns": len(dense.keys), "defect": dense.defect}
    assert_record(result.summary, {**counts, "redundancy": dense.redundancy, "closures_exceeded": 0})
