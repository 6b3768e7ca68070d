"""Ties, quantities, parcels, plans and sectors as layers."""

import math

import pytest
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsProcessingException, QgsProject
from qgis_layers import SCRATCH, TOWN, legend, memory_layer, rows, run

PLACES = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (0, 30), "E": (10, 10), "F": (20, 10), "G": (10, 20)}
ORIGIN = (680_000, 5_950_000)
GRID = "EPSG:25832"
BOTH = {"RESULTS": SCRATCH, "INFLUENCE": SCRATCH}


def path(*places):
    at = (PLACES.get(place, place) for place in places)
    return "({})".format(", ".join(f"{ORIGIN[0] + east} {ORIGIN[1] + north}" for east, north in at))


def local(geometry):
    return [(round(vertex.x() - ORIGIN[0], 2), round(vertex.y() - ORIGIN[1], 2)) for vertex in geometry.vertices()]


def points(fixed=""):
    records = [(name, "fixed" if name in fixed else "new", f"Point {path(name)}") for name in PLACES]
    return memory_layer("id role", records, "Point", GRID)


def lines(*pairs):
    """Drawn lines without any attribute."""
    return memory_layer("", [(f"LineString {path(*pair)}",) for pair in pairs], "LineString", GRID)


@pytest.fixture
def positions():
    """Every coordinate is measured by itself with 10 mm, so that precisions can be worked out by hand."""
    records = [("position", name, f"Point {path(name)}") for name in PLACES]
    return {"POINTS": points(), "OBSERVATIONS": memory_layer("type target", records, "Point", GRID)}


def test_drawn_lines_with_a_value_are_tape_measures():
    tapes = [(50.02, f"LineString {path('A', 'C')}"), (30.0, f"LineString {path('B', 'C')}")]
    given = {"POINTS": points("ABC"), "OBSERVATIONS": memory_layer("value", tapes, "LineString", GRID)}
    first, _ = rows(run(**given, REDUCED=True, RESIDUALS=SCRATCH)["RESIDUALS"])
    assert (first["type"], first["target"], first["residual"]) == ("tape", "C", pytest.approx(-20))


def test_ties_are_drawn_as_in_a_field_sketch():
    ties = [("chainage", "A", "E", "B", 10.0), ("offset", "A", "E", "B", -10.0), ("right_angle", "B", "C", "A", None)]
    given = {"POINTS": points("ABC"), "OBSERVATIONS": memory_layer("type station target backsight value", ties)}
    drawn = [local(row["geometry"]) for row in rows(run(**given, RESIDUALS=SCRATCH)["RESIDUALS"])]
    assert drawn == [[(0, 0), (10, 0)], [(10, 0), (10, 10)], [(0, 0), (40, 0), (40, 30)]]


def test_a_drawn_quantity(positions):
    result = run("influence", **positions, QUANTITIES=lines("AB", "BC"), **BOTH)
    assert (result["VALUE"], result["SIGMA"]) == pytest.approx((40, 10 * math.sqrt(2)))
    assert local(rows(result["RESULTS"])[1]["geometry"]) == [(40, 0), (40, 30)]
    leading = [(row["target"], row["component"], row["share"]) for row in rows(result["INFLUENCE"])[:2]]
    assert sorted(leading) == [("A", "east", pytest.approx(0.5)), ("B", "east", pytest.approx(0.5))]
    entries = result["INFLUENCE"].renderer().rootRule().children()[:2]
    assert [(rule.label(), rule.active()) for rule in entries] == [("distance A-B", True), ("distance B-C", False)]


def test_a_quantity_may_be_drawn_to_points_that_were_given_no_position(positions):
    positions["POINTS"] = memory_layer("id role", [("A", "new", f"Point {path('A')}")], "Point", GRID)
    assert run("influence", **positions, QUANTITIES=lines("AC"))["VALUE"] == pytest.approx(50)


@pytest.mark.parametrize("crs", [GRID, "EPSG:25833", "EPSG:4258"])
def test_parcels_with_holes_parts_and_arcs(crs, positions):
    arc = f"CompoundCurve ({path(*'DABC')}, CircularString {path('C', (20, 50), 'D')})"
    shapes = {
        "plain": f"MultiSurface (Polygon ({path(*'ABCDA')}))",
        "o'hole": f"MultiSurface (Polygon ({path(*'ABCDA')}, {path(*'EFGE')}))",
        "parts": f"MultiSurface (Polygon ({path(*'ABFA')}), Polygon ({path(*'DCGD')}))",
        "arc": f"MultiSurface (CurvePolygon ({arc}))",
        "crossed": f"MultiSurface (Polygon ({path(*'ACBDA')}))",
    }
    records = []
    for name, text in shapes.items():
        geometry = QgsGeometry.fromWkt(text)
        geometry.transform(QgsCoordinateTransform(Crs(GRID), Crs(crs), QgsProject.instance()))
        records.append((name, "Miller", geometry.asWkt()))
    parcels = memory_layer("lot owner", [*records, ("empty", "", None)], "MultiSurface", crs)
    result = run("influence", **positions, PARCELS=parcels, PARCEL_NAME="lot", **BOTH)
    found = {row["name"]: row for row in rows(result["RESULTS"])}
    areas = [1200, 1150, 400, 1200 + 200 * math.pi, None, None]
    assert [row["value"] for row in found.values()] == pytest.approx(areas, abs=2e-3)
    # Each corner moves the area by half the diagonal between its neighbours.
    assert [found[name]["sigma"] for name in ("plain", "arc")] == pytest.approx([0.01 * 25 * 2] * 2)
    assert (found["parts"]["owner"], found["parts"]["geometry"].area()) == ("Miller", pytest.approx(400, abs=0.01))
    assert result["UNDETERMINED"] == 2
    assert "o'hole" in legend(result["INFLUENCE"])


