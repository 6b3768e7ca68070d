"""A disk that is full, and Windows' rule for open files."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest


@contextmanager
def small_disk(folder):
    if sys.platform != "linux":
        pytest.skip("a small disk is mounted on Linux only")
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", folder], capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def room_left(folder, kilobytes):
    filler = folder / "filler"
    filler.write_bytes(bytes(shutil.disk_usage(folder).free - 1024 * kilobytes))
    try:
        yield
    finally:
        filler.unlink()


def follow_windows(monkeypatch):
    """From now on, Python neither renames nor deletes a file that this process has open."""
    if sys.platform == "win32":
        return
    if sys.platform != "linux":
        pytest.skip("Windows' rule is imitated on Linux only")

    def guarded(function):
        def refusing(*paths, **more):
            if {os.path.realpath(path) for path in paths} & _open_files():
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            return function(*paths, **more)

        return refusing

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(Path, name, guarded(getattr(Path, name)))


def files_in(folder):
    """Return the bytes of each file by its name, and None for a folder."""
    return {path.name: path.read_bytes() if path.is_file() else None for path in folder.iterdir()}


def _open_files():
    files = set()
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            files.add(str(descriptor.readlink()))
    return files
