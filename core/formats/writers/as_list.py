"""Coordinate lists, for offices and for instruments."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Callable

from ...model.arrays import FloatArray
from ...model.codes import Code
from ...model.findings import Message, failure
from .as_csv import in_quotes, not_a_formula

_GSI_ID = re.compile(r"[!-~]{1,16}")
_SIGNED_NAME = re.compile(r"[+-][\w./-]*")  # such as -5 or -N1, which can call nothing
_AXES = ("east", "north", "height")


def _as_id(name: str) -> str:
    """A list is for other programs, which must find the same id in it wherever that is safe."""
    return name if _SIGNED_NAME.fullmatch(name) else not_a_formula(name)


def _csv(*fields: str) -> Callable[[list[str], FloatArray], Iterator[str]]:
    def write(ids: list[str], coordinates: FloatArray) -> Iterator[str]:
        yield ",".join(("id", *fields)) + "\n"
        places = coordinates[:, list(map(_AXES.index, fields))].round(4) + 0.0  # no minus zero
        for name, place in zip(map(_as_id, ids), places.tolist()):
            yield (
                ",".join((in_quotes(name), *(f"{value:.4f}" if math.isfinite(value) else "" for value in place))) + "\n"
            )

    return write


def _gsi(ids: list[str], coordinates: FloatArray) -> Iterator[str]:
    """Write Leica GSI-16 in tenths of a millimetre, which is unit 6."""
    for number, (name, place) in enumerate(zip(ids, coordinates.tolist()), 1):
        # The format pads ids with zeros, so a leading zero would be lost.
        if not _GSI_ID.fullmatch(name) or (name.startswith("0") and name != "0"):
            message = Message(
                "GSI cannot hold the id “{name}”: it takes up to 16 plain letters and digits, without spaces or a "
                "leading zero. Rename the point, or export CSV.",
                name=name,
            )
            raise failure(Code.NOT_EXPORTABLE, message, (name,))
        words = [
            f"{word}..16{round(value * 1e4):+017d} " for word, value in zip((81, 82, 83), place) if math.isfinite(value)
        ]
        yield f"*11{number % 10_000:04d}+{name:0>16} {''.join(words)}\r\n"


# Each takes the ids and (n, 3) east, north, height. Processing models store the position: append only.
COORDINATE_LISTS = {"enh": _csv("east", "north", "height"), "neh": _csv("north", "east", "height"), "gsi": _gsi}
