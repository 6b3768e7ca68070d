"""Whether a value is reduced, and which list gives which part of a point, in all the ways that inputs can meet."""

import math

import pytest
from csv_input import written
from pytest import approx
from survey import by_id, found

from netadjust.__main__ import main
from netadjust.api import Instrument, NetAdjustError, ReadOptions, Settings, adjust, check, read_files
from netadjust.core.formats.writers.as_csv import csv_text
from netadjust.core.formats.writers.as_tables import observations_table

UTM = ReadOptions(crs="EPSG:25832")
CONTROL = ["id,east,north,height,role", "A,500000,5400000,0,fixed", "B,500000,5400300,0,fixed"]
GROUND = 250 / 0.9996  # on the central meridian


def read(folder, options=None, **tables):
    return read_files([written(folder, f"{name}.csv", lines) for name, lines in tables.items()], options)


def test_one_table_holds_rows_of_both_surfaces_and_writes_them_again(tmp_path):
    book = ["type,station,target,value,on_ground"]
    for name, length, word in (("G", GROUND, "1"), ("R", 250, "0"), ("U", GROUND, "auto")):
        book += [f"azimuth,A,{name},100,{word}", f"distance,A,{name},{length},{word}"]
    network = read(tmp_path, UTM, points=CONTROL, book=book)
    again = read(tmp_path, UTM, points=CONTROL, book="".join(csv_text(observations_table(network, "gon"))).splitlines())
    for each in (network, again):
        assert [by_id(adjust(each).points)[name]["east"] for name in "GRU"] == approx([500_250] * 3, abs=1e-5)


def test_an_empty_cell_among_differing_ones_is_refused(tmp_path):
    book = ["type,station,target,value,on_ground", "distance,A,N,1,1", "distance,A,N,1,0", "distance,A,N,1,"]
    with pytest.raises(NetAdjustError, match="line 4: The column on_ground is empty here"):
        read(tmp_path, points=CONTROL, book=book)


def test_a_set_mean_never_mixes_ground_and_grid(tmp_path):
    today = ["station,target,hz,hd", "A,B,0,", "A,B,200,", f"A,N,100,{GROUND}", f"A,N,300,{GROUND}"]
    archive = ["station,target,hd,on_ground", "A,N,250,0"]
    result = adjust(read(tmp_path, UTM, points=CONTROL, today=today, archive=archive))
    assert by_id(result.points)["N"]["east"] == approx(500_250, abs=1e-5)
    assert (found(result, "faces_disagree"), result.summary["redundancy"]) == ([], 1)


@pytest.mark.parametrize("dimension", ["auto", "height"])
def test_curvature_applies_to_the_rows_from_the_ground_alone(tmp_path, dimension):
    points = ["id,east,north,height,role,role_height", "A,0,0,0,fixed,", "N,1000,0,,fixed,new", "M,0,1000,,fixed,new"]
    ground, flat = ["station,target,v,on_ground", "A,N,100,1"], ["station,target,v,on_ground", "A,M,100,0"]
    result = by_id(
        adjust(read(tmp_path, points=points, ground=ground, flat=flat), Settings(dimension=dimension)).points
    )
    assert result["N"]["height"] == approx((1 - 0.13) * 1000**2 / (2 * 6_380_000), abs=1e-5)
    assert result["M"]["height"] == approx(0, abs=1e-9)


def test_a_setting_that_overrides_only_some_inputs_is_a_doubt(tmp_path):
    today = [
        "type,station,target,value,on_ground",
        "azimuth,A,N,100,1",
        *[f"distance,A,N,{GROUND + each},1" for each in (0, 0.002)],
    ]
    archive = ["type,station,target,value", "distance,A,B,300.001"]
    alone, mixed = (
        adjust(read(tmp_path, UTM, points=CONTROL, today=today, **more), Settings(reduced=True))
        for more in ({}, {"archive": archive})
    )
    assert found(alone, "reduction_overridden") == []
    assert "today.csv" in str(*found(mixed, "reduction_overridden"))
    assert str(mixed.verdict[0]).startswith("CHECK")


PLAN = ["id,east,north,role", "A,0,0,fixed", "B,100,0,fixed", "N,,,new"]
SIGHTS = [
    "type,station,target,value",
    "azimuth,A,N,0",
    "distance,A,N,50",
    "height_difference,N,A,1",
    "height_difference,A,B,1",
]


