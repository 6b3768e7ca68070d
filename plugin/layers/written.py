"""An output counts as written once it has been opened again and its rows counted.

QGIS tells of no error that happens while it closes a file, and that is when a full disk shows.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSink, QgsFields, QgsVectorFileWriter

from ...core.formats.writers.access import disk_full, writing
from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from .crs import Crs, crs_to_store
from .datasets import count_rows
from .destination import HOLD_TABLES, Destination

ROOM = 2**18  # bytes that must be left: enough for the style that follows


@dataclass(frozen=True)
class Contents:
    fields: QgsFields
    wkb_type: Any
    crs: Crs
    batches: Iterable[list[QgsFeature]]


def fill(sink: QgsFeatureSink, batches: Iterable[list[QgsFeature]], source: str) -> int:
    """Return the number of features."""
    count = 0
    try:
        for features in batches:
            added = sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert)
            if not (added[0] if isinstance(added, tuple) else added):  # a provider returns the features too
                raise not_written(sink.lastError(), source)
            count += len(features)
    finally:
        del sink  # a traceback holds this frame, and must not keep the file open
    return count


def write_new_file(draft: Path, place: Destination, contents: Contents, encoding: str = "UTF-8") -> None:
    """Write a draft, or a further table of it, without Processing."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(place.suffix)
    options.fileEncoding, options.layerName = encoding, place.table
    if draft.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    name, crs = name_for_qgis(draft), crs_to_store(contents.crs, place.suffix)
    with room_checked(draft, place.file):
        writer = QgsVectorFileWriter.create(
            name, contents.fields, contents.wkb_type, crs, QgsCoordinateTransformContext(), options
        )
        try:
            if writer.hasError():
                raise not_written(writer.errorMessage(), str(place.path))
            count = fill(writer, contents.batches, str(place.path))
        finally:
            del writer  # closes the file
    require_rows(file_made(name), place.table if place.suffix in HOLD_TABLES else "", count, place.file)


def name_for_qgis(draft: Path) -> str:
    """QGIS writes a lone .dbf only as a Shapefile without geometry."""
    return (draft.with_suffix(".shp") if draft.suffix.lower() == ".dbf" else draft).as_posix()


def file_made(name: str) -> Path:
    """Return the file that QGIS made, of the name that it gives for it."""
    path = Path(name)
    # GDAL writes a Shapefile's endings in lower case, and of one without geometry only the .dbf.
    return next(filter(Path.exists, (path, path.with_suffix(".shp"), path.with_suffix(".dbf"))), path)


def not_written(reason: str, source: str) -> NetAdjustError:
    message = Message("The output could not be written: {reason}. Choose another place or format.", reason=reason)
    return failure(Code.WRITE_FAILED, message, source=source)


@contextmanager
def room_checked(draft: Path, place: Path) -> Iterator[None]:
    """What a full disk cuts off may be the end of the last row, or the file that names the CRS. No count shows that."""
    try:
        yield
    except NetAdjustError:
        _require_room(draft, place)  # the likeliest reason, in plain words
        raise
    _require_room(draft, place)


def _require_room(draft: Path, place: Path) -> None:
    probe = draft.with_name(f"{draft.name}.room")
    with writing(place):
        try:
            with probe.open("wb") as file:
                file.write(os.urandom(ROOM))  # a disk may compress zeros to nothing
                file.flush()
                os.fsync(file.fileno())
        finally:
            probe.unlink(missing_ok=True)


def require_rows(file: Path | str, table: str, count: int, place: Path) -> None:
    """`file` is what was written, such as the draft for `place`."""
    driver = gdal.GetDriverByName(QgsVectorFileWriter.driverForExtension(place.suffix))
    if not count or (driver is not None and not driver.GetMetadataItem("DCAP_OPEN")):
        return  # some formats cannot be opened without rows, and a few not at all
    if place.suffix.lower() == ".csv" and Path(file).is_file() and not _ends_with_line(Path(file)):
        raise disk_full(place)
    try:
        stored = count_rows(file, table)
    except RuntimeError:
        stored = 0
    require_count(stored, count, str(place))


def require_count(stored: int, count: int, source: str) -> None:
    if stored < count:
        message = Message(
            "Only {stored} of {count} rows can be read back from this output. Check that its disk has room, or choose "
            "a format that holds every row, such as GeoPackage.",
            stored=stored,
            count=count,
        )
        raise failure(Code.WRITE_FAILED, message, source=source)


def _ends_with_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2, 0))
        return b"\n" in file.read()
