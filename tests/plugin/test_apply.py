"""netadjust:apply. Whether shapes still fit together is judged by GEOS."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsEditorWidgetSetup,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QDate
from qgis_layers import SCRATCH, Recorder, by_id, memory_layer, rows, run, saved, town_table

from netadjust.plugin.compat import new_field
from netadjust.plugin.styles.inputs import style_parcels

OUTPUTS = dict.fromkeys(("OUTPUT", "CHANGES", "SHIFTS", "FINDINGS"), SCRATCH)


def points(places, crs=None):
    records = [(name, f"POINT({x!r} {y!r})") for name, (x, y) in places.items()]
    return memory_layer("id", records, "Point", crs)


def drawn(kind, *wkts, crs=None, name="drawn"):
    return memory_layer("name", [(f"f{n}", wkt) for n, wkt in enumerate(wkts)], kind, crs, name)


def apply(moves, layer, *further, crs=None, **parameters):
    """`moves` takes old places to new ones."""
    old, new = (
        points({f"P{n}": place for n, place in enumerate(places)}, crs) for places in (moves.keys(), moves.values())
    )
    given = {"ADJUSTED_POINTS": new, "ORIGINAL_POINTS": old, "INPUT": layer, "FURTHER_LAYERS": list(further)}
    return run("apply", **{**given, **OUTPUTS, **parameters})


def shapes(layer):
    return [row["geometry"] for row in rows(layer)]


def vertices(geometry):
    return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()]


def codes(result):
    return sorted(row["code"] for row in rows(result["FINDINGS"]) if row["code"] != "columns")


def verdict(log):
    return [line for line in log.lines if line and not line.startswith("Results")]


def gap(place, geometry):
    """To the boundary, along true arcs."""
    return math.sqrt(geometry.closestSegmentWithContext(QgsPointXY(*place), 0)[0])


def box(west, south, east, north):
    return f"POLYGON(({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"


def assert_tiling(parcels):
    """No overlaps and no gaps."""
    assert all(parcel.isGeosValid() for parcel in parcels)
    assert sum(a.intersection(b).area() for a, b in combinations(parcels, 2) if a.intersects(b)) < 1e-6
    outline = QgsGeometry.unaryUnion([parcel.buffer(1e-5, 1) for parcel in parcels]).removeInteriorRings()
    assert outline.area() - 1e-5 * outline.length() == approx(sum(parcel.area() for parcel in parcels), abs=1e-5)


def test_the_example_parcels_land_on_the_adjusted_points(example, project):
    parcels, log = project.mapLayersByName("Parcels")[0], Recorder()
    before = [shape.asWkt() for shape in shapes(parcels)]
    adjusted = run(**example, OUTLIERS=1, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    result = run("apply", ADJUSTED_POINTS=adjusted, INPUT=parcels, **OUTPUTS, feedback=log)
    new = {name: (row["east"], row["north"]) for name, row in by_id(adjusted).items()}
    goal = {(float(row["east"]), float(row["north"])): new[row["id"]] for row in town_table("points")}
    for old, moved, change in zip(shapes(parcels), shapes(result["OUTPUT"]), rows(result["CHANGES"])):
        assert vertices(moved) == [goal[vertex] for vertex in vertices(old)]
        assert (change["area_old"], change["area_new"]) == approx((old.area(), moved.area()), abs=2e-3)
        assert moved.contains(change["geometry"])
    assert [shape.asWkt() for shape in shapes(parcels)] == before
    assert (result["POINTS_USED"], result["FEATURES_MOVED"], result["INVALID"]) == (20, len(before), 0)
    assert result["VERTICES_MOVED"] == sum(row["vertices"] for row in rows(result["SHIFTS"])) == 4 * len(before)
    assert verdict(log)[-2].startswith("Largest change of area: 1")
    assert verdict(log)[-1] == "MOVED. No feature has become invalid."
    again = run("apply", ADJUSTED_POINTS=adjusted, INPUT=result["OUTPUT"], **OUTPUTS, CARRY=True)
    assert "already_applied" in codes(again)


@pytest.mark.parametrize(
    ("crs", "origin", "unit"),
    [("EPSG:2263", (980000, 200000), 1200 / 3937), ("EPSG:2065", (1043000, 743000), 1), (None, (0, 0), 0.3048)],
    ids=["feet", "swapped", "local feet"],
)
@pytest.mark.parametrize("suffix", ["", "shp", "csv"])
def test_old_places_follow_from_the_shifts_in_any_frame(tmp_path, crs, origin, unit, suffix):
    places = np.add(origin, [(0, 0), (100, 0), (0, 100), (60.3, 70.1)]).tolist()
    roles = zip("ABCN", ["fixed"] * 3 + ["new"], places)
    given = memory_layer("id role", [(*row, "POINT({} {})".format(*at)) for *row, at in roles], "Point", crs)
    true = np.add(origin, (60, 70))
    scale = unit if crs else 1
    distances = [("distance", name, "N", math.dist(at, true) * scale) for name, at in zip("ABC", places)]
    in_feet = {} if crs else {"LENGTH_UNIT": 2}
    target = str(tmp_path / f"adjusted.{suffix}") if suffix else SCRATCH
    observations = memory_layer("type station target value", distances)
    adjusted = run(POINTS=given, OBSERVATIONS=observations, REDUCED=True, ADJUSTED_POINTS=target, **in_feet)
    line = drawn("LineString", "LINESTRING({} {}, {} {})".format(*places[0], *places[3]), crs=crs)
    options = {"SNAP": 0.0002, "CRS": crs, "UNIT": 0 if crs else 1}
    result = run("apply", ADJUSTED_POINTS=adjusted["ADJUSTED_POINTS"], INPUT=line, **OUTPUTS, **options)
    assert np.array(vertices(shapes(result["OUTPUT"])[0])) == approx(np.array([places[0], true]), abs=1e-5, rel=0)
    assert result["LARGEST_MOVE"] == approx(math.hypot(300, 100) * unit, abs=0.01)


def test_fixed_points_hold_and_undetermined_ones_are_named():
    records = [("A", "fixed", 0, 0), ("B", "fixed", 40, 0), ("C", "fixed", 0, 40), ("N", "new", 30.2, 30.0)]
    given = memory_layer(
        "id role east north", [(*row[:2], *map(float, row[2:])) for row in [*records, ("U", "new", 9, 9)]]
    )
    distances = [("distance", name, "N", math.dist(at, (30, 30))) for name, _, *at in records[:3]]
    observations = memory_layer("type station target value", [*distances, ("distance", "A", "U", 12.7)])
    adjusted = run(POINTS=given, OBSERVATIONS=observations, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    line = drawn("LineString", "LINESTRING(0 0, 0.1 -0.1, 9 9, 30.1 29.9, 500 500)")
    result = run("apply", ADJUSTED_POINTS=adjusted, INPUT=line, CARRY=True, **OUTPUTS)
    on_fixed, by_fixed, between, by_new, far = vertices(shapes(result["OUTPUT"])[0])
    assert (on_fixed, far) == ((0, 0), (500, 500))
    assert (*by_fixed, *by_new) == approx((0.1, -0.1, 29.9, 29.9), abs=1e-4)
    assert 8.8 < between[0] < 9
    (finding,) = (row for row in rows(result["FINDINGS"]) if row["severity"] == "warning")
    assert (finding["code"], finding["points"], vertices(finding["geometry"])) == ("undetermined_point", "U", [(9, 9)])


def test_a_free_vertex_slides_with_the_edge_and_a_held_one_bends_it():
    parcels = drawn("Polygon", box(0, 0, 30, 10), box(0, 10, 10, 20), box(10, 10, 30, 20))
    pipe = drawn("LineString", "LINESTRING(15 0, 15 -5)", name="pipe")
    moves = {(0, 10): (0, 10.3), (30, 0): (30, 0.2)}
    result = apply(moves, parcels, pipe)
    long, left, _ = moved = shapes(result["OUTPUT"])
    assert_tiling(moved)
    assert (len(vertices(long)), vertices(left)[1]) == (5, approx((10, 10.2)))
    assert vertices(shapes(result["MOVED_LAYERS"][1])[0]) == [approx((15, 0.1)), (15, -5)]

    result = apply({**moves, (10, 10): (10, 9.9)}, parcels)
    assert_tiling(shapes(result["OUTPUT"]))
    assert vertices(shapes(result["OUTPUT"])[0])[2:5] == [(30, 10), (10, 9.9), (0, 10.3)]
    assert codes(result) == ["vertex_added"]


def test_a_vertex_where_two_edges_cross_stays_on_both():
    lines = drawn("LineString", "LINESTRING(0 0, 20 0)", "LINESTRING(5 -5, 5 5)", "LINESTRING(5 0, 9 9)")
    first, second, third = shapes(apply({(0, 0): (0, 0.2), (5, 5): (5.3, 5)}, lines)["OUTPUT"])
    assert [gap(vertices(third)[0], line) for line in (first, second)] == approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("carry", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_wall_of_bricks_stays_tight(seed, carry):
    random = np.random.default_rng(seed)
    cuts = [[0, *sorted(random.choice(np.arange(4, 60, 4), 4, replace=False)), 60] for _ in range(5)]
    bricks = [box(a, 10 * row, b, 10 * row + 10) for row, at in enumerate(cuts) for a, b in zip(at, at[1:])]
    bricks = [QgsGeometry.fromWkt(wkt) for wkt in bricks]
    for brick in bricks:
        brick.rotate(31, QgsPointXY(0, 0))
    corners = sorted({vertex for brick in bricks for vertex in vertices(brick)})
    moves = {at: tuple((at + random.normal(0, 0.1, 2)).tolist()) for at in corners if random.random() < 0.4}
    result = apply(moves, drawn("Polygon", *(brick.asWkt() for brick in bricks)), CARRY=carry)
    moved = shapes(result["OUTPUT"])
    assert_tiling(moved)
    for old, new in zip(bricks, moved):
        assert {moves[vertex] for vertex in vertices(old) if vertex in moves} <= set(vertices(new))
    assert set(codes(result)) <= {"vertex_added"}


@pytest.mark.parametrize("held", [False, True])
def test_arcs_stay_shared_whatever_their_middle_vertices(held):
    inner = "CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(25 0, 20 15, 0 25), (0 25, 0 0, 25 0)))"
    outer = "CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 25, 7 24, 25 0), (25 0, 40 40, 0 25)))"
    fence = drawn("LineString", "LINESTRING(15 20, 30 35)")
    moves = {(25, 0): (25.2, 0.1), (0, 25): (-0.1, 25.3), **({(15, 20): (14.8, 19.8)} if held else {})}
    result = apply(moves, drawn("CurvePolygon", inner, outer), fence)
    first, second = shapes(result["OUTPUT"])
    arcs = [shape.constGet().exteriorRing().curveAt(0) for shape in (first, second)]
    assert [(arc.geometryType(), arc.numPoints()) for arc in arcs] == [("CircularString", 5 if held else 3)] * 2
    on_arcs = [arc.interpolatePoint(along) for arc in arcs for along in (3, 12, 21, 33)]
    post = vertices(shapes(result["MOVED_LAYERS"][1])[0])[0]
    for place in (post, *((each.x(), each.y()) for each in on_arcs)):
        assert (gap(place, first), gap(place, second)) == approx((0, 0), abs=1e-7)
    if held:
        assert post == (14.8, 19.8)
    else:  # still a quarter circle
        assert arcs[0].length() == approx(math.dist(*moves.values()) * math.pi / math.sqrt(8))


def test_an_arc_through_three_points_stays_one_arc_and_a_circle_keeps_its_radius():
    arcs = drawn(
        "CompoundCurve",
        "COMPOUNDCURVE(CIRCULARSTRING(0 0, 5 2, 10 0))",
        "COMPOUNDCURVE(CIRCULARSTRING(0 0, 0 -4, 0 0))",
    )
    arc, circle = shapes(apply({(0, 0): (0, 0.25), (5, 2): (5, 2.1)}, arcs)["OUTPUT"])
    assert (vertices(arc), vertices(circle)) == ([(0, 0.25), (5, 2.1), (10, 0)], [(0, 0.25), (0, -3.75), (0, 0.25)])


def test_z_and_m_survive_and_are_interpolated_for_new_vertices():
    wkts = "MULTILINESTRING ZM((0 0 1 10, 8 0 5 50, 8 8 5 60), (2 0 7 7, 2 5 8 8))", None
    moved, nothing = shapes(apply({(2, 0): (2, 0.25)}, drawn("MultiLineStringZM", *wkts))["OUTPUT"])
    expected = "MULTILINESTRING ZM((0 0 1 10, 2 0.25 2 20, 8 0 5 50, 8 8 5 60), (2 0.25 7 7, 2 5 8 8))"
    assert (moved.asWkt(), nothing.isNull()) == (QgsGeometry.fromWkt(expected).asWkt(), True)


def test_new_vertices_get_the_same_z_whichever_way_their_edge_is_drawn():
    wkts = "LINESTRING Z(0 0 1, 8 0 9)", "LINESTRING Z(8 0 9, 0 0 1)", "LINESTRING Z(2 0 0, 2 5 0, 5 5 0, 5 0 0)"
    forth, back, _ = shapes(apply({(2, 0): (2, 0.25), (5, 0): (5, 0.25)}, drawn("LineStringZ", *wkts))["OUTPUT"])
    assert [vertex.z() for vertex in forth.vertices()] == approx([1, 3, 6, 9])
    assert [vertex.z() for vertex in back.vertices()] == approx([9, 6, 3, 1])


@pytest.mark.parametrize(("crs", "unit"), [("EPSG:25832", 1), ("EPSG:2263", 1200 / 3937)], ids=["metres", "feet"])
def test_carrying_fades_out_over_a_reach_in_metres(crs, unit):
    """In full at 45 of 100 m, by half midway between 50 and 100 m, and not at all beyond."""
    east, north = 600_000, 200_000
    places = [(east + metres / unit, north) for metres in (0, 45, 75, 105)]
    line = drawn("LineString", f"LINESTRING({', '.join(f'{x} {y}' for x, y in places)})", crs=crs)
    (moved,) = shapes(apply({(east, north): (east, north + 0.2)}, line, crs=crs, CARRY=True, REACH=100)["OUTPUT"])
    assert [y - north for _, y in vertices(moved)] == approx([0.2, 0.2, 0.1, 0], abs=1e-6)


@pytest.mark.parametrize("other", ["EPSG:4326", "EPSG:31467"])
def test_a_copy_keeps_its_own_crs(project, other):
    grid = "EPSG:25832"
    way = QgsCoordinateTransform(*map(QgsCoordinateReferenceSystem, (other, grid)), project)
    line = QgsGeometry.fromWkt("LINESTRING(500000 5500000, 500050 5500000)")
    line.transform(QgsCoordinateTransform(way.destinationCrs(), way.sourceCrs(), project))
    moves = {(500000, 5500000): (500000.1, 5500000.2)}
    result = apply(moves, drawn("LineString", line.asWkt(), crs=other), crs=grid)
    (moved,) = shapes(result["OUTPUT"])
    assert (result["OUTPUT"].crs().authid(), vertices(moved)[1]) == (other, vertices(line)[1])
    assert tuple(way.transform(*vertices(moved)[0])) == approx((500000.1, 5500000.2), abs=1e-6, rel=0)


@pytest.mark.parametrize("as_further", [False, True])
def test_fields_and_styles_survive(tmp_path, project, as_further):
    scratch = QgsVectorLayer(
        "Polygon?crs=EPSG:25832&field=no:string(12)&field=since:date&field=use:integer", "", "memory"
    )
    feature = QgsFeature(scratch.fields())
    feature.setAttributes(["=007 <b>", QDate(1998, 3, 1), 2])
    feature.setGeometry(QgsGeometry.fromWkt(box(0, 0, 10, 10)))
    scratch.dataProvider().addFeatures([feature] * 2)
    layer = project.addMapLayer(QgsVectorLayer(saved(scratch, tmp_path / "in.gpkg"), 'Flurstück\'s "A"'))
    layer.dataProvider().deleteFeatures([1])
    style_parcels(layer)
    layer.setFieldAlias(1, "Number")
    layer.setEditorWidgetSetup(3, QgsEditorWidgetSetup("ValueMap", {"map": [{"Garden": "2"}]}))
    layer.addExpressionField("area($geometry)", new_field("size", float))
    layers = (drawn("Point", "POINT(5 5)"), layer) if as_further else (layer,)
    (tmp_path / "it's").mkdir()
    files = {"OUTPUT": str(tmp_path / "out.gpkg"), "FURTHER_OUTPUT": str(tmp_path / "it's" / "further.gpkg")}
    for _ in range(2):  # the second run replaces the first
        result = apply({(10, 10): (10.2, 10)}, *layers, crs="EPSG:25832", **files)
    copy = QgsVectorLayer(result["MOVED_LAYERS"][-1])
    assert [(each.name(), each.type(), each.length(), each.alias()) for each in copy.fields()] == [
        (each.name(), each.type(), each.length(), each.alias()) for each in layer.fields()
    ]
    assert [each.attributes() for each in copy.getFeatures()] == [[2, "=007 <b>", QDate(1998, 3, 1), 2, approx(101)]]
    assert copy.editorWidgetSetup(3).type() == "ValueMap"
    assert copy.renderer().symbol().color() == layer.renderer().symbol().color()


def test_a_fid_that_is_no_key_is_kept_under_another_name(tmp_path):
    layer = memory_layer("fid", [(1, "POINT(0 0)"), (1, "POINT(5 5)")], "Point")
    result = apply({(0, 0): (0, 0.1)}, layer, OUTPUT=str(tmp_path / "out.gpkg"))
    assert [row["in_fid"] for row in rows(result["OUTPUT"])] == [1, 1]


def test_what_went_wrong_is_on_the_map():
    parcels = drawn("Polygon", box(0, 0, 10, 0.2), "POLYGON((20 0, 30 10, 30 0, 20 10, 20 0))", box(40, 0, 50, 10))
    shed, log = drawn("Polygon", box(42, 9, 43, 9.9), name="sheds"), Recorder()
    moves = {(10, 0.2): (10, -0.2), (20, 0): (19, 0), (40, 10): (40, 9.7), (50.05, 0): (50, 0.1)}
    moves |= {(40.004, 0): (40.1, 0), (39.997, 0): (39.9, 0)}
    result = apply(moves, parcels, shed, feedback=log)
    found = {row["code"]: row for row in rows(result["FINDINGS"])}
    expected = {"invalid_geometry", "was_invalid", "large_move", "changed_sides", "near_miss", "ambiguous_vertex"}
    assert set(codes(result)) == expected
    assert vertices(found["invalid_geometry"]["geometry"]) == [approx((5, 0))]
    assert (found["invalid_geometry"]["source"], found["changed_sides"]["source"]) == (
        "drawn, feature 1",
        "sheds, feature 1",
    )
    assert (found["ambiguous_vertex"]["points"], vertices(shapes(result["OUTPUT"])[2])[0]) == ("P4, P5", (40, 0))
    assert [row["status"] for row in rows(result["CHANGES"])] == ["invalid", "was_invalid", "ok"]
    assert (result["INVALID"], verdict(log)[-1]) == (1, "MEND THE COPIES. Features that have become invalid: 1.")


def test_a_selection_and_layers_far_from_the_points():
    layer = drawn("Point", "POINT(0 0)", "POINT(5 5)")
    layer.selectByIds([2])
    result = apply({(0, 0): (0, 0.1)}, QgsProcessingFeatureSourceDefinition(layer.id(), True), layer)
    assert [vertices(shape) for shape in shapes(result["OUTPUT"])] == [[(5, 5)]]
    assert (codes(result), result["FEATURES_MOVED"], len(result["MOVED_LAYERS"])) == (["nothing_on_points"], 0, 1)


def test_refusals_leave_nothing_behind(tmp_path):
    moves, arc = {(0, 0): (0, 0.1)}, drawn("CompoundCurve", "COMPOUNDCURVE(CIRCULARSTRING(0 0, 5 2, 10 0))")
    with pytest.raises(QgsProcessingException, match="cannot hold the arcs"):
        apply(moves, arc, OUTPUT=str(tmp_path / "out.shp"))
    with pytest.raises(QgsProcessingException):
        files = {"OUTPUT": "out.gpkg", "FURTHER_OUTPUT": "further.gpkg", "CHANGES": "no folder/changes.gpkg"}
        apply(moves, arc, drawn("Point", "POINT(0 0)"), **{key: str(tmp_path / name) for key, name in files.items()})
    assert not list(tmp_path.iterdir())
    file = saved(arc, tmp_path / "in.gpkg")
    for output in ("OUTPUT", "FURTHER_OUTPUT"):
        with pytest.raises(QgsProcessingException, match="would overwrite an input"):
            apply(moves, drawn("Point", "POINT(0 0)"), file, **{output: file})
    with pytest.raises(QgsProcessingException, match="no geometry to move"):
        apply(moves, arc, memory_layer("id", [("A",)]))


def test_points_whose_old_places_are_unknown_are_refused(example, project):
    import processing

    parcels, adjusted = (
        project.mapLayersByName("Parcels")[0],
        run(**example, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"],
    )
    fitted = run("transform", SOURCE=example["POINTS"], TARGET=adjusted, OUTPUT=SCRATCH)["OUTPUT"]
    parameters = {"INPUT": adjusted, "TARGET_CRS": "EPSG:25833", "OUTPUT": SCRATCH}
    reprojected = processing.run("native:reprojectlayer", parameters)["OUTPUT"]
    for layer, reason in ((example["POINTS"], "not known"), (fitted, "not known"), (reprojected, "reprojected")):
        with pytest.raises(QgsProcessingException, match=reason):
            run("apply", ADJUSTED_POINTS=layer, INPUT=parcels, **OUTPUTS)
        result = run("apply", ADJUSTED_POINTS=layer, ORIGINAL_POINTS=example["POINTS"], INPUT=parcels, **OUTPUTS)
        assert result["POINTS_USED"] == 20


def test_a_model_takes_layers_in_and_hands_all_copies_on(example, project):
    import processing

    Source = QgsProcessingModelChildParameterSource  # noqa: N806
    parcels = Source.fromStaticValue(project.mapLayersByName("Parcels")[0].id())
    moving = {"INPUT": parcels, "FURTHER_LAYERS": Source.fromChildOutput("copy", "OUTPUT")}
    steps = {
        "adjust": ("netadjust:adjust", {name: Source.fromStaticValue(layer.id()) for name, layer in example.items()}),
        "copy": ("native:dropmzvalues", {"INPUT": parcels}),
        "apply": (
            "netadjust:apply",
            {"ADJUSTED_POINTS": Source.fromChildOutput("adjust", "ADJUSTED_POINTS"), **moving},
        ),
        "merge": ("native:mergevectorlayers", {"LAYERS": Source.fromChildOutput("apply", "MOVED_LAYERS")}),
    }
    model = QgsProcessingModelAlgorithm()
    for name, (algorithm, sources) in steps.items():
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(name)
        for parameter, source in sources.items():
            child.addParameterSources(parameter, [source])
        if name == "merge":
            output = QgsProcessingModelOutput("all")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"all": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    (name,) = (definition.name() for definition in model.destinationParameterDefinitions())
    merged = [vertices(shape) for shape in shapes(processing.run(model, {name: SCRATCH})[name])]
    assert merged[:8] == merged[8:] != [vertices(shape) for shape in shapes(project.mapLayersByName("Parcels")[0])]


def test_features_that_are_not_saved_yet_are_copied(tmp_path, project):
    layer = project.addMapLayer(QgsVectorLayer(saved(drawn("Point", "POINT(5 5)"), tmp_path / "in.gpkg")))
    layer.startEditing()
    layer.addFeature(QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt("POINT(0 0)")))
    result = apply({(0, 0): (0, 0.25)}, layer, OUTPUT=str(tmp_path / "out.gpkg"))
    layer.rollBack()
    assert sorted(vertices(shape) for shape in shapes(result["OUTPUT"])) == [[(0, 0.25)], [(5, 5)]]


def test_layers_without_features_or_geometries_are_copied():
    empty = QgsVectorLayer("Polygon?crs=EPSG:4326&field=no:integer", "empty", "memory")
    layers = drawn("Point", "POINT(0 0)", "POINT EMPTY"), empty, drawn("LineString", None)
    result = apply({(0, 0): (0, 0.25)}, *layers, crs="EPSG:25832")
    assert ([len(rows(each)) for each in result["MOVED_LAYERS"][1:]], result["FEATURES_MOVED"]) == ([0, 1], 1)
    with pytest.raises(QgsProcessingException, match="no vertices"):
        apply({(0, 0): (0, 0.25)}, empty, crs="EPSG:25832")


def test_lists_from_an_office_serve_as_old_and_new_places(tmp_path):
    old, new = tmp_path / "alt.csv", tmp_path / "neu.csv"
    old.write_text("Punktnummer;Rechtswert;Hochwert\n007;10,5;20,5\n7;30,5;20,5\nSüd;0,5;0,5\n", encoding="cp1252")
    new.write_text("id,east,north\n7,30.75,20.5\n007,10.25,20.5\nmore,5,5\n", encoding="utf-16")
    line = drawn("LineString", "LINESTRING(10.5 20.5, 30.5 20.5)")
    result = run("apply", ADJUSTED_POINTS=str(new), ORIGINAL_POINTS=str(old), INPUT=line, **OUTPUTS)
    assert vertices(shapes(result["OUTPUT"])[0]) == [(10.25, 20.5), (30.75, 20.5)]
    assert "no_old_place" in codes(result)
    assert any("1252" in row["message"] for row in rows(result["FINDINGS"]))
