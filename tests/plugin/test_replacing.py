"""A run that fails or is cancelled loses nothing of what an earlier one wrote."""

import os
from pathlib import Path

import pytest
from disks import files_in, room_left, small_disk
from osgeo import gdal
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)
from qgis_layers import Recorder, legend, rows, run, table_in

from netadjust.core.model.findings import Message, failure
from netadjust.plugin.layers import safekeeping, table_drafts, written
from netadjust.plugin.layers.safekeeping import Safekeeping


def values(source):
    return [{**row, "geometry": row["geometry"].asWkt()} for row in rows(source)]


def cancelling(percent):
    feedback = Recorder()
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    return feedback


@pytest.fixture
def full_disk(monkeypatch):
    """Make a run fail at the last moment, when everything has taken its place."""
    put_in_place = Safekeeping.put_in_place

    def refuse(self):
        put_in_place(self)
        raise failure("unwritable_file", Message("The disk is full."))

    return lambda: monkeypatch.setattr(Safekeeping, "put_in_place", refuse)


@pytest.fixture
def disk(tmp_path):
    with small_disk(tmp_path / "disk") as folder:
        yield folder


def places(folder, kind, names=("ADJUSTED_POINTS", "RESIDUALS")):
    if kind == "tables":
        return {name: table_in(folder / "all.gpkg", name) for name in names}
    if kind == "tables apart":
        return {name: table_in(folder / f"{name}.gpkg", name) for name in names}
    return {name: str(folder / f"{name}.{kind}") for name in names}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "geojson", "shp", "gpkg", "tables", "tables apart"])
def test_a_full_disk_gives_an_error_and_leaves_the_earlier_result(example, disk, kind):
    outputs = places(disk, kind)
    sources = list(map(run(**example, **outputs, OUTLIERS=1).get, outputs))
    wanted = list(map(values, sources))
    run(**example, **outputs)
    before, names = list(map(values, sources)), files_in(disk).keys()
    for kilobytes in (0, 116, 280, 800):
        log = Recorder()
        try:
            with room_left(disk, kilobytes):
                run(**example, **outputs, OUTLIERS=1, feedback=log)
        except QgsProcessingException as error:
            assert "There is no room for this file" in str(error)
            assert not any("PASSED" in line for line in log.lines)
            assert (list(map(values, sources)), files_in(disk).keys()) == (before, names)
        else:
            assert kilobytes > 116
            assert list(map(values, sources)) == wanted != before
            break


@pytest.mark.parametrize("kind", ["csv", "xlsx", "geojson", "shp", "gpkg"])
def test_rows_are_counted_even_if_the_disk_has_room_again(example, tmp_path, monkeypatch, kind):
    outputs = places(tmp_path, kind)
    run(**example, **outputs)
    before = files_in(tmp_path)

    def cut_short(draft, _place):
        os.truncate(draft, draft.stat().st_size - (5 if kind != "gpkg" else 40_000))

    monkeypatch.setattr(written, "_require_room", cut_short)
    with pytest.raises(QgsProcessingException, match=r"rows can be read back|no room"):
        run(**example, **outputs, OUTLIERS=1)
    assert files_in(tmp_path) == before


def test_a_transaction_that_a_full_disk_cuts_short_is_undone(example, disk, monkeypatch):
    """A quota does not show in the free space."""
    monkeypatch.setattr(written, "ROOM", 0)
    monkeypatch.setattr(safekeeping, "make_ready", lambda drafts: [each.keep_earlier() for each in drafts])
    outputs = places(disk, "tables")
    sources = list(map(run(**example, **outputs).get, outputs))
    before = list(map(values, sources))
    for kilobytes in range(320, 1000, 32):
        try:
            with room_left(disk, kilobytes):
                run(**example, **outputs, OUTLIERS=1)
        except QgsProcessingException:
            assert list(map(values, sources)) == before
        else:
            break
    assert 320 < kilobytes < 990


