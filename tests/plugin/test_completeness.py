"""A layer that arrives in part is refused, and a sound one never is."""

import json
import os
import struct
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from osgeo import ogr
from postgis import needs_postgis, running_postgis
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
    QgsTransaction,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis_layers import SCRATCH, by_id, memory_layer, run, saved
from wfs import running_wfs

from netadjust.core.model.findings import NetAdjustError
from netadjust.plugin.layers import completeness
from netadjust.plugin.layers.source import SomeFeatures, Source

GRID = "EPSG:25832"
MARKS = [(name, 100.0 + number, "fixed", 500_000 + 90 * number, 5_400_000) for number, name in enumerate("ABCDE")]
LEVELLING = [("A", "B", 1.001), ("B", "C", 1.004), ("C", "N", 0.502), ("N", "D", 0.501), ("D", "A", -3.006)]
N = (102 + 0.502 + 103 - 0.501) / 2  # between the fixed marks C and D
DAMAGED = "marks: The layer cannot be read in full"
NOT_SERVED = "marks: The server did not give the whole layer"


def height_of_n(points):
    levelling = memory_layer("station target dh sigma", [(*row, 3.0) for row in LEVELLING])
    return by_id(run(POINTS=points, OBSERVATIONS=levelling, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])["N"]["height"]


def assert_sound(points):
    assert height_of_n(points) == pytest.approx(N, abs=1e-6)


def assert_refused(points, text=DAMAGED):
    with pytest.raises(QgsProcessingException, match=text):
        height_of_n(points)


def stored(path, more=0):
    """Further marks come first, so that the end of the file holds those that count."""
    marks = [(f"X{number}", 1.0, "fixed", 499_000, 5_400_000 + number) for number in range(more)] + MARKS
    records = [(*mark[:3], "Point ({} {})".format(*mark[3:])) for mark in marks]
    if path.suffix == ".geojsonl":  # QGIS would write degrees
        path.write_text("".join(f"{json.dumps(as_geojson(*mark))}\n" for mark in marks))
    else:
        saved(memory_layer("point height role", records, "Point", GRID), path)
    return path


def as_geojson(point, height, role, *place):
    values = {"point": point, "height": height, "role": role}
    return {"type": "Feature", "properties": values, "geometry": {"type": "Point", "coordinates": place}}


def loaded(uri, name="marks", provider="ogr"):
    layer = QgsVectorLayer(str(uri), name, provider)
    assert layer.isValid()
    layer.setCrs(QgsCoordinateReferenceSystem(GRID))
    return QgsProject.instance().addMapLayer(layer)


def cut(path, lost):
    os.truncate(path, path.stat().st_size - lost)


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset, os.SEEK_SET if offset >= 0 else os.SEEK_END)
        file.write(data)


def dbf_layout(path):
    """Return the sizes of the header and of a record."""
    return struct.unpack("<8xHH", path.with_suffix(".dbf").read_bytes()[:12])


def cut_shapefile(folder):
    path = stored(folder / "marks.shp")
    cut(path.with_suffix(".dbf"), 1 + 3 * dbf_layout(path)[1])
    return path


def cut_sequence(folder):
    """Its count shrinks with it."""
    path = stored(folder / "marks.geojsonl")
    cut(path, 250)
    return path


def only(layer, selected=True, limit=-1):
    return QgsProcessingFeatureSourceDefinition(layer.id(), selected, limit)


def read_in_background(source):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: [feature["point"] for feature in source.features(QgsFeatureRequest())]).result()


def source_of(value):
    return Source.of_parameter(None, {"POINTS": value}, "POINTS", QgsProcessingContext())


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "fgb", "geojson", "geojsonl", "gml", "tab", "sqlite", "xlsx", "ods"])
def test_sound_files(tmp_path, suffix):
    assert_sound(loaded(stored(tmp_path / f"marks.{suffix}")))


@pytest.mark.parametrize("loaded_first", [False, True])
@pytest.mark.parametrize(
    ("name", "part", "lost"),
    [
        ("shp", "dbf", 5),
        ("shp", "shp", 28 * 3),
        ("shp", "shp", 5),
        ("fgb", "fgb", 150),
        ("geojsonl", "geojsonl", 250),
        ("gml", "gml", 700),
    ],
)
def test_files_cut_short(tmp_path, name, part, lost, loaded_first):
    path = stored(tmp_path / f"marks.{name}")
    layer = loaded(path) if loaded_first else None
    cut(path.with_suffix(f".{part}"), lost)
    assert_refused(layer or loaded(path))


def test_a_flatgeobuf_cut_between_two_features(tmp_path):
    path = stored(tmp_path / "marks.fgb")
    data = path.read_bytes()
    last = next(size for size in range(40, 200) if data[-size:][:4] == struct.pack("<I", size - 4))
    cut(path, last)
    assert_refused(loaded(path))


