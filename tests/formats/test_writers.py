"""Result files lose no digit, run no formula, and are written whole or not at all."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from netadjust.core.formats import read_files
from netadjust.core.formats.writers import write_result
from netadjust.core.formats.writers.decimals import joined_texts
from netadjust.core.model.findings import WARNING, Finding, Message, NetAdjustError
from netadjust.core.model.result import Result
from netadjust.core.model.table import CHUNK, LazyColumn, Table, text_column


def decimal_texts(values, decimals, null):
    return joined_texts([("", values, decimals)], null)


IDS = ["007", "=1+1", "-5", "'@x", 'a,"b"', "Mühle 100%s"]
RESULT = Result(
    summary={"redundancy": np.int64(3), "sigma0_ratio": np.nan, "defects": ("rotation",)},
    points=Table(
        {
            "id": text_column(IDS),
            "east": np.full(6, 32512345.678000004),
            "north": np.full(6, -5612345.1234564),
            "s_east": np.array([1.23456789, np.nan, np.inf, -1e-15, 0.000123456789, 1234567.8]),
            "_line": np.arange(6),
        }
    ),
    observations=Table({"type": text_column([])}),
    findings=[Finding("code", WARNING, Message("Look at {name}.", name="007"), ("007", "-5"))],
    verdict=[Message("Usable.")],
    control=Table({"id": text_column(["007"]), "count": np.array([2])}),
)


def names(folder):
    return sorted(file.name for file in folder.iterdir())


def test_json(tmp_path):
    write_result(RESULT, tmp_path / "result.json")
    written = json.loads((tmp_path / "result.json").read_text())
    assert written["format"] == 1
    assert written["summary"] == {"redundancy": 3, "sigma0_ratio": None, "defects": ["rotation"]}
    assert written["points"][0] == {"id": "007", "east": 32512345.678, "north": -5612345.123456, "s_east": 1.234568}
    assert [point["s_east"] for point in written["points"][1:]] == [None, None, 0, 0.000123, 1234567.8]
    assert [point["id"] for point in written["points"]] == IDS
    assert written["observations"] == written["parameters"] == written["quantities"] == written["influence"] == []
    assert written["control"] == [{"id": "007", "count": 2}]
    assert written["findings"] == [
        {"code": "code", "severity": "warning", "message": "Look at 007.", "points": "007, -5", "source": None}
    ]


def test_csv_keeps_text_as_text_and_reads_back(tmp_path):
    write_result(RESULT, folder=tmp_path)
    assert names(tmp_path) == ["control.csv", "findings.csv", "observations.csv", "points.csv", "summary.json"]
    rows = list(csv.reader((tmp_path / "points.csv").read_text(encoding="utf-8").splitlines()))
    assert rows[2] == ["'=1+1", "32512345.678", "-5612345.123456", ""]
    assert not any(row[0][0] in "=+-@" for row in rows)
    assert read_files([tmp_path / "points.csv"]).points.ids == IDS


@pytest.mark.parametrize("decimals", [6, 9])
def test_numbers_are_written_as_python_rounds_them(decimals):
    rng = np.random.default_rng(1)
    values = rng.uniform(-1, 1, 5000) * 10.0 ** rng.integers(-10, 5, 5000)
    values[:6] = 0.9999999999, -99.9999999999, -1e-12, 0, 100, 32512345.678
    texts = decimal_texts(values, decimals, "")
    assert texts[:6] == ["1.0", "-100.0", "0.0", "0.0", "100.0", "32512345.678"]
    assert list(map(float, texts[6:])) == [round(value, decimals) for value in values[6:].tolist()]
    assert decimal_texts(np.array([1e300, np.nan]), decimals, "null") == ["1e+300", "null"]


def test_tables_longer_than_a_chunk(tmp_path):
    values = np.arange(CHUNK + 5.0)
    write_result(replace(RESULT, observations=Table({"value": values})), tmp_path / "result.json", tmp_path)
    assert [row["value"] for row in json.loads((tmp_path / "result.json").read_text())["observations"]] == list(values)
    assert np.loadtxt(tmp_path / "observations.csv", skiprows=1).tolist() == list(values)


def test_an_earlier_table_is_emptied_but_a_foreign_file_stays(tmp_path):
    write_result(RESULT, folder=tmp_path)
    later = replace(RESULT, control=RESULT.control.take(slice(0)))
    write_result(later, folder=tmp_path)
    assert (tmp_path / "control.csv").read_text() == "id,count\n"
    (tmp_path / "control.csv").write_text("mine")
    write_result(later, folder=tmp_path)
    assert (tmp_path / "control.csv").read_text() == "mine"


@pytest.mark.parametrize("folder", [".", "absent/.."])
def test_an_input_is_never_overwritten(tmp_path, folder):
    (tmp_path / "control.csv").write_text("mine")
    with pytest.raises(NetAdjustError, match="would overwrite"):
        write_result(RESULT, folder=tmp_path / folder, inputs=[tmp_path / "control.csv"])
    assert names(tmp_path) == ["control.csv"]
    assert (tmp_path / "control.csv").read_text() == "mine"


def test_a_failure_midway_leaves_everything_as_it_was(tmp_path):
    def disk_full(_rows):
        raise OSError(28, "No space left on device")

    (tmp_path / "points.csv").write_text("earlier")
    for folder in (tmp_path, tmp_path / "new" / "deeper"):
        with pytest.raises(NetAdjustError, match=r"control.csv: There is no room"):
            write_result(replace(RESULT, control=Table({"id": LazyColumn(1, disk_full)})), folder=folder)
        assert names(tmp_path) == ["points.csv"]
        assert (tmp_path / "points.csv").read_text() == "earlier"
