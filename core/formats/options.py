"""What the user says about the input, where the input cannot say it itself."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..model.findings import Message, failure
from ..model.projection import Projection
from ..model.settings import ANGLES, require_choice, require_range
from ..model.units import LENGTH_UNITS
from .crs import projection_named

DECIMAL_MARKS = ("point", "comma")  # Processing models store the position: append only


@dataclass(frozen=True)
class ReadOptions:
    """How to read. Pass every value by keyword: new ones are added over time."""

    angles: str = "gon"  # unit of angles in tables
    packed_dms: bool = False  # 12.34567 is 12°34'56.7"
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the user's header; "" for none
    encoding: str | None = None  # of files that do not mark their own; None: UTF-8, else Windows-1252
    decimal: str | None = None  # settles numbers like 1,234; None: as the rest of the table shows
    snap: float = 0.1  # m; how near to its point the end of a line feature must lie
    values_optional: bool = False  # rows may lack their value, which is then NaN
    line_types: tuple[str, ...] = ("direction", "distance")  # of a sight with neither type nor value
    length_unit: str | None = None  # of lengths and heights in tables, and of a local grid; "m"
    crs: str | Projection | None = None  # such as "EPSG:25832"; None: a local grid

    @cached_property
    def projection(self) -> Projection | None:
        return projection_named(self.crs) if isinstance(self.crs, str) else self.crs

    @property
    def grid_unit(self) -> float:
        """Return the metres in one unit of east and north."""
        return self.projection.unit if self.projection else LENGTH_UNITS[self.length_unit or "m"]

    def __post_init__(self) -> None:
        require_choice("angles", self.angles, ANGLES)
        if self.decimal is not None:
            require_choice("decimal", self.decimal, DECIMAL_MARKS)
        require_choice("length_unit", self.length_unit or "m", LENGTH_UNITS)
        require_range("snap", self.snap, 0)
        if self.packed_dms and self.angles != "dms":
            raise failure("bad_setting", Message("Packed angles (D.MMSS) need the angle unit dms. Choose it as well."))
        if self.encoding:
            _require_encoding(self.encoding)


def _require_encoding(name: str) -> None:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        message = Message("The encoding {name} is not known. Give one such as utf-8, cp1250 or cp1252.", name=name)
        raise failure("bad_setting", message) from None


def parse_columns(text: str) -> dict[str, str]:
    """Turn "east=Y; north=X" into `ReadOptions.columns`. "height=" means that no column holds the height."""
    columns = {}
    for entry in filter(str.strip, re.split(r"[;\n]|,(?=\s*\w+\s*=)", text)):
        name, equals, header = (part.strip() for part in entry.partition("="))
        if not (name and equals):
            message = Message(
                "The column mapping “{entry}” cannot be read. Write it like this: east=Y; north=X", entry=entry.strip()
            )
            raise failure("bad_setting", message)
        columns[name.lower()] = header
    return columns
