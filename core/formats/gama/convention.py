"""Gama's axes and sense of angles, against east, north and clockwise."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.network import EAST, HEIGHT, NORTH

AXES_XY = ("ne", "sw", "es", "wn", "en", "nw", "se", "ws")  # the first four turn clockwise from x to y
_COMPASS = {"e": (EAST, 1.0), "w": (EAST, -1.0), "n": (NORTH, 1.0), "s": (NORTH, -1.0)}


@dataclass(frozen=True)
class AxisConvention:
    axes_xy: str = "ne"  # where x and y point
    clockwise: bool = True

    @property
    def is_mirrored(self) -> bool:
        """Whether the angles turn against the sense from x to y."""
        return (self.axes_xy in AXES_XY[:4]) != self.clockwise

    def axes(self) -> tuple[tuple[int, float], ...]:
        """Return our axis, and the sign along it, for each of x, y and z."""
        return _COMPASS[self.axes_xy[0]], _COMPASS[self.axes_xy[1]], (HEIGHT, 1.0)
