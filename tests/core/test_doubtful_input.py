"""Input that fits, and would give wrong coordinates without a word."""

import math

import numpy as np
import pytest
from csv_input import network_of, quantities_of, written
from survey import GON, Survey, by_id, found, largest_miss, mesh

from netadjust.api import NetAdjustError, Settings, adjust, plan, read_files

SPACE = ("direction", "slope_distance", "zenith")


def headline(result):
    return str(result.verdict[0]).split(":")[0]


def test_zeros_do_not_carry_a_free_datum():
    survey = mesh(1, 3, kinds=SPACE, space=True, off=0.01)
    survey.given["P1-1"][:] = 0
    survey.given["P1-2"][2] = 0
    result = survey.adjust(free=True)
    assert found(result, "placeholder_coordinates")[0].points == ("P1-1", "P1-2")
    assert largest_miss(survey, result, ("east", "north", "height")) < 0.02


def test_a_real_origin_is_no_placeholder():
    survey = mesh(1, 3, corner=(-100, -100), noise=0.0)
    survey.point("O", 0, 0, off=0.0)
    survey.sight("P0-0", "O")
    assert not found(survey.adjust(), "placeholder_coordinates")


def test_zeros_do_not_decide_a_mirror_solution():
    survey = mesh(2, 3)
    for name, east in (("X", 900), ("Y", 930)):
        survey.point(name, east, 2100)
        survey.given[name][:2] = 0
        survey.observe("distance", "P0-0", name)
        survey.observe("distance", "P0-2", name)
    result = survey.adjust()
    assert by_id(result.points)["X"]["east"] is None
    assert (len(found(result, "ambiguous_position")), headline(result)) == (2, "INCOMPLETE")


def test_a_rough_datum_point_is_named():
    survey = mesh(3, 3)
    survey.given["P1-1"] += [5, 0, 0]
    result = survey.adjust(free=True)
    assert (found(result, "datum_rough")[0].points, headline(result)) == (("P1-1",), "CHECK")


@pytest.mark.parametrize("seed", range(8))
def test_weighted_control_that_moved_diagonally(seed):
    survey = mesh(seed, 3, fixed=0)
    for name in ("P0-0", "P2-2", "P0-2", "P2-0"):
        survey.point(name, *survey.truth[name], "weighted", sigma=0.01)
    survey.given["P2-2"] += [0.21, -0.21, 0]
    result = survey.adjust(outliers="snoop")
    assert [row["id"] for row in result.control.rows() if row["status"] != "ok"] == ["P2-2"]
    assert largest_miss(survey, result) < 0.04


@pytest.mark.parametrize("method", ["report", "snoop", "danish"])
def test_variance_components_do_not_swallow_a_blunder(method):
    survey = mesh(4, 2, fixed=2)
    survey.rows[3].value += 0.2
    result = survey.adjust(apply_variance_components=True, outliers=method)
    assert (result.observations["sigma"] < 2 * survey.adjust().observations["sigma"]).all()
    assert [finding.source for finding in found(result, "blunder") + found(result, "rejected")] == [
        "observations, line 5"
    ]


@pytest.mark.parametrize("method", ["report", "snoop"])
@pytest.mark.parametrize("checks", [0, 3])
def test_a_choice_among_equals_is_no_pass(method, checks):
    survey = Survey(5)
    for number, name in enumerate("ANMB"):
        survey.point(name, height=10.0 * number, role="fixed" if name in "AB" else "new")
    rows = [survey.observe("height_difference", *pair) for pair in ("AN", "NM", "MB", *["AB"] * checks)]
    rows[1].value += 1
    result = survey.adjust(outliers=method)
    assert headline(result) in ("FAILED", "CHECK")
    assert all(f"{row.station} → {row.target}" in str(found(result, "inseparable")[0]) for row in rows[:3])


def test_elevation_angles():
    survey = mesh(6, 3, kinds=SPACE, space=True)
    for row in survey.rows[2::3]:
        row.value = math.pi / 2 - row.value
    with pytest.raises(NetAdjustError, match="horizon"):
        survey.adjust()
    survey.rows = [row for row in survey.rows if row.value > 0]
    with pytest.raises(NetAdjustError, match="fit when they count from the horizon"):
        survey.adjust()


def sighted(folder, header, line):
    points = written(folder, "p.csv", ["id,east,north,height,role", "A,0,0,100,fixed", "B,0,100,100,fixed"])
    return adjust(read_files([points, written(folder, "o.csv", [header, "A,B,0,100,100,1.5,1.5", line])]))


@pytest.mark.parametrize("heights", ["i,t", "Inst. Ht,Prism Ht"])
def test_short_headers_for_heights(heights, tmp_path):
    result = sighted(tmp_path, f"station,target,Lecture Hz,v,sd,{heights}", "A,N,100,100,50,1.5,2.0")
    assert by_id(result.points)["N"]["height"] == pytest.approx(99.5)


