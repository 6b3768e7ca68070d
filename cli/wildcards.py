"""Expands names like *.gsi, which cmd.exe and PowerShell pass on as typed."""

from __future__ import annotations

import glob
import os
from collections.abc import Sequence
from pathlib import Path

from ..core.model.codes import Code
from ..core.model.findings import Message, failure


def expand(names: Sequence[Path]) -> list[Path]:
    """Put its matches in the place of each pattern, without those that are given already."""
    given = {os.path.realpath(name) for name in names if not _is_pattern(name)}
    files = []
    for name in names:
        if not _is_pattern(name):
            files.append(name)
            continue
        for file in _matches(name):
            if os.path.realpath(file) not in given:
                given.add(os.path.realpath(file))
                files.append(file)
    return files


def _is_pattern(name: Path) -> bool:
    return any(wildcard in str(name) for wildcard in "*?") and not os.path.lexists(name)


def _matches(pattern: Path) -> list[Path]:
    # Brackets stand for themselves, as in cmd.exe: names of folders have them.
    found = glob.glob(str(pattern).replace("[", "[[]"))  # noqa: PTH207 (Path.glob takes no absolute pattern)
    files = [file for file in map(Path, found) if file.is_file()]
    if not files:
        message = Message("No file matches this pattern. Check the folder and the ending.")
        raise failure(Code.UNREADABLE_FILE, message, source=str(pattern))
    return sorted(files, key=lambda file: file.parts)  # paths themselves sort differently on Windows
