import os
import re
import subprocess

import numpy as np
import pytest
from ellipsoid import GRIDS, write_survey
from shared_data import NETWORKS, needs_shared
from survey import by_id, mesh

from netadjust.api import NetAdjustError, ReadOptions, Settings, adjust, export_gama, read_files
from netadjust.core.formats.writers.as_list import COORDINATE_LISTS

GAMA = os.environ.get("GAMA_LOCAL")
PUBLIC = ["scale-cov-dms", "local_3d", "from-to-dh", "Krumm_Height_dyn", "Ghilani_GNSS_Baselines", "seq-dsuloha-d"]
PUBLIC += ["tst-tetrahedron-3-deg", "Ghilani16_2_DistanceAngleAzimuth_fix", "gama-local-right-ws", "fixed-constrained"]


def mixed(_folder):
    survey = mesh(1, 3, 0, ("direction", "slope_distance", "zenith"), space=True)
    for name in ("P0-0", "P2-2"):
        survey.point(name, *survey.truth[name], "weighted", sigma=0.01)
    survey.point('<a & "b">', 1050, 2050, 100)
    for station in ("P0-0", "P1-1"):
        survey.sight(station, '<a & "b">', kinds=("azimuth", "distance", "height_difference"), hi=1.5, ht=0.2)
    survey.correlate([survey.observe("vector", "P0-1", "P2-0", component=axis) for axis in ("de", "dn", "dh")])
    survey.correlate(survey.rows[:5])
    survey.rows[2].enabled = False
    survey.rows[40].value += 0.1
    return survey.network(), Settings(outliers="snoop")


def reduced(folder):
    files, _ = write_survey(folder, *GRIDS["Lambert"], refraction=0.2)
    return read_files(files, ReadOptions(crs=GRIDS["Lambert"][0])), Settings()


def public(name):
    return pytest.param(lambda _: (read_files([NETWORKS / f"{name}.gkf"]), Settings()), id=name, marks=needs_shared)


CASES = [
    mixed,
    reduced,
    pytest.param(lambda _: (mesh(2).network(), Settings(free=True)), id="free"),
    *map(public, PUBLIC),
]


@pytest.mark.parametrize("make", CASES)
def test_export_and_import_change_no_result(make, tmp_path):
    network, settings = make(tmp_path)
    export_gama(network, tmp_path / "out.gkf", settings)
    before, after = adjust(network, settings), adjust(read_files([tmp_path / "out.gkf"]))
    assert after.summary["redundancy"] == before.summary["redundancy"]
    assert after.summary["omega"] == pytest.approx(before.summary["omega"], rel=1e-3, abs=1e-6)
    points = by_id(after.points)
    for point in before.points.rows():
        for field, limit in (("east", 1e-6), ("north", 1e-6), ("height", 1e-6), ("ell_a", 2e-3), ("s_height", 2e-3)):
            assert (points[point["id"]][field] or 0) == pytest.approx(point[field] or 0, abs=limit)


@pytest.mark.skipif(not GAMA, reason="set GAMA_LOCAL to the path of GNU Gama's gama-local")
@pytest.mark.parametrize("make", CASES)
def test_gama_gives_our_coordinates(make, tmp_path):
    from xml.etree import ElementTree

    network, settings = make(tmp_path)
    export_gama(network, tmp_path / "out.gkf", settings)
    subprocess.run([GAMA, tmp_path / "out.gkf", "--xml", tmp_path / "adjusted.xml"], check=True)
    text = (tmp_path / "adjusted.xml").read_text().replace("<a & ", "&lt;a &amp; ")  # Gama does not escape ids
    theirs = ElementTree.fromstring(re.sub(r'xmlns="[^"]*"', "", text))
    ours = by_id(adjust(network, settings).points)
    assert theirs.findall(".//adjusted/point")
    for point in theirs.iterfind(".//adjusted/point"):
        for axis in point[1:]:
            field = {"x": "north", "y": "east", "z": "height"}[axis.tag.lower()]
            assert float(axis.text) == pytest.approx(ours[point.findtext("id")][field], abs=2e-5)


def test_what_gama_cannot_hold_is_refused_and_leaves_no_file(tmp_path):
    survey = mesh(3)
    for axis in ("de", "dn"):
        survey.observe("vector", "P0-1", "P2-0", component=axis)
    with pytest.raises(NetAdjustError, match="P0-1 → P2-0 cannot be exported"):
        export_gama(survey.network(), tmp_path / "out.gkf")
    assert not list(tmp_path.iterdir())


def test_coordinate_lists():
    ids, places = ["=A", "17"], np.array([[32512345.67891, 5812345.0, np.nan], [1.0, -2.5, 3.0]])
    assert "".join(COORDINATE_LISTS["neh"](ids, places)).splitlines()[:2] == [
        "id,north,east,height",
        "'=A,5812345.0000,32512345.6789,",
    ]
    assert list(COORDINATE_LISTS["gsi"](ids, places))[1] == (
        "*110002+0000000000000017 81..16+0000000000010000 82..16-0000000000025000 83..16+0000000000030000 \r\n"
    )
    with pytest.raises(NetAdjustError, match="007"):
        list(COORDINATE_LISTS["gsi"](["007"], places[:1]))
