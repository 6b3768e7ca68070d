"""A file is written in a hidden folder beside its place, and takes that place only once all outputs are whole."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from ...model.codes import Code
from ...model.findings import Message, NetAdjustError, failure
from .access import held, is_held, writing

PATIENCE = 2.0  # s. Virus scanners and indexers hold a file for a moment.
_IGNORE_MERGE_ERRORS = 0x2 | 0x4  # of ReplaceFile: what cannot be carried over is no reason to stop


class Draft:
    """Write to `path`. Whatever is then in its folder moves beside `place`, under the same names.

    `outdated` are files that belong to what is there now, and must not stay beside the new file.
    """

    def __init__(self, place: Path, outdated: Iterable[Path] = ()) -> None:
        self.place, self._outdated = place, list(outdated)
        self._new_folders = [folder for folder in place.parents if not os.access(folder, os.F_OK)]
        # Not tempfile.mkdtemp: on Windows, files that are made in its folders stay barred to other users.
        folder = place.with_name(f".netadjust-{os.urandom(4).hex()}")
        self.path, self.earlier = folder / place.name, folder.with_name(f"{folder.name}-earlier")
        self._moved: list[str] = []
        self._arriving: set[str] = set()
        try:
            with writing(place):
                folder.mkdir(parents=True)
        except NetAdjustError:
            self.discard()
            raise

    def replaced(self) -> list[Path]:
        """Return the places that this draft would take or clear."""
        taken = [self.place.with_name(file.name) for file in sorted(self.path.parent.iterdir())]
        return list(dict.fromkeys([*taken, *(file for file in self._outdated if file.exists())]))

    def flush(self) -> None:
        """A network drive may tell only now that it is full, and a power cut must not leave an empty file."""
        with writing(self.place):
            for path in filter(Path.is_file, self.path.parent.rglob("*")):
                with path.open("r+b") as file:
                    os.fsync(file.fileno())

    def put_in_place(self) -> None:
        with writing(self.place):
            self.earlier.mkdir()
            for place in self.replaced():
                new = self.path.with_name(place.name)
                with writing(place):
                    wait_until_free([place, new])
                    self._moved.append(place.name)
                    if new.exists():
                        self._arriving.add(place.name)
                    _exchange(place, new, self.earlier / place.name)

    def take_back(self) -> None:
        for name in reversed(self._moved):
            place, new, earlier = self.place.with_name(name), self.path.with_name(name), self.earlier / name
            if name in self._arriving and not new.exists():
                wait_until_free([place])
                place.rename(new)
            if earlier.exists():
                earlier.rename(place)
        self._moved.clear()

    def discard(self) -> None:
        shutil.rmtree(self.path.parent, ignore_errors=True)
        shutil.rmtree(self.earlier, ignore_errors=True)
        for folder in self._new_folders:
            with suppress(OSError):  # it stays if the file is in it
                folder.rmdir()


class Undoable(Protocol):
    place: Path
    earlier: Path  # the folder in which what was replaced waits

    def take_back(self) -> None: ...

    def discard(self) -> None: ...


def take_back_all(drafts: Sequence[Undoable]) -> None:
    """Leave everything as it was. Where even that fails, keep the earlier output and say where."""
    stranded = []
    for draft in reversed(drafts):
        try:
            draft.take_back()
        except (OSError, NetAdjustError):
            stranded.append(draft)
        else:
            draft.discard()
    if stranded:
        message = Message(
            "The run failed, and the earlier output could not be put back. It is kept in {folder}.",
            folder=", ".join(str(draft.earlier) for draft in stranded),
        )
        raise failure(Code.WRITE_FAILED, message, source=str(stranded[0].place))


def wait_until_free(paths: Sequence[Path]) -> None:
    give_up = time.monotonic() + PATIENCE
    while busy := next(filter(is_held, paths), None):
        if time.monotonic() > give_up:
            raise held(busy)
        time.sleep(0.05)


def _exchange(place: Path, new: Path, aside: Path) -> None:
    """Either file may be absent. The new one inherits who may read and write the old."""
    if place.is_file() and new.is_file() and _replaced_by_windows(place, new, aside):
        return
    if place.exists():
        if new.exists():
            _copy_permissions(place, new)
        place.rename(aside)
    if new.exists():
        new.rename(place)


def _replaced_by_windows(place: Path, new: Path, aside: Path) -> bool:
    """Only this call carries an access control list over. Some network drives do not offer it."""
    if sys.platform != "win32":
        return False
    import ctypes

    replace_file = ctypes.WinDLL("kernel32").ReplaceFileW
    return bool(replace_file(str(place), str(new), str(aside), _IGNORE_MERGE_ERRORS, None, None))


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the file system knows permissions, and this user may give them."""
    if sys.platform != "win32":
        status = old.stat()
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):
        shutil.copystat(old, new)  # with the access control list, on Linux
        os.utime(new)