def test_quantities_and_parcels_share_a_layer(positions):
    parcels = memory_layer("name", [("1", f"Polygon ({path(*'ABCA')})")], "Polygon", GRID)
    result = run("influence", **positions, QUANTITIES=lines("AD"), PARCELS=parcels, **BOTH)
    assert [row["geometry"].length() for row in rows(result["RESULTS"])] == pytest.approx([30, 120])


def test_a_missing_value_does_not_make_a_plan():
    lengths = memory_layer("type station target value", [("distance", "A", "C", 50.0), ("distance", "B", "C", None)])
    with pytest.raises(QgsProcessingException, match="no value"):
        run("influence", POINTS=points("AB"), OBSERVATIONS=lengths, QUANTITIES=lines("AC"))


def test_a_plan_from_bare_lines():
    given = {"POINTS": points("BD"), "OBSERVATIONS": lines("BC", "DC"), "LINE_TYPES": 6, "TAPE_MM": 3}
    result = run("plan", **given, TOLERANCE_MM=5, ELLIPSES=SCRATCH, RESIDUALS=SCRATCH, RESULTS=SCRATCH)
    assert [row["ell_a"] for row in rows(result["ELLIPSES"])] == pytest.approx([3])
    assert (result["REQUIREMENTS_MET"], result["UNCONTROLLED"], result["PROPOSED"]) == (False, 2, 0)
    assert "Uncontrolled" in legend(result["RESIDUALS"])
    assert run("influence", **given, QUANTITIES=lines("BC"))["SIGMA"] == pytest.approx(3)


def test_an_empty_value_column_does_not_make_planned_sights_tape_measures():
    sights = memory_layer("value", [("", f"LineString {path(*pair)}") for pair in ("BC", "BD")], "LineString", GRID)
    planned = rows(run("plan", POINTS=points("BD"), OBSERVATIONS=sights, RESIDUALS=SCRATCH)["RESIDUALS"])
    assert sorted(row["type"] for row in planned) == ["direction"] * 2 + ["distance"] * 2


def test_a_planned_levelling_has_a_precision_but_no_value():
    run_of = memory_layer("type station target", [("height_difference", *pair) for pair in ("AB", "BC")])
    bench_mark = memory_layer("id height role", [("A", 10.0, "fixed")])
    asked = memory_layer("type station target", [("height_difference", "A", "C")])
    result = run("influence", POINTS=bench_mark, OBSERVATIONS=run_of, QUANTITIES=asked)
    assert (result["VALUE"], result["SIGMA"]) == (None, pytest.approx(2 * math.sqrt(2)))


def test_drawn_candidates_are_ranked():
    given = {"POINTS": points("ABDE"), "OBSERVATIONS": lines("BC", "DC"), "LINE_TYPES": 6}
    asked = memory_layer("type station target", [("distance", "A", "C")])
    result = run("plan", **given, QUANTITIES=asked, CANDIDATES=lines("EC", "AC"), RANKED_CANDIDATES=SCRATCH)
    best, _ = rows(result["RANKED_CANDIDATES"])
    assert (best["station"], best["s_before"], best["s_after"]) == ("A", pytest.approx(10), pytest.approx(50**0.5))
    with pytest.raises(QgsProcessingException, match="Choose quantities"):
        run("plan", **given, CANDIDATES=lines("AC"))


def test_the_point_for_sectors_is_named_or_picked():
    given = {"POINTS": points("BD"), "OBSERVATIONS": lines("BC", "DC"), "LINE_TYPES": 6, "QUANTITIES": lines("BC")}
    result = run("bestsights", **given, SIGHT=1, POINT=f"{ORIGIN[0] + 38},{ORIGIN[1] + 31} [{GRID}]")
    assert (result["POINT_USED"], result["BEST_GAIN"]) == ("C", pytest.approx(0.5))
    assert math.sin(result["BEST_BEARING"] * math.pi / 200) == pytest.approx(0, abs=1e-6)
    with pytest.raises(QgsProcessingException, match="Either give the id"):
        run("bestsights", **given)


def test_through_qgis_process(profile, tmp_path):
    plan = {name.upper(): TOWN.parent / "plan" / f"{name}.csv" for name in ("points", "quantities")}
    plan["OBSERVATIONS"] = TOWN.parent / "plan" / "sights.csv"
    town = {"POINTS": TOWN / "points.csv", "OBSERVATIONS": TOWN / "observations.csv", "CRS": GRID}
    for algorithm, given, output in (
        ("influence", {**town, "QUANTITIES": TOWN / "quantities.csv"}, "INFLUENCE"),
        ("plan", {**plan, "CANDIDATES": TOWN.parent / "plan" / "candidates.csv"}, "RANKED_CANDIDATES"),
        ("bestsights", {**plan, "POINT_ID": "West"}, "SECTORS"),
    ):
        results = profile.process(f"netadjust:{algorithm}", **given, **{output: tmp_path / f"{output}.gpkg"})["results"]
        assert all(row["geometry"].isGeosValid() for row in rows(results[output]) or [None])
    assert profile.process("netadjust:export", **town, OUTPUT=tmp_path / "town.gkf")["results"]["POINT_COUNT"] == 34
