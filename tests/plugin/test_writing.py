"""Outputs in files: attributes, styles, the CRS, and what a failed run leaves."""

import zipfile
from pathlib import Path

import pytest
from disks import files_in
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingOutputLayerDefinition, QgsProperty, QgsVectorLayer
from qgis.PyQt.QtCore import QTextCodec
from qgis_layers import SCRATCH, TOWN, Recorder, by_id, legend, memory_layer, rows, run, saved, table_in

TABLES = {"POINTS": str(TOWN / "points.csv"), "OBSERVATIONS": str(TOWN / "observations.csv")}


@pytest.mark.parametrize(
    ("suffix", "names"),
    [
        (".gpkg", ("in_Residual", "observer_first", "observer_fine")),
        (".shp", ("in_Residua", "observer_f", "in_observe")),
    ],
)
def test_attributes_are_carried_under_free_names(tmp_path, suffix, names):
    book = memory_layer(
        "station target hz hd Residual observer_first observer_fine",
        [("A", "B", 0.0, 100.0, 7, "x", "=1+1"), ("A", "N", 100.0, 50.0, 8, "y", None)],
    )
    result = run(
        POINTS=memory_layer("id east north role", [("A", 0.0, 0.0, "fixed"), ("B", 0.0, 100.0, "fixed")]),
        OBSERVATIONS=saved(book, tmp_path / "book.gpkg"),
        FURTHER_OBSERVATIONS=[memory_layer("station target hd residual", [("B", "N", 111.8034, "none")])],
        RESIDUALS=str(tmp_path / f"residuals{suffix}"),
    )
    carried = [tuple(row[name] for name in ("in_fid", *names)) for row in rows(result["RESIDUALS"])]
    assert carried == [(1, "7", "x", "=1+1")] * 2 + [(2, "8", "y", None)] * 2 + [(None, "none", None, None)]


