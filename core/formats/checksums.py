"""The checksum of each input, with the options that it was read with."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from ..model.record import Input
from .decoding import TextFile
from .options import ReadOptions

_STATED_ELSEWHERE = ("crs", "values_optional")


def file_input(file: TextFile, options: ReadOptions) -> Input:
    return Input(file.name, "file", file.sha256, changed_options(options))


def changed_options(options: ReadOptions) -> tuple[tuple[str, Any], ...]:
    usual = ReadOptions()
    chosen = {
        spec.name: getattr(options, spec.name)
        for spec in fields(options)
        if spec.name not in _STATED_ELSEWHERE and getattr(options, spec.name) != getattr(usual, spec.name)
    }
    if "columns" in chosen:
        chosen["columns"] = "; ".join(f"{name}={header}" for name, header in options.columns.items())
    if "line_types" in chosen:
        chosen["line_types"] = tuple(options.line_types)
    return tuple(chosen.items())
