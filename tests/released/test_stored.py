"""What release 0.1.0 wrote still opens whole, and means the same."""

import json

from pytest import approx

from netadjust import api
from netadjust.__main__ import main
from netadjust.tests.released.inputs import CRS, FILES, OBSERVATIONS, QUANTITIES
from netadjust.tests.released.pins import SAMPLES

RESULT_RUN = ["adjust", *FILES, "--crs", CRS, "--quantities", QUANTITIES, "--leading", "3", "--abstracts"]
AXES = ("east", "north", "height")
# These are in metres or gon, and rounded to six decimals. All else is in mm or mgon, or is a ratio.
COARSE_UNITS = {*AXES, "value", "adjusted", "reduced", "length", "bearing", "mean", "orient", "de", "dn", "dx", "dy"}
FINE, COARSE = 1e-3, 1.1e-6


def sample(name):
    return json.loads((SAMPLES / name).read_bytes())


def differences(stored, fresh, place):
    for key, value in stored.items():
        expected = value
        if isinstance(value, float):
            expected = approx(value, abs=COARSE if key in COARSE_UNITS else FINE)
        if key not in fresh or (fresh[key] != expected and key not in ("iterations", "message")):
            yield f"{place} {key}: {value} became {fresh.get(key, 'absent')}"


def test_a_fresh_result_holds_every_key_and_number_of_format_1(tmp_path):
    assert main([*RESULT_RUN, "--json", str(tmp_path / "result.json")]) == 0
    stored, fresh = sample("result-1.json"), json.loads((tmp_path / "result.json").read_bytes())
    assert fresh.keys() >= stored.keys()
    assert fresh["format"] == stored.pop("format") == 1
    assert fresh["verdict"][0].partition(":")[0] == stored.pop("verdict")[0].partition(":")[0]
    found = list(differences(stored.pop("summary"), fresh["summary"], "summary"))
    for finding in stored.pop("findings"):
        assert any(not list(differences(finding, each, "")) for each in fresh["findings"]), finding
    for name, table in stored.items():
        assert len(fresh[name]) >= len(table), name
        for number, (row, fresh_row) in enumerate(zip(table, fresh[name])):
            found += differences(row, fresh_row, f"{name} {number}")
    assert not found, "\n".join(found)


def test_written_points_serve_as_input():
    files = [SAMPLES / "written" / "points.csv", *OBSERVATIONS]
    points = {row["id"]: row for row in api.adjust(api.read_files(files, api.ReadOptions(crs=CRS))).points.rows()}
    for stored in sample("result-1.json")["points"]:
        row = points[stored["id"]]
        given = [row[axis] and row[axis] - (row[f"d_{axis}"] or 0) / 1000 for axis in AXES]
        assert row["role"] == stored["role"]
        assert given == approx([stored[axis] for axis in AXES], abs=COARSE)
