"""Typed formulas to trees. Only the operators and functions named here exist, and nothing is run as code."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from ...model.codes import Code
from ...model.findings import Message

MOST_CHARACTERS = 20_000  # of one line
MOST_DEPTH = 40
FUNCTIONS = {
    **dict.fromkeys(("sin", "cos", "tan", "cot", "asin", "acos", "atan", "sqrt", "ln", "log10", "exp", "abs"), 1),
    **dict.fromkeys(("atan2", "hypot"), 2),
}
_OTHER_NAMES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "lg": "log10", "log": "log10"}
_OTHER_SIGNS = {"−": "-", "–": "-", "·": "*", "×": "*", "÷": "/", "**": "^"}
_LEXEME = r"""\s*(?:
    (?P<degrees>\d+(?:MARK\d+)?\s*[°º](?:\s*\d+(?:MARK\d+)?\s*['′’](?:\s*\d+(?:MARK\d+)?\s*(?:["″”]|''))?)?)
  | (?P<number>(?:\d+(?:MARK\d+|\.)?|\.\d+)(?:[eE][-+]?\d+)?)
  | (?P<power>[²³])
  | (?P<name>[^\W\d²³](?:[^\W²³]|[.'′])*)
  | ["“„](?P<quoted>[^"“”]+)["”“]
  | (?P<sign>\*\*|\S))"""
# A comma is a decimal mark, unless it may have to separate arguments.
_PATTERNS = {
    comma: re.compile(_LEXEME.replace("MARK", "[.,]" if comma else r"\."), re.VERBOSE) for comma in (True, False)
}


class FormulaError(Exception):
    def __init__(self, code: str, message: Message) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class Node(NamedTuple):
    """`value` is a float for `number` and `degrees`, a text for `name` and `call`, signs for `sum` and `product`."""

    kind: str
    value: Any = None
    parts: tuple[Any, ...] = ()


def parse_expression(text: str) -> Node:
    parser = _Parser(text)
    tree = parser.sum()
    parser.expect("")
    return tree


def parse_equation(text: str) -> Node:
    """Return the left side minus the right."""
    parser = _Parser(text)
    left = parser.sum()
    if not parser.next_text():
        raise FormulaError(Code.BAD_FORMULA, Message("A condition needs an equals sign, as in a + b + c = 200."))
    parser.expect("=")
    right = parser.sum()
    parser.expect("")
    return Node("sum", (1, -1), (left, right))


def names_in(tree: Node) -> list[str]:
    return [tree.value] if tree.kind == "name" else [name for part in tree.parts for name in names_in(part)]


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            message = Message("The line is longer than the limit of {limit} characters.", limit=MOST_CHARACTERS)
            raise FormulaError(Code.TOO_LARGE, message)
        pattern = _PATTERNS[not re.search(r"(?i)(atan2|hypot)\s*\(", text)]
        found = [(str(match.lastgroup), match[str(match.lastgroup)]) for match in pattern.finditer(text.strip())]
        signs = [(kind, _OTHER_SIGNS.get(word, word) if kind == "sign" else word) for kind, word in found]
        self._tokens = [("sign", ""), *reversed(signs)]
        self._depth = 0

    def next_text(self) -> str:
        return self._tokens[-1][1]

    def expect(self, sign: str) -> None:
        if self._take(sign) is None:
            raise self._unexpected()

    def sum(self) -> Node:
        return self._chain("sum", "+", "-", self._product)

    def _product(self) -> Node:
        return self._chain("product", "*", "/", self._factor)

    def _chain(self, kind: str, plus: str, minus: str, operand: Any) -> Node:
        signs, parts = [1], [operand()]
        while sign := self._take(plus, minus):
            signs.append(1 if sign == plus else -1)
            parts.append(operand())
        return Node(kind, tuple(signs), tuple(parts)) if len(parts) > 1 else parts[0]

    def _factor(self) -> Node:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            message = Message("The formula is nested more than {limit} deep. Simplify it.", limit=MOST_DEPTH)
            raise FormulaError(Code.TOO_LARGE, message)
        if sign := self._take("+", "-"):
            tree = Node("sum", (1 if sign == "+" else -1,), (self._factor(),))
        else:
            tree = self._atom()
            if self._tokens[-1][0] == "power":
                tree = Node("power", None, (tree, Node("number", 2.0 + (self._tokens.pop()[1] == "³"))))
            elif self._take("^"):
                tree = Node("power", None, (tree, self._factor()))
        self._depth -= 1
        return tree

    def _atom(self) -> Node:
        if self._take("("):
            tree = self.sum()
            self.expect(")")
            return tree
        if self._tokens[-1][0] in ("sign", "power"):
            raise self._unexpected()
        kind, text = self._tokens.pop()
        if kind == "number":
            return Node(kind, float(text.replace(",", ".")))
        if kind == "degrees":
            parts = [float(part) for part in re.findall(r"[\d.]+", text.replace(",", "."))]
            if max(parts[1:], default=0) >= 60:
                raise FormulaError(Code.BAD_FORMULA, Message("In {text}, minutes or seconds exceed 59.", text=text))
            return Node(kind, sum(part / 60**place for place, part in enumerate(parts)))
        return self._call(text) if kind == "name" and self._take("(") else Node("name", text)

    def _call(self, typed: str) -> Node:
        name = _OTHER_NAMES.get(typed.lower(), typed.lower())
        if name not in FUNCTIONS:
            message = Message(
                "The function {name} is not known. There are: {known}. For a product, write the *.",
                name=typed[:40],
                known=list(FUNCTIONS),
            )
            raise FormulaError(Code.UNKNOWN_FUNCTION, message)
        parts = [self.sum()]
        while self._take(","):
            parts.append(self.sum())
        self.expect(")")
        if len(parts) != FUNCTIONS[name]:
            message = Message("The function {name} takes {count} argument(s).", name=name, count=FUNCTIONS[name])
            raise FormulaError(Code.BAD_FORMULA, message)
        return Node("call", name, tuple(parts))

    def _take(self, *signs: str) -> str | None:
        kind, text = self._tokens[-1]
        return self._tokens.pop()[1] if kind == "sign" and text in signs else None

    def _unexpected(self) -> FormulaError:
        if not self.next_text():
            return FormulaError(
                Code.BAD_FORMULA, Message("The formula ends too early: a value or a bracket is missing.")
            )
        message = Message(
            "“{text}” is not expected here. Use + - * / ^ and round brackets, and put a name in quotation marks if "
            "it starts with a digit or holds a space or a dash.",
            text=self.next_text()[:40],
        )
        return FormulaError(Code.BAD_FORMULA, message)
