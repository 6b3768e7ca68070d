"""Layers as users have them. All hold one levelling line from 007 (height 10) over 7 to Süd."""

import math

import pytest
from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from qgis_layers import SCRATCH, Recorder, by_id, memory_layer, rows, run, saved

LINE = "station,target,dh\n007,7,1.5\n7,8,0.25\n"
HEIGHTS = {"007": 10, "7": 11.5, "8": 11.75}
NAMED = LINE.replace(",8,", ",Süd,")
SPELLINGS = {
    "plain": NAMED.encode(),
    "bom": NAMED.encode("utf-8-sig"),
    "utf16": NAMED.replace(",", "\t").encode("utf-16"),
    "cp1252": NAMED.encode("cp1252"),
    "semicolons": NAMED.replace(",", ";").replace(".", ",").encode(),
    "title": f"Levelling of 3 May\n\n{NAMED}\n\n".encode(),
}


def heights(observations, points=None, **parameters):
    points = points or memory_layer("id height role", [("007", 10.0, "fixed")])
    result = run(POINTS=points, OBSERVATIONS=observations, ADJUSTED_POINTS=SCRATCH, **parameters)
    return {name: round(row["height"], 6) for name, row in by_id(result["ADJUSTED_POINTS"]).items()}


@pytest.fixture(params=["ogr", "delimitedtext"])
def csv_layer(request, tmp_path, project):
    """Loads a file with type detection, in each of QGIS's two ways."""

    def load(content):
        path = tmp_path / "Feld buch ü.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        uris = {"ogr": f"{path}|option:AUTODETECT_TYPE=YES", "delimitedtext": f"{path.as_uri()}?type=csv&geomType=none"}
        return project.addMapLayer(QgsVectorLayer(uris[request.param], "book", request.param))

    return load


def selected(layer, expression):
    layer.selectByExpression(expression)
    return QgsProcessingFeatureSourceDefinition(layer.id(), True)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_csv_layer_gives_the_files_true_text(csv_layer, spelling):
    layer = csv_layer(SPELLINGS[spelling])
    given = layer if layer.isValid() else layer.source().partition("|")[0]  # OGR cannot open UTF-16
    assert heights(given) == {"007": 10, "7": 11.5, "Süd": 11.75}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_csv_path_gives_the_files_true_text(tmp_path, spelling):
    (tmp_path / "book.csv").write_bytes(SPELLINGS[spelling])
    assert heights(str(tmp_path / "book.csv")) == {"007": 10, "7": 11.5, "Süd": 11.75}


def test_a_selection_keeps_leading_zeros(csv_layer):
    assert heights(selected(csv_layer(LINE + "\n8,9,5\n"), "dh < 2")) == HEIGHTS


def test_a_filter_keeps_leading_zeros(csv_layer):
    layer = csv_layer(LINE.replace("\n007", "\n8,9,5\n007"))
    assert layer.setSubsetString("dh < 2")
    assert heights(layer) == HEIGHTS


def test_an_empty_selection_is_explained(csv_layer):
    with pytest.raises(QgsProcessingException, match="No features are selected"):
        heights(selected(csv_layer(LINE), "dh > 2"))


def test_unsaved_edits_count(tmp_path):
    (tmp_path / "book.csv").write_text(LINE + "8,9,5\n")
    layer = QgsVectorLayer(f"{tmp_path / 'book.csv'}|option:AUTODETECT_TYPE=YES")
    layer.startEditing()
    added = QgsFeature(layer.fields())
    added.setAttributes([8, 10, 1.0])
    assert layer.changeAttributeValue(2, 2, 0.5) and layer.deleteFeature(3) and layer.addFeature(added)
    assert heights(layer) == {"007": 10, "7": 11.5, "8": 12, "10": 13}


@pytest.mark.parametrize("spelling", ["title", "cp1252"])
def test_a_selection_in_a_misread_file_stops(csv_layer, spelling):
    with pytest.raises(QgsProcessingException, match="does not show this file correctly"):
        heights(selected(csv_layer(SPELLINGS[spelling]), "true"))


def test_points_from_a_csv_with_geometry(tmp_path):
    path = tmp_path / "points.csv"
    uri = f"{path.as_uri()}?type=csv&xField=y&yField=x&crs=EPSG:25832"
    (tmp_path / "book.csv").write_text(LINE)
    path.write_text("id,x,y,height,role,year\n007,5950000,680000,10,fixed,1998\n7,5950010,680020,,new,2004\n")
    result = run(
        POINTS=QgsVectorLayer(uri, "points", "delimitedtext"),
        OBSERVATIONS=str(tmp_path / "book.csv"),
        ADJUSTED_POINTS=SCRATCH,
    )
    point = by_id(result["ADJUSTED_POINTS"])["007"]
    assert (point["east"], point["north"], point["in_id"], point["year"]) == (680000, 5950000, "007", 1998)

    path.write_text(path.read_text() + "8,595OO2O,680030,,new,2004\n")
    with pytest.raises(QgsProcessingException, match="cannot read their coordinates: 4"):
        heights(str(tmp_path / "book.csv"), QgsVectorLayer(uri, "points", "delimitedtext"))


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".xlsx", ".ods"])
def test_ids_are_numbers_in_one_layer_and_text_in_the_other(tmp_path, suffix):
    points = memory_layer("id height role", [("1", 10.0, "fixed"), ("2", None, "new")])
    book = memory_layer("station target dh", [(1.0, 2, 1.5, "Point (0 0)"), (2.0, 3, 0.25, "Point (0 0)")], "Point")
    files = (
        saved(book, tmp_path / f"book{suffix}"),
        saved(points, tmp_path / f"points{suffix}".replace(".shp", ".gpkg")),
    )
    assert heights(*files) == {"1": 10, "2": 11.5, "3": 11.75}


