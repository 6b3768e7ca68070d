"""The main job, from and to GeoPackage, Shapefile and PostGIS."""

import pytest
from disks import files_in
from postgis import needs_postgis, running_postgis
from pytest import approx
from qgis.core import QgsProcessingException, QgsVectorLayer, QgsVectorLayerExporter
from qgis_layers import SCRATCH, by_id, memory_layer, rows, run, saved, town_table

LAYERS = ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "RELATIVE_ELLIPSES", "FINDINGS")
TABLES = ("PARAMETERS", "CONTROL", "VARIANCE_COMPONENTS", "ABSTRACT")


class Files:
    def __init__(self, folder, suffix):
        self._folder, self._suffix = folder, suffix

    def store(self, layer, name):
        return QgsVectorLayer(saved(layer, self._folder / f"{name}.{self._suffix}"), name)

    def output(self, name, spatial=True):
        if self._suffix == "gpkg":
            return f"ogr:dbname='{self._folder / 'results.gpkg'}' table=\"{name}\" {'(geom)' * spatial}"
        return str(self._folder / f"{name}.shp")

    def read(self, name, spatial=True):
        in_package = f"{self._folder / 'results.gpkg'}|layername={name}"
        alone = self._folder / f"{name}.{'shp' if spatial else 'dbf'}"
        return QgsVectorLayer(in_package if self._suffix == "gpkg" else str(alone), name)


class Tables:
    def __init__(self, database):
        self.database = database

    def store(self, layer, name):
        error, reason = QgsVectorLayerExporter.exportLayer(layer, self.database.uri(name), "postgres", layer.crs())
        assert not error, reason
        return self.read(name)

    def output(self, name, spatial=True):
        return self.database.output(name, "geom" if spatial else "")

    def read(self, name, spatial=True):
        return self.database.layer(name, "geom" if spatial else "")


@pytest.fixture(scope="module")
def server():
    with running_postgis() as database:
        yield database


@pytest.fixture
def postgis(server):
    before = server.tables()
    yield Tables(server)
    for table in server.tables() - before:
        server.sql(f'DROP TABLE "{table}" CASCADE')


@pytest.fixture(params=["gpkg", "shp", pytest.param("postgis", marks=needs_postgis)])
def storage(request, tmp_path):
    return request.getfixturevalue("postgis") if request.param == "postgis" else Files(tmp_path, request.param)


def test_adjust_and_apply(storage, example, project):
    parcels = project.mapLayersByName("Parcels")[0]
    given = {name: storage.store(layer, name.lower()) for name, layer in example.items()}
    outputs = {name: storage.output(name.lower(), name in LAYERS) for name in (*LAYERS, *TABLES)}
    expected = run(**example, OUTLIERS=1, **dict.fromkeys(outputs, SCRATCH))
    for _ in range(2):  # the second run replaces the first
        result = run(**given, OUTLIERS=1, **outputs)
    assert result["SIGMA0_RATIO"] == approx(expected["SIGMA0_RATIO"], abs=1e-9)
    written = {name: storage.read(name.lower(), name in LAYERS) for name in outputs}
    assert [len(rows(written[name])) for name in outputs] == [len(rows(expected[name])) for name in outputs]
    assert {written[name].crs().authid() for name in LAYERS} == {"EPSG:25832"}

    points, in_memory = by_id(written["ADJUSTED_POINTS"]), by_id(expected["ADJUSTED_POINTS"])
    for true in town_table("truth"):
        point, own = points[true["id"]], in_memory[true["id"]]
        names = ("role", "east", "north", "height", "s_east", "ell_a", "d_east", "status", "marking")
        assert [point[name] for name in names] == approx([own[name] for name in names], abs=1e-7)
        if not true["id"].startswith("BM"):  # those are only levelled
            assert tuple(point["geometry"].asPoint()) == approx((float(true["east"]), float(true["north"])), abs=0.01)
    (blunder,) = (row for row in rows(written["RESIDUALS"]) if row["status"] == "rejected")
    assert (blunder["type"], blunder["station"], blunder["target"]) == ("distance", "103", "106")
    assert any("103 → 106" in row["message"] for row in rows(written["FINDINGS"]))

    moved = {"OUTPUT": storage.output("moved"), "CHANGES": storage.output("changes")}
    adjusted = storage.store(written["ADJUSTED_POINTS"], "kept")
    run("apply", ADJUSTED_POINTS=adjusted, INPUT=storage.store(parcels, "parcels"), **moved)
    corners = {(vertex.x(), vertex.y()) for row in rows(storage.read("moved")) for vertex in row["geometry"].vertices()}
    assert corners == {tuple(row["geometry"].asPoint()) for row in points.values() if row["id"].startswith("2")}
    assert {row["name"] for row in rows(storage.read("changes"))} == {row["name"] for row in town_table("parcels")}


def test_names_stay_as_they_are_and_a_local_grid_stays_one(storage):
    names = ["007", "7", 'O\'Hara "ü"; --', "=1+1"]
    heights = [("height_difference", a, b, 1.0, "LINESTRING(0 0, 1 1)") for a, b in zip(names, names[1:])]
    observations = storage.store(memory_layer("type station target value", heights, "LineString"), "observations")
    points = memory_layer("id role height", [("007", "fixed", 10.0, "POINT(5 5)")], "Point")
    run(POINTS=points, OBSERVATIONS=observations, ADJUSTED_POINTS=storage.output("adjusted"))
    adjusted = storage.read("adjusted")
    assert {name: row["height"] for name, row in by_id(adjusted).items()} == approx(dict(zip(names, (10, 11, 12, 13))))
    assert not adjusted.crs().isGeographic()


