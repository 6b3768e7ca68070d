"""The command line, on a simulated, error-free survey of one new point at east 30, north 40."""

import json
import os
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from netadjust.__main__ import main
from netadjust.core.formats.options import READ_SETTINGS
from netadjust.core.model.settings import SETTINGS, Instrument, Settings

POINTS = "id,east,north,role\nA,0,0,fixed\nB,60,0,fixed\nŘ,30,100,fixed\nN,30.2,39.9,new\n"
OBSERVATIONS = "type,station,target,value\ndistance,A,N,50\ndistance,B,N,50\ndistance,Ř,N,60\n"
FILES = ["points.csv", "observations.csv"]


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in zip(FILES, (POINTS, OBSERVATIONS)):
        Path(name).write_text(text, encoding="utf-8")


def result_of(*arguments):
    assert main(["adjust", *arguments, "--json", "result.json"]) == 0
    return json.loads(Path("result.json").read_bytes())


def test_adjust(capsys):
    result = result_of(*FILES, "--out", "out")
    assert (result["points"][3]["east"], result["points"][3]["north"]) == (30, 40)
    assert result["summary"] == json.loads(Path("out/summary.json").read_bytes())
    assert result["verdict"][0] in capsys.readouterr().out


def test_adjusted_points_serve_as_input_again():
    result_of(*FILES, "--out", "out")
    point = result_of("out/points.csv", "observations.csv")["points"][3]
    assert (point["id"], point["role"], point["d_east"]) == ("N", "new", pytest.approx(0, abs=1e-3))


def test_flags_reach_the_engine():
    result = result_of(*FILES, "--distance-mm", "7", "--distance-ppm", "0", "--scaled-by", "apriori", "--packed-dms")
    assert result["observations"][0]["sigma"] == 7
    assert (result["summary"]["scaled_by"], result["summary"]["angles"]) == ("apriori", "deg")


def test_every_setting_has_a_documented_flag():
    flags = {name for name, setting in (*SETTINGS.items(), *READ_SETTINGS.items()) if setting.group}
    assert {spec.name for kind in (Settings, Instrument) for spec in fields(kind)} - flags == {"instrument"}
    manual = (Path(__file__).parents[1] / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert [name for name in flags if f"`--{name.replace('_', '-')}" not in manual] == []


def test_json_on_standard_output(capsys):
    assert main(["adjust", *FILES, "--json", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"]["redundancy"] == 1


def test_check(capsys):
    assert main(["check", *FILES]) == 0
    Path("observations.csv").write_text(OBSERVATIONS + "distance,A,B,6O\n", encoding="utf-8")
    assert main(["check", *FILES]) == 1
    assert "observations.csv, line 5" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [[], ["adjust"], *(["adjust", *FILES, *rest] for rest in (["--alpha", "7"], ["--fre"], ["--columns", "x"]))],
)
def test_wrong_usage(arguments, capsys):
    assert main(arguments) == 2
    assert "usage:" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.csv"], "cannot be read"),
        ([*FILES, "--out", "."], "would overwrite"),
        ([*FILES, "--json", "points.csv"], "would overwrite"),
        ([*FILES, "--out", "out", "--json", "points.csv/result.json"], "cannot be written"),
        ([*FILES, "--json", "."], "cannot be written"),
        (["points.csv", "--out", "out"], "observation"),
    ],
)
def test_no_result_names_the_cause_and_leaves_nothing(arguments, words, capsys):
    assert main(["adjust", *arguments]) == 1
    assert words in capsys.readouterr().err
    assert sorted(file.name for file in Path().iterdir()) == sorted(FILES)
    assert Path("points.csv").read_text(encoding="utf-8") == POINTS


def test_a_console_without_unicode():
    Path("points.csv").write_text(POINTS.replace("id,", "Punkt,") + "Ř,30,100,fixed\n", encoding="utf-8")
    command = [sys.executable, "-m", "netadjust", "adjust", *FILES]
    run = subprocess.run(command, capture_output=True, text=True, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (run.returncode, run.stderr) == (0, "")
    assert "Punkt -> id" in run.stdout
    assert "\\u0158" in run.stdout
