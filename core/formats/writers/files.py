"""Writing files so that none is left half done."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Callable, Union

from .access import disk_full, is_stream, refuse_held, require_writable, writing
from .drafts import Draft, put_all_in_place, take_back_all

Content = Callable[[], Iterable[Union[str, bytes]]]  # text is written as UTF-8


def require_replaceable(paths: Iterable[Path]) -> None:
    for path in paths:
        require_writable(path)
        refuse_held([path])


def write_together(files: Mapping[Path, Content]) -> None:
    """Replace all of the files, or none."""
    require_replaceable(files)
    drafts: list[Draft] = []
    try:
        for path, content in files.items():
            if is_stream(path):
                with writing(path):
                    _write(path, content)
                continue
            drafts.append(draft := Draft(Path(os.path.realpath(path))))
            write_draft(draft, content)
        put_all_in_place(drafts)
    except BaseException:
        take_back_all(drafts)
        raise
    for draft in drafts:
        draft.discard()


def write_draft(draft: Draft, content: Content) -> None:
    with writing(draft.place):
        size = _write(draft.path, content)
        draft.flush()
        if draft.path.stat().st_size != size:
            raise disk_full(draft.place)


def _write(path: Path, content: Content) -> int:
    with path.open("wb") as file:
        return sum(file.write(part.encode(errors="replace") if isinstance(part, str) else part) for part in content())
