"""A report as finished, translated text, with no markup but that of its drawing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, NamedTuple, Union

from ...model.colours import AMBER, GREEN, RED

Translate = Callable[[str], str]

ABSTRACTS_UP_TO = 500  # points
GOOD, CAUTION, BAD, FAINT = "good", "caution", "bad", "faint"  # tones
HEADING = "heading"  # the tone of a row whose one cell spans the table
SLATE, RULE = "#5b7083", "#d5dbe1"  # this slate is darker than the map's
COLOURS = {GOOD: GREEN, CAUTION: AMBER, BAD: RED}
BACKGROUNDS = {GOOD: "#e3f4ed", CAUTION: "#fdf1d8", BAD: "#fbe0e0", HEADING: "#edf1f5"}

# XML forbids the first of these, and the last would turn the neighbouring numbers around.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    return _UNPRINTABLE.sub("\ufffd", str(text))


class Column(NamedTuple):
    title: str
    numeric: bool = False
    wraps: bool = False


class Row(NamedTuple):
    cells: Sequence[str]
    tone: str = ""


class Fact(NamedTuple):
    title: str
    value: str
    stressed: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "plain"  # or "note", "subheading"
    kind = "paragraph"


@dataclass(frozen=True)
class Listing:
    columns: Sequence[Column]
    rows: Sequence[Row]
    kind = "listing"


@dataclass(frozen=True)
class Facts:
    """Set in two columns, down the first and then down the second."""

    facts: Sequence[Fact]
    kind = "facts"

    def halves(self) -> tuple[Sequence[Fact], Sequence[Fact]]:
        middle = (len(self.facts) + 1) // 2
        return self.facts[:middle], self.facts[middle:]


Block = Union[Paragraph, Listing, Facts]


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Figure:
    svg: str
    width: float
    height: float
    caption: str


@dataclass(frozen=True)
class Document:
    language: str
    title: str
    subtitle: str
    description: str
    tone: str
    verdict: Sequence[str]  # the headline first
    figure: Figure | None
    key_figures: Facts
    signatures: Sequence[str]
    contents_title: str
    sections: Sequence[Section]
    footer: str
    page_label: Callable[[int, int], str]  # from the page and the number of pages
