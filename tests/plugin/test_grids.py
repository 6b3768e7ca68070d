"""Reductions through QGIS's own CRSs, layers in other CRSs, and the export."""

import csv
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ellipsoid import GRIDS, write_survey
from pyproj import Transformer
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException
from qgis_layers import SCRATCH, TOWN, Recorder, by_id, memory_layer, rows, run
from shared_data import TOOLS, needs_shared

from netadjust.api import adjust, read_files

AXES = ("east", "north", "height")
SHIFTED = "+proj=tmerc +lon_0=9 +x_0=500000 +ellps={} +towgs84=598,73,418,0.2,0.05,-2.4,6.7 +units={}"
MORE_GRIDS = {
    "compound": ("EPSG:5555", 11.5, 50.0),
    "custom, with a datum shift": (SHIFTED.format("bessel", "us-ft"), 11.0, 50.0),
    "custom, shifted on the same ellipsoid": (SHIFTED.format("WGS84", "m"), 11.0, 50.0),
    "ellipsoid in feet": ("EPSG:2136", -2.5, 7.0),
    "polar": ("EPSG:32661", 40.0, 85.0),
}
FOOT = 1200 / 3937


def tables(files):
    return dict(zip(("POINTS", "OBSERVATIONS"), map(str, files)))


def crs_of(code):
    return QgsCoordinateReferenceSystem(f"PROJ:{code}" if code.startswith("+") else code)


def table_of(path):
    return {row["id"]: row for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())}


@pytest.mark.parametrize("grid", [*GRIDS, *MORE_GRIDS])
def test_the_truth_returns_in_any_conformal_grid(grid, tmp_path):
    code, *centre = {**GRIDS, **MORE_GRIDS}[grid]
    files, truth = write_survey(tmp_path, code, *centre, undulation=45, refraction=0.13)
    result = run(**tables(files), CRS=crs_of(code), UNDULATION=45, ADJUSTED_POINTS=SCRATCH, FINDINGS=SCRATCH)
    for name, point in by_id(result["ADJUSTED_POINTS"]).items():
        drawn = point["geometry"].asPoint()
        assert [drawn.x(), drawn.y(), point["height"]] == pytest.approx(truth[name], abs=1e-4)
    assert result["SIGMA0_RATIO"] < 0.02
    assert "outside_crs" not in {row["code"] for row in rows(result["FINDINGS"])}


