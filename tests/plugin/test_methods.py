"""Transformations, series, pairs and conditions as Processing algorithms."""

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsGeometry, QgsProcessingException, QgsProcessingFeatureSourceDefinition
from qgis_layers import SCRATCH, Recorder, by_id, legend, memory_layer, rows, run

from netadjust.plugin.layers.moving import moved_wkb

LOCAL = {"007": (0, 0), "7": (100, 0), "C": (100, 80), "D": (0, 80), "N": (30, 40)}
ERRORS = {"007": 0.004, "7": -0.004, "C": 0.004, "D": -0.004}  # which no Helmert transformation takes up


def in_utm(east, north):
    """A quarter turn clockwise, and a shift."""
    return 500_000 + north, 5_600_000 - east


def points(places, crs=None):
    return memory_layer("id", [(name, "Point({} {})".format(*place)) for name, place in places.items()], "Point", crs)


def known():
    return {name: (in_utm(*LOCAL[name])[0] + error, in_utm(*LOCAL[name])[1]) for name, error in ERRORS.items()}


def test_a_local_grid_goes_into_the_targets_crs():
    log = Recorder()
    outputs = dict.fromkeys(("OUTPUT", "RESIDUALS", "ELLIPSES", "PARAMETERS", "MODELS", "FINDINGS"), SCRATCH)
    results = run(
        "transform", log, SOURCE=points(LOCAL), TARGET=points(known(), "EPSG:25832"), MAGNIFICATION=1000, **outputs
    )
    assert (results["SIGMA0"], results["SCALE_PPM"], results["ROTATION"]) == approx((4, 0, 100), abs=1e-4)
    assert results["OUTPUT"].crs().authid() == "EPSG:25832"
    new = by_id(results["OUTPUT"])["N"]
    assert tuple(new["geometry"].asPoint()) == (new["east"], new["north"]) == approx(in_utm(30, 40), abs=1e-6)
    start, end = by_id(results["RESIDUALS"])["007"]["geometry"].asPolyline()
    assert (*start, *(end.x() - start.x(), end.y() - start.y())) == approx((*known()["007"], -4, 0), abs=1e-4)
    assert legend(results["RESIDUALS"])[0].startswith("Magnified 1")
    assert len(rows(results["ELLIPSES"])) == 5
    assert any(line.startswith("UNTESTED") for line in log.lines)


def test_parcels_land_on_the_common_points_and_keep_their_attributes():
    records = [("12/3", 4.5, "CurvePolygon(CompoundCurve((0 80, 0 0, 100 0), CircularString(100 0, 100 80, 0 80)))")]
    parcels = memory_layer(
        "number area", [*records, ("no shape", 1.0, None), ("unselected", 2.0, None)], "CurvePolygon"
    )
    parcels.selectByIds([1, 2])
    selected = QgsProcessingFeatureSourceDefinition(parcels.id(), selectedFeaturesOnly=True)
    given = {"SOURCE": points(LOCAL), "TARGET": points(known(), "EPSG:25832"), "LAYER": selected}
    layer = run("transform", **given, DISTRIBUTE=True, TRANSFORMED_LAYER=SCRATCH)["TRANSFORMED_LAYER"]
    parcel, shapeless = rows(layer)
    assert layer.fields().names() == ["number", "area"]
    assert (parcel["number"], parcel["area"], shapeless["geometry"].isNull()) == ("12/3", 4.5, True)
    assert "CircularString" in parcel["geometry"].asWkt()
    for vertex, name in zip(parcel["geometry"].vertices(), ("D", "007", "7", "C", "D")):
        assert (vertex.x(), vertex.y()) == approx(known()[name], abs=1e-8)


def test_a_target_in_us_feet():
    target = {name: (2e6 + east * 3937 / 1200, 2e5 + north * 3937 / 1200) for name, (east, north) in LOCAL.items()}
    new = target.pop("N")
    results = run("transform", SOURCE=points(LOCAL), TARGET=points(target, "EPSG:2263"), OUTPUT=SCRATCH)
    assert results["SCALE_PPM"] == approx(0, abs=1e-3)
    assert tuple(by_id(results["OUTPUT"])["N"]["geometry"].asPoint()) == approx(new, abs=1e-6)


def test_degrees_are_refused():
    with pytest.raises(QgsProcessingException, match="counts in degrees"):
        run("transform", SOURCE=points(LOCAL, "EPSG:4326"), TARGET=points(known()), OUTPUT=SCRATCH)


