"""What the user wants to know of a network, whether it was observed or not."""

from __future__ import annotations

from dataclasses import dataclass, field

from .arrays import FloatArray
from .findings import Finding
from .origins import NO_ORIGIN, Origin
from .record import Input
from .rows import Observations


@dataclass(frozen=True)
class Parcel:
    """A ring is (corners, 2) x and y in metres, not closed. Corners that lie on network points follow them."""

    name: str
    rings: list[FloatArray]
    holes: list[FloatArray] = field(default_factory=list)
    origin: int = NO_ORIGIN
    line: int = 0


@dataclass(frozen=True)
class Quantities:
    """`rows` name the network's points and have no value. Their `sigma`, if any, is the precision to be reached."""

    rows: Observations = field(default_factory=lambda: Observations.of(kind=[]))
    names: tuple[str, ...] = ()  # of the rows; "" where the user gave none
    parcels: tuple[Parcel, ...] = ()
    snap: float = 0.1  # m; how near to its point a parcel's corner must lie
    origins: tuple[Origin, ...] = ()  # of rows and parcels
    findings: tuple[Finding, ...] = ()
    inputs: tuple[Input, ...] = ()

    def __len__(self) -> int:
        return len(self.rows) + len(self.parcels)