@pytest.mark.parametrize(
    ("header", "line", "code"),
    [
        ("sd,tripod,pole", "A,N,100,100,50,1.5,2.0", "heights_unread"),
        ("sd,hi,ht", "A,N,100,100,50,1550,2", "absurd_height"),
        ("sd,hi,ht", "A,N,100,100,50,1.55,130", "absurd_height"),
    ],
)
def test_heights_that_may_be_misread(header, line, code, tmp_path):
    result = sighted(tmp_path, f"station,target,hz,v,{header}", line)
    assert found(result, code)
    assert headline(result) == "CHECK"


def test_a_distance_beside_a_zenith_angle_must_say_which_it_is(tmp_path):
    with pytest.raises(NetAdjustError, match="slope or the horizontal"):
        sighted(tmp_path, "station,target,hz,v,Strecke,hi,ht", "A,N,100,90,50,1.5,2.0")


def test_levelled_lengths_in_kilometres(tmp_path):
    rows = ["type,station,target,value,length", "dh,A,N,1,0.4", "dh,N,A,-1,0.4"]
    files = written(tmp_path, "p.csv", ["id,height,role", "A,1,fixed"]), written(tmp_path, "o.csv", rows)
    assert "length [km]" in str(found(adjust(read_files(files)), "absurd_length")[0])


def test_a_horizontal_distance_serves_any_zenith_angle_on_its_line():
    survey = mesh(7, 2, 1, kinds=("distance",), space=True, noise=0.0)
    survey.sight("P0-0", "P0-1", "P1-0", "P1-1", kinds=("zenith",), hi=1.5, ht=0.2)
    assert largest_miss(survey, survey.adjust(dimension="height"), ["height"]) < 1e-6


@pytest.mark.filterwarnings("error")
def test_correlated_candidates(tmp_path):
    rows = ["type,station,target,s_de,s_dn,corr_en,enabled", "vector,A,N,10,10,0.5,1", "vector,B,N,5,5,-0.5,0"]
    points = {"A": (0, 0, "fixed"), "B": (100, 0, "fixed"), "N": (50, 50, "new")}
    network = network_of(tmp_path, points, rows, values_optional=True)
    result = plan(network, Settings(), quantities=quantities_of(tmp_path, network, "distance,A,N"))
    weight = sum(np.linalg.inv(size**2 * np.array([[1, mixed], [mixed, 1]])) for size, mixed in ((10, 0.5), (5, -0.5)))
    along = np.array([math.sin(50 * GON)] * 2)
    assert result.candidates["s_after"] == pytest.approx([math.sqrt(along @ np.linalg.solve(weight, along))])


def polar(folder, lines):
    points = written(folder, "p.csv", ["id,east,north,height,role", "A,0,0,100,fixed", "B,100,0,100,fixed"])
    return adjust(read_files([points, written(folder, "o.csv", lines)]))


@pytest.mark.parametrize("both_faces", [False, True])
def test_face_two_with_one_value_to_a_row(both_faces, tmp_path):
    rows = ["direction,A,B,100", "direction,A,M,250", "zenith,A,M,300", "slope_distance,A,M,50"]
    rows += ["direction,A,M,50", "zenith,A,M,100"] * both_faces
    result = polar(tmp_path, ["type,station,target,value", *rows])
    assert by_id(result.points)["M"]["north"] == pytest.approx(50 / math.sqrt(2))
    assert bool(found(result, "face_guessed")) != both_faces


@pytest.mark.parametrize(
    ("readings", "guessed"),
    [
        ("B100 N50 N250 B300", []),
        ("B100 B300 N250 N50", [("N",)]),
        ("B100 N250 B300", [("N",)]),
    ],
)
def test_faces_without_zenith_angles(readings, guessed, tmp_path):
    result = polar(tmp_path, ["station,target,hz,hd", *(f"A,{one[0]},{one[1:]},100" for one in readings.split())])
    assert [finding.points for finding in found(result, "face_guessed")] == guessed
    assert (headline(result) == "CHECK") == bool(guessed)


def test_a_result_that_carries_the_inputs_id_column_reads_again(tmp_path):
    rows = ["id,east,north,s_point,ell_a,Punktnummer", "A,1,2,3,3,A"]
    assert read_files([written(tmp_path, "result.csv", rows)]).points.ids == ["A"]


def test_rows_that_were_pasted_twice():
    survey = mesh(8, 3)
    assert not found(survey.adjust(), "repeated_rows")
    survey.rows *= 2
    result = survey.adjust()
    assert (found(result, "repeated_rows")[0].message.values["count"], headline(result)) == (80, "CHECK")


def test_a_fault_of_a_whole_column_is_said_once():
    survey = mesh(9, 3)
    for row in survey.rows:
        row.sigma /= 1000
    assert len(found(survey.adjust(), "absurd_sigma")) == 2


def test_quantities_of_a_failed_adjustment_are_suspect(tmp_path):
    survey = mesh(10, 3)
    survey.rows[5].value += 0.1
    network = survey.network()
    result = adjust(network, quantities=quantities_of(tmp_path, network, "distance,P0-1,P2-1"))
    assert list(result.quantities["status"]) == ["suspect"]