@needs_shared
@pytest.mark.parametrize(
    ("crs", "centre"),
    [
        ("EPSG:25832", "740000 5400000"),
        ("EPSG:2154", "700000 7050000"),
        ("EPSG:2056", "2750000 1100000"),
        ("EPSG:2263", "1300000 250000"),
        ("EPSG:5513", "1050000 700000"),
    ],
)
def test_the_public_simulation(crs, centre, tmp_path):
    script = [sys.executable, TOOLS / "make_utm.py", tmp_path, "--crs", crs, "--centre", *centre.split()]
    subprocess.run(script, check=True)
    given = tables([tmp_path / "points.csv", tmp_path / "observations.csv"])
    points = by_id(run(**given, CRS=crs, REFRACTION=0, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    for name, row in table_of(tmp_path / "truth.csv").items():
        assert [points[name][axis] for axis in AXES] == pytest.approx([float(row[axis]) for axis in AXES], abs=1e-4)


def test_web_mercator_is_refused_with_the_reason(tmp_path):
    files, _ = write_survey(tmp_path, "EPSG:3857", 10, 50)
    with pytest.raises(QgsProcessingException, match="distorts angles"):
        run(**tables(files), CRS="EPSG:3857")


def test_the_log_says_whether_lengths_were_reduced(example):
    for reduced, text in ((False, "measured on the ground"), (True, "already reduced")):
        log = Recorder()
        run(**example, REDUCED=reduced, feedback=log)
        assert any(text in line for line in log.lines)


@pytest.mark.parametrize(("grid", "unit"), [("US feet", FOOT), ("southing and westing", 1)])
def test_ellipses_figures_and_sectors_are_drawn_in_the_grid(grid, unit, tmp_path):
    """Sights along one line leave a point weak along it, whatever the grid's axes and unit."""
    code, longitude, latitude = GRIDS[grid]
    start = np.array(Transformer.from_crs("EPSG:4326", code, always_xy=True).transform(longitude, latitude))
    way = np.array([0.28, 0.96])
    places = {name: start + way * metres / unit for name, metres in (("A", 0), ("B", 100), ("N", 40))}
    records = [(name, "new" if name == "N" else "fixed", "Point ({} {})".format(*at)) for name, at in places.items()]
    sights = [("direction", "A", "B", 0.0), ("direction", "A", "N", 0.0)]
    sights += [("distance", "A", "N", 40.004), ("distance", "B", "N", 60.004)]
    given = {
        "POINTS": memory_layer("id role", records, "Point", code),
        "OBSERVATIONS": memory_layer("type station target value", sights),
        **{"REDUCED": True, "DISTANCE_PPM": 0},
    }
    result = run(**given, MAGNIFICATION=1000, ELLIPSES=SCRATCH, ERROR_FIGURE=SCRATCH)

    def vertices(row):
        return (np.array([(vertex.x(), vertex.y()) for vertex in row["geometry"].vertices()]) - places["N"]) * unit

    (ellipse,) = rows(result["ELLIPSES"])
    assert np.abs(vertices(ellipse) @ way).max() == pytest.approx(ellipse["conf_a"], rel=1e-4)
    figure = {row["station"]: vertices(row) for row in rows(result["ERROR_FIGURE"]) if row["id"] == "N"}
    np.testing.assert_allclose(figure["A"], [[0, 0], 4 * way], atol=0.01)
    np.testing.assert_allclose(figure["B"][:2], [[0, 0], -4 * way], atol=0.01)
    assert (figure["B"][3] - figure["B"][2]) @ way == pytest.approx(0, abs=1e-4)

    asked = memory_layer("type station target", [("distance", "A", "N")])
    more = {"QUANTITIES": asked, "POINT_ID": "N", "SIGHT": 1, "SIGHT_LENGTH": 30, "SECTORS": SCRATCH}
    best = next(row for row in rows(run("bestsights", **given, **more)["SECTORS"]) if row["sector"] == "best")
    assert np.abs(vertices(best) @ way).max() == pytest.approx(30, abs=0.01)


@pytest.mark.parametrize("other", ["EPSG:25833", "EPSG:4258"])
@pytest.mark.parametrize("columns", ["", "east north", "x y", "y x"])
@pytest.mark.parametrize("columns_in_grid", [False, True])
def test_observed_positions_in_another_crs(other, columns, columns_in_grid):
    truth = (700_050.123, 5_500_020.456)
    place = Transformer.from_crs("EPSG:25832", other, always_xy=True).transform(*truth)
    cells = (truth if columns_in_grid else place) if columns else ()
    record = ("position", "N", *cells, "Point ({!r} {!r})".format(*place))
    result = run(
        POINTS=memory_layer("id role", [("A", "fixed", "Point (700000 5500000)")], "Point", "EPSG:25832"),
        OBSERVATIONS=memory_layer(f"type target {columns}", [record], "Point", other),
        ADJUSTED_POINTS=SCRATCH,
    )
    point = by_id(result["ADJUSTED_POINTS"])["N"]
    assert (point["east"], point["north"]) == pytest.approx(truth, abs=1e-5)


def test_positions_whose_crs_nothing_tells_are_refused():
    with pytest.raises(QgsProcessingException, match="does not tell which"):
        run(
            POINTS=memory_layer("id role", [("A", "fixed", "Point (700000 5500000)")], "Point", "EPSG:25832"),
            OBSERVATIONS=memory_layer("target east north", [("N", 3e5, 5.5e6, None)], "Point", "EPSG:25833"),
        )


def test_the_gama_export_gives_the_same_coordinates(example, tmp_path):
    path = run("export", **example, OUTLIERS=1, OUTPUT=str(tmp_path / "town.gkf"))["OUTPUT"]
    ours = by_id(run(**example, OUTLIERS=1, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    again = {row["id"]: row for row in adjust(read_files([path])).points.rows()}
    for name in ("101", "215"):
        assert math.dist(*([each[name][axis] for axis in AXES[:2]] for each in (ours, again))) < 2e-5


def test_coordinate_lists(tmp_path):
    records = [("P1", 30.5, "Point (1000000 200000.25)"), ("nowhere", None, None)]
    given = {"POINTS": memory_layer("id height", records, "Point", "EPSG:2263"), "LENGTH_UNIT": 3}
    result = run("export", **given, FORMAT=2, OUTPUT=str(tmp_path / "list.csv"))
    (row,) = table_of(tmp_path / "list.csv").values()
    assert (result["POINT_COUNT"], list(row)) == (1, ["id", "north", "east", "height"])
    assert [float(row[axis]) for axis in AXES] == [1_000_000, 200_000.25, 30.5]
    path = run("export", **given, FORMAT=3, OUTPUT=SCRATCH)["OUTPUT"]
    assert path.endswith(".gsi")
    assert "81..16+0000003048006096 " in Path(path).read_text()


def test_a_list_leaves_out_what_was_not_determined(tmp_path):
    points = memory_layer(
        "id role",
        [
            ("A", "fixed", "Point (0 0)"),
            ("B", "fixed", "Point (9 0)"),
            ("N", "new", "Point (3 4)"),
            ("M", "new", "Point (4 -4)"),
        ],
        "Point",
    )
    lengths = [("distance", "A", "N", 5.0), ("distance", "A", "M", 5.657), ("distance", "B", "M", 6.403)]
    result = run(
        POINTS=points, OBSERVATIONS=memory_layer("type station target value", lengths), ADJUSTED_POINTS=SCRATCH
    )
    run("export", POINTS=result["ADJUSTED_POINTS"], FORMAT=1, OUTPUT=str(tmp_path / "list.csv"))
    assert list(table_of(tmp_path / "list.csv")) == ["A", "B", "M"]


def test_the_export_spares_its_input_and_minds_the_ending(tmp_path):
    points = tmp_path / "points.csv"
    points.write_text(before := (TOWN / "points.csv").read_text())
    for name, output, reason in (
        (1, points, "overwrite"),
        (3, tmp_path / "a.csv", "ends in"),
        (0, tmp_path / "a.gkf", "needs observations"),
    ):
        with pytest.raises(QgsProcessingException, match=reason):
            run("export", POINTS=str(points), FORMAT=name, OUTPUT=str(output))
    assert (list(tmp_path.iterdir()), points.read_text()) == ([points], before)