def test_a_geopackage_with_a_lost_page(tmp_path):
    path = stored(tmp_path / "marks.gpkg", more=600)
    overwrite(path, path.read_bytes().index(b"X400") // 4096 * 4096, bytes(4096))
    assert_refused(loaded(f"{path}|layername=marks"))


def test_a_spatialite_file_with_a_lost_page(tmp_path, project):
    path, options = tmp_path / "marks.sqlite", QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.datasourceOptions = "SQLite", ["SPATIALITE=YES"]
    whole = loaded(stored(tmp_path / "marks.gpkg", more=600))
    QgsVectorFileWriter.writeAsVectorFormatV3(whole, str(path), project.transformContext(), options)
    overwrite(path, path.read_bytes().index(b"X400") // 4096 * 4096, bytes(4096))
    assert_refused(loaded(f"dbname='{path}' table=marks (geometry)", provider="spatialite"))


@pytest.mark.parametrize(("suffix", "sheet"), [("xlsx", "sheet1.xml"), ("ods", "content.xml")])
def test_a_sheet_that_ends_in_rubbish(tmp_path, suffix, sheet):
    path = tmp_path / f"marks.{suffix}"
    with zipfile.ZipFile(stored(tmp_path / f"whole.{suffix}", 300)) as whole, zipfile.ZipFile(path, "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name)[:-500] + b"<<<" if name.endswith(sheet) else whole.read(name))
    assert_refused(loaded(path))


@pytest.mark.parametrize("part", ["shp", "shx", "dbf"])
def test_a_copy_that_ends_in_zeros(tmp_path, part):
    path = stored(tmp_path / "marks.shp")
    lost = {"shp": 28, "shx": 8, "dbf": dbf_layout(path)[1] + 1}[part]
    overwrite(path.with_suffix(f".{part}"), -lost, bytes(lost))
    assert_refused(loaded(path), f"missing from marks.{part}")


def test_parts_of_a_shapefile_that_differ_in_length(tmp_path):
    path = stored(tmp_path / "table.shp")
    overwrite(path.with_suffix(".dbf"), 4, struct.pack("<I", 2))
    assert_refused(loaded(path), "lists 5 features, and its .dbf file 2")
    path = stored(tmp_path / "index.shp")
    cut(path.with_suffix(".shx"), 3 * 8)
    overwrite(path.with_suffix(".shx"), 24, struct.pack(">I", (100 + 2 * 8) // 2))
    assert_refused(loaded(path), "lists 2 features, and its .dbf file 5")


@pytest.mark.parametrize("damaged", [cut_shapefile, cut_sequence])
def test_every_way_to_take_a_part(tmp_path, damaged):
    layer = loaded(damaged(tmp_path))
    layer.selectByIds([feature.id() for feature in layer.getFeatures()])
    assert_refused(only(layer))
    assert_refused(only(layer, selected=False, limit=5))
    with pytest.raises(NetAdjustError, match=DAMAGED):
        read_in_background(source_of(SomeFeatures(layer, [0, 1, 2, 3, 4])))
    if hasattr(filtered := only(layer, selected=False), "filterExpression"):
        filtered.filterExpression = "role = 'fixed'"
        assert_refused(filtered)
    assert layer.setSubsetString("role = 'fixed'")
    assert_refused(layer)


def test_every_input_is_checked(tmp_path, example):
    layer = loaded(cut_sequence(tmp_path))
    sound = loaded(stored(tmp_path / "sound.gpkg"), "sound")
    moving = {"ADJUSTED_POINTS": sound, "OUTPUT": SCRATCH}
    for algorithm, parameters in (
        ("adjust", {**example, "FURTHER_OBSERVATIONS": [layer]}),
        ("influence", {**example, "QUANTITIES": layer}),
        ("series", {"INPUT": layer}),
        ("transform", {"SOURCE": sound, "TARGET": layer}),
        ("transform", {"SOURCE": sound, "TARGET": sound, "LAYER": layer}),
        ("apply", {**moving, "ORIGINAL_POINTS": layer, "INPUT": sound}),
        ("apply", {**moving, "ORIGINAL_POINTS": sound, "INPUT": sound, "FURTHER_LAYERS": [layer]}),
    ):
        with pytest.raises(QgsProcessingException, match=DAMAGED):
            run(algorithm, **parameters)


def test_of_a_large_layer_only_the_selection_is_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(completeness, "SMALL", 2)
    layer = loaded(path := stored(tmp_path / "marks.geojsonl"))
    assert layer.featureCount() == 5
    cut(path, 250)
    layer.selectByIds([0, 1, 4])
    assert_refused(only(layer))


@pytest.mark.parametrize("suffix", ["shp", "gpkg"])
def test_unsaved_edits(tmp_path, suffix):
    layer = loaded(stored(tmp_path / f"marks.{suffix}", more=3))
    first = [feature.id() for feature in layer.getFeatures()][:3]
    layer.startEditing()
    layer.deleteFeatures(first)
    added = QgsFeature(layer.fields())
    added["point"], added["height"], added["role"] = "F", 1.0, "fixed"
    added.setGeometry(QgsGeometry.fromWkt("Point (500000 5400100)"))
    layer.addFeature(added)
    assert_sound(layer)
    layer.selectAll()
    assert_sound(only(layer))
    assert_sound(only(layer, selected=False, limit=100))
    earlier = SomeFeatures(layer, [*first, *layer.selectedFeatureIds()])
    assert sorted(read_in_background(source_of(earlier))) == list("ABCDEF")
    assert layer.commitChanges()
    with pytest.raises(NetAdjustError, match="were not saved"):
        read_in_background(source_of(earlier))


def test_deleted_records_that_were_never_packed(tmp_path):
    path = stored(tmp_path / "marks.shp", more=2)
    overwrite(path.with_suffix(".dbf"), dbf_layout(path)[0], b"*")
    layer = loaded(path)
    assert layer.featureCount() == 7
    assert_sound(layer)
    layer.selectByIds([*range(7), 99])
    assert_sound(only(layer))


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "sqlite"])
def test_a_file_that_another_program_has_changed(tmp_path, suffix):
    layer = loaded(path := stored(tmp_path / f"marks.{suffix}", more=2))
    assert layer.featureCount() == 7
    file = ogr.Open(str(path), 1)
    file.GetLayer(0).DeleteFeature(1)
    del file
    assert_sound(layer)


def test_a_geopackage_whose_own_count_is_stale(tmp_path):
    file = ogr.Open(str(path := stored(tmp_path / "marks.gpkg")), 1)
    file.ExecuteSQL("UPDATE gpkg_ogr_contents SET feature_count = 9")
    del file
    assert_sound(loaded(path))


def test_text_with_blank_lines_that_has_become_shorter(tmp_path):
    path = tmp_path / "marks.csv"
    lines = ["point,height,role,east,north", "", *(",".join(map(str, mark)) for mark in MARKS), "", ",,,,"]
    path.write_text("\n".join([*lines[:-2], "F,1,fixed,500000,5400100", ""]))
    layer = loaded(f"{path.as_uri()}?type=csv&xField=east&yField=north&crs={GRID}", provider="delimitedtext")
    path.write_text("\n".join(lines[:-1]))
    assert_sound(layer)


def test_a_spreadsheet_with_blank_rows(tmp_path):
    records = [mark[:3] for mark in MARKS]
    records[2:2] = [(None, None, None)] * 2
    assert_sound(loaded(saved(memory_layer("point height role", records), tmp_path / "marks.xlsx")))


def joined_to(other, cached):
    layer = memory_layer("point", [mark[:1] for mark in MARKS], name="list")
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(other)
    join.setJoinFieldName("point")
    join.setTargetFieldName("point")
    join.setPrefix("")
    join.setUsingMemoryCache(cached)
    assert layer.addJoin(join)
    return layer


@pytest.mark.parametrize("cached", [False, True])
def test_joined_layers(tmp_path, cached):
    sound = loaded(stored(tmp_path / "sound.shp"))
    assert_sound(layer := joined_to(sound, cached))
    assert_refused(joined_to(loaded(cut_sequence(tmp_path)), cached))
    sound.setDataSource(str(tmp_path / "gone.shp"), "marks", "ogr")
    assert_refused(layer, "list: The layer takes values from another one")


@pytest.mark.parametrize("definition", ["query=SELECT * FROM marks", "layer_ref={id}:m", "layer=ogr:{path}:marks"])
@pytest.mark.parametrize("is_sound", [False, True])
def test_virtual_layers(tmp_path, definition, is_sound):
    path = stored(tmp_path / "marks.shp") if is_sound else cut_sequence(tmp_path)
    query = definition.format(id=loaded(path).id(), path=path)
    layer = loaded(f"?{query}", "query", "virtual")
    (assert_sound if is_sound else assert_refused)(layer)


@pytest.fixture(scope="module")
def wfs(tmp_path_factory):
    with running_wfs(tmp_path_factory.mktemp("wfs")) as service:
        yield lambda **traits: service(marks=MARKS, **traits)


@pytest.mark.parametrize(
    ("traits", "options"),
    [
        ({}, ""),
        ({"counts": "unknown"}, ""),
        ({"page": 0}, ""),
        ({"page": 0, "cap": 6}, ""),
        ({}, "maxNumFeatures='5'"),
        ({}, "restrictToRequestBBOX='1'"),
    ],
)
def test_a_sound_service(wfs, traits, options):
    layer = wfs(**traits).layer(options)
    list(layer.getFeatures(QgsRectangle(499_990, 5_399_000, 500_100, 5_401_000)))  # as the map does
    assert_sound(layer)
    layer.selectAll()
    assert_sound(only(layer))


@pytest.mark.parametrize(
    ("traits", "options"),
    [
        ({"fails_from": 2}, ""),
        ({"fails_from": 2, "counts": "unknown"}, ""),
        ({"fails_from": 0, "counts": "unknown"}, ""),
        ({"fails_from": 2}, "restrictToRequestBBOX='1'"),
        ({"page": 3, "cap": 2}, ""),
        ({"page": 0, "cap": 2, "tells_cap": False}, ""),
        ({"page": 0, "cap": 2, "counts": "capped"}, ""),
        ({"page": 0, "cap": 2, "counts": "unknown"}, ""),
        ({"counts": "unknown"}, "maxNumFeatures='2'"),
    ],
)
def test_a_service_that_gives_a_part(wfs, traits, options):
    layer = wfs(**traits).layer(options)
    with pytest.raises(NetAdjustError, match=NOT_SERVED):
        read_in_background(source_of(layer))
    assert_refused(layer, NOT_SERVED)  # from what QGIS has kept


@pytest.mark.parametrize("counts", ["all", "unknown"])
def test_a_service_that_recovers(wfs, counts):
    service = wfs(fails_from=2, counts=counts)
    layer = service.layer()
    layer.selectByIds([feature.id() for feature in layer.getFeatures()])
    assert_refused(only(layer), NOT_SERVED)
    service.change(fails_from=None)
    assert_refused(layer, NOT_SERVED)
    layer.reload()
    assert_sound(layer)


def test_a_service_that_fails_after_all_has_come(wfs):
    service = wfs()
    layer = service.layer()
    assert_sound(layer)
    service.change(fails_from=0)
    assert_sound(layer)


def test_a_filtered_service(wfs):
    layer = wfs().layer()
    assert layer.setSubsetString("point = 'C' OR point = 'D'")
    assert_sound(layer)


@pytest.fixture(scope="module")
def database():
    with running_postgis() as database:
        yield database


def table_of_marks(database, name, estimated=False):
    values = ", ".join("({}, '{}', {}, '{}')".format(number, *mark[:3]) for number, mark in enumerate(MARKS))
    database.sql(f"CREATE TABLE {name} (no int PRIMARY KEY, point text, height float8, role text)")
    database.sql(f"INSERT INTO {name} VALUES {values}")
    database.sql(f"ANALYZE {name}")
    uri = QgsDataSourceUri(database.uri(name, ""))
    uri.setUseEstimatedMetadata(estimated)
    layer = loaded(uri.uri(False), provider="postgres")
    assert layer.featureCount() == 5
    return layer


@needs_postgis
@pytest.mark.parametrize("estimated", [False, True])
def test_rows_that_a_colleague_has_deleted(database, estimated):
    layer = table_of_marks(database, name := f"shared_{estimated}".lower(), estimated)
    layer.selectAll()
    database.sql(f"DELETE FROM {name} WHERE point = 'E'")
    assert_sound(layer)
    assert_sound(only(layer))


@needs_postgis
def test_a_selection_from_a_table_that_is_gone(database):
    layer = table_of_marks(database, "moved", estimated=True)
    layer.selectAll()
    database.sql("ALTER TABLE moved RENAME TO elsewhere")
    assert_refused(layer, "marks: The database gave 0 features")
    assert_refused(only(layer), "marks: The database gave 0 features")


@needs_postgis
def test_a_view_that_fails_is_not_taken_for_empty(database):
    table_of_marks(database, "viewed")
    database.sql("CREATE VIEW failing AS SELECT * FROM viewed WHERE 1 / (no - 9) < 9")
    uri = QgsDataSourceUri(database.uri("failing", ""))
    uri.setKeyColumn("no")
    layer = loaded(uri.uri(False), provider="postgres")
    database.sql("UPDATE viewed SET no = 9 WHERE no = 3")
    assert_refused(layer, "marks: The database gave 0 features")
    database.sql("DELETE FROM viewed")
    assert read_in_background(source_of(layer)) == []


@needs_postgis
def test_edits_in_a_transaction(database):
    layer = table_of_marks(database, "edited")
    transaction = QgsTransaction.create({layer})
    assert transaction.begin()[0]
    layer.startEditing()
    layer.deleteFeature(next(feature.id() for feature in layer.getFeatures("point = 'E'")))
    for number in (7, 8):
        added = QgsFeature(layer.fields())
        added.setAttributes([number, f"X{number}", 1.0, "fixed"])
        assert layer.addFeature(added)
    assert_sound(layer)
    layer.rollBack()
    transaction.rollback()
