"""Real instrument files. The expected values are read off their raw lines."""

import numpy as np
import pytest
from pytest import approx
from shared_data import FIELD_FILES, NETWORKS, needs_shared

from netadjust.core.formats import read_files
from netadjust.core.formats.writers.as_csv import csv_text
from netadjust.core.formats.writers.as_tables import observations_table, points_table
from netadjust.core.model.settings import CompletedSettings, Settings
from netadjust.core.preparation.sets.reduction import reduce_sets
from netadjust.core.workflows.adjust import adjust

pytestmark = needs_shared
FT, US_FT = 0.3048, 1200 / 3937
NETWORK, THREE_STATIONS = "GeoEasy-network.GSI", "geodesist-20210205-3st.sdr"
TRAVERSE, LEVELLING = "totalopenstation-Trav_19leg.rw5", "tutorials-test.gsi"


def gon(degrees, minutes=0, seconds=0):
    return (degrees + minutes / 60 + seconds / 3600) / 0.9


# File, line, station, target, direction, zenith angle, slope distance, hi, ht.
SIGHTS = [
    ("GeoEasy-1.sdr", 53, "202", "1011", gon(260.55055556), gon(88.10416667), 11.73, 0, 0),
    ("GeoEasy-180416-1.m5", 12, "1", "3", gon(13, 35, 41), gon(91, 16, 18), 6.654, 1.645, 1.459),
    ("GeoEasy-180416-4.m5", 21, "1", "2", gon(355, 2, 25), gon(90, 43, 14), 6.835, 1.512, 1.534),
    ("GeoEasy-20151125.sdr", 24, "STLEV", "0004", gon(212.36416667), gon(122.85694444), 79.323, 0.9, 0),
    ("GeoEasy-group_1_obs.sdr", 37, "AMILA2", "503", gon(200, 9, 27), gon(89, 47, 16), 43.987, 1.216, 1.3),
    (NETWORK, 6, "BP04", "BP06", 246.98001, 300.79489, 13.491, 1.538, 1.635),
    (THREE_STATIONS, 14, "ST1", "G3", gon(54.12211), gon(276.47433), 46.58, 0, 0),
    (
        "totalopenstation-Leica1200.rw5",
        12,
        "111",
        "101",
        gon(55, 5, 52.1),
        gon(0, 0, 1.4),
        3.3566 * FT,
        3.684 * FT,
        5.5 * FT,
    ),
    ("totalopenstation-RILIEVO.gsi", 8, "totalopenstation-RILIEVO.gsi:2", "102", 132.471, 103.782, 5.165, 0, 0),
    (TRAVERSE, 44, "104", "105", gon(189, 14, 20), gon(89, 22, 29), 619.476 * US_FT, 5.33 * US_FT, 5.63 * US_FT),
    ("totalopenstation-leica_gsi8_ertola.gsi", 500, "STAZLIB3", "850", 281.9919, 97.8425, 72.875, 1.35, 1.3),
    (
        "totalopenstation-leica_gsi8_ertola.gsi",
        497,
        "STAZLIB3",
        "STAZ03",
        40.2391 + 209.0401,
        97.9905,
        20.896,
        1.35,
        2.15,
    ),
]


@pytest.mark.parametrize("sight", SIGHTS, ids=lambda sight: f"{sight[0]}:{sight[1]}")
def test_values_of_a_line(at_line, sight):
    name, line, *values = sight
    fields = ("station", "target", "direction", "zenith", "slope_distance", "hi", "ht")
    assert at_line(read_files([FIELD_FILES / name]), line) == approx(dict(zip(fields, values)), abs=1e-8)


def test_every_file_is_tested():
    assert {path.name for path in FIELD_FILES.iterdir()} == {sight[0] for sight in SIGHTS} | {LEVELLING}