@pytest.mark.parametrize(
    ("algorithm", "output"),
    [("adjust", {"REPORT": "r.html"}), ("adjust", {"REPORT_PDF": "r.pdf"}), ("export", {"OUTPUT": "n.gkf"})],
)
def test_a_full_disk_leaves_earlier_reports_and_exports(example, disk, algorithm, output):
    outputs = {name: str(disk / file) for name, file in output.items()}
    run(algorithm, **example, **outputs)
    before = files_in(disk)
    with room_left(disk, 4), pytest.raises(QgsProcessingException, match="There is no room for this file"):
        run(algorithm, **example, **outputs, OUTLIERS=1)
    assert files_in(disk) == before


def test_a_cancel_that_comes_while_files_are_moved_takes_them_back(example, tmp_path, monkeypatch):
    outputs, log = places(tmp_path, "shp"), Recorder()
    run(**example, **outputs)
    before, move = files_in(tmp_path), safekeeping.put_all_in_place
    monkeypatch.setattr(safekeeping, "put_all_in_place", lambda drafts: (move(drafts), log.cancel()))
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(**example, **outputs, OUTLIERS=1, feedback=log)
    assert files_in(tmp_path) == before


@pytest.mark.parametrize("change", list(table_drafts.Change))
def test_tables_enter_a_geopackage_in_one_transaction(example, tmp_path, monkeypatch, change):
    """So a crash between two of them leaves the file as it was, with nobody there to take anything back."""
    for folder, way in ((tmp_path / "old", 0), (tmp_path / "new", 1)):
        folder.mkdir()
        run(**example, **places(folder, "tables"), OUTLIERS=way)
    old, new = tmp_path / "old" / "all.gpkg", tmp_path / "new" / "all.gpkg"
    before, translate = values(f"{old}|layername=ADJUSTED_POINTS"), table_drafts._translate

    def failing(source, table, *others):
        if table == "RESIDUALS":
            raise RuntimeError("crashed")
        translate(source, table, *others)

    monkeypatch.setattr(table_drafts, "_translate", failing)
    with pytest.raises(RuntimeError, match="crashed"):
        table_drafts._transfer(new, old, dict.fromkeys(("ADJUSTED_POINTS", "RESIDUALS"), change), keep_keys=False)
    assert values(f"{old}|layername=ADJUSTED_POINTS") == before
    assert len(rows(f"{old}|layername=RESIDUALS")) == 141


def test_a_file_stays_if_qgis_gives_the_output_another_name(example, tmp_path):
    (tmp_path / "job.json").write_text("mine")
    source = run(**example, ADJUSTED_POINTS=str(tmp_path / "job.json"))["ADJUSTED_POINTS"]
    assert (Path(source).name, (tmp_path / "job.json").read_text()) == ("job.json.geojson", "mine")


def test_a_format_that_drops_rows_is_refused(example, tmp_path):
    """MapInfo loses rows without geometry at the end of its table."""
    with pytest.raises(QgsProcessingException, match=r"Only \d+ of \d+ rows can be read back"):
        run(**example, FINDINGS=str(tmp_path / "findings.tab"))
    assert files_in(tmp_path) == {}


@pytest.mark.parametrize("kind", ["gpkg", "shp"])
def test_rows_are_appended_or_not(example, tmp_path, full_disk, kind):
    source = run(**example, ADJUSTED_POINTS=str(tmp_path / f"points.{kind}"))["ADJUSTED_POINTS"]
    remapping, target = QgsRemappingSinkDefinition(), QgsProcessingOutputLayerDefinition(source)
    remapping.addMappedField("id", QgsProperty.fromExpression("'new ' || \"id\""))
    target.setRemappingDefinition(remapping)
    first = values(source)
    run(**example, ADJUSTED_POINTS=target)
    both = values(source)
    assert (both[:34], [row["id"] for row in both[34:]]) == (first, [f"new {row['id']}" for row in first])
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run(**example, ADJUSTED_POINTS=target)
    assert values(source) == both


def test_a_replaced_shapefile_keeps_its_permissions_but_not_its_old_index(example, tmp_path):
    path = run(**example, ADJUSTED_POINTS=str(tmp_path / "points.shp"))["ADJUSTED_POINTS"]
    (tmp_path / "points.qix").write_bytes(b"outdated")
    (tmp_path / "points.dbf").chmod(0o660)
    run(**example, ADJUSTED_POINTS=path)
    assert ((tmp_path / "points.dbf").stat().st_mode & 0o777, (tmp_path / "points.qix").exists()) == (0o660, False)


