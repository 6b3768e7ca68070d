"""The files that together make one layer, such as the .shp, .shx and .dbf of a Shapefile."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from .datasets import opened

CONTAINERS = (".gpkg", ".sqlite")  # SQLite databases, which hold their own styles
SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx")
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", ".idm", ".ind", *SHAPEFILE_INDEXES)
_BY_SUFFIX = {
    ".shp": _SHAPEFILE,
    ".dbf": (".cpg",),
    ".gml": (".xsd", ".gfs"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
}
_JOURNALS = ("-wal", "-shm", "-journal")
_DESCRIPTIONS = (".qml", ".qmd")


def written_files(path: Path) -> list[Path]:
    """Return what an output of this name replaces, whether it exists or not."""
    if path.suffix.lower() in CONTAINERS:
        return [path, *(path.with_name(path.name + ending) for ending in _JOURNALS)]
    return list(dict.fromkeys([path, *beside(path, _BY_SUFFIX.get(path.suffix.lower(), ()))]))


def read_files(path: Path, table: str = "") -> list[Path]:
    """Return the existing files that a layer depends on."""
    suffix = path.suffix.lower()
    if path.is_dir():  # a geodatabase, or a folder whose files are its tables
        own = [file for file in path.iterdir() if suffix == ".gdb" or not table or file.stem.lower() == table.lower()]
        return [path, *own]
    files = [*written_files(path), *beside(path, _DESCRIPTIONS)]
    if suffix in (".dbf", ".shx"):  # either opens the whole Shapefile
        files += beside(path, _SHAPEFILE)
    elif suffix in (".csv", ".tsv", ".txt"):
        of_shapefile = any(map(Path.exists, beside(path, [".shp"])))
        files += beside(path, [".csvt"] if of_shapefile else [".csvt", ".prj"])
    elif suffix == ".vrt":
        files += [file for source in _sources(path) for file in read_files(source)]
    return [file for file in dict.fromkeys(files) if file.exists()]


def beside(path: Path, suffixes: Iterable[str]) -> list[Path]:
    """GDAL finds a companion in lower and in upper case."""
    return list(dict.fromkeys(path.with_suffix(case) for suffix in suffixes for case in (suffix, suffix.upper())))


def _sources(path: Path) -> list[Path]:
    try:
        with opened(path) as dataset:
            files = [Path(name).resolve() for name in dataset.GetFileList() or ()]
    except RuntimeError:
        return []
    return [file for file in files if file.suffix.lower() != ".vrt"]
