"""Tables that fit the page's width, and repeat their header on each page."""

from __future__ import annotations

from itertools import accumulate, zip_longest

from ...core.model.colours import INK
from ...core.output.report.document import BACKGROUNDS, BAD, FAINT, HEADING, RULE, SLATE, Facts, Listing
from .pages import BOTTOM, LEADING, TOP, WIDTH, Pages, Style

SIZE = 8.0
PADDING, GAP = 0.45, 0.3  # ems beside a cell's text, and between rows
LEAST_WRAPPED, MOST_WRAPPED = 8, 60  # ems
GUTTER = 18.0
LONGEST_MEASURED = 12  # cells of a column


def set_listing(pages: Pages, listing: Listing) -> None:
    size, widths = _fitted(pages, listing)
    edges, pad = [0.0, *accumulate(widths)], PADDING * size

    def lines_of(cells: list[str], style: Style, header: bool = False) -> list[list[str]]:
        return [
            pages.wrapped(cell, style, width - 2 * pad + 0.5) if header or column.wraps else [cell]
            for cell, column, width in zip(cells, listing.columns, widths)
        ]

    def put(cells: list[list[str]], style: Style, at_foot: bool = False) -> None:
        count = max(map(len, cells))
        for lines, column, left, right in zip(cells, listing.columns, edges, edges[1:]):
            numeric = column.numeric and len(cells) == len(widths)
            top = pages.y + size * (GAP / 2 + LEADING * (count - len(lines)) * at_foot)
            pages.text(right - pad if numeric else left + pad, top, lines, style, numeric)
        pages.y += _height(count, size)

    def put_header() -> None:
        put(header, bold, at_foot=True)
        pages.rule(0, pages.y, WIDTH, INK, 0.9)

    bold = Style(size, True)
    header = lines_of([column.title for column in listing.columns], bold, header=True)
    pages.y += 2
    pages.make_room(_height(max(map(len, header)) + 3, size))
    put_header()
    most = int((BOTTOM - TOP) / (size * LEADING)) - max(map(len, header)) - 2
    for row in listing.rows:
        style = Style(size, row.tone in (BAD, HEADING), SLATE if row.tone == FAINT else INK, row.tone == FAINT)
        spans = row.tone == HEADING
        cells = [pages.wrapped(row.cells[0], style, WIDTH - 2 * pad)] if spans else lines_of(list(row.cells), style)
        for first in range(0, max(map(len, cells)), most):  # a row may be taller than a page
            part = [lines[first : first + most] for lines in cells]
            height = _height(max(map(len, part)), size)
            if pages.make_room(height + spans * _height(1, size)):
                put_header()
            if row.tone in BACKGROUNDS:
                pages.fill(0, pages.y + 0.4, WIDTH, height - 0.4, BACKGROUNDS[row.tone])
            put(part, style)
            pages.rule(0, pages.y, WIDTH, RULE)
    pages.y += 4


def _fitted(pages: Pages, listing: Listing) -> tuple[float, list[float]]:
    """Return the font size and the widths of the columns. Headers and long texts wrap before the font shrinks."""
    rows = [row for row in listing.rows if row.tone != HEADING]
    bold = Style(SIZE, True)
    least, most = [], []
    for place, column in enumerate(listing.columns):
        cells = {(row.cells[place], row.tone == BAD) for row in rows}
        if column.numeric:
            cells = set(sorted(cells, key=lambda cell: (len(cell[0]), cell[1]))[-LONGEST_MEASURED:])
        widest = max(pages.width(text, Style(SIZE, stressed)) for text, stressed in cells)
        word = max(pages.width(word, bold) for word in column.title.split(" "))
        low = max(word, min(widest, LEAST_WRAPPED * SIZE) if column.wraps else widest)
        least.append(low + 2 * PADDING * SIZE)
        most.append(max(low, min(widest, MOST_WRAPPED * SIZE), pages.width(column.title, bold)) + 2 * PADDING * SIZE)
    if sum(least) >= WIDTH:
        return SIZE * WIDTH / sum(least), [width * WIDTH / sum(least) for width in least]
    if sum(most) <= WIDTH:
        return SIZE, [width + (WIDTH - sum(most)) / len(most) for width in most]
    share = (WIDTH - sum(least)) / (sum(most) - sum(least))
    return SIZE, [low + share * (high - low) for low, high in zip(least, most)]


def set_facts(pages: Pages, facts: Facts) -> None:
    width, plain, pad = (WIDTH - GUTTER) / 2, Style(SIZE), PADDING * SIZE
    for pair in zip_longest(*facts.halves()):
        cells = []
        for fact in filter(None, pair):
            style = Style(SIZE, fact.stressed)
            room = max(width / 2, width - 4 * pad - pages.width(fact.title, plain))
            value = pages.wrapped(fact.value, style, room)
            title = pages.wrapped(fact.title, plain, width - 4 * pad - max(pages.width(line, style) for line in value))
            cells.append((title, value, style))
        height = _height(max(max(len(title), len(value)) for title, value, _ in cells), SIZE)
        pages.make_room(height)
        for left, (title, value, style) in zip((0, width + GUTTER), cells):
            pages.text(left + pad, pages.y + SIZE * GAP / 2, title, plain)
            pages.text(left + width - pad, pages.y + SIZE * GAP / 2, value, style, ends_at_x=True)
            pages.rule(left, pages.y + height, width, RULE)
        pages.y += height
    pages.y += 4


def _height(lines: int, size: float) -> float:
    return size * (LEADING * lines + GAP)
