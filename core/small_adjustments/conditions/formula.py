"""A tree tied to the observations: its unit, its value and its exact derivatives, all in the observations' units."""

from __future__ import annotations

import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Callable, Optional

from ...model.codes import Code
from ...model.findings import Message
from ...model.units import DEGREE, Unit
from ..given import UNITS, is_angle
from .syntax import FormulaError, Node, names_in

Gradient = dict[int, float]
Powers = Optional[tuple[float, float]]  # of length and of angle; None if they cannot be told
_NUMBER, _LENGTH, _ANGLE = (0.0, 0.0), (1.0, 0.0), (0.0, 1.0)
_OF_ANGLES, _TO_ANGLES = ("sin", "cos", "tan", "cot"), ("asin", "acos", "atan", "atan2")
_CONSTANTS = {"pi": math.pi, "π": math.pi}

# The value, then the derivative by each argument.
_RULES: dict[str, Callable[..., tuple[float, ...]]] = {
    "sin": lambda x: (math.sin(x), math.cos(x)),
    "cos": lambda x: (math.cos(x), -math.sin(x)),
    "tan": lambda x: (math.tan(x), 1 / _off_pole(math.cos(x)) ** 2),
    "cot": lambda x: (math.cos(x) / math.sin(x), -1 / _off_pole(math.sin(x)) ** 2),
    "asin": lambda x: (math.asin(x), _over(1, math.sqrt(1 - x * x))),
    "acos": lambda x: (math.acos(x), _over(-1, math.sqrt(1 - x * x))),
    "atan": lambda x: (math.atan(x), 1 / (1 + x * x)),
    "atan2": lambda y, x: (math.atan2(y, x) % math.tau, x / (x * x + y * y), -y / (x * x + y * y)),
    "hypot": lambda x, y: (math.hypot(x, y), _over(x, math.hypot(x, y)), _over(y, math.hypot(x, y))),
    "sqrt": lambda x: (math.sqrt(x), _over(0.5, math.sqrt(x))),
    "ln": lambda x: (math.log(x), 1 / x),
    "log10": lambda x: (math.log10(x), 1 / (x * math.log(10))),
    "exp": lambda x: (math.exp(x), math.exp(x)),
    "abs": lambda x: (abs(x), math.copysign(1, x)),
    "^": lambda x, y: (math.pow(x, y), y * math.pow(x, y - 1), math.pow(x, y) * math.log(x) if x > 0 else math.nan),
}


def _over(numerator: float, denominator: float) -> float:
    """A derivative that does not exist is a fault only if something depends on it."""
    return numerator / denominator if denominator else math.nan


def _off_pole(value: float) -> float:
    return value if abs(value) > 1e-14 else 0.0


