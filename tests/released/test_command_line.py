"""Commands, flags, defaults, exit codes and files of `netadjust`."""

import argparse
import csv
import json
from pathlib import Path

import pytest

from netadjust.__main__ import main
from netadjust.tests.released.inputs import CRS, FILES, OBSERVATIONS, POINTS, QUANTITIES, SIGHTS
from netadjust.tests.released.pins import hold

ASKED = ["--quantities", QUANTITIES]
RUNS = {"adjust": ["adjust", *ASKED, "--abstracts"], "plan": ["adjust", *ASKED, "--plan"], "check": ["check"]}


def argument(action):
    entry = {"values": 1 if action.nargs is None else action.nargs}
    if action.choices:
        entry["choices"] = set(action.choices)
    elif action.nargs != 0:
        entry["type"] = (action.type or str).__name__
    return entry


def test_commands_and_flags(monkeypatch):
    parsers = []

    def intercept(parser, *_arguments, **_more):
        parsers.append(parser)
        raise LookupError

    monkeypatch.setattr(argparse.ArgumentParser, "parse_known_args", intercept)
    with pytest.raises(LookupError):
        main(["adjust"])
    (commands,) = (each.choices for each in parsers[0]._actions if isinstance(each, argparse._SubParsersAction))
    offered = {}
    for name, command in commands.items():
        flags = [each for each in command._actions if each.option_strings]
        positional = [each for each in command._actions if not each.option_strings]
        required = {each.option_strings[0] for each in flags if each.required}
        required |= {f"#{place}" for place, each in enumerate(positional) if each.required}
        offered[name] = {"positional": list(map(argument, positional)), "required": required}
        offered.update({f"{name} {flag}": argument(each) for each in flags for flag in each.option_strings})
    hold("flags", offered)


def test_files_and_keys(tmp_path):
    offered = {}
    for name, arguments in RUNS.items():
        folder, file = tmp_path / name, tmp_path / f"{name}.json"
        assert main([*arguments, "--out", str(folder), "--json", str(file), *FILES]) == 0
        result = json.loads(file.read_bytes())
        offered[f"{name} --json"] = {"format": result["format"], "keys": set(result)}
        for key, value in result.items():
            first = value[0] if value and isinstance(value, list) else value
            if isinstance(first, dict):
                offered[f"{name} --json: {key}"] = set(first)
        offered[f"{name} --out: summary.json"] = set(json.loads((folder / "summary.json").read_bytes()))
        for path in folder.glob("*.csv"):
            header = path.read_text(encoding="utf-8").partition("\n")[0]
            offered[f"{name} --out: {path.name}"] = set(filter(None, header.split(",")))
    hold("files", offered)


