"""Points, which a file may declare piece by piece."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...model.builder import NetworkBuilder
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Message, some_of
from ...model.network import PLANE, VERTICAL, Role
from ..problems import Problems
from .convention import AxisConvention
from .element import Element

_PARTS = ("xy", "xyz", "z", "XY", "XYZ", "XYz", "xyZ", "Z")


@dataclass
class _Point:
    xyz: list[float]
    role: list[Role]
    line: int


class GamaPoints:
    def __init__(self) -> None:
        self._points: dict[str, _Point] = {}

    def read(self, element: Element, observed: bool) -> tuple[str, list[float]]:
        """Merge a <point> with what is known of it, and return its id and its own x, y and z."""
        name = element.point("id")
        xyz = [element.number(axis, math.nan) for axis in "xyz"]
        if bool(element.text("x")) != bool(element.text("y")):
            element.missing("y" if element.text("x") else "x")
        point = self._points.setdefault(name, _Point([math.nan] * 3, [Role.UNUSED] * 2, element.line))
        before = [*point.xyz, *point.role]
        for axis, value in enumerate(xyz):
            # An observed position serves as a starting value, but must not move a declared point.
            if not math.isnan(value) and (not observed or math.isnan(point.xyz[axis])):
                point.xyz[axis] = value
        adjusted, fixed = element.choice("adj", _PARTS) or "", (element.choice("fix", _PARTS) or "").lower()
        for part, letter in ((PLANE, "x"), (VERTICAL, "z")):
            if letter in fixed:
                point.role[part] = Role.FIXED
            elif letter in adjusted.lower():
                point.role[part] = Role.NEW if letter in adjusted else Role.DATUM
        if point.line != element.line or before[3:] != [Role.UNUSED] * 2:
            _warn_if_replaced(element, name, point, before)
        return name, xyz

    def declare(self, builder: NetworkBuilder, problems: Problems, frame: AxisConvention) -> None:
        points = {name: point for name, point in self._points.items() if name}
        xyz = np.array([point.xyz for point in points.values()]).reshape(-1, 3)
        coordinates = np.empty_like(xyz)
        for own, (axis, sign) in enumerate(frame.axes()):
            coordinates[:, axis] = sign * xyz[:, own] + 0.0  # without a negative zero
        role = np.array([point.role for point in points.values()], np.int8).reshape(-1, 2)
        lines = [point.line for point in points.values()]
        builder.declare(list(points), coordinates, role[:, 0], role[:, 1], origin=problems.origin, line=lines)

    def declare_missing(self, builder: NetworkBuilder, problems: Problems, named: Iterable[str]) -> None:
        """As in Gama, a point that only observations name takes no part, unless another file declares it."""
        missing = [name for name in named if name and name not in self._points]
        if missing and not self._points:
            problems.note(
                Code.UNDECLARED_POINTS, INFO, Message("The file declares no points, so they are taken as new.")
            )
        elif missing:
            builder.declare(missing, np.full((len(missing), 3), np.nan), Role.UNUSED, provisional=True)
            message = Message(
                "The file has no <point> for {names}. Unless another file has one, their observations are unused.",
                names=some_of(missing),
            )
            problems.note(Code.UNDECLARED_POINTS, INFO, message, points=missing)


def _warn_if_replaced(element: Element, name: str, point: _Point, before: list[float]) -> None:
    given = [not math.isnan(value) for value in before[:3]] + [role != Role.UNUSED for role in before[3:]]
    if any(was_given and old != new for was_given, old, new in zip(given, before, [*point.xyz, *point.role])):
        message = Message(
            "Point {name} was declared in line {line} with other coordinates or another role. "
            "As in Gama, the later one holds.",
            name=name,
            line=point.line,
        )
        element.problems.note(Code.DUPLICATE_ID, WARNING, message, element.line, (name,))
