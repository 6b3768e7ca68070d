"""What a reviewer has decided about a network, kept apart from the input so that the input stays as it is."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

FORMAT = 1


class RowKey(NamedTuple):
    """Names an observation from one run to the next. If its points or type change, a decision on it lapses."""

    origin: int  # place of its file or layer among the inputs
    line: int
    type: str
    component: str
    station: str
    target: str
    backsight: str


@dataclass(frozen=True)
class Decisions:
    switched_off: frozenset[RowKey] = frozenset()
    switched_on: frozenset[RowKey] = frozenset()  # of the rows that the input disables
    released: frozenset[str] = frozenset()  # ids of control points to adjust as new

    def switching(self, key: RowKey, on: bool) -> Decisions:
        """Switching a row back removes the decision."""
        off, back_on = self.switched_off, self.switched_on
        if on:
            return replace(self, switched_off=off - {key}, switched_on=back_on if key in off else back_on | {key})
        return replace(self, switched_on=back_on - {key}, switched_off=off if key in back_on else off | {key})

    def releasing(self, point: str, released: bool = True) -> Decisions:
        return replace(self, released=self.released | {point} if released else self.released - {point})

    def __len__(self) -> int:
        return len(self.switched_off) + len(self.switched_on) + len(self.released)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "switched_off": [key._asdict() for key in sorted(self.switched_off)],
            "switched_on": [key._asdict() for key in sorted(self.switched_on)],
            "released": sorted(self.released),
        }

    def as_text(self) -> str:
        return json.dumps(self.as_json(), ensure_ascii=False) if len(self) else ""

    @classmethod
    def from_json(cls, stored: Any) -> Decisions:
        """Raise ValueError for anything that `as_json` did not write."""
        try:
            if stored["format"] != FORMAT:
                raise ValueError(f"format {stored['format']}")
            off, on = (
                frozenset(
                    RowKey(int(key["origin"]), int(key["line"]), *(str(key[name]) for name in RowKey._fields[2:]))
                    for key in stored[name]
                )
                for name in ("switched_off", "switched_on")
            )
            return cls(off, on, frozenset(map(str, stored["released"])))
        except (KeyError, TypeError) as error:
            raise ValueError(str(error)) from None