@pytest.mark.parametrize("driver", ["XLSX", "ODS"])
def test_a_sheet_with_a_title(tmp_path, driver):
    cells = [("Levelling", None, None), ("station", "target", "dh"), ("007", "7", "1,5"), ("7", "8", "0,25")]
    path = saved(memory_layer("Field1 Field2 Field3", cells), tmp_path / f"book.{driver.lower()}")
    assert ogr.Open(path).GetDriver().GetName() == driver
    assert heights(path) == HEIGHTS
    residuals = rows(run(OBSERVATIONS=path, RESIDUALS=SCRATCH)["RESIDUALS"])
    assert [(row["in_station"], row["source"].rpartition(", ")[2]) for row in residuals] == [
        ("007", "row 3"),
        ("7", "row 4"),
    ]


def test_lines_in_another_crs_find_their_points(project):
    places = {"007": (680000, 5950000), "7": (680100, 5950000)}
    records = [
        (name, 10.0, role, "Point ({} {})".format(*places[name])) for name, role in zip(places, ("fixed", "new"))
    ]
    points = memory_layer("id height role", records, "Point", "EPSG:25832")
    way = QgsCoordinateTransform(points.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project)
    ends = ", ".join(f"{end.x()!r} {end.y()!r}" for end in (way.transform(*place) for place in places.values()))
    lines = memory_layer("dh", [(1.5, f"LineString ({ends})")], "LineString", "EPSG:4326")
    assert heights(lines, points) == {"007": 10, "7": 11.5}

    points.setCrs(QgsCoordinateReferenceSystem())
    with pytest.raises(QgsProcessingException, match="the points have no CRS"):
        heights(lines, points)


def test_z_is_the_height(csv_layer):
    points = memory_layer("id role", [("007", "fixed", "MultiPointZ ((1 2 10))")], "MultiPointZ")
    assert heights(csv_layer(LINE), points) == HEIGHTS


@pytest.mark.parametrize(
    ("of_layer", "chosen", "advice"),
    [
        ("EPSG:4326", None, "Reproject Layer"),
        (None, "EPSG:4258", "degrees"),
        ("EPSG:25832", "EPSG:25833", "Clear that"),
    ],
)
def test_an_unfit_crs_is_refused(example, of_layer, chosen, advice):
    example["POINTS"].setCrs(QgsCoordinateReferenceSystem(of_layer or ""))
    with pytest.raises(QgsProcessingException, match=advice):
        run(**example, CRS=chosen)


def test_a_layer_given_twice_is_refused(example):
    with pytest.raises(QgsProcessingException, match="given twice"):
        run(**example, FURTHER_OBSERVATIONS=[example["OBSERVATIONS"]])


def test_a_further_layer_that_cannot_be_opened_stops_the_run(example, tmp_path):
    with pytest.raises(QgsProcessingException, match=r"absent|FURTHER_OBSERVATIONS"):
        run(**example, FURTHER_OBSERVATIONS=[str(tmp_path / "absent.csv")])


def test_an_empty_layer_is_pointed_out(example, tmp_path):
    (tmp_path / "tape.csv").write_text("type,station,target,value\n")
    log = Recorder()
    run(**example, FURTHER_OBSERVATIONS=[str(tmp_path / "tape.csv")], feedback=log)
    assert "The layer tape is empty." in log.lines


def test_german_columns_in_degrees_minutes_and_seconds(tmp_path):
    (tmp_path / "punkte.txt").write_text("Punkt;Y;X;Rolle\nA;0;0;fest\nB;0;100;fest\n", encoding="utf-16")
    book = memory_layer("Standpunkt Zielpunkt Hz Strecke", [("A", "B", 10.0, 100.0), ("A", "N", 100.3, 50.0)])
    result = run(
        POINTS=str(tmp_path / "punkte.txt"),
        OBSERVATIONS=book,
        COLUMNS="east=Y; north=X; hd=Strecke",
        ANGLES=2,
        PACKED_DMS=True,
        ADJUSTED_POINTS=SCRATCH,
    )
    point, bearing = by_id(result["ADJUSTED_POINTS"])["N"], math.radians(90.5)
    assert (point["east"], point["north"]) == pytest.approx((50 * math.sin(bearing), 50 * math.cos(bearing)))


def test_a_shapefile_keeps_the_role_of_heights(example, tmp_path):
    points = saved(example["POINTS"], tmp_path / "points.shp")  # cuts role_height to ten characters
    assert run(**{**example, "POINTS": points})["REDUNDANCY"] == run(**example)["REDUNDANCY"]
