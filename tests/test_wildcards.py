"""Patterns on the command line. Each file of a day holds one distance to the new point N."""

import json
import sys
from pathlib import Path

import pytest

from netadjust.__main__ import main

POINTS = "id,east,north,role\nA,0,0,fixed\nB,60,0,fixed\nC,30,100,fixed\nN,30.2,39.9,new\n"
DAYS = {"day2.txt": "B,N,50", "day3.txt": "C,N,60", "day1.txt": "A,N,50"}


def write_day(name, distance):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(f"type,station,target,value\ndistance,{distance}\n")


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text(POINTS)
    for name, distance in DAYS.items():
        write_day(name, distance)


def stations_read(*names):
    assert main(["adjust", "points.csv", *names, "--json", "result.json"]) == 0
    return "".join(row["station"] for row in json.loads(Path("result.json").read_bytes())["observations"])


@pytest.mark.parametrize("pattern", ["*.txt", "day?.txt", "day*"])
def test_the_files_that_match_are_read_in_the_order_of_their_names(pattern):
    Path("day4.txt").mkdir()
    assert stations_read(pattern) == "ABC"


def test_capitals_come_first_on_every_system():
    write_day("Z.txt", "C,N,60")
    assert stations_read("*.txt") == "CABC"


@pytest.mark.parametrize(
    ("names", "stations"),
    [
        (["*.txt", "day*"], "ABC"),
        (["day3.txt", "*.txt"], "CAB"),
        (["*.txt", "day1.txt"], "BCA"),
        (["*.txt", "*.csv"], "ABC"),
    ],
)
def test_a_file_that_is_matched_again_counts_once(names, stations):
    assert stations_read(*names) == stations


def test_a_file_counts_once_by_whatever_path(tmp_path):
    assert stations_read("*.txt", str(tmp_path / "*.txt")) == "ABC"


def test_a_file_that_is_named_twice_is_refused(capsys):
    assert main(["adjust", "points.csv", "day1.txt", "day1.txt", "*.txt"]) == 1
    assert "given twice" in capsys.readouterr().err


def test_brackets_stand_for_themselves():
    write_day("day[1].txt", "C,N,60")
    write_day("job[2]/day.txt", "B,N,50")
    write_day("job2/day.txt", "A,N,50")
    assert stations_read("day[1].txt", "job[2]/*.txt", "day1.txt") == "CBA"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no wildcard in a name")
def test_a_name_that_exists_is_no_pattern():
    write_day("day?.txt", "C,N,60")
    assert stations_read("day?.txt", "day1.txt", "day2.txt") == "CAB"


@pytest.mark.parametrize("command", ["adjust", "check"])
def test_a_pattern_that_matches_nothing_stops_the_run(command, capsys):
    assert main([command, "points.csv", "*.txt", "*.gsi", "--out", "out"]) == 1
    assert "*.gsi: No file matches this pattern" in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize("output", [["--json", "day2.txt"], ["--report", "day2.txt"], ["--out", "."]])
def test_no_output_overwrites_a_matched_file(output, capsys):
    before = {file: file.read_bytes() for file in Path().iterdir()}
    assert main(["adjust", "*.csv", "*.txt", *output]) == 1
    assert "would overwrite" in capsys.readouterr().err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before