def test_each_levelled_setup_gives_the_height_that_the_level_computed():
    network = reduce_sets(read_files([FIELD_FILES / LEVELLING]), CompletedSettings()).network
    rises, height = [], 0.0
    for line in (FIELD_FILES / LEVELLING).read_text("latin-1").splitlines():
        if " 83.." in line:
            before, height = height, int(line.split()[-1][6:]) * 1e-5
            rises += [height - before] * (" 574." in line)
    # In two set-ups the file's heights do not follow from its own readings, so the readings stand here.
    rises[47] = (1.15173 + 1.15174 - 1.74317 - 1.74316) / 2
    rises[101] = (1.03393 + 1.03389 - 1.69840 - 1.69841) / 2
    assert network.observations.value == approx(rises, abs=2e-5)  # it rounds to 0.01 mm
    assert network.observations.length[0] == approx((18.24936 + 19.34475 + 19.34527 + 18.25388) / 2)


@pytest.mark.parametrize(("name", "points"), [(NETWORK, 22), (THREE_STATIONS, 21), (TRAVERSE, 116)])
def test_networks_adjust_with_no_other_input(name, points):
    result = adjust(read_files([FIELD_FILES / name]))
    assert np.isfinite(result.points["east"] + result.points["height"]).sum() >= points
    assert result.summary["defect"] == 4
    assert 0.7 < result.summary["sigma0_ratio"] < 1.3
    assert not [finding for finding in result.findings if finding.code == "faces_disagree"]


def test_the_network_is_fitted_onto_the_stored_points_that_are_real():
    points = adjust(read_files([FIELD_FILES / THREE_STATIONS])).points
    (g3,) = points.take(points["id"] == "G3").rows()
    assert (g3["east"], g3["north"]) == approx((1321472.7984, 480933.0481), abs=0.03)


def test_levelling_shows_the_misclosure_between_its_runs_from_i_to_n_and_back():
    result = adjust(read_files([FIELD_FILES / LEVELLING]), Settings(free=True))
    assert np.isfinite(result.points["height"]).all()
    (blunder,) = (finding for finding in result.findings if finding.code == "blunder")
    assert 817 <= int(blunder.source.split()[-1]) <= 855
    assert "-73.4 mm" in str(blunder)  # the level computed -0.17867 m there and +0.10532 m back


@pytest.mark.parametrize(
    ("name", "line", "other", "start", "code"),
    [
        (NETWORK, 7, 8, 25, "faces_disagree"),
        (THREE_STATIONS, 16, 18, 36, "faces_disagree"),
        (THREE_STATIONS, 55, 14, 36, "wrong_face"),
    ],
)
def test_a_face_that_hit_another_target_is_pointed_out(tmp_path, name, line, other, start, code):
    lines = (FIELD_FILES / name).read_text("latin-1").splitlines()
    lines[line - 1] = lines[line - 1][:start] + lines[other - 1][start:]
    (tmp_path / name).write_text("\n".join(lines), "latin-1")
    result = adjust(read_files([tmp_path / name]))
    (finding,) = (finding for finding in result.findings if finding.code == code)
    assert finding.source == f"{name}, line {line}"
    assert f"face II in {name}, line {line}" in str(finding)
    assert result.summary["sigma0_ratio"] < 1.3


@pytest.mark.parametrize("path", sorted(NETWORKS.glob("*.gkf"))[::4], ids=lambda path: path.stem)
def test_tables_hold_a_gama_network(read, path):
    network = read_files([path])
    if len(network.observations) > 1000:
        pytest.skip("large networks add nothing here")
    again = read(*("".join(csv_text(it)) for it in (points_table(network), observations_table(network, "gon"))))
    first, second = (adjust(it, Settings(scaled_by="apriori")) for it in (network, again))
    assert second.summary["redundancy"] == first.summary["redundancy"]
    for field, limit in (("east", 1e-5), ("north", 1e-5), ("height", 1e-5), ("s_point", 1e-3)):
        assert second.points[field] == approx(first.points[field], abs=limit, rel=0, nan_ok=True)
