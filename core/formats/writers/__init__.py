"""Results as files. A result holds all digits; its numbers are rounded as they are written."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

from ...model.result import Result
from ...model.table import Table
from .access import is_same_file, refuse_held, refuse_overwriting, shared_by_two
from .as_csv import csv_text
from .as_json import result_json, summary_json
from .files import Content, require_replaceable, write_together
from .result_tables import tables_of

__all__ = ["certain_files", "require_places", "result_json", "write_result"]

_ALWAYS = ("points.csv", "observations.csv", "findings.csv", "summary.json")


def certain_files(json_file: Path | None, folder: Path | None) -> list[Path]:
    """Return the files that `write_result` writes whatever the result."""
    return [*([json_file] if json_file else []), *(folder / name for name in _ALWAYS if folder)]


def require_places(outputs: Sequence[Path], folder: Path | None, inputs: Sequence[Path]) -> None:
    """Stop before the work if an output cannot be written, or a program holds a table of an earlier result."""
    refuse_overwriting(outputs, inputs)
    require_replaceable(outputs)
    tables = [folder / f"{spec.name}.csv" for spec in fields(Result) if folder]
    refuse_held(table for table in tables if not any(is_same_file(table, file) for file in inputs))


def write_result(
    result: Result,
    json_file: Path | None = None,
    folder: Path | None = None,
    inputs: Iterable[Path] = (),
    further: Mapping[Path, Content] | None = None,
) -> None:
    """Write all files or none, and never over one of the inputs."""
    files: dict[Path, Content] = {}
    if folder:
        files[folder / "summary.json"] = partial(summary_json, result)
        for name, table in tables_of(result).items():
            path = folder / f"{name}.csv"
            if len(table) or path.name in _ALWAYS or _is_left_over(path, table):
                files[path] = partial(csv_text, table)
    named: list[tuple[Path, Content]] = [(json_file, partial(result_json, result))] if json_file else []
    for path, content in (*named, *(further or {}).items()):
        if os.path.realpath(path) in map(os.path.realpath, files) or path in files:
            raise shared_by_two(path)
        files[path] = content
    refuse_overwriting(files, inputs)
    write_together(files)


def _is_left_over(path: Path, table: Table) -> bool:
    """An earlier run's table is emptied, or it would pass for part of this one."""
    header = next(csv_text(table)).encode()
    try:
        with path.open("rb") as file:
            return bool(table.fields) and file.read(len(header)) == header
    except (OSError, ValueError):
        return False
