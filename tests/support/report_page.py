"""Reads a report's HTML as a browser would."""

from html.parser import HTMLParser
from xml.etree import ElementTree

from netadjust.core.output.report.writing import report_html


class Page(HTMLParser):
    """`tables` holds, by section, each table as its rows of texts; the first page is the section ""."""

    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self.tables, self.texts = html, set(), set(), {}, {}
        self._section, self._cell, self._tag = "", None, ""
        self.feed(html)

    @classmethod
    def of(cls, result, translate=str):
        return cls("".join(report_html(result, translate)))

    def handle_starttag(self, tag, attributes):
        self._tag = tag
        self.tags.add(tag)
        self.attributes.update(attributes)
        if tag == "section":
            self._section = dict(attributes)["id"]
        elif tag == "table":
            self.tables.setdefault(self._section, []).append([])
        elif tag == "tr":
            self.tables[self._section][-1].append([])
        elif tag in ("td", "th"):
            self._cell = ""

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[self._section][-1][-1].append(self._cell)
            self._cell = None

    def handle_data(self, data):
        if self._cell is not None:
            self._cell += data
        if self._tag != "style" and data.strip():
            self.texts.setdefault(self._section, []).append(data)

    def text(self, section=""):
        return " ".join(self.texts[section])

    def rows(self, section):
        return [dict(zip(table[0], row)) for table in self.tables[section] for row in table[1:]]

    def facts(self, section=""):
        return dict(row for table in self.tables[section] for row in table if len(row) == 2)

    def shapes(self, tag):
        svg = self.html[self.html.index("<svg") : self.html.index("</svg>") + len("</svg>")]
        return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))
