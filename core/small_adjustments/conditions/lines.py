"""The lines of the typed text, each of which answers for its own errors."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...model.arrays import FloatArray, Sparse, int_cumsum
from ...model.codes import Code
from ...model.findings import ERROR, Finding, Message, NetAdjustError, failure
from ...model.units import Unit
from ..given import UNITS, Measurements, is_angle
from .formula import Formula
from .syntax import FormulaError, parse_equation, parse_expression

MOST_CHARACTERS = 5_000_000
MOST_ERRORS = 50
SHOWN = 60
_LABEL = re.compile(r'([^:="()]{1,60}):(.*)')
_FUNCTION_NAME = re.compile(r"([^:=\[]{1,60})(?:\[([^\]]{0,10})\]\s*)?[:=](.*)")


@dataclass(frozen=True)
class Typed:
    """One entry as it was typed."""

    box: str  # "conditions" or "functions"
    number: int
    text: str

    def finding(self, code: str, severity: str, message: Message) -> Finding:
        text = self.text if len(self.text) <= SHOWN else self.text[:SHOWN] + "…"
        quoted = Message("“{text}”: {message}", text=text, message=message)
        return Finding(code, severity, quoted, source=f"{self.box}, line {self.number}")


@dataclass(frozen=True)
class Line(Typed):
    name: str
    formula: Formula
    unit: Unit


def read_lines(conditions: str, functions: str, given: Measurements, angle: Unit) -> tuple[list[Line], list[Line]]:
    """Return both kinds of line, or raise with the errors of all."""
    index = {name: row for row, name in enumerate(given.names.tolist())}
    angles = set(filter(is_angle, given.units))
    angle = angles.pop() if len(angles) == 1 else angle
    lines: dict[str, list[Line]] = {"conditions": [], "functions": []}
    errors = []
    for typed in (*_entries("conditions", conditions), *_entries("functions", functions)):
        try:
            name, unit, text = _parts(typed)
            tree = parse_equation(text) if typed.box == "conditions" else parse_expression(text)
            formula = Formula(tree, index, given.units, angle)
            lines[typed.box].append(Line(typed.box, typed.number, typed.text, name, formula, unit or formula.unit))
            if unit and formula.unit.name and unit != formula.unit:
                message = Message("The formula gives {unit}. Remove the other unit.", unit=formula.unit.name)
                raise FormulaError(Code.MIXED_UNITS, message)
            if off := [given.names[row] for row in formula.rows if not given.enabled[row]]:
                message = Message("The observation {name} is switched off. Switch it on, or do without.", name=off[0])
                raise FormulaError(Code.UNKNOWN_NAME, message)
        except FormulaError as error:
            errors.append(typed.finding(error.code, ERROR, error.message))
        if len(errors) >= MOST_ERRORS:
            break
    if errors:
        raise NetAdjustError(*errors)
    if not any(lines.values()):
        raise failure(
            Code.NO_CONDITIONS, Message("There is no condition. Type one to a line, such as a + b + c = 200.")
        )
    return lines["conditions"], lines["functions"]


def linearised(lines: Sequence[Line], values: FloatArray) -> tuple[FloatArray, Sparse]:
    """Return each line's value and gradient. The gradient keeps its pattern also where it is zero."""
    listed, results, slopes, errors = values.tolist(), [], [], []
    for line in lines:
        try:
            value, gradient = line.formula.at(listed)
        except FormulaError as error:
            errors.append(line.finding(error.code, ERROR, error.message))
            continue
        results.append(value)
        slopes += gradient
    if errors:
        raise NetAdjustError(*errors)
    columns = np.array([row for line in lines for row in line.formula.rows], np.int64)
    starts = int_cumsum([0, *(len(line.formula.rows) for line in lines)])
    return np.array(results), sparse.csr_matrix((np.array(slopes), columns, starts), shape=(len(lines), len(values)))


def _entries(box: str, text: str) -> Iterator[Typed]:
    """In a text of one line, the entries between semicolons are counted as lines."""
    if len(text) > MOST_CHARACTERS:
        message = Message("The text is longer than the limit of {limit} characters.", limit=MOST_CHARACTERS)
        raise failure(Code.TOO_LARGE, message, source=box)
    rows = [_without_comment(row) for row in text.lstrip("\ufeff").rstrip().splitlines()]
    for number, row in enumerate(rows[0].split(";") if len(rows) == 1 else rows, 1):
        yield from (Typed(box, number, entry.strip()) for entry in row.split(";") if entry.strip())


def _without_comment(row: str) -> str:
    """A # within a quoted name starts none."""
    return re.sub(r'(?<![\d\'])("[^"]{1,200}")|#.*', lambda match: match[1] or "", row)


def _parts(typed: Typed) -> tuple[str, Unit | None, str]:
    """Split `horizon: a + b = 400` and `side [m] = a * b / c` into name, unit and formula."""
    if typed.box == "conditions":
        labelled = _LABEL.fullmatch(typed.text)
        return (labelled[1].strip(), None, labelled[2]) if labelled else (str(typed.number), None, typed.text)
    named = _FUNCTION_NAME.fullmatch(typed.text)
    if not named:
        return typed.text, None, typed.text
    unit = (named[2] or "").strip().lower()
    if unit and unit not in UNITS:
        raise FormulaError(Code.UNKNOWN_UNIT, Message("The unit is not known. Use one of: {units}.", units=list(UNITS)))
    return named[1].strip(), UNITS.get(unit), named[3]
