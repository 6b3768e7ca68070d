"""Sets a document on pages. Qt's rich text is of no use here: it neither fits tables to a page nor draws SVG."""

from __future__ import annotations

from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...core.model.colours import BLUE, INK
from ...core.model.progress import Progress
from ...core.output.report.document import BACKGROUNDS, COLOURS, RULE, SLATE, Document, Facts, Listing
from .pages import BOTTOM, DOTS, LEADING, WIDTH, Pages, Style
from .tables import GUTTER, set_facts, set_listing

PLAIN, NOTE, HEADING = Style(9), Style(7.5, colour=SLATE), Style(11.5, True, BLUE)
STYLES = {"plain": PLAIN, "note": NOTE, "subheading": Style(9, True)}
ROOM_AFTER_HEADING = 75.0
ROOM_TO_SIGN = 50.0
SMALLEST_FIGURE = 0.6  # of the page's width


def pdf_bytes(document: Document, progress: Progress) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    writer.setResolution(72 * DOTS)
    writer.setTitle(f"{document.title} · {document.subtitle}")
    writer.setCreator("NetAdjust")
    pages = Pages(writer)
    _set_front(pages, document)
    pages.turn()
    _set_sections(pages, document, progress)
    _set_footers(pages, document)
    painter = QPainter(writer)
    try:
        for number, page in enumerate(pages.pages):
            progress(number / len(pages.pages))
            if number:
                writer.newPage()
            for paint in page:
                paint(painter)
    finally:
        painter.end()
    return bytes(buffer.data())


def _set_text(pages: Pages, text: str, style: Style, indent: float = 0.0, background: str = "") -> None:
    height = style.size * LEADING
    for line in pages.wrapped(text, style, WIDTH - 2 * indent) if text else ():
        pages.make_room(height)
        if background:
            _set_band(pages, height + 2, background)
        pages.text(indent, pages.y, [line], style)
        pages.y += height
    pages.y += 1.5


def _set_band(pages: Pages, height: float, tone: str) -> None:
    pages.fill(0, pages.y, WIDTH, height, BACKGROUNDS[tone])
    pages.fill(0, pages.y, 4, height, COLOURS[tone])


def _set_front(pages: Pages, document: Document) -> None:
    _set_text(pages, document.title, Style(18, True))
    _set_text(pages, document.subtitle, PLAIN)
    _set_text(pages, document.description, PLAIN)
    pages.y += 4
    _set_band(pages, 6, document.tone)
    pages.y += 5
    for number, line in enumerate(document.verdict):
        _set_text(pages, line, PLAIN if number else Style(10.8, True), 11, document.tone)
    _set_band(pages, 4, document.tone)
    pages.y += 11
    if figure := document.figure:
        below = ROOM_TO_SIGN + 14 * len(document.key_figures.halves()[0]) + 32
        height = WIDTH * figure.height / figure.width
        share = min(max((BOTTOM - pages.y - below) / height, SMALLEST_FIGURE), 1.0)
        pages.make_room(height * share)
        pages.drawing(figure.svg, WIDTH * share, height * share)
        pages.y += height * share + 2
        _set_text(pages, figure.caption, NOTE)
        pages.y += 5
    set_facts(pages, document.key_figures)
    pages.make_room(ROOM_TO_SIGN)
    y, step = min(pages.y + 70, BOTTOM - 12), (WIDTH + GUTTER) / len(document.signatures)
    for place, title in enumerate(document.signatures):
        pages.rule(place * step, y, step - GUTTER, INK, 0.6)
        pages.text(place * step, y + 2, [title], NOTE)


def _set_sections(pages: Pages, document: Document, progress: Progress) -> None:
    _set_text(pages, document.contents_title, HEADING)
    contents, top, rows = pages.current, pages.y, (len(document.sections) + 1) // 2
    pages.y += rows * PLAIN.size * LEADING
    starts = []
    for number, section in enumerate(document.sections, 1):
        progress.check()
        pages.y += 12
        pages.make_room(ROOM_AFTER_HEADING + 30)
        starts.append(len(pages.pages))
        _set_text(pages, f"{number}  {section.title}", HEADING)
        for block in section.blocks:
            if isinstance(block, Listing):
                set_listing(pages, block)
            elif isinstance(block, Facts):
                set_facts(pages, block)
            else:
                if block.style == "subheading":
                    pages.y += 5
                    pages.make_room(ROOM_AFTER_HEADING)
                _set_text(pages, block.text, STYLES[block.style])
    pages.current, width = contents, (WIDTH - GUTTER) / 2
    for place, (section, start) in enumerate(zip(document.sections, starts)):
        x, y = place // rows * (width + GUTTER), top + place % rows * PLAIN.size * LEADING
        pages.text(x + 12, y, [str(place + 1)], PLAIN, ends_at_x=True)
        pages.text(x + 18, y, [section.title], PLAIN)
        pages.text(x + width, y, [str(start)], PLAIN, ends_at_x=True)


def _set_footers(pages: Pages, document: Document) -> None:
    for number, page in enumerate(pages.pages, 1):
        pages.current = page
        pages.rule(0, BOTTOM + 10, WIDTH, RULE)
        pages.text(0, BOTTOM + 13, [f"{document.title} · {document.footer}"], NOTE)
        pages.text(WIDTH, BOTTOM + 13, [document.page_label(number, len(pages.pages))], NOTE, ends_at_x=True)
