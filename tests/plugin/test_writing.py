"""Outputs in files: attributes, styles, the CRS, and what a failed run leaves."""

from pathlib import Path

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis_layers import SCRATCH, TOWN, Recorder, by_id, legend, memory_layer, rows, run, saved

TABLES = {"POINTS": str(TOWN / "points.csv"), "OBSERVATIONS": str(TOWN / "observations.csv")}


def table_in(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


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
