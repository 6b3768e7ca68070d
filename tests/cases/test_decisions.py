"""A decision finds its row again, and no other, however the input or the program has changed."""

import json

import numpy as np
import pytest
from csv_input import written
from survey import found, mesh

from netadjust.__main__ import main
from netadjust.api import Instrument, NetAdjustError, ReadOptions, Review, Settings, adjust, read_decisions, read_files

POINTS = ["id,height,role", "A,100,fixed"]
VALUES = [1.001, 1.05, 0.999, 1.0]


def levelled(folder, values, before=(), order=1):
    rows = [f"height_difference,A,N,{value}" for value in values]
    files = [
        written(folder, "points.csv", POINTS),
        written(folder, "book.csv", ["type,station,target,value", *before, *rows]),
    ]
    return read_files(files[::order])


def switched_off(result):
    return [row["value"] for row in result.observations.rows() if row["status"] == "disabled"]


def format_1(folder, *keys):
    names = ("origin", "line", "type", "component", "station", "target", "backsight")
    stored = {"format": 1, "switched_off": [dict(zip(names, key)) for key in keys], "switched_on": [], "released": []}
    return read_decisions(written(folder, "decisions.json", [json.dumps(stored)]))


@pytest.mark.parametrize(
    ("values", "more", "off"),
    [
        (VALUES, {"before": ["height_difference,A,M,2"]}, 1.05),
        (VALUES, {"order": -1}, 1.05),
        (VALUES[::-1], {}, 1.05),
        (VALUES[1:], {}, 1.05),
    ],
    ids=["line inserted", "files in another order", "sorted", "line deleted"],
)
def test_a_decision_follows_its_row(tmp_path, values, more, off):
    decisions = Review(levelled(tmp_path, VALUES)).switch_off(1).decisions
    review = Review(levelled(tmp_path, values, **more), decisions=decisions)
    assert (switched_off(review.result), found(review.result, "decision_lapsed")) == ([off], [])
    assert len(review.switch_on(list(review.result.observations["status"]).index("disabled")).decisions) == 0


@pytest.mark.parametrize("values", [[1.001, 0.999, 1.0], [1.001, 1.002, 0.999, 1.0]], ids=["deleted", "corrected"])
def test_a_decision_never_passes_to_another_value_on_its_line(tmp_path, values):
    decisions = Review(levelled(tmp_path, VALUES)).switch_off(1).decisions
    review = Review(levelled(tmp_path, values), decisions=decisions)
    assert len(review.switch_on(1).decisions) == 0
    result = review.result
    assert (switched_off(result), len(found(result, "decision_lapsed"))) == ([], 1)
    assert str(result.verdict[0]).startswith("CHECK")
    assert "no longer applies" in " ".join(map(str, result.verdict))


@pytest.mark.parametrize("values", [(1.001, 1.05, 0.999), (1.0, 1.0, 1.002)])
def test_rows_on_one_line_are_told_apart(tmp_path, values):
    rows = "".join(f'<dh from="A" to="N" val="{value}" stdev="2"/>' for value in values)
    text = (
        '<gama-local><network><points-observations><point id="A" z="100" fix="z"/><point id="N" adj="z"/>'
        f"<height-differences>{rows}</height-differences></points-observations></network></gama-local>"
    )
    network = read_files([written(tmp_path, "line.gkf", [text])])
    review = Review(network).switch_off(1)
    for result in (review.result, adjust(network, decisions=review.decisions)):
        assert list(result.observations["status"]) == ["ok", "disabled", "ok"]


TWO_SETS = ["A,B,0,1", "A,C,100,1", "A,B,0,2", "A,C,100.006,2"]


@pytest.mark.parametrize(
    ("book", "off"),
    [
        (["B,A,0,3", "B,C,350,3", *TWO_SETS], ["2"]),
        ([*TWO_SETS, "A,B,0,3", "A,C,100.001,3"], ["2"]),
        ([*TWO_SETS[:2], TWO_SETS[3]], []),
        ([*TWO_SETS[2:], *TWO_SETS[:2]], []),
    ],
    ids=["its twin takes its line", "a third set", "deleted", "sets exchanged"],
)
def test_a_decision_never_passes_to_the_backsight_of_another_set(tmp_path, book, off):
    def read(rows):
        points = written(
            tmp_path, "points.csv", ["id,east,north,role", "A,0,0,fixed", "B,0,100,fixed", "C,100,0,fixed"]
        )
        return read_files([points, written(tmp_path, "book.csv", ["station,target,hz,set", *rows])])

    result = adjust(read(book), decisions=Review(read(TWO_SETS)).switch_off(2).decisions)
    assert [row["set"] for row in result.observations.rows() if row["status"] == "disabled"] == off
    assert len(found(result, "decision_lapsed")) == 1 - len(off)


