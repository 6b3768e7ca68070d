"""Empty layers, filled as the forms would fill them."""

import pytest
from disks import files_in, room_left, small_disk
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFieldConstraints,
    QgsGeometry,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis_layers import SCRATCH, Recorder, by_id, memory_layer, rows, run, saved
from shared_data import ROOT

from netadjust.core.formats.tables.vocabulary import ROLE_OF_WORD, TYPES
from netadjust.core.model.findings import NetAdjustError
from netadjust.plugin.likely_inputs import likely_inputs, likely_to_move
from netadjust.plugin.templates import columns
from netadjust.plugin.templates.dialog import SurveyLayersDialog
from netadjust.plugin.templates.layers import add_survey_layers

LOCAL = QgsCoordinateReferenceSystem()


def drafted(layer, wkt, **values):
    feature = QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(wkt), {}, layer.createExpressionContext())
    for name, value in values.items():
        feature[name] = value
    return feature


def refused(layer, feature):
    hard = QgsFieldConstraints.ConstraintStrength.ConstraintStrengthHard
    fields = enumerate(layer.fields().names())
    return [name for index, name in fields if not QgsVectorLayerUtils.validateAttribute(layer, feature, index, hard)[0]]


def draw(layer, wkt, **values):
    feature = drafted(layer, wkt, **values)
    assert refused(layer, feature) == []
    layer.startEditing()
    assert layer.addFeature(feature)


@pytest.mark.parametrize("crs", ["", "EPSG:25832"])
@pytest.mark.parametrize(("stored", "angles", "right"), [(False, "gon", 100), (True, "deg", 90)])
def test_what_is_drawn_adjusts_as_it_is(project, tmp_path, crs, stored, angles, right):
    file = tmp_path / "it's a survey.gpkg" if stored else None
    points, observations = add_survey_layers(project, QgsCoordinateReferenceSystem(crs), angles, file)
    if stored:  # the forms come with the file
        project.clear()
        points, observations = (QgsVectorLayer(f"{file}|layername={name}", name) for name in ("points", "observations"))
        project.addMapLayers([points, observations])
    a, b, n = "500000 5500000", "500030 5500000", "500000.3 5500040.2"
    draw(points, f"POINT({a})", id="007", role="fixed", height=10.0)
    draw(points, f"POINT({b})", id="B", role="weighted", s_east=2.0, s_north=2.0)
    draw(points, f"POINT({n})", id="N")
    draw(observations, f"LINESTRING({a}, {n})", value=40.0)
    draw(observations, f"LINESTRING({a}, {n})", value=45.0, enabled=0)
    draw(observations, f"LINESTRING({b}, {n})", type="tape", value=50.0)
    draw(observations, f"LINESTRING({a}, {n})", type="direction", value=0.0)
    draw(observations, f"LINESTRING({a}, {b})", type="direction", value=right)
    draw(observations, f"LINESTRING({a}, {n})", type="right_angle", backsight="B")
    draw(observations, f"LINESTRING({a}, {n})", type="height_difference", value=1.5, length=40.0)
    draw(observations, f"LINESTRING({b}, {n})", type="vector", de=-30.0, dn=40.0)
    assert {(row["station"], row["target"]) for row in rows(observations)} == {("007", "N"), ("B", "N"), ("007", "B")}
    assert likely_inputs(project) == {"POINTS": points, "OBSERVATIONS": observations}
    for _ in range(2):  # before and after saving
        result = run(**likely_inputs(project), REDUCED=True, ADJUSTED_POINTS=SCRATCH, feedback=Recorder())
        new = by_id(result["ADJUSTED_POINTS"])["N"]
        assert (new["east"], new["north"], new["height"]) == approx((500000, 5500040, 11.5), abs=1e-6, rel=0)
        assert (result["REDUNDANCY"], result["ADJUSTED_POINTS"].crs().authid()) == (4, crs)
        assert points.commitChanges(False) and observations.commitChanges(False)


def test_the_forms_refuse_what_an_adjustment_would(project):
    points, observations = add_survey_layers(project, LOCAL)
    draw(points, "POINT(0 0)", id="A")
    for values, fields in (
        ({}, ["id"]),
        ({"id": " "}, ["id"]),
        ({"id": "A"}, ["id"]),
        ({"id": "B", "role": "weighted", "s_east": 0.0}, ["s_east", "s_north"]),
        ({"id": "B", "role_height": "fixed"}, ["height"]),
    ):
        assert refused(points, drafted(points, "POINT(1 1)", **values)) == fields
    for values, fields in (
        ({}, []),
        ({"target": "A"}, ["target"]),
        ({"sigma": -1.0}, ["sigma"]),
        ({"type": "angle"}, ["backsight"]),
        ({"type": "angle", "backsight": "A"}, ["backsight"]),
    ):
        assert refused(observations, drafted(observations, "LINESTRING(0 0, 5 5)", **values)) == fields


def test_the_lists_offer_what_the_readers_know():
    assert TYPES.keys() ^ columns.TYPES.keys() == {"position", "local_offset"}
    assert columns.ROLES.keys() == {role.name.lower() for role in ROLE_OF_WORD.values()}


def test_a_file_keeps_what_it_holds(project, tmp_path):
    file, other = tmp_path / "office.gpkg", tmp_path / "letter.gpkg"
    saved(memory_layer("no", [(1, "POINT(0 0)")], "Point"), file)
    other.write_text("Not a GeoPackage")
    add_survey_layers(project, LOCAL, file=file)
    for taken in (file, other):
        with pytest.raises(NetAdjustError, match="Choose another name"):
            add_survey_layers(project, LOCAL, file=taken)
    assert (len(rows(f"{file}|layername=office")), other.read_text()) == (1, "Not a GeoPackage")


def test_a_full_disk_leaves_no_half_of_a_survey(project, tmp_path):
    with small_disk(tmp_path / "disk") as disk:
        with room_left(disk, 100), pytest.raises(NetAdjustError, match="no room"):
            add_survey_layers(project, QgsCoordinateReferenceSystem("EPSG:25832"), file=disk / "survey.gpkg")
        assert (files_in(disk), project.count()) == ({}, 0)


def test_the_dialog_insists_on_a_grid(project, tmp_path):
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    dialog = SurveyLayersDialog(project)
    assert not dialog.crs.crs().isValid()
    dialog.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    dialog.accept()
    assert "needs a projected CRS" in dialog.notice.text()
    dialog.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:2056"))
    dialog.file.setFilePath(str(tmp_path / "job 17.1"))
    dialog.accept()
    assert [layer.crs().authid() for layer in dialog.layers] == ["EPSG:2056"] * 2
    assert (tmp_path / "job 17.1.gpkg").exists() and project.snappingConfig().enabled()


def test_dialogs_preselect_imported_layers_but_no_results(project, example):
    parcels = project.mapLayersByName("Parcels")[0]
    file = str(ROOT / "tests" / "instruments" / "samples" / "survey.gsi")
    imported = run("importfield", INPUT=file, **dict.fromkeys(("POINTS", "OBSERVATIONS", "SETS"), SCRATCH))
    given = {name: imported[name] for name in ("POINTS", "OBSERVATIONS")}
    adjusted = run(**given, **dict.fromkeys(("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "ABSTRACT"), SCRATCH))
    for layer in (*imported.values(), *adjusted.values()):
        if isinstance(layer, QgsVectorLayer):
            project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
    assert likely_inputs(project) == given
    assert likely_to_move(project) == {"ADJUSTED_POINTS": adjusted["ADJUSTED_POINTS"], "INPUT": parcels}
