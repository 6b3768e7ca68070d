"""What a run would replace stays as it is, until every output has been written and read back."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from qgis.core import QgsProject

from ...core.formats.writers.access import is_same_file, refuse_overwriting, writing
from ...core.formats.writers.drafts import Draft, put_all_in_place, take_back_all
from ...core.formats.writers.files import Content, write_draft, write_together
from ...core.model.progress import SILENT, Progress
from .companions import SHAPEFILE_INDEXES, beside, written_files
from .database import ServerDrafts
from .destination import Destination
from .overwritten import beside_layers, refuse_edited, with_layers_closed
from .table_drafts import Change, TableDrafts, is_container, make_ready


class Safekeeping:
    """Within `all_or_nothing`, write each output to its draft, and then `put_in_place`."""

    def __init__(
        self, project: QgsProject | None, inputs: Sequence[Destination] = (), progress: Progress = SILENT
    ) -> None:
        self._project, self._inputs, self._progress = project, inputs, progress.silent()
        self._files: dict[Path, Draft] = {}
        self._tables: dict[Path, TableDrafts] = {}
        self.on_servers = ServerDrafts()
        self._has_moved_files = False

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._take_back()
            raise
        for draft in self._drafts():
            draft.discard()

    def draft_of(self, place: Destination, refill: bool = False) -> Path:
        """Return the file to write instead. To `refill` is to replace the rows, and to keep the fields and the CRS."""
        path = place.file
        if place.table and is_container(path):
            if path not in self._tables:
                self._tables[path] = TableDrafts(path)
            change = Change.REFILL if refill else Change.APPEND if place.appends else Change.REPLACE
            self._tables[path].add(place.table, change)
            return self._tables[path].path
        if path not in self._files:
            self._files[path] = Draft(path, beside(path, SHAPEFILE_INDEXES) if refill else written_files(path))
            if not refill and (place.table or place.appends):
                _copy_earlier(self._files[path])
        return self._files[path].path

    def write_file(self, place: Destination, content: Content) -> None:
        if place.is_stored:
            self._files[place.file] = draft = Draft(place.file)
            write_draft(draft, content)
        else:
            write_together({place.file: content})

    def put_in_place(self) -> None:
        protected = self._input_files()
        for draft in self._files.values():
            draft.flush()
            refuse_overwriting(draft.replaced(), protected)  # GDAL may have made more files than were foreseen
        make_ready(self._tables.values())
        if self._tables:
            beside_layers(self._project, partial(refuse_edited, self._project, self._replaced_tables()), self._progress)
        self._progress.check()
        with_layers_closed(self._project, self._places(), self._move_files, self._progress)
        for tables in self._tables.values():
            tables.put_in_place()
        self._progress.check()  # QGIS reports a cancelled run as failed, so it must have changed nothing
        self.on_servers.put_in_place()  # last, since a table that a server has dropped cannot be put back

    def belongs_to_input(self, file: Path) -> bool:
        return file.exists() and any(is_same_file(file, other) for other in self._input_files())

    def _input_files(self) -> list[Path]:
        return [file for place in self._inputs for file in place.read_files()]

    def _move_files(self) -> None:
        try:
            put_all_in_place(self._files.values())
        except BaseException:
            self._take_back_now()  # before the layers are opened again
            raise
        self._has_moved_files = bool(self._files)

    def _take_back(self) -> None:
        self.on_servers.discard()
        moved = self._places() if self._has_moved_files else []
        with_layers_closed(self._project, moved, self._take_back_now)

    def _take_back_now(self) -> None:
        drafts, self._files, self._tables = self._drafts(), {}, {}
        take_back_all(drafts)

    def _replaced_tables(self) -> Iterator[Destination]:
        for path, drafts in self._tables.items():
            yield from (Destination(path, table) for table, how in drafts.changes.items() if how is not Change.APPEND)

    def _drafts(self) -> list[Draft | TableDrafts]:
        return [*self._files.values(), *self._tables.values()]

    def _places(self) -> list[Destination]:
        return [Destination(file) for draft in self._files.values() for file in (draft.place, *draft.replaced())]


def _copy_earlier(draft: Draft) -> None:
    with writing(draft.place):
        for file in filter(Path.exists, written_files(draft.place)):
            copy = shutil.copytree if file.is_dir() else shutil.copyfile
            copy(file, draft.path.with_name(file.name))