@pytest.mark.parametrize("order", [1, -1])
def test_a_face_that_is_switched_on_joins_its_mean(tmp_path, order):
    """The index error is 3 mgon."""
    points = written(
        tmp_path,
        "points.csv",
        ["id,east,north,height,role,role_height", "A,0,0,0,fixed,", "B,0,100,0,fixed,", "C,100,0,,fixed,new"],
    )
    faces = ["A,C,100.003,1", "A,C,300.003,0"][::order]
    first = Review(
        read_files([points, written(tmp_path, "book.csv", ["station,target,v,enabled", "A,B,100,1", *faces])])
    )
    review = first.switch_on(list(first.result.observations["status"]).index("disabled"))
    assert first.result.points["height"][2] == pytest.approx(-0.0047, abs=1e-4)
    assert (len(review.result.observations), review.result.points["height"][2]) == (2, pytest.approx(0, abs=1e-9))
    off = review.switch_off(1)
    assert list(off.result.observations["status"]) == ["ok", "disabled"]
    assert off.switch_on(1).decisions == review.decisions


def test_no_decisions_can_be_written_and_read_too(tmp_path):
    (tmp_path / "none.json").write_text(Review(levelled(tmp_path, VALUES)).decisions.as_text())
    files = [str(tmp_path / name) for name in ("points.csv", "book.csv")]
    assert main(["adjust", *files, "--json", str(tmp_path / "result.json")]) == 0
    assert [len(read_decisions(tmp_path / name)) for name in ("none.json", "result.json")] == [0, 0]


def test_a_set_mean_stays_off_when_a_reading_comes_before_it(tmp_path):
    points = written(tmp_path, "points.csv", ["id,east,north,role", "A,0,0,fixed", "B,0,100,fixed", "C,100,0,fixed"])
    book = ["station,target,hz,hd", "A,B,0,100.001", "A,C,100,100.002", "A,C,300,100.003", "A,B,200,100"]
    decisions = Review(read_files([points, written(tmp_path, "book.csv", book)])).switch_off(3).decisions
    book.insert(1, "A,C,100.0001,100.004")
    result = adjust(read_files([points, written(tmp_path, "book.csv", book)]), decisions=decisions)
    assert switched_off(result) == pytest.approx([100.003])


@pytest.mark.parametrize(
    ("dimension", "kinds"), [("plane", ["slope_distance", "distance"]), ("height", ["zenith", "height_difference"])]
)
def test_a_derived_row_and_its_source_are_switched_together(dimension, kinds):
    network, settings = (
        mesh(6, 3, kinds=("direction", "slope_distance", "zenith"), space=True).network(),
        Settings(dimension=dimension),
    )
    first = Review(network, settings)
    review = first.switch_off(len(first.result.observations) - 1)
    assert [row["type"] for row in review.result.observations.rows() if row["status"] == "disabled"] == kinds
    assert (len(review.decisions), review.result.summary["redundancy"]) == (1, first.result.summary["redundancy"] - 1)
    assert len(review.switch_on(len(first.result.observations) - 1).decisions) == 0


def test_format_1_names_an_end_measure_as_a_tape(tmp_path):
    points = written(tmp_path, "points.csv", ["id,east,north,role", "A,0,0,fixed", "B,0,50,fixed"])
    book = written(
        tmp_path, "book.csv", ["type,station,target,backsight,value", "chainage,A,B,B,50.01", "tape,A,B,,50.02"]
    )
    result = adjust(read_files([points, book]), decisions=format_1(tmp_path, (1, 2, "tape", "", "A", "B", "")))
    assert switched_off(result) == [50.01]


