"""Whether a file may be written, asked before the work rather than after it."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...model.codes import Code
from ...model.findings import Message, NetAdjustError, failure

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SHARING_VIOLATION, _LOCK_VIOLATION = 32, 33  # Windows' error numbers


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    inputs = list(inputs)
    for output in outputs:
        if any(is_same_file(output, file) for file in inputs):
            message = Message("The output would overwrite this input file. Choose another folder or name.")
            raise failure(Code.OUTPUT_IS_INPUT, message, source=str(output))


def is_same_file(first: Path, second: Path) -> bool:
    """Whether both lead to one existing file: through links, or where upper and lower case are alike."""
    try:
        # The folders of an output may not exist yet, as in "new/../points.csv".
        return Path(os.path.realpath(first)).samefile(second)
    except (OSError, ValueError):
        return False


def is_stream(path: Path) -> bool:
    """A pipe or a device is written to, and cannot be replaced."""
    return os.access(path, os.F_OK) and not (path.is_file() or path.is_dir())


def require_writable(path: Path, makes_folders: bool = True, may_be_folder: bool = False) -> None:
    with writing(path):
        if is_stream(path):
            return
        target = Path(os.path.realpath(path))
        folder = next((folder for folder in target.parents if os.access(folder, os.F_OK)), None)
        if folder is not None and not folder.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR))
        if folder is None or (folder != target.parent and not makes_folders):
            message = Message(
                "The folder {folder} does not exist. Create it, or choose another.", folder=str(target.parent)
            )
            raise failure(Code.UNWRITABLE_FILE, message, source=str(path))
        exists = os.access(target, os.F_OK)  # Path.exists raises in a folder that is barred
        if exists and target.is_dir() and not may_be_folder:
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if not os.access(folder, os.W_OK) or (exists and not os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def is_held(path: Path) -> bool:
    """Windows neither renames nor deletes an open file. Only trying tells, and its own name changes nothing."""
    try:
        path.rename(path)
    except PermissionError:
        return True
    except OSError:
        return False
    return False


def refuse_held(paths: Iterable[Path]) -> None:
    for path in paths:
        if not is_stream(path) and is_held(target := Path(os.path.realpath(path))):
            raise held(target)


def held(path: Path) -> NetAdjustError:
    message = Message("The file is open in another program. Close it there, or choose another name, and try again.")
    return failure(Code.UNWRITABLE_FILE, message, source=str(path))


def shared_by_two(path: Path) -> NetAdjustError:
    message = Message("Two outputs would go into this one file. Give each its own name.")
    return failure(Code.OUTPUT_OVERWRITES, message, source=str(path))


def disk_full(path: Path) -> NetAdjustError:
    message = Message("There is no room for this file. Free some space on its disk, or choose another folder.")
    return failure(Code.UNWRITABLE_FILE, message, source=str(path))


def unwritable(path: Path, reason: object) -> NetAdjustError:
    message = Message("The file cannot be written: {reason}.", reason=reason)
    return failure(Code.UNWRITABLE_FILE, message, source=str(path))


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's errors into ones that name the file and say what to do."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise disk_full(path) from None
        if getattr(error, "winerror", None) in (_SHARING_VIOLATION, _LOCK_VIOLATION):
            raise held(path) from None
        raise unwritable(path, error.strerror or error) from None
    except ValueError as error:  # a name that no file can have
        raise unwritable(path, error) from None