@needs_postgis
def test_an_input_table_is_never_replaced(postgis, example):
    given = {name: postgis.store(layer, name.lower()) for name, layer in example.items()}
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        run(**given, ADJUSTED_POINTS=postgis.output("points"))
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        run(**given, ADJUSTED_POINTS=postgis.output("points").replace('"public".', ""))
    with pytest.raises(QgsProcessingException, match="would overwrite another output"):
        run(**given, ADJUSTED_POINTS=postgis.output("result"), RESIDUALS=postgis.output("result"))
    assert "status" not in postgis.read("points").fields().names()


@needs_postgis
def test_a_failed_run_leaves_no_table(postgis, example, tmp_path):
    before = postgis.database.tables()
    with pytest.raises(QgsProcessingException):
        run(**example, ADJUSTED_POINTS=postgis.output("adjusted"), RESIDUALS=str(tmp_path / "no folder" / "out.gpkg"))
    assert postgis.database.tables() == before


@needs_postgis
def test_earlier_tables_and_files_stay_if_the_server_does_not_replace_one(postgis, example, tmp_path):
    outputs = {name: postgis.output(name.lower()) for name in ("ADJUSTED_POINTS", "RESIDUALS")}
    outputs["REPORT"] = str(tmp_path / "report.html")
    assert run(**example, **outputs).items() >= outputs.items()
    postgis.database.sql("CREATE VIEW mine AS SELECT * FROM residuals")

    def state():
        return postgis.database.tables(), postgis.database.sql("SELECT east FROM adjusted_points"), files_in(tmp_path)

    before = state()
    with pytest.raises(QgsProcessingException, match="does not replace this table: cannot drop table residuals"):
        run(**example, **outputs, OUTLIERS=1)
    assert state() == before
    postgis.database.sql("DROP VIEW mine")


@needs_postgis
def test_a_table_that_cannot_be_read_is_not_taken_for_empty(postgis, example):
    given = {name: postgis.store(layer, name.lower()) for name, layer in example.items()}
    assert given["POINTS"].featureCount() == 34
    postgis.database.sql("ALTER TABLE points RENAME TO elsewhere")
    with pytest.raises(QgsProcessingException, match="points: The database gave 0 features"):
        run(**given)


@needs_postgis
def test_a_row_that_the_server_refuses_is_an_error(postgis):
    layer = QgsVectorLayer("Point?crs=EPSG:25832&field=no:integer", "marks", "memory")
    layer.dataProvider().addFeatures(memory_layer("no", [(1, "POINT(0 0)")] * 2, "Point").getFeatures())
    points = dict.fromkeys(("ADJUSTED_POINTS", "ORIGINAL_POINTS"), memory_layer("id", [("A", "POINT(0 0)")], "Point"))
    keyed = postgis.output("moved").replace("table=", "key='no' table=")
    with pytest.raises(QgsProcessingException, match="could not be written") as error:
        run("apply", **points, INPUT=layer, OUTPUT=keyed)
    assert postgis.database.password not in str(error.value)
    assert "moved" not in postgis.database.tables()


@needs_postgis
def test_the_report_holds_no_password(postgis, example, tmp_path):
    run(
        **{name: postgis.store(layer, name.lower()) for name, layer in example.items()}, REPORT=str(tmp_path / "r.html")
    )
    assert postgis.database.password not in (tmp_path / "r.html").read_text(encoding="utf-8")


@needs_postgis
def test_the_types_of_a_database_are_read_and_kept(postgis):
    postgis.database.sql(
        """
        CREATE TABLE marks (id text PRIMARY KEY, role varchar(8), height numeric(8, 4), geom geometry(Point, 25832));
        INSERT INTO marks VALUES ('A', 'fixed', 10.1234, 'SRID=25832;POINT(500000 5500000)');
        CREATE TABLE levels (key uuid PRIMARY KEY DEFAULT gen_random_uuid(), station text, target text,
            dh numeric(8, 4), enabled boolean, seen timestamp DEFAULT '2020-01-02 03:04', tags text[] DEFAULT '{a,b}');
        INSERT INTO levels (station, target, dh, enabled) VALUES ('A', 'B', 1.0001, true), ('A', 'B', 9, false);
        CREATE TABLE kerbs (no bigint PRIMARY KEY, width numeric(4, 2), geom geometry(CompoundCurveZ, 25832));
        INSERT INTO kerbs VALUES (17, 0.15,
            'SRID=25832;COMPOUNDCURVE Z(CIRCULARSTRING Z(500000 5500000 1, 500005 5500002 2, 500010 5500000 3))');
        """
    )
    given = {"POINTS": postgis.read("marks"), "OBSERVATIONS": postgis.read("levels", False)}
    run(**given, ADJUSTED_POINTS=postgis.output("adjusted"), RESIDUALS=postgis.output("residuals"))
    assert by_id(postgis.read("adjusted"))["B"]["height"] == approx(11.1235)
    assert [row[:2] for row in postgis.database.sql("SELECT status, value, tags FROM residuals ORDER BY value")] == [
        ["uncontrolled", approx(1.0001)],
        ["disabled", 9],
    ]
    new = memory_layer("id", [("A", "POINT(500000 5500000.25)")], "Point", "EPSG:25832")
    points = {"ADJUSTED_POINTS": new, "ORIGINAL_POINTS": given["POINTS"]}
    run("apply", **points, INPUT=postgis.read("kerbs"), OUTPUT=postgis.output("moved"))
    assert postgis.database.sql(
        "SELECT no, width::text, ST_HasArc(geom), ST_AsText(ST_StartPoint(geom)) FROM moved"
    ) == [[17, "0.15", True, "POINT Z (500000 5500000.25 1)"]]