@pytest.mark.parametrize(("stored", "off", "doubts"), [(["dn"], [100.08], 1), (["de", "dn"], [100.08, 100.012], 0)])
def test_format_1_has_the_components_of_swapped_axes_exchanged(tmp_path, stored, off, doubts):
    points = written(tmp_path, "points.csv", ["id,east,north,role", "A,1050000,700000,fixed"])
    rows = ["vector,A,N,100.08,100.012", "vector,A,N,100,100.001", "vector,A,N,100.002,100"]
    network = read_files(
        [points, written(tmp_path, "book.csv", ["type,station,target,de,dn", *rows])], ReadOptions(crs="EPSG:5513")
    )
    review = Review(network, decisions=format_1(tmp_path, *((1, 2, "vector", each, "A", "N", "") for each in stored)))
    assert (switched_off(review.result), len(found(review.result, "decision_migrated"))) == (off, doubts)
    assert switched_off(adjust(network, decisions=review.decisions)) == off


def trials():
    """Networks in which switching a row off may change more than a weight."""
    yield mesh(7, 3), {}
    yield mesh(8, 3, fixed=0, off=None), {}
    yield mesh(9, 2, fixed=2, kinds=("distance",), off=None), {}
    yield mesh(10, 3, fixed=1), {"scale": True}
    survey = mesh(11, 2, kinds=("direction", "slope_distance", "zenith"), space=True, off=None)
    for row in survey.rows:
        row.hi, row.ht, row.sigma = 1.5, 1.5, np.nan
    survey.rows[2].hi = survey.rows[2].ht = 15
    survey.rows[7].value += 3
    yield survey, {"instrument": Instrument(height_mm=1)}


@pytest.mark.parametrize(("survey", "settings"), list(trials()))
def test_a_step_gives_what_a_fresh_run_with_its_decisions_gives(survey, settings):
    network, settings = survey.network(), Settings(**settings)
    first = Review(network, settings)
    for row in range(0, len(first.result.observations), 1 + len(first.result.observations) // 14):
        step = first.switch_off(row)
        fresh = adjust(network, settings, decisions=step.decisions)
        assert [(each.code, each.points) for each in step.result.findings] == [
            (each.code, each.points) for each in fresh.findings
        ]
        assert str(step.result.verdict[0]) == str(fresh.verdict[0])
        for axis in ("east", "north", "height"):
            np.testing.assert_allclose(step.result.points[axis], fresh.points[axis], rtol=0, atol=1e-6)


def test_the_command_line_repeats_a_review_from_its_text_or_from_its_result(tmp_path, capsys):
    review = Review(levelled(tmp_path, VALUES)).switch_off(1)
    (tmp_path / "decisions.json").write_text(review.decisions.as_text(), encoding="utf-16")
    files = [str(tmp_path / name) for name in ("points.csv", "book.csv")]
    for source, target in (("decisions.json", "first.json"), ("first.json", "second.json")):
        assert main(["adjust", *files, "--decisions", str(tmp_path / source), "--json", str(tmp_path / target)]) == 0
        assert json.loads((tmp_path / target).read_bytes())["points"][1]["height"] == pytest.approx(101)
    assert "book.csv, line 3: The height difference A → N was switched off" in capsys.readouterr().out
    assert (
        main(["adjust", *files, "--decisions", str(tmp_path / "first.json"), "--json", str(tmp_path / "first.json")])
        == 1
    )
    assert main(["adjust", *files, "--decisions", str(tmp_path / "first.json"), "--plan"]) == 2


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("id,east", "cannot be read"),
        ("[]", "cannot be read"),
        ('{"format": 1, "switched_off": [], "switched_on": [], "released": "AB"}', "cannot be read"),
        ('{"format": 2, "switched_off": [{"line": 1}], "switched_on": [], "released": []}', "cannot be read"),
        ('{"format": 3}', "later NetAdjust"),
    ],
)
def test_decisions_that_cannot_be_read_are_refused(tmp_path, text, complaint):
    with pytest.raises(NetAdjustError, match=f"decisions.json: .*{complaint}"):
        read_decisions(written(tmp_path, "decisions.json", [text]))


def test_a_review_releases_and_holds_only_what_is_control(tmp_path):
    first = Review(mesh(12, 3).network())
    released = first.release("P0-0")
    assert released.result.summary["redundancy"] == first.result.summary["redundancy"] - 2
    assert len(released.hold("P0-0").decisions) == len(first.decisions) == 0
    with pytest.raises(NetAdjustError, match="no control or datum point P1-1"):
        first.release("P1-1")
    with pytest.raises(NetAdjustError, match="no observation -1"):
        first.switch_off(-1)
