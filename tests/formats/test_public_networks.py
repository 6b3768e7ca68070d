"""The command line against GNU Gama's results on public networks."""

import json
import runpy
import shlex
import subprocess
import sys

import pytest
from shared_data import NETWORKS, TOOLS, needs_shared

from netadjust.__main__ import main

pytestmark = needs_shared


@pytest.fixture(scope="module")
def differences():
    """The comparison of check_networks.py. Starting a process for each network would take a minute longer."""
    return runpy.run_path(str(TOOLS / "check_networks.py"))["differences"]


@pytest.mark.parametrize("network", sorted(NETWORKS.glob("*.gkf")), ids=lambda path: path.stem)
def test_network(network, differences, tmp_path):
    assert main(["adjust", str(network), "--json", str(tmp_path / "result.json")]) == 0
    result, expected = (
        json.loads(file.read_bytes()) for file in (tmp_path / "result.json", network.with_suffix(".json"))
    )
    assert list(differences(result, expected)) == []


def test_the_checking_tool_runs_the_command():
    command = shlex.join([sys.executable, "-m", "netadjust"])
    tool = [sys.executable, TOOLS / "check_networks.py", "--command", command, NETWORKS / "railway-survey.gkf"]
    assert subprocess.run(tool, capture_output=True, text=True).stdout.strip() == "1 passed, 0 failed"
