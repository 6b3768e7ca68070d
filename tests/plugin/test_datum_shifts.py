"""A change of datum is named, judged by what it moves, and refused if it is a guess. Expected places are pyproj's."""

import re
import subprocess
from pathlib import Path

import pytest
from pyproj import Transformer
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransformContext, QgsDatumTransform, QgsProcessingException, QgsProject
from qgis_layers import SCRATCH, Recorder, by_id, memory_layer, rows, run
from report_page import Page

WGS84, ETRS89, UTM, BRITISH, GAUSS_KRUGER = "EPSG:4326", "EPSG:4258", "EPSG:25832", "EPSG:27700", "EPSG:31467"
DERBYSHIRE, STUTTGART, GENOA = (-1.5, 53.0), (9.2, 48.8), (9.2, 44.4)
SITE = "PROJ:+proj=tmerc +lon_0=9.1 +x_0=100000 +units=m +ellps=bessel"
SHIFTED_SITE = f"{SITE} +towgs84=598.1,73.7,418.2"
LOCAL = 'WKT:LOCAL_CS["Site",UNIT["metre",1]]'
REFUSED = "QGIS has no datum shift from"
CORNERS = {"A": (500_000, 5_400_000), "B": (500_100, 5_400_000), "C": (500_100, 5_400_080), "D": (500_000, 5_400_080)}


def operation(source, grid, name):
    return next(each for each in QgsDatumTransform.operations(Crs(source), Crs(grid)) if name in each.name)


def is_installed(source, grid, name):
    return operation(source, grid, name).isAvailable


def choose(source, grid, pipeline, fallback=True):
    context = QgsCoordinateTransformContext()
    context.addCoordinateOperation(Crs(source), Crs(grid), pipeline, fallback)
    QgsProject.instance().setTransformContext(context)


@pytest.fixture(autouse=True)
def nothing_chosen(project):
    yield
    project.setTransformContext(QgsCoordinateTransformContext())


@pytest.fixture
def without_british_grid():
    if is_installed(ETRS89, BRITISH, "OSGB36 to ETRS89 (2)"):
        pytest.skip("needs the grid OSTN15 to be missing")


@pytest.fixture
def with_german_grid():
    if not is_installed(ETRS89, GAUSS_KRUGER, "DHDN to ETRS89 (8)"):
        pytest.skip("needs the grid BeTA2007")


def carried(place, source, target):
    return Transformer.from_crs(source, target, always_xy=True).transform(*place)


def by_register(code, place, datum, grid):
    """Apply the inverse of an operation of the EPSG register, and project."""
    shift = Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}")
    latitude, longitude = shift.transform(*place[::-1], direction="INVERSE")
    return carried((longitude, latitude), datum, grid)


def british(code):
    return by_register(code, DERBYSHIRE, "EPSG:4277", BRITISH)


def wkt(kind, *places):
    text = ", ".join("{!r} {!r}".format(*place) for place in places)
    return f"{kind} (({text}))" if kind == "Polygon" else f"{kind} ({text})"


def positions(crs, *places, sigma=10.0, in_columns=False):
    """Each place is observed twice."""
    records = [
        ("position", f"P{number}", sigma and sigma * factor, *(place if in_columns else ()), wkt("Point", place))
        for number, place in enumerate(places)
        for factor in (1, 2)
    ]
    names = "type target sigma" + " east north" * in_columns
    if sigma is None:
        names, records = names.replace(" sigma", ""), [(*record[:2], *record[3:]) for record in records]
    return memory_layer(names, records, "Point", crs, "gnss")


class Outcome:
    def __init__(self, algorithm="adjust", **parameters):
        log = Recorder()
        if algorithm == "adjust":
            parameters.update(ADJUSTED_POINTS=SCRATCH, SCALED_BY=1)
        self.outputs = run(algorithm, log, FINDINGS=SCRATCH, **parameters)
        self.log = "\n".join(line for line in log.lines if not line.startswith("Results"))
        shifts = [row for row in rows(self.outputs["FINDINGS"]) if row["code"] == "datum_shift"]
        self.severities, self.text = [row["severity"] for row in shifts], " ".join(row["message"] for row in shifts)
        assert all(row["message"] in self.log for row in shifts)
        assert "warning" not in self.severities or "PASSED" not in self.log

    def place(self, name="P0"):
        point = by_id(self.outputs["ADJUSTED_POINTS"])[name]
        return point["east"], point["north"]


