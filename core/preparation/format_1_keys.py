"""Finds the rows that decisions in format 1 mean.

Those keys name a row by its place, and by its type as the engine modelled it rather than as it was booked.
"""

from __future__ import annotations

from ..model.decisions import RowKey
from .crs_frame import SWAPPED_COMPONENT
from .row_keys import RowKeys

# For each dimension: the type of a derived row, and that of its source.
_DERIVED = {"plane": ("distance", "slope_distance"), "height": ("height_difference", "zenith")}


def find_format_1(key: RowKey, keys: RowKeys, dimension: str, swapped: bool) -> list[int]:
    """Return the identities of all rows that the key named. `swapped` is for keys that were made in swapped axes."""
    if swapped:
        key = key._replace(component=SWAPPED_COMPONENT.get(key.component, key.component))
    booked = [key]
    if key.type == "tape":
        booked.append(key._replace(type="chainage", backsight=key.target))
    if dimension in _DERIVED and key.type == _DERIVED[dimension][0]:
        booked.append(key._replace(type=_DERIVED[dimension][1]))
    return [row for each in booked for row in keys.on_line(key, keys.find_alike(each))]
