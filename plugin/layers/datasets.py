"""Files opened with GDAL itself.

Layers of one GeoPackage share a connection in QGIS, and two threads that open or change them can deadlock. A dataset
shares nothing, so any thread may use one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal

from .complaints import gdal_errors


@contextmanager
def opened(path: Path | str, update: bool = False) -> Iterator[Any]:
    """Raise RuntimeError if it cannot be opened, or if anything fails until it is closed."""
    with gdal_errors():
        mode = gdal.OF_UPDATE if update else gdal.OF_READONLY
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR | mode)
        if dataset is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        try:
            yield dataset
        finally:
            _close(dataset)


def tables_of(dataset: Any) -> list[str]:
    return [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]


def index_of(dataset: Any, table: str) -> int | None:
    dataset.GetLayerByName(table)  # SQLite lists a table without geometry only once it has been asked for
    return next((index for index, name in enumerate(tables_of(dataset)) if name.lower() == table.lower()), None)


def table_at(path: Path, index: int) -> str:
    """Return the name of a file's table, or nothing if the file cannot be opened."""
    try:
        with opened(path) as dataset:
            return str(tables_of(dataset)[index])
    except (RuntimeError, IndexError):
        return ""


def count_rows(path: Path | str, table: str = "") -> int:
    """Count what can be read of one table or of all, whatever the file's header claims."""
    total = 0
    with opened(path) as dataset:
        if not table and not dataset.GetLayerCount():
            table = re.sub("[-'#]", "_", Path(path).stem)  # as SQLite's driver names it
        for index in [index_of(dataset, table)] if table else range(dataset.GetLayerCount()):
            if index is None:
                continue
            layer = dataset.GetLayer(index)
            layer.SetAttributeFilter("1 = 1")
            count = max(layer.GetFeatureCount(), 0)
            layer.SetAttributeFilter(None)
            if count:  # counting passes over the geometries, of which a file that is cut short lacks the last
                layer.SetNextByIndex(count - 1)
                count -= layer.GetNextFeature() is None
            total += count
    return total


def _close(dataset: Any) -> None:
    """Now, and not when the last reference goes, which a traceback may hold."""
    if hasattr(dataset, "Close"):  # from GDAL 3.8
        dataset.Close()
    else:
        dataset.__swig_destroy__(dataset)