def adjusted(observations, grid, **more):
    return Outcome(OBSERVATIONS=observations, CRS=Crs(grid), **more)


@pytest.mark.usefixtures("without_british_grid")
@pytest.mark.parametrize("in_columns", [False, True])
def test_a_ballpark_is_refused(in_columns):
    with pytest.raises(QgsProcessingException, match=f"gnss: {REFUSED} .*OSTN15.* Project Properties"):
        adjusted(positions(ETRS89, DERBYSHIRE, in_columns=in_columns), BRITISH)


@pytest.mark.usefixtures("without_british_grid")
@pytest.mark.parametrize(("sigma", "severity"), [(None, "warning"), (1999.0, "warning"), (2000.0, "info")])
@pytest.mark.parametrize("in_columns", [False, True])
def test_the_accuracy_is_held_against_sigma(sigma, severity, in_columns):
    outcome = adjusted(positions(WGS84, DERBYSHIRE, sigma=sigma, in_columns=in_columns), BRITISH)
    assert outcome.place() == pytest.approx(british(1314), abs=0.02)
    assert outcome.severities == [severity]
    assert "OSGB36 to WGS 84 (6) + British National Grid”, with an accuracy of 2 m." in outcome.text


def test_both_reports_name_the_operation(tmp_path):
    outputs = adjusted(positions(WGS84, STUTTGART), UTM, REPORT=SCRATCH, REPORT_PDF=str(tmp_path / "r.pdf")).outputs
    page = Page(Path(outputs["REPORT"]).read_text(encoding="utf-8"))
    printed = subprocess.run(["pdftotext", outputs["REPORT_PDF"], "-"], capture_output=True, encoding="utf-8").stdout
    for text in (page.text("datum"), page.text("findings"), " ".join(printed.split())):
        assert "ETRS89 to WGS 84 (1) + UTM zone 32N”, with an accuracy of 1 m." in text


@pytest.mark.parametrize(
    ("source", "place", "grid"),
    [
        (ETRS89, STUTTGART, UTM),
        (WGS84, STUTTGART, "EPSG:32632"),
        ("EPSG:25833", (300_000.0, 5_400_000.0), UTM),
        ("EPSG:31466", (2_690_000.0, 5_400_000.0), GAUSS_KRUGER),
        ("EPSG:4937", STUTTGART, "EPSG:5555"),  # with heights of two kinds
        ("PROJ:+proj=longlat +ellps=bessel", STUTTGART, SITE),
        (SHIFTED_SITE.replace("9.1", "9.3"), (100_000.0, 5_400_000.0), SHIFTED_SITE),
    ],
)
def test_a_change_of_projection_is_exact(source, place, grid):
    outcome = adjusted(positions(source, place, sigma=1.0), grid)
    assert outcome.place() == pytest.approx(carried(place, *(c.replace("PROJ:", "") for c in (source, grid))), abs=1e-4)
    assert outcome.severities == ["info"]
    assert "which is exact" in outcome.text
    assert "PASSED" in outcome.log


@pytest.mark.parametrize("grid", [SITE, f"{SITE} +nadgrids=missing.gsb", LOCAL])
@pytest.mark.parametrize("in_columns", [False, True])
def test_a_crs_without_a_usable_datum(grid, in_columns):
    with pytest.raises(QgsProcessingException, match="missing.gsb" if "nadgrids" in grid else REFUSED):
        adjusted(positions(UTM, CORNERS["A"], in_columns=in_columns), grid)


def test_parameters_in_a_crs_have_no_known_accuracy():
    outcome = adjusted(positions(WGS84, STUTTGART, sigma=9000.0), SHIFTED_SITE)
    assert outcome.place() == pytest.approx(carried(STUTTGART, WGS84, SHIFTED_SITE[5:]), abs=1e-3)
    assert outcome.severities == ["warning"]
    assert "whose accuracy is unknown" in outcome.text


