"""Measures the working tree beside an earlier commit, taking turns, so that both meet the same machine."""

from __future__ import annotations

import compileall
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from .measure import Run, process

ROOT = Path(__file__).resolve().parents[1]
TURNS = 5


def check_out(commit: str, folder: Path) -> Path:
    """Return the folder from which Python imports that commit."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = folder.resolve() / "release.zip"
    subprocess.run(["git", "archive", "--prefix=netadjust/", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder)
    compileall.compile_dir(folder / "netadjust", quiet=1)
    return folder.resolve()


def take_turns(release: Path, module: str, *arguments: Any, turns: int = TURNS) -> tuple[list[Run], list[Run]]:
    """Run a module of the working tree and of the release in turn, and return the runs of each."""
    command = [sys.executable, "-m", module, *arguments]
    environment = {**os.environ, "PYTHONPATH": str(release)}
    pairs = [(process(command), process(command, environment=environment)) for _ in range(turns)]
    return [ours for ours, _ in pairs], [theirs for _, theirs in pairs]