@pytest.mark.parametrize("order", [1, -1])
def test_a_new_position_keeps_a_benchmarks_height_and_each_part_its_source(tmp_path, order):
    heights = ["id,height,role,s_height", "A,,new,", "N,10,weighted,3"]
    result = adjust(read(tmp_path, **dict([("plan", PLAN), ("heights", heights), ("sights", SIGHTS)][::order])))
    points = by_id(result.points)
    assert [points[name]["height"] for name in "NAB"] == approx([10, 11, 12])
    assert (points["N"]["north"], points["N"]["s_height"], points["A"]["s_east"]) == (approx(50), approx(3), None)
    assert [row["source"] for row in result.observations.rows() if row["type"] == "position"] == ["heights.csv, line 3"]


@pytest.mark.parametrize(
    ("other", "complaint"),
    [
        (["id,east,north,height,role", "A,0,0.001,5,fixed"], "another position"),
        (["id,east,north,role", "N,0,50,fixed"], "another position, role"),
        (["id,height,role", "A,5,fixed", "A,5.001,fixed"], "The height of point A"),
        (["id,height,role", "A,5,fixed", "A,5,new"], "The height of point A"),
        (["id,height,role,s_height", "A,5,weighted,2", "A,5,weighted,3"], "The height of point A"),
        (["id,east,north,role,s_east,s_north", "W,7,9,weighted,2,3", "W,7,9,weighted,2,4"], "another position"),
        (["id,east,north,role,role_height", "A,0,0,fixed,new", "A,0,0,fixed,fixed"], "The height of point A"),
    ],
)
def test_lists_that_contradict_each_other_are_refused(tmp_path, other, complaint):
    with pytest.raises(NetAdjustError, match=complaint):
        read(tmp_path, plan=PLAN, other=other, sights=SIGHTS)


@pytest.mark.parametrize("command", ["adjust", "check"])
def test_what_was_not_control_does_not_come_back_as_control(tmp_path, command):
    """A has no height, and M only a rough position."""
    points = ["id,east,north,height,role,role_height", "A,0,0,,fixed,", "M,30,40.2,10,new,fixed"]
    levelling = ["type,station,target,value", "height_difference,M,A,1", "height_difference,A,M,-1.002"]
    files = [written(tmp_path, name, lines) for name, lines in (("p.csv", points), ("l.csv", levelling))]
    assert main([command, *map(str, files), "--out", str(tmp_path / "out")]) == 0
    sights = written(
        tmp_path,
        "s.csv",
        ["type,station,target,value", f"azimuth,A,M,{math.atan2(3, 4) * 200 / math.pi}", "distance,A,M,50"],
    )
    again = by_id(adjust(read_files([tmp_path / "out" / "points.csv", files[1], sights])).points)
    assert (again["M"]["north"], again["M"]["s_height"]) == (approx(40), None)
    assert (again["A"]["height"], again["A"]["s_east"]) == (approx(11.001), None)
    assert again["A"]["s_height"] > 0


def test_a_misclosure_allows_for_the_taped_heights(tmp_path):
    book = [
        "type,station,target,value,sigma,hi,ht",
        "height_difference,A,N,1,2,1.5,1.3",
        "height_difference,N,A,-1.2,2,,",
    ]
    network = read(tmp_path, points=CONTROL, book=book)
    (closure,) = check(network, Settings(instrument=Instrument(height_mm=3))).closures.rows()
    assert closure["permitted"] == approx(3.2905267 * math.sqrt(2 * 2**2 + 2 * 3**2))


@pytest.mark.parametrize(("role", "flags", "warned"), [("fixed", [], 0), ("fixed", ["--free"], 1), ("weighted", [], 1)])
def test_control_that_a_result_has_moved_is_not_held_without_a_word(tmp_path, role, flags, warned):
    points = written(tmp_path, "p.csv", ["id,height,role,s_height", f"A,10,{role},2", f"B,11,{role},2"])
    book = written(
        tmp_path, "l.csv", ["type,station,target,value", "height_difference,A,B,1.002", "height_difference,A,B,1.003"]
    )
    assert main(["adjust", str(points), str(book), *flags, "--out", str(tmp_path / "out")]) == 0
    assert len(found(adjust(read_files([tmp_path / "out" / "points.csv", book])), "adjusted_control")) == warned


def test_a_flat_table_beside_sights_with_curvature_gets_a_warning(tmp_path):
    points = ["id,east,north,height,role,role_height", "A,0,0,0,fixed,", "N,150,0,,fixed,new"]
    ground, plain = ["station,target,v,on_ground", "A,N,100,1"], ["station,target,v", "A,N,100"]
    alone, mixed = (adjust(read(tmp_path, points=points, plain=plain, **more)) for more in ({}, {"ground": ground}))
    assert [len(found(result, "curvature_neglected")) for result in (alone, mixed)] == [0, 1]