@pytest.mark.parametrize(
    ("output", "path", "reason"),
    [("RESIDUALS", "typo/r.gpkg", "typo does not exist"), ("REPORT", "points.gpkg/r.html", "Not a directory")],
)
def test_a_bad_destination_stops_the_run_before_it_starts(example, tmp_path, output, path, reason):
    run(**example, ADJUSTED_POINTS=str(tmp_path / "points.gpkg"))
    before, log = files_in(tmp_path), Recorder()
    with pytest.raises(QgsProcessingException, match=reason):
        run(**example, feedback=log, ADJUSTED_POINTS=str(tmp_path / "points.gpkg"), **{output: str(tmp_path / path)})
    assert (files_in(tmp_path), log.progress()) == (before, 0)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "gml"])
def test_earlier_files_come_back(example, tmp_path, full_disk, suffix):
    outputs = {name: str(tmp_path / f"{name}.{suffix}") for name in ("ADJUSTED_POINTS", "RESIDUALS", "PARAMETERS")}
    outputs["REPORT"] = str(tmp_path / "report.html")
    run(**example, **outputs)
    before = files_in(tmp_path)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(**example, **outputs, FREE=True, feedback=cancelling(65))
    assert files_in(tmp_path) == before
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run(**example, **outputs, FREE=True, ELLIPSES=str(tmp_path / f"new.{suffix}"))
    assert files_in(tmp_path) == before


def test_earlier_tables_come_back_with_their_style(example, tmp_path, full_disk):
    def tables(*names):
        return places(tmp_path, "tables", names)

    first = run(**example, **tables("ADJUSTED_POINTS", "ELLIPSES"), MAGNIFICATION=200)
    sources = first["ADJUSTED_POINTS"], first["ELLIPSES"]
    before = list(map(values, sources))
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run(**example, **tables("ADJUSTED_POINTS", "ELLIPSES", "RESIDUALS"), FREE=True, REPORT=str(tmp_path / "r.html"))
    assert list(map(values, sources)) == before
    assert legend(QgsVectorLayer(sources[1])) == ["Magnified 200 ×, 95 % confidence"]
    assert not QgsVectorLayer(f"{tmp_path / 'all.gpkg'}|layername=RESIDUALS").isValid()


def test_moved_layers_come_back(example, project, tmp_path, full_disk):
    given = {"INPUT": project.mapLayersByName("Parcels")[0], "FURTHER_LAYERS": [example["OBSERVATIONS"]]}
    outputs = {name: str(tmp_path / f"{name}.gpkg") for name in ("OUTPUT", "FURTHER_OUTPUT", "CHANGES")}
    adjusted = [run(**example, OUTLIERS=way, ADJUSTED_POINTS="memory:")["ADJUSTED_POINTS"] for way in (0, 1)]
    sources = run("apply", ADJUSTED_POINTS=adjusted[0], **given, **outputs)["MOVED_LAYERS"]
    before = list(map(values, sources))
    full_disk()
    with pytest.raises(QgsProcessingException, match="disk is full"):
        run("apply", ADJUSTED_POINTS=adjusted[1], **given, **outputs)
    assert list(map(values, sources)) == before
    assert not list(tmp_path.glob(".*"))


def test_a_loaded_layer_follows_its_file_unless_it_is_being_edited(example, project, tmp_path):
    path = run(**example, RESIDUALS=str(tmp_path / "residuals.gpkg"))["RESIDUALS"]
    layer = project.addMapLayer(QgsVectorLayer(path))
    layer.setSubsetString("status <> 'rejected'")
    assert layer.featureCount() == 141
    run(**example, OUTLIERS=1, RESIDUALS=path)
    assert layer.featureCount() == 140
    layer.startEditing()
    with pytest.raises(QgsProcessingException, match="is being edited"):
        run(**example, RESIDUALS=path)
    layer.rollBack()


def test_a_shapefile_is_written_without_warnings(example, tmp_path):
    warnings = []
    gdal.PushErrorHandler(lambda _level, _number, text: warnings.append(text))
    try:
        run(**example, RESIDUALS=str(tmp_path / "residuals.shp"))
    finally:
        gdal.PopErrorHandler()
    assert [text for text in warnings if "truncated to 254" in text] == []
