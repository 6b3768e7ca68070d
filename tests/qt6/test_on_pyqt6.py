"""Runs the other files of this folder on PyQt6, in a process of their own, since Qt5 and Qt6 cannot share one."""

import subprocess
import sys
from pathlib import Path

import pytest
from shared_data import ROOT

FILES = sorted(path for path in Path(__file__).parent.glob("test_*.py") if path != Path(__file__))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_on_pyqt6(path, tmp_path):
    command = [sys.executable, "-m", "pytest", "-p", "no:pytest_qgis", "-p", "qgis_on_qt6", "-p", "no:cacheprovider"]
    run = subprocess.run([*command, "--basetemp", tmp_path, path], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "PyQt 6." in run.stdout
