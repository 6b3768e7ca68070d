"""Small jobs whose points are hard to locate. Expected values are the simulated truth."""

import math
import random
import re
from pathlib import Path

import pytest
from pytest import approx
from survey import by_id, found

from netadjust.api import NetAdjustError, Settings, adjust, read_files

SAMPLES = Path(__file__).with_name("samples")
FALSE_ALARMS = {"wrong_angle_unit", "control_moved", "guessed_start", "datum_assumed", "blunder", "undetermined"}


@pytest.fixture(params=[None, 1, 2], ids=["as booked", "shuffled", "shuffled again"])
def run(request, tmp_path):
    def run(case, edit=lambda line: line, **settings):
        for file in (SAMPLES / case).iterdir():
            header, *lines = file.read_text().splitlines()
            if request.param:
                random.Random(request.param).shuffle(lines)
            (tmp_path / file.name).write_text("\n".join([header, *filter(None, map(edit, lines))]))
        return adjust(read_files(sorted(tmp_path.iterdir())), Settings(**settings))

    return run


def place(result, name):
    point = by_id(result.points)[name]
    return tuple(point[axis] for axis in ("east", "north", "height") if point[axis] is not None)


def offered(result):
    """Return the two positions of each ambiguous point."""
    pattern = r"east ([\d.]+), north ([\d.]+)"
    return {
        finding.points[0]: [tuple(map(float, pair)) for pair in re.findall(pattern, str(finding.message))]
        for finding in found(result, "ambiguous_position")
    }


def refusal(run, case, **more):
    with pytest.raises(NetAdjustError) as error:
        run(case, **more)
    return {finding.code: finding for finding in error.value.findings}


@pytest.mark.parametrize(
    ("case", "name", "truth", "within"),
    [
        ("false-ambiguity-chainage", "P", (1008, 2006), 0.015),
        ("false-ambiguity-right-angle", "P", (1012, 2009), 0.005),
        ("false-ambiguity-space", "N0", (3127.67, 7123.38, 110.43), 0.02),
        ("false-wrong-angle-unit", "N0", (3064.79, 7145.49), 0.01),
        ("offsets-do-not-locate", "P", (1004, 2003), 0.005),
        ("zero-vector", "P", (1000, 2000, 101.5), 1e-6),
    ],
)
def test_a_point_that_all_rows_together_determine(run, case, name, truth, within):
    result = run(case)
    assert place(result, name) == approx(truth, abs=within)
    assert not {finding.code for finding in result.findings} & {"ambiguous_position", *FALSE_ALARMS}


def test_the_better_of_two_minima_in_space_is_found(run):
    result = run("faultless-space-blames-control")
    assert [place(result, name)[2] for name in ("N0", "N1")] == approx([114.58, 113.98], abs=0.015)
    assert not {finding.code for finding in result.findings} & FALSE_ALARMS


def test_a_collapsed_corner_is_no_solution(run):
    positions = offered(run("corner-on-its-neighbour"))
    assert set(positions) == {"H2", "H3"}
    for name, truth in {"H2": (2983.26, 7000.96), "H3": (2990.45, 6992.18)}.items():
        assert min(math.dist(truth, each) for each in positions[name]) < 0.04
    assert min(math.dist((3000, 7000), each) for each in positions["H3"]) > 10  # from H0


@pytest.mark.parametrize("digits", [4, 5, 9])
def test_one_ambiguous_point_leaves_the_others_on_the_control(run, digits):
    def rounded(line):
        return re.sub(r"\d+\.\d{9}", lambda number: f"{float(number[0]):.{digits}f}", line)

    result = run("local-datum-despite-control", rounded)
    for name, truth in {"N1": (3007.15, 7009.27), "N3": (3181.88, 7154.84), "N4": (3093.50, 7068.86)}.items():
        assert place(result, name) == approx(truth, abs=0.01)
    assert set(offered(result)) == {"N2"}
    assert not {finding.code for finding in result.findings} & FALSE_ALARMS


def test_the_danger_circle_is_named(run):
    assert refusal(run, "danger-circle")["danger_circle"].points == ("N",)


def test_deflection_angles_are_named(run):
    assert "half a turn" in str(refusal(run, "deflection-angles")["wrong_angle_unit"].message)


def test_longitude_and_latitude_are_not_taken_for_a_grid_in_silence(run):
    (finding,) = found(run("degrees-as-local-grid"), "looks_like_degrees")
    assert finding.severity == "warning"


@pytest.mark.parametrize("outliers", ["report", "snoop"])
def test_one_misaimed_direction_is_named(run, outliers):
    """Each set alone has no redundancy, so nothing tells which of the two is wrong."""
    result = run("one-misaimed-direction", outliers=outliers)
    said = [str(finding.message) for finding in result.findings if finding.code in ("blunder", "rejected")]
    assert len(said) == 1
    assert re.search(r"S1 → W3 .*off by (about )?[+-]15\.00", said[0])
    clean = run("one-misaimed-direction", lambda line: None if "251.8758" in line else line)
    assert clean.summary["global_test"] == "passed"
    for point in result.points.rows():
        assert point["status"] == "suspect" or place(result, point["id"]) == approx(place(clean, point["id"]), abs=1e-3)
