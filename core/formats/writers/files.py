"""Writing files so that none is left half done, and no input is lost."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Callable

from ...model.codes import Code
from ...model.findings import Message, failure

Content = Callable[[], Iterable[str]]


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    inputs = list(inputs)
    for output in outputs:
        if any(_same_file(output, file) for file in inputs):
            message = Message("The output would overwrite this input file. Choose another folder or name.")
            raise failure(Code.OUTPUT_IS_INPUT, message, source=str(output))


def _same_file(first: Path, second: Path) -> bool:
    try:
        # The folders of an output may not exist yet, as in "new/../points.csv".
        return Path(os.path.realpath(first)).samefile(second)
    except (OSError, ValueError):
        return False


def write_together(files: Mapping[Path, Content]) -> None:
    """Write each file beside its place, and move them all there once every one is complete."""
    drafts: dict[Path, Path] = {}
    new_folders: list[Path] = []
    path = Path()
    try:
        for path, content in files.items():
            if path.is_dir():
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                _write(path, "w", content)
                continue
            target = Path(os.path.realpath(path))
            if target.exists():
                target.open("a").close()  # fails now, and not midway, if it is read-only or open in a spreadsheet
            new_folders += reversed([folder for folder in target.parents if not folder.exists()])
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".netadjust-{os.urandom(6).hex()}.part")
            drafts[draft] = target
            _write(draft, "x", content)
        for draft, path in drafts.items():
            draft.replace(path)
        new_folders.clear()
    except (OSError, ValueError) as error:
        message = Message("The file cannot be written: {reason}.", reason=getattr(error, "strerror", None) or error)
        raise failure(Code.UNWRITABLE_FILE, message, source=str(path)) from None
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()
        for folder in reversed(new_folders):
            with suppress(OSError):
                folder.rmdir()


def _write(path: Path, mode: str, content: Content) -> None:
    with path.open(mode, encoding="utf-8", errors="replace", newline="") as file:
        file.writelines(content())