@pytest.mark.usefixtures("with_german_grid")
def test_one_place_beyond_the_grid_file():
    outcome = adjusted(positions(ETRS89, STUTTGART, GENOA, sigma=5000.0), GAUSS_KRUGER)
    assert outcome.place("P1") == pytest.approx(by_register(1776, GENOA, "EPSG:4314", GAUSS_KRUGER), abs=0.02)
    assert outcome.severities == ["warning", "info"]
    assert re.search(r"DHDN to ETRS89 \(2\).* outside the area .*DHDN to ETRS89 \(8\)", outcome.text)


def test_an_operation_that_is_made_for_elsewhere():
    choose(WGS84, BRITISH, operation(WGS84, BRITISH, "OSGB36 to WGS 84 (4)").proj)  # Scotland
    outcome = adjusted(positions(WGS84, DERBYSHIRE, sigma=50_000.0), BRITISH)
    assert outcome.severities == ["warning"]
    assert "outside the area" in outcome.text


@pytest.mark.parametrize("ends", [(WGS84, BRITISH), (BRITISH, WGS84)])
def test_the_operation_of_the_project_is_applied_and_named(ends):
    choose(*ends, operation(*ends, "OSGB36 to WGS 84 (2)").proj)
    outcome = adjusted(positions(WGS84, DERBYSHIRE), BRITISH)
    assert outcome.place() == pytest.approx(british(1196), abs=1e-3)
    assert "OSGB36 to WGS 84 (2) + British National Grid”, with an accuracy of 10 m." in outcome.text


def test_an_operation_of_ones_own():
    choose(ETRS89, BRITISH, operation(WGS84, BRITISH, "OSGB36 to WGS 84 (6)").proj)
    outcome = adjusted(positions(ETRS89, DERBYSHIRE), BRITISH)
    assert outcome.place() == pytest.approx(british(1314), abs=0.02)
    assert outcome.severities == ["warning"]
    assert "+x=446.448" in outcome.text


@pytest.mark.usefixtures("without_british_grid")
def test_no_other_operation_stands_in_for_that_of_the_project():
    choose(WGS84, BRITISH, operation(WGS84, BRITISH, "OSGB36 to WGS 84 (9)").proj)
    with pytest.raises(QgsProcessingException, match=r"cannot apply the operation that the project sets .*OSTN15"):
        adjusted(positions(WGS84, DERBYSHIRE), BRITISH)


def test_a_ballpark_is_refused_even_if_chosen():
    choose(ETRS89, BRITISH, operation(ETRS89, BRITISH, "Ballpark").proj)
    with pytest.raises(QgsProcessingException, match=REFUSED):
        adjusted(positions(ETRS89, DERBYSHIRE), BRITISH)


def corners(crs=UTM, shift=0.0):
    places = {name: carried((east + shift, north), UTM, crs) for name, (east, north) in CORNERS.items()}
    records = [(name, 10.0, "fixed" if name in "AB" else "new", wkt("Point", at)) for name, at in places.items()]
    return memory_layer("id height role", records, "Point", crs, "corners")


def drawn(kind, names, crs):
    """With SITE, the places are where a ballpark would want them."""
    return wkt(kind, *(carried(CORNERS[name], UTM, crs.replace("PROJ:", "")) for name in names))


def levelling(crs, named):
    records = [(*(ends if named else "  "), 0.0, drawn("LineString", ends, crs)) for ends in ("AC", "CD", "DB")]
    return memory_layer("station target dh", records, "LineString", crs, "lines")


def test_geometry_that_changes_no_number_is_not_judged():
    at_stations = [("A", "C", 0.0, drawn("Point", "A", SITE)), ("B", "C", 0.001, drawn("Point", "B", SITE))]
    in_the_grid = [("C", *map(float, CORNERS["C"]), drawn("Point", "C", SITE))]
    for observations in (
        levelling(SITE, named=True),
        memory_layer("station target dh", at_stations, "Point", SITE),
        memory_layer("target east north", in_the_grid, "Point", SITE),
    ):
        assert Outcome(POINTS=corners(), OBSERVATIONS=observations).severities == []