def test_the_report_and_gama_are_written_and_json_is_piped(tmp_path, capsys):
    report, gama = tmp_path / "report.html", tmp_path / "network.xml"
    assert main(["adjust", POINTS, SIGHTS, "--json", "-", "--report", str(report), "--gama", str(gama)]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["format"] == 1
    assert "Redundancy" in printed.err
    assert 'lang="en"' in report.read_text(encoding="utf-8")
    assert "<gama-local" in gama.read_text(encoding="utf-8")


def test_exit_codes(tmp_path, capsys):
    failing, faulty = tmp_path / "failing.csv", tmp_path / "faulty.csv"
    failing.write_text("type,station,target,value,sigma\ndistance,A,C,269.2,1\n")
    faulty.write_text("type,station,target,value,sigma\ndistance,A,B,-5,1\n")
    assert main(["adjust", *FILES, str(failing)]) == 0
    assert "FAILED" in capsys.readouterr().out
    for command in ("adjust", "check"):
        for files in ([str(tmp_path / "absent.csv")], [*FILES, str(faulty)]):
            assert main([command, *files]) == 1
            assert Path(files[-1]).name in capsys.readouterr().err
    for wrong in ([], ["adjust"], ["adjust", *FILES, "--no-such-flag"], ["adjust", *FILES, "--alpha", "2"]):
        assert main(wrong) == 2
    assert main(["adjust", "--help"]) == 0


def test_the_exit_code_after_ctrl_c(monkeypatch):
    def interrupted(file, *arguments, real=open, **more):
        if str(file) == POINTS:
            raise KeyboardInterrupt
        return real(file, *arguments, **more)

    for name in ("io.open", "builtins.open"):
        monkeypatch.setattr(name, interrupted)
    assert main(["adjust", *FILES]) == 130


def without_rounding_noise(text):
    """Two runs can differ in the last bits, with where their arrays lie in memory. That must not count as a change."""
    result = json.loads(text, parse_float=lambda number: float(f"{float(number):.10g}"))
    return {**result, "checks": [check["status"] for check in result.get("checks", [])]}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """Return a function that runs a command on the network without its standard deviations."""
    folder, known = tmp_path_factory.mktemp("defaults"), {}
    files = [str(folder / Path(each).name) for each in OBSERVATIONS]
    for given, bare in zip(OBSERVATIONS, files):
        with Path(given).open(newline="") as source, Path(bare).open("w", newline="") as target:
            reader = csv.DictReader(source)
            kept = [name for name in reader.fieldnames if name != "sigma" and not name.startswith("s_")]
            writer = csv.DictWriter(target, kept, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(reader)

    def run(command, *flags):
        if (command, *flags) not in known:
            path = folder / "result.json"
            code = main([command, POINTS, *files, "--json", str(path), *flags])
            known[(command, *flags)] = None if code else without_rounding_noise(path.read_bytes())
        return known[(command, *flags)]

    return run


IN_GRID = ("adjust", "--crs", CRS, *ASKED)
DEFAULTS = [
    ("--angles", "gon", "deg"),
    ("--length-unit", "m", "ft"),
    ("--dimension", "auto", "plane"),
    ("--local-weights", "full", "simplified"),
    ("--max-iterations", "50", "1"),
    ("--refraction", "0.13", "0.14"),
    ("--undulation", "0", "1"),
    ("--scaled-by", "aposteriori", "apriori"),
    ("--confidence", "0.95", "0.96"),
    ("--alpha", "0.05", "0.5"),
    ("--alpha0", "0.001", "0.002"),
    ("--power", "0.8", "0.9"),
    ("--weak-loss", "0.05", "0.01"),
    ("--leading", "0", "10"),
    ("--direction-mgon", "1", "2"),
    ("--zenith-mgon", "1.5", "2"),
    ("--centring-mm", "0.5", "1"),
    ("--distance-mm", "2", "3"),
    ("--distance-ppm", "2", "3"),
    ("--levelling-mm-per-root-km", "1", "2"),
    ("--height-difference-mm", "2", "3"),
    ("--gnss-plane-mm", "10", "11"),
    ("--gnss-height-mm", "20", "21"),
    ("--tape-mm", "10", "11"),
    ("--condition-mm", "10", "11"),
    ("--outliers", "report", "snoop", "--gnss-plane-mm", "1"),
    ("--tolerance-ppm", "0", "1", "--tolerance-mm", "5"),
    ("--least-redundancy", "0.1", "0.5", "--plan"),
]


@pytest.mark.parametrize("case", DEFAULTS, ids=lambda case: case[0])
def test_a_flag_that_is_left_out_acts_as_its_default(outcome, case):
    flag, default, other, *setting = case
    left_out = outcome(*IN_GRID, *setting)
    assert left_out is not None
    assert left_out == outcome(*IN_GRID, *setting, flag, default)
    assert left_out != outcome(*IN_GRID, *setting, flag, other)


@pytest.mark.parametrize(
    "switch",
    [
        *("--free", "--scale", "--constant", "--apply-variance-components", "--hold-local-orientation"),
        *("--reduced", "--estimate-refraction", "--abstracts", "--plan"),
    ],
)
def test_a_switch_is_off_unless_given(outcome, switch):
    assert outcome(*IN_GRID, switch) not in (None, outcome(*IN_GRID))


def test_without_flags_the_grid_is_local_and_no_tolerance_is_tested(outcome):
    result = outcome("adjust")
    assert result["summary"]["crs"] is None
    assert {row["permitted"] for row in result["relative_ellipses"]} == {None}