def test_every_kind_of_geometry_moves_as_qgis_moves_it():
    texts = [
        "Point(1 2)",
        "PointZM(1 2 3 4)",
        "Point EMPTY",
        "LineString EMPTY",
        "LineStringM(1 2 3, 4 5 6)",
        "LineString25D(1 2 3, 4 5 6)",
        "MultiPointZ((1 2 3), (4 5 6))",
        "MultiPolygon(((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1)), ((20 0, 29 0, 29 9, 20 0)))",
        "MultiCurveZ(CompoundCurveZ((0 0 1, 1 0 2), CircularStringZ(1 0 2, 2 1 3, 3 0 4)))",
        "MultiSurface(CurvePolygon(CircularString(0 0, 4 0, 0 0)))",
        "Triangle((0 0, 9 0, 9 9, 0 0))",
        "GeometryCollection(Point(1 2), GeometryCollection(LineString(1 2, 3 4)))",
    ]
    geometries = list(map(QgsGeometry.fromWkt, texts))
    assert not any(geometry.isNull() for geometry in geometries)
    *moved, nothing = moved_wkb(
        [*(bytes(each.asWkb()) for each in geometries), None], lambda at: at + np.array([10, 200])
    )
    assert nothing is None
    for geometry, wkb in zip(geometries, moved):
        geometry.translate(10, 200)
        result = QgsGeometry()
        result.fromWkb(wkb)
        assert result.asWkt() == geometry.asWkt()


def test_a_suspect_row_is_coloured_and_keeps_its_attributes():
    records = [("a", 10.0, 10.001, "dry"), ("b", 20.0, 20.02, "rain")]
    output = run("pairs", INPUT=memory_layer("name first second weather", records), SIGMA=1, OUTPUT=SCRATCH)["OUTPUT"]
    assert [(row["status"], row["weather"]) for row in rows(output)] == [("ok", "dry"), ("suspect", "rain")]
    assert "status = 'suspect'" in [style.rule() for style in output.conditionalStyles().rowStyles()]
    index = output.fields().indexOf("permitted")
    setup = output.editorWidgetSetup(index)
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    assert formatter.representValue(output, index, setup.config(), None, rows(output)[0]["permitted"]) == "3.17"


def test_a_bad_condition_is_named_and_nothing_is_written(tmp_path):
    angles = memory_layer("name value", [("alpha", 100.0), ("beta", 100.0)])
    with pytest.raises(QgsProcessingException, match=r"line 2.*Did you mean beta"):
        run("conditions", INPUT=angles, CONDITIONS="alpha = 100\nalpha = Beta", OUTPUT=str(tmp_path / "out.csv"))
    assert not list(tmp_path.iterdir())


def test_each_runs_through_qgis_process(profile, tmp_path):
    def table(name, *lines):
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
        return tmp_path / f"{name}.csv"

    def process(name, **parameters):
        results = profile.process(f"netadjust:{name}", OUTPUT=tmp_path / f"{name}.gpkg", **parameters)["results"]
        return results, rows(results["OUTPUT"])

    source, target = (
        table(name, "id,east,north", *(f"{point},{east},{north}" for point, (east, north) in places.items()))
        for name, places in (("source", LOCAL), ("target", known()))
    )
    results, found = process("transform", SOURCE=source, TARGET=target, MODEL=0)
    assert (results["ROTATION"], found[0]["id"], found[4]["east"]) == (approx(100), "007", approx(500_040, abs=1e-6))

    _, found = process("series", INPUT=table("s", "name;value", "a;399,9990", "a;0,0030"), UNIT=1)
    assert (found[0]["n"], found[0]["mean"], found[0]["s_mean"]) == approx((2, 0.001, 2))

    results, found = process("pairs", INPUT=table("p", "name,first,second,sigma", "a,5.003,5,2", "b,7.001,7,2"))
    assert (results["SIGMA0"], results["BIAS"], results["S_BIAS"]) == approx((2.5**0.5, 2, 1))

    angles = table("c", "name,value,sigma,unit", "a,60.002,1,gon", "b,70.001,1,gon", "c,70.000,1,gon")
    typed = {"CONDITIONS": "a + b + c = 200", "FUNCTIONS": "outer = 400 - a; a + b", "RESULTS": tmp_path / "f.gpkg"}
    results, found = process("conditions", INPUT=angles, **typed)
    assert (results["REDUNDANCY"], results["SIGMA0_RATIO"], found[0]["residual"]) == approx((1, 3**0.5, -1))
    assert [row["value"] for row in rows(results["RESULTS"])] == approx([339.999, 130.001])
