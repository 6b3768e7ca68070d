"""Keeps what a run replaces, so that an error or a cancel can put it back."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from .destination import Destination, unwritable

_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx")
_COMPANIONS = {
    ".shp": _SHAPEFILE,
    ".dbf": (".cpg",),
    ".gml": (".xsd", ".gfs"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
    ".sqlite": (".sqlite-wal", ".sqlite-shm"),
}


class Safekeeping:
    """Announce each output with `before_writing`, and each layer among them with `opened`."""

    def __init__(self, context: QgsProcessingContext) -> None:
        self._context = context
        self._kept: list[_Files | _Table] = []
        self.layers: dict[str, Destination] = {}

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._take_back()
            raise
        for kept in self._kept:
            shutil.rmtree(kept.folder, ignore_errors=True)

    def before_writing(self, place: Destination) -> None:
        path = place.path
        if path is None or not path.parent.is_dir() or (path.exists() and not (path.is_file() or path.is_dir())):
            return
        try:
            if place.table and path.exists():
                self._kept.append(_Table(path, place.table))
            else:
                self._kept.append(files := _Files(path))
                files.set_aside(still_needed=place.appends)
        except (OSError, RuntimeError) as error:
            raise unwritable(path, getattr(error, "strerror", None) or str(error)) from None

    def opened(self, layer_id: str, place: Destination) -> None:
        self.layers[layer_id] = place

    def _take_back(self) -> None:
        to_load = self._context.layersToLoadOnCompletion()
        self._context.setLayersToLoadOnCompletion({key: to_load[key] for key in to_load.keys() - self.layers.keys()})
        stranded = []
        for kept in reversed(self._kept):
            try:
                kept.restore()
            except (OSError, RuntimeError):
                stranded.append(kept)
            else:
                shutil.rmtree(kept.folder, ignore_errors=True)
        if stranded:
            message = Message(
                "The run failed, and the earlier output could not be put back. It is kept in {folder}.",
                folder=", ".join(str(kept.folder) for kept in stranded),
            )
            raise failure(Code.WRITE_FAILED, message, source=str(stranded[0].path))
        for place in self.layers.values():
            if place.server and not place.appends:
                place.server.drop()


class _Files:
    """A file with those that belong to it. They wait in a folder beside it, so moving them takes no time."""

    def __init__(self, path: Path) -> None:
        self.path, self.folder = path, Path(tempfile.mkdtemp(prefix=".netadjust-", dir=path.parent))
        files = dict.fromkeys((path, *map(path.with_suffix, _COMPANIONS.get(path.suffix.lower(), ()))))
        self._new = [file for file in files if not file.exists()]
        self._earlier = [file for file in files if file not in self._new]
        self._safe: list[Path] = []

    def set_aside(self, still_needed: bool) -> None:
        for file in self._earlier:
            aside = self.folder / file.name
            if not still_needed:
                with suppress(OSError):  # Windows does not move a file that is open
                    file.rename(aside)
            if file.exists():
                (shutil.copytree if file.is_dir() else shutil.copy2)(file, aside)
            self._safe.append(file)

    def restore(self) -> None:
        for file in (*self._new, *self._safe):
            if file.is_dir():
                shutil.rmtree(file)
            if file in self._new:
                file.unlink(missing_ok=True)
            else:
                shutil.move(str(self.folder / file.name), file)


class _Table:
    """A table of a GeoPackage. The rest of the file may be large, and edited meanwhile, so it is not touched."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self._name = path, name
        self._existed = _index_of(_opened(path), name) is not None
        self.folder = Path(tempfile.mkdtemp(prefix="netadjust-"))
        self._copy = self.folder / path.name
        if self._existed:
            _copy_table(path, name, self._copy)

    def restore(self) -> None:
        if self._existed:
            _copy_table(self._copy, self._name, self.path)
        elif _index_of(_opened(self.path), self._name) is not None:
            container = _opened(self.path, update=True)
            container.DeleteLayer(_index_of(container, self._name))


def _opened(path: Path, update: bool = False) -> Any:
    from osgeo import gdal

    container = gdal.OpenEx(str(path), gdal.OF_VECTOR | (gdal.OF_UPDATE if update else gdal.OF_READONLY))
    if container is None and update:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return container


def _index_of(container: Any, table: str) -> int | None:
    indices = range(container.GetLayerCount() if container else 0)
    return next((index for index in indices if container.GetLayer(index).GetName().lower() == table.lower()), None)


def _copy_table(source: Path, table: str, target: Path) -> None:
    from osgeo import gdal

    options = ["-preserve_fid", *(["-overwrite"] if target.exists() else [])]
    if gdal.VectorTranslate(str(target), str(source), options=options, layers=[table]) is None:
        raise RuntimeError(gdal.GetLastErrorMsg())