class Formula:
    def __init__(self, tree: Node, index: Mapping[str, int], units: Sequence[Unit], angle: Unit) -> None:
        """`angle` is the unit of angles if the formula names none."""
        self._tree, self._index, self._units = tree, index, units
        names = dict.fromkeys(names_in(tree))
        for name in names:
            if name not in index and name not in _CONSTANTS:
                raise FormulaError(Code.UNKNOWN_NAME, _unknown(name, index))
        self.rows = sorted(index[name] for name in names if name in index)
        if not self.rows:
            message = Message("The formula names no observation. Put names that are numbers in quotation marks.")
            raise FormulaError(Code.BAD_FORMULA, message)
        named = {units[row] for row in self.rows}
        angles, lengths = set(filter(is_angle, named)), {unit for unit in named if unit.fine_name == "mm"}
        if len(angles) > 1 or len(lengths) > 1:
            message = Message(
                "The formula mixes the units {units}. Give these observations the same.",
                units=sorted(unit.name for unit in (angles if len(angles) > 1 else lengths)),
            )
            raise FormulaError(Code.MIXED_UNITS, message)
        self._angle, length = next(iter(angles), angle), next(iter(lengths), UNITS["m"])
        area = Unit(f"{length.name}²", 1.0, f"{length.name}²", 1.0)
        known: dict[Powers, Unit] = {_LENGTH: length, _ANGLE: self._angle, (2.0, 0.0): area}
        self.unit = known.get(self._powers(tree), UNITS["none"])

    def at(self, values: Sequence[float]) -> tuple[float, list[float]]:
        """Return the value, and its derivative by each of `rows`."""
        try:
            value, gradient = self._evaluated(self._tree, values)
        except (ValueError, ZeroDivisionError, OverflowError):
            value, gradient = math.nan, {}
        if not all(abs(number) < 1e100 for number in (value, *gradient.values())):
            message = Message(
                "The formula cannot be computed with these values. Look for a division by zero, a root or logarithm "
                "of a value that is not positive, or asin or acos of a value beyond 1."
            )
            raise FormulaError(Code.UNDEFINED_FORMULA, message)
        return value, [gradient[row] for row in self.rows]

    def _evaluated(self, tree: Node, values: Sequence[float]) -> tuple[float, Gradient]:
        if tree.kind == "name" and tree.value in self._index:
            return values[self._index[tree.value]], {self._index[tree.value]: 1.0}
        if tree.kind == "name":
            return _CONSTANTS[tree.value], {}
        if not tree.parts:
            return tree.value * (DEGREE / self._angle.size if tree.kind == "degrees" else 1), {}
        arguments, gradients = zip(*(self._evaluated(part, values) for part in tree.parts))
        value, *slopes = self._applied(tree, arguments)
        total: Gradient = {}
        for slope, gradient in zip(slopes, gradients):
            for row, inner in gradient.items():
                total[row] = total.get(row, 0.0) + slope * inner
        return value, total

    def _applied(self, tree: Node, arguments: Sequence[float]) -> Sequence[float]:
        if tree.kind == "sum":
            return math.fsum(sign * each for sign, each in zip(tree.value, arguments)), *tree.value
        if tree.kind == "product":
            return _product(tree.value, arguments)
        if tree.value in _OF_ANGLES:
            value, slope = _RULES[tree.value](arguments[0] * self._angle.size)
            return value, slope * self._angle.size
        results = _RULES[tree.value or "^"](*arguments)
        return [each / self._angle.size for each in results] if tree.value in _TO_ANGLES else results

    def _powers(self, tree: Node) -> Powers:
        if tree.kind == "name" and tree.value in self._index:
            unit = self._units[self._index[tree.value]]
            return _ANGLE if is_angle(unit) else _LENGTH if unit.fine_name else _NUMBER
        parts = [self._powers(part) for part in tree.parts]
        told = [each for each in parts if each is not None]
        if tree.kind == "degrees" or tree.value in _TO_ANGLES:
            return _ANGLE
        if tree.value in _OF_ANGLES and parts == [_LENGTH]:
            message = Message(
                "The function {name} is given a length. If that is an angle, give the observation the unit gon, "
                "deg or dms.",
                name=tree.value,
            )
            raise FormulaError(Code.MIXED_UNITS, message)
        if tree.kind == "sum" or tree.value in ("abs", "hypot"):
            kinds = set(told) - {_NUMBER}  # a bare number takes the unit of its neighbours
            if kinds == {_LENGTH, _ANGLE} and all(part.kind != "product" for part in tree.parts):
                raise FormulaError(
                    Code.MIXED_UNITS, Message("The formula adds lengths to angles. Check names and units.")
                )
            return None if len(kinds) > 1 or len(told) < len(parts) else next(iter(kinds), _NUMBER)
        exponents = tree.value if tree.kind == "product" else (0.5,) if tree.value == "sqrt" else ()
        if tree.kind == "power":
            if tree.parts[1].kind != "number":
                return _NUMBER if parts[0] == _NUMBER else None
            exponents = (tree.parts[1].value,)
        if exponents and len(told) < len(parts):
            return None
        length, angle = (float(sum(power * each[axis] for power, each in zip(exponents, told))) for axis in (0, 1))
        return length, angle


def _product(signs: Sequence[int], arguments: Sequence[float]) -> list[float]:
    """Each slope is the product of the other factors, taken from both ends, since one of them may be zero."""
    factors = [each if sign > 0 else 1 / each for sign, each in zip(signs, arguments)]
    before, after = [1.0], [1.0]
    for first, last in zip(factors, reversed(factors)):
        before.append(before[-1] * first)
        after.append(after[-1] * last)
    inner = [1.0 if sign > 0 else -each * each for sign, each in zip(signs, factors)]
    return [before[-1], *(left * right * own for left, right, own in zip(before, after[-2::-1], inner))]


def _unknown(name: str, index: Mapping[str, int]) -> Message:
    known = {each.lower(): each for each in list(index)[:2000]}
    if alike := difflib.get_close_matches(name[:40].lower(), known, 1):
        return Message("No observation is called {name}. Did you mean {alike}?", name=name[:40], alike=known[alike[0]])
    return Message("No observation is called {name}. Add it to the table, or correct the name.", name=name[:40])
