"""What a reviewer has decided about a network, kept apart from the input so that the input stays as it is."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

FORMAT = 2


class RowKey(NamedTuple):
    """Names a row of the input from one run to the next, also after it has moved to another line."""

    origin: int  # place of its file or layer among the inputs
    line: int
    type: str
    component: str
    station: str
    target: str
    backsight: str
    value: str = ""  # as read, in metres or radians; as text, so that it compares exactly
    # These tell it from its twins: the rows with the same type, points and value.
    set: str = ""
    number: int = 1
    out_of: int = 1

    @property
    def is_format_1(self) -> bool:
        """Such a key has no more than its place, type and points."""
        return not self.value

    @property
    def points(self) -> tuple[str, str, str]:
        return self.station, self.target, self.backsight


class Remedy(NamedTuple):
    """The remedy for a mistake, as a decision."""

    cause: str  # its finding's code
    stretches: tuple[
        tuple[RowKey, RowKey], ...
    ]  # first and last of each run of rows, among those that the cause acts on
    readings: int  # how many rows these are
    names: tuple[str, ...] = ()  # the ids that the cause needs, such as the right one of a point

    def as_json(self) -> dict[str, Any]:
        stretches = [[key._asdict() for key in ends] for ends in self.stretches]
        return {"cause": self.cause, "stretches": stretches, "readings": self.readings, "names": list(self.names)}


@dataclass(frozen=True)
class Decisions:
    """Which observations a review switched off or on, which control it released, and which remedies it accepted."""

    switched_off: frozenset[RowKey] = frozenset()
    switched_on: frozenset[RowKey] = frozenset()  # of the rows that the input disables
    released: frozenset[str] = frozenset()  # ids of control points to adjust as new
    accepted: tuple[Remedy, ...] = ()  # in the order in which they apply

    def __or__(self, more: Decisions) -> Decisions:
        return Decisions(
            self.switched_off | more.switched_off,
            (self.switched_on | more.switched_on) - more.switched_off,
            self.released | more.released,
            tuple(dict.fromkeys((*self.accepted, *more.accepted))),
        )

    def releasing(self, point: str, released: bool = True) -> Decisions:
        return replace(self, released=self.released | {point} if released else self.released - {point})

    def __len__(self) -> int:
        return len(self.switched_off) + len(self.switched_on) + len(self.released) + len(self.accepted)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "switched_off": [key._asdict() for key in sorted(self.switched_off)],
            "switched_on": [key._asdict() for key in sorted(self.switched_on)],
            "released": sorted(self.released),
            "accepted": [remedy.as_json() for remedy in self.accepted],
        }

    def as_text(self) -> str:
        """Return the JSON that repeats them."""
        return json.dumps(self.as_json(), ensure_ascii=False)

    @classmethod
    def from_json(cls, stored: Any) -> Decisions:
        """Raise ValueError for anything that `as_json` of this or an earlier release did not write."""
        try:
            if stored["format"] not in (1, FORMAT):
                raise ValueError(f"format {stored['format']}")
            off, on = (
                frozenset(_read_key(key, stored["format"]) for key in _require_list(stored[name]))
                for name in ("switched_off", "switched_on")
            )
            accepted = tuple(map(_read_remedy, _require_list(stored.get("accepted", []))))
            return cls(off, on, frozenset(map(str, _require_list(stored["released"]))), accepted)
        except (KeyError, TypeError, OverflowError) as error:
            raise ValueError(str(error)) from None


def _require_list(stored: Any) -> list[Any]:
    """A text would pass for the list of its letters."""
    if not isinstance(stored, list):
        raise ValueError("no list")
    return stored


def _read_remedy(stored: dict[str, Any]) -> Remedy:
    stretches = tuple(
        (_read_key(first, FORMAT), _read_key(last, FORMAT)) for first, last in _require_list(stored["stretches"])
    )
    if not stretches:
        raise ValueError("no rows")
    names = tuple(map(str, _require_list(stored["names"])))
    return Remedy(str(stored["cause"]), stretches, int(stored["readings"]), names)


def _read_key(stored: dict[str, Any], stored_format: int) -> RowKey:
    names: dict[str, Any] = {
        name: str(stored[name]) for name in ("type", "component", "station", "target", "backsight")
    }
    key = RowKey(int(stored["origin"]), int(stored["line"]), **names)
    if stored_format == 1:
        return key
    return key._replace(
        value=str(stored["value"]), set=str(stored["set"]), number=int(stored["number"]), out_of=int(stored["out_of"])
    )
