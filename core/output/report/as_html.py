"""A document as one HTML file that needs nothing else."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

from ...model.codes import Code
from ...model.findings import Message, failure
from .document import BACKGROUNDS, COLOURS, HEADING, Document, Listing

PAGE_WIDTH = 510  # points, of A4 within its margins
FONT_SIZE, LETTER_WIDTH = 8.0, 0.56  # points, and in ems
PADDING, LEAST_WRAPPED = 2, 14  # letters


def require_templates() -> None:
    if not find_spec("jinja2"):
        message = Message(
            "The HTML report needs the Python package Jinja2. On Windows, run the OSGeo4W Setup and add "
            "python3-jinja2. On Linux, install python3-jinja2. Outside QGIS, run “pip install jinja2”. "
            "Or do without the HTML report."
        )
        raise failure(Code.MISSING_PACKAGE, message)


def html_text(document: Document) -> str:
    require_templates()
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = environment.get_template("report.html")
    return str(template.render(document=document, font_size=_font_size, colours=COLOURS, backgrounds=BACKGROUNDS))


def _font_size(listing: Listing) -> float:
    """Return the size at which all columns fit on the paper, since a browser would cut them off."""
    rows = [row.cells for row in listing.rows if row.tone != HEADING]
    letters = 0.0
    for column, cells in zip(listing.columns, zip(*rows)):
        longest = LEAST_WRAPPED if column.wraps else max(map(len, cells))
        letters += max(longest, *map(len, column.title.split())) + PADDING
    return round(min(FONT_SIZE, PAGE_WIDTH / (LETTER_WIDTH * max(letters, 1))), 1)