def test_a_point_that_only_observations_name_carries_nothing(example):
    polar = memory_layer("type station target value", [("azimuth", "101", "N", 0.0), ("distance", "101", "N", 5.0)])
    points = by_id(run(**example, FURTHER_OBSERVATIONS=[polar], ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    assert [points[name]["marking"] for name in ("TP1", "101", "N")] == ["pillar", "nail", None]


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson"])
def test_a_file_opens_with_the_style_of_its_last_run(example, tmp_path, suffix):
    path = str(tmp_path / f"ellipses{suffix}")
    for magnification in (200, 300):
        run(**example, ELLIPSES=path, MAGNIFICATION=magnification)
        assert legend(QgsVectorLayer(path)) == [f"Magnified {magnification} ×, 95 % confidence"]


def test_outputs_share_a_geopackage_run_after_run(example, tmp_path):
    outputs = {name: table_in(tmp_path / "all.gpkg", name) for name in ("ELLIPSES", "RESIDUALS")}
    for magnification in (200, 300):
        result = run(**example, **outputs, MAGNIFICATION=magnification)
    assert legend(QgsVectorLayer(result["ELLIPSES"])) == ["Magnified 300 ×, 95 % confidence"]
    assert {"Suspect", "Direction", "Distance"} <= set(legend(QgsVectorLayer(result["RESIDUALS"])))


def test_the_users_own_style_file_stays(example, tmp_path):
    (tmp_path / "points.qml").write_text("<qgis/>")
    run(**example, ADJUSTED_POINTS=str(tmp_path / "points.shp"))
    assert (tmp_path / "points.qml").read_text() == "<qgis/>"


def test_the_style_file_of_an_input_stays(example, tmp_path):
    given = run(**example, ADJUSTED_POINTS=str(tmp_path / "result.shp"))["ADJUSTED_POINTS"]
    before = (tmp_path / "result.qml").read_bytes()
    run(**{**example, "POINTS": given}, ELLIPSES=str(tmp_path / "result.geojson"))
    assert (tmp_path / "result.qml").read_bytes() == before


def test_a_local_grid_stays_one_and_can_be_adjusted_again(tmp_path):
    result = run(**TABLES, ADJUSTED_POINTS=str(tmp_path / "points.gpkg"), RESIDUALS=SCRATCH)
    assert not result["RESIDUALS"].crs().isValid()
    assert QgsVectorLayer(result["ADJUSTED_POINTS"]).crs().description() == "Undefined Cartesian SRS"
    again = run(**{**TABLES, "POINTS": result["ADJUSTED_POINTS"]}, ELLIPSES=SCRATCH)
    assert not again["ELLIPSES"].crs().isValid()


def test_tables_take_the_chosen_crs():
    assert run(**TABLES, CRS="EPSG:25832", ELLIPSES=SCRATCH)["ELLIPSES"].crs().authid() == "EPSG:25832"


def test_no_output_overwrites_an_input_or_another_output(example, tmp_path):
    points = saved(example["POINTS"], tmp_path / "points.gpkg")
    before = Path(points).read_bytes()
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        run(**{**example, "POINTS": points}, ADJUSTED_POINTS=points)
    with pytest.raises(QgsProcessingException, match="would overwrite another output"):
        run(**example, ADJUSTED_POINTS=points, ELLIPSES=points)
    assert Path(points).read_bytes() == before


@pytest.mark.parametrize(
    ("given", "output", "name"),
    [
        ("control.shp", "CONTROL", "control.dbf"),
        ("control.shp", "CONTROL", "control.SHP"),
        ("control.shp", "REPORT", "control.prj"),
        ("control.shp", "REPORT_PDF", "control.shx"),
        ("control.dbf", "ELLIPSES", "control.shp"),
        (".|layername=control", "ELLIPSES", "control.shp"),
        ("control.shp", "ELLIPSES", "link.shp"),
        ("control.vrt", "ELLIPSES", "control.shp"),
        ("control.tab", "REPORT", "control.dat"),
        ("control.gml", "REPORT", "control.xsd"),
        ("control.gpkg", "REPORT", "hard.html"),
    ],
)
def test_no_output_overwrites_any_file_of_an_input(example, tmp_path, given, output, name):
    for suffix in ("shp", "tab", "gml", "gpkg"):
        saved(example["POINTS"], tmp_path / f"control.{suffix}")
    (tmp_path / "link.shp").symlink_to("control.shp")
    (tmp_path / "hard.html").hardlink_to(tmp_path / "control.gpkg")
    source = '<SrcDataSource relativeToVRT="1">control.shp</SrcDataSource>'
    vrt = f'<OGRVRTDataSource><OGRVRTLayer name="control">{source}</OGRVRTLayer></OGRVRTDataSource>'
    (tmp_path / "control.vrt").write_text(vrt)
    before = files_in(tmp_path)
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        run(**{**example, "POINTS": f"{tmp_path}/{given}"}, **{output: str(tmp_path / name)})
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(("first", "second"), [("a.shp", "a.dbf"), ("a.gpkg", "A.gpkg"), ("a", "a.gpkg")])
def test_no_output_overwrites_a_file_of_another(example, tmp_path, first, second):
    with pytest.raises(QgsProcessingException, match="would overwrite another output"):
        run(**example, ADJUSTED_POINTS=str(tmp_path / first), CONTROL=str(tmp_path / second))


def test_an_output_may_share_its_name_with_an_input_of_another_format(example, tmp_path):
    (tmp_path / "points.csv").write_bytes((TOWN / "points.csv").read_bytes())
    given = {**TABLES, "POINTS": str(tmp_path / "points.csv"), "CRS": "EPSG:25832"}
    for _ in range(2):
        result = run(**given, ADJUSTED_POINTS=str(tmp_path / "points.shp"))
    assert len(rows(result["ADJUSTED_POINTS"])) == 34


def test_a_lone_dbf_is_written_but_never_that_of_a_shapefile(example, tmp_path):
    for name in ("control.dbf", "control.shp"):
        assert run(**example, CONTROL=str(tmp_path / name))["CONTROL"] == str(tmp_path / "control.dbf")
        assert "TP1" in by_id(str(tmp_path / "control.dbf"))
    saved(example["POINTS"], tmp_path / "other.shp")
    with pytest.raises(QgsProcessingException, match="attributes of the Shapefile beside it"):
        run(**example, CONTROL=str(tmp_path / "other.dbf"))


@pytest.mark.parametrize("suffix", ["shp", "csv"])
def test_letters_that_the_system_lacks_are_kept(tmp_path, suffix):
    system, output = QTextCodec.codecForLocale(), QgsProcessingOutputLayerDefinition(str(tmp_path / f"p.{suffix}"))
    output.createOptions = {"fileEncoding": "System"}  # as the dialog says
    QTextCodec.setCodecForLocale(QTextCodec.codecForName("windows-1252"))
    try:
        result = run(OBSERVATIONS=memory_layer("station target dh", [("Ř1", "Č1", 1.0)]), ADJUSTED_POINTS=output)
    finally:
        QTextCodec.setCodecForLocale(system)
    assert by_id(result["ADJUSTED_POINTS"]).keys() == {"Ř1", "Č1"}


@pytest.mark.parametrize(
    "blank", [QgsProcessingOutputLayerDefinition(""), QgsProperty.fromExpression("NULL"), QgsProperty.fromValue("")]
)
def test_a_blank_output_is_skipped(example, blank):
    """Batch mode passes the first for an empty cell."""
    result = run(**example, ADJUSTED_POINTS=SCRATCH, **dict.fromkeys(("RESIDUALS", "ABSTRACT", "REPORT"), blank))
    assert (result["ADJUSTED_POINTS"].featureCount(), result.keys() & {"RESIDUALS", "REPORT"}) == (34, set())


def test_unrelated_layers_that_gdal_cannot_open_do_no_harm(example, project, tmp_path):
    trees = Path(saved(example["POINTS"], tmp_path / "trees.gpkg"))
    with zipfile.ZipFile(tmp_path / "trees.zip", "w") as archive:
        archive.write(trees, trees.name)
    zipped, gone = (QgsVectorLayer(uri) for uri in (f"/vsizip/{tmp_path}/trees.zip/trees.gpkg", str(trees)))
    project.addMapLayers([zipped, gone])
    trees.unlink()
    raised = gdal.GetUseExceptions()
    gdal.UseExceptions()  # as Processing does in later versions
    try:
        result = run(**{**example, "POINTS": zipped}, ADJUSTED_POINTS=table_in(tmp_path / "out.gpkg", "points"))
    finally:
        (gdal.UseExceptions if raised else gdal.DontUseExceptions)()
    assert len(rows(result["ADJUSTED_POINTS"])) == 34


def test_an_output_may_join_its_input_in_a_geopackage(example, tmp_path):
    points = saved(example["POINTS"], tmp_path / "survey.gpkg")
    result = run(**{**example, "POINTS": f"{points}|layername=survey"}, ADJUSTED_POINTS=table_in(points, "adjusted"))
    assert len(rows(result["ADJUSTED_POINTS"])) == len(rows(f"{points}|layername=survey"))


@pytest.mark.parametrize("percent", [0, 30, 70])
def test_a_cancelled_run_leaves_nothing(example, tmp_path, percent):
    feedback = Recorder()
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    files = {"ADJUSTED_POINTS": "a.shp", "ELLIPSES": "b.gpkg", "RESIDUALS": "c.gpkg", "FINDINGS": "d.gpkg"}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(**example, **{name: str(tmp_path / file) for name, file in files.items()}, feedback=feedback)
    assert list(tmp_path.iterdir()) == []


def test_a_failed_output_takes_the_others_with_it_but_no_other_table(example, tmp_path):
    kept = saved(example["POINTS"], tmp_path / "survey.gpkg")
    with pytest.raises(QgsProcessingException, match="absent"):
        run(
            **example, ADJUSTED_POINTS=table_in(kept, "adjusted"), RESIDUALS=str(tmp_path / "survey.gpkg/absent/r.gpkg")
        )
    assert not QgsVectorLayer(f"{kept}|layername=adjusted").isValid()
    assert len(rows(kept)) == example["POINTS"].featureCount()


def test_a_name_like_a_formula_stays_text_in_csv(tmp_path):
    book = memory_layer("station target dh", [("A", "=1+1", "-1.5")])
    result = run(OBSERVATIONS=book, RESIDUALS=str(tmp_path / "residuals.csv"))
    (row,) = rows(result["RESIDUALS"])
    assert (row["target"], row["in_target"], row["dh"]) == ("'=1+1", "'=1+1", "-1.5")