def test_line_ends():
    with pytest.raises(QgsProcessingException, match=f"lines: {REFUSED}"):
        Outcome(POINTS=corners(), OBSERVATIONS=levelling(SITE, named=False))
    given = {"POINTS": corners(), "OBSERVATIONS": levelling(WGS84, named=False)}
    assert "more than the snap distance, 0.1 m" in Outcome(**given).text
    assert Outcome(**given, SNAP=1).severities == ["info"]


def parcel(crs):
    return memory_layer("name", [("1", drawn("Polygon", "ABCDA", crs))], "Polygon", crs, "lots")


@pytest.mark.parametrize("parameter", ["PARCELS", "QUANTITIES"])
def test_parcels_and_quantities(parameter):
    def outcome(crs):
        line = memory_layer("name", [("1", drawn("LineString", "AC", crs))], "LineString", crs, "lots")
        asked = {parameter: parcel(crs) if parameter == "PARCELS" else line}
        return Outcome("influence", POINTS=corners(), OBSERVATIONS=positions_of_corners(), **asked)

    assert (outcome(ETRS89).severities, outcome(WGS84).severities) == (["info"], ["warning"])
    with pytest.raises(QgsProcessingException, match=f"lots: {REFUSED}"):
        outcome(SITE)


def positions_of_corners():
    records = [("position", name, wkt("Point", CORNERS[name])) for name in "CDCD"]
    return memory_layer("type target", records, "Point", UTM)


def applied(layer, original=UTM, **more):
    given = {"ADJUSTED_POINTS": corners(shift=0.05), "ORIGINAL_POINTS": corners(original.replace("PROJ:", ""))}
    given["ORIGINAL_POINTS"].setCrs(Crs(original))
    return Outcome("apply", **given, INPUT=layer, OUTPUT=SCRATCH, **more)


def test_apply():
    exact, rough = applied(parcel(ETRS89)), applied(parcel(WGS84))
    assert (exact.severities, rough.severities) == (["info"], ["warning"])
    assert "MOVED. No feature" in exact.log
    assert "MOVED, WITH WARNINGS" in rough.log
    assert applied(parcel(WGS84), SNAP=1).severities == ["info"]
    assert applied(parcel(UTM), original=WGS84).severities == ["warning"]
    for layer, more in ((parcel(SITE), {}), (parcel(UTM), {"FURTHER_LAYERS": [parcel(SITE)]})):
        with pytest.raises(QgsProcessingException, match=f"lots: {REFUSED}"):
            applied(layer, **more)
    with pytest.raises(QgsProcessingException, match=f"corners: {REFUSED}"):
        applied(parcel(UTM), original=SITE)


@pytest.mark.usefixtures("with_german_grid")
def test_apply_minds_only_the_vertices_near_the_points():
    near, far = carried(CORNERS["A"], UTM, GAUSS_KRUGER), (3_515_000.0, 4_900_000.0)
    outcome = applied(memory_layer("name", [("1", wkt("LineString", near, far))], "LineString", GAUSS_KRUGER))
    moved, kept = rows(outcome.outputs["OUTPUT"])[0]["geometry"].asPolyline()
    assert carried(moved, GAUSS_KRUGER, UTM) == pytest.approx((500_000.05, 5_400_000), abs=1e-4)
    assert (tuple(kept), outcome.severities) == (far, ["warning"])


def test_the_further_layer_of_a_transformation():
    def outcome(crs, sigma=10):
        given = {"SOURCE": corners(), "TARGET": corners(shift=5), "LAYER": parcel(crs), "SIGMA": sigma}
        return Outcome("transform", **given, TRANSFORMED_LAYER=SCRATCH, REPORT=SCRATCH)

    assert (outcome(ETRS89).severities, outcome(WGS84, 1000).severities) == (["info"], ["info"])
    rough = outcome(WGS84)
    assert "CHECK:" in rough.log
    assert "accuracy of 1 m" in Page(Path(rough.outputs["REPORT"]).read_text(encoding="utf-8")).text("coordinates")
    with pytest.raises(QgsProcessingException, match=f"lots: {REFUSED}"):
        outcome(SITE)
