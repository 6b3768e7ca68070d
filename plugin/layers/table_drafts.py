"""Tables for a GeoPackage that exists. The rest of it may be large, and edited meanwhile, so the file stays."""

from __future__ import annotations

import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from enum import Enum, auto
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsSqliteUtils

from ...core.formats.writers.access import disk_full, unwritable, writing
from ...core.formats.writers.drafts import Draft
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .companions import CONTAINERS
from .complaints import gdal_errors
from .datasets import count_rows, index_of, opened

_CATALOGUES = {"gpkg_contents": "table_name", "gpkg_geometry_columns": "table_name", "geometry_columns": "f_table_name"}
_WITHOUT_COMMITS = ("-gt", "0", "-lyr_transaction")  # without the last, GDAL 3.6 commits after every row
_LOCKED = "is locked"


class Change(Enum):
    REPLACE = auto()  # the table, with its fields and keys
    REFILL = auto()  # its rows
    APPEND = auto()


class TableDrafts:
    """Write the tables into `path`. One transaction then brings them all into `place`, or leaves it as it is."""

    def __init__(self, place: Path) -> None:
        self._folders = Draft(place)
        self.place, self.path, self.earlier = place, self._folders.path, self._folders.earlier
        self._kept = self.earlier / place.name
        self.changes: dict[str, Change] = {}
        self._is_touched = False

    def add(self, table: str, change: Change) -> None:
        self.changes[table] = change
        if change is Change.APPEND:  # QGIS appends to a table that has the fields already
            with _in_container(self.place):
                _copy(self.place, table, self.path, "-where", "0 = 1")

    def put_in_place(self) -> None:
        with _in_container(self.place):
            expected = {table: count_rows(self.path, table) for table in self.changes}
            try:
                self._is_touched = True
                _transfer(self.path, self.place, self.changes, keep_keys=False)
            except RuntimeError as error:
                # A full disk may end the transaction while GDAL goes on. A lock lets nothing through.
                self._is_touched = _LOCKED not in str(error)
                raise
            if any(count_rows(self.place, table) < rows for table, rows in expected.items()):
                raise disk_full(self.place)

    def take_back(self) -> None:
        if not self._is_touched:
            return
        shutil.rmtree(self.path.parent, ignore_errors=True)  # makes room on a full disk
        back = {table: Change.REFILL if how is Change.APPEND else how for table, how in self.changes.items()}
        with _in_container(self.place):
            _transfer(self._kept, self.place, back, keep_keys=True)
        self._is_touched = False

    def discard(self) -> None:
        self._folders.discard()

    def keep_earlier(self) -> int:
        """Copy what would be replaced. Return the bytes that SQLite may need for the new rows and its journal."""
        with writing(self.place), _in_container(self.place):
            self.earlier.mkdir()
            with opened(self.place) as container:
                existing = [table for table in self.changes if index_of(container, table) is not None]
            for table in existing:
                _copy(self.place, table, self._kept, "-preserve_fid", "-lco", "SPATIAL_INDEX=NO")
            return 2 * sum(file.stat().st_size for file in (self.path, self._kept) if file.exists())


def make_ready(drafts: Collection[TableDrafts]) -> None:
    """Make sure of room for all before the first is changed, since taking a change back needs room too."""
    needed = sum(each.keep_earlier() for each in drafts)
    for each in drafts:
        with writing(each.place):
            if shutil.disk_usage(each.place.parent).free < needed:
                raise disk_full(each.place)


def is_container(path: Path) -> bool:
    return path.suffix.lower() in CONTAINERS and path.is_file() and path.stat().st_size > 0


def require_unlocked(path: Path) -> None:
    if path.suffix.lower() != ".gpkg":  # in a plain SQLite file, later versions of GDAL refuse this statement
        return
    with _in_container(path), opened(path, update=True) as container:
        container.ExecuteSQL("BEGIN IMMEDIATE")
        container.ExecuteSQL("ROLLBACK")


def _transfer(source: Path, target: Path, changes: Mapping[str, Change], keep_keys: bool) -> None:
    """A table that the source lacks is removed."""
    present: list[str] = []
    if source.exists():
        with opened(source) as dataset:
            present = [table for table in changes if index_of(dataset, table) is not None]
    with opened(target, update=True) as container:
        container.StartTransaction()
        try:
            for table, change in changes.items():
                ranking = _ranking(container, table)
                _clear(container, table, change)
                if table in present:
                    keys = "-preserve_fid" if keep_keys or change is Change.REPLACE else "-unsetFid"
                    _translate(source, table, container, "-append", keys, *_WITHOUT_COMMITS)
                for statement in ranking:
                    container.ExecuteSQL(statement)
        except RuntimeError:
            with suppress(RuntimeError), gdal_errors():
                container.RollbackTransaction()
            raise
        container.CommitTransaction()


def _ranking(container: Any, table: str) -> list[str]:
    """Return the SQL that gives a table its place in the list again. A layer that names none shows the first."""
    statements, name = [], QgsSqliteUtils.quotedString(table)
    for catalogue in _CATALOGUES.keys() & _column(container, "SELECT name FROM sqlite_master"):
        is_named = f"lower({_CATALOGUES[catalogue]}) = lower({name})"
        ranks = _column(container, f"SELECT rowid + 0 FROM {catalogue} WHERE {is_named}")  # nosec
        statements += [f"UPDATE {catalogue} SET rowid = {rank} WHERE {is_named}" for rank in ranks[:1]]  # nosec
    return statements


def _column(container: Any, query: str) -> list[Any]:
    rows = container.ExecuteSQL(query)
    if rows is None:
        return []
    values = [row.GetField(0) for row in rows]
    container.ReleaseResultSet(rows)
    return values


def _clear(container: Any, table: str, change: Change) -> None:
    index = index_of(container, table)
    with gdal_errors():
        if index is not None and change is Change.REPLACE:
            container.DeleteLayer(index)
        elif index is not None and change is Change.REFILL:
            container.ExecuteSQL(f"DELETE FROM {QgsSqliteUtils.quotedIdentifier(table)}")  # nosec


def _copy(source: Path, table: str, target: Path, *options: str) -> None:
    _translate(source, table, str(target), *options, *(["-update"] if target.exists() else []))


def _translate(source: Path, table: str, target: Any, *options: str) -> None:
    with opened(source) as dataset:
        if not gdal.VectorTranslate(target, dataset, options=list(options), layers=[table]):
            raise RuntimeError(gdal.GetLastErrorMsg())


@contextmanager
def _in_container(path: Path) -> Iterator[None]:
    """SQLite's errors arrive as texts."""
    try:
        yield
    except RuntimeError as error:
        if _LOCKED in str(error):
            message = Message(
                "The file is locked: another program is changing it, or one of its layers is being edited. Save or "
                "discard those changes, and try again."
            )
            raise failure(Code.UNWRITABLE_FILE, message, source=str(path)) from None
        if "disk is full" in str(error):
            raise disk_full(path) from None
        raise unwritable(path, str(error).rpartition("failed: ")[2].rstrip(".")) from None
