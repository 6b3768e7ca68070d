"""A file is written in a hidden folder beside its place, and takes that place only once all outputs are whole."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from ...model.codes import Code
from ...model.findings import Message, NetAdjustError, failure
from .access import held, is_held, shared_by_two, writing
from .permissions import copy_permissions

PATIENCE = 3.0  # s. Virus scanners and indexers hold a file for a moment.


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
        self._arriving: list[Path] = []
        try:
            with writing(place):
                folder.mkdir(parents=True)
        except NetAdjustError:
            self.discard()
            raise

    def replaced(self) -> list[Path]:
        """Return the places that this draft would take or clear."""
        taken = [self.place.with_name(file.name) for file in sorted(self.path.parent.iterdir())]
        cleared = self._outdated if set(taken) & set(self._outdated) else []  # GDAL may have chosen another name
        return list(dict.fromkeys([*taken, *filter(Path.exists, cleared)]))

    def flush(self) -> None:
        """A network drive may tell only now that it is full, and a power cut must not leave an empty file."""
        with writing(self.place):
            for path in filter(Path.is_file, self.path.parent.rglob("*")):
                with path.open("r+b") as file:
                    os.fsync(file.fileno())

    def set_aside(self) -> None:
        with writing(self.place):
            self.earlier.mkdir()
            places = self.replaced()
        for place in places:
            with writing(place):
                if not place.exists():
                    continue
                if self.path.with_name(place.name).exists():
                    copy_permissions(place, self.path.with_name(place.name))
                place.rename(self.earlier / place.name)

    def bring_in(self) -> None:
        for new in sorted(self.path.parent.iterdir()):
            place = self.place.with_name(new.name)
            with writing(place):
                if place.exists():  # only the disk can tell whether it takes two spellings for one name
                    raise shared_by_two(place)
                self._arriving.append(new)
                new.rename(place)

    def take_back(self) -> None:
        arrived = {new: self.place.with_name(new.name) for new in self._arriving if not new.exists()}
        wait_until_free(list(arrived.values()))
        for new, place in arrived.items():
            place.rename(new)
        for earlier in list(self.earlier.glob("*")):
            earlier.rename(self.place.with_name(earlier.name))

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


def put_all_in_place(drafts: Collection[Draft]) -> None:
    """All old files go before the first new one comes, so a program that opens one meanwhile pins no mixture."""
    for draft in drafts:
        with writing(draft.place):
            wait_until_free([*draft.replaced(), *draft.path.parent.iterdir()])
    for draft in drafts:
        draft.set_aside()
    for draft in drafts:
        draft.bring_in()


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
