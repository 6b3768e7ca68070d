"""A small WFS of bench marks on loopback, which fails in the ways that real ones do.

It runs in a process of its own, since QGIS holds Python's lock while it waits for some answers.
"""

import json
import re
import subprocess
import sys
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import count
from pathlib import Path
from urllib.parse import parse_qsl, urlparse

HOST = "127.0.0.1"
SPACES = (
    'xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:s="urn:survey" '
    'xmlns:ows="http://www.opengis.net/ows/1.1" xmlns:xsd="http://www.w3.org/2001/XMLSchema"'
)
USUAL = {
    "marks": [],  # id, height, role, east, north
    "page": 2,  # 0: no paging
    "cap": 0,  # the most that one answer holds
    "tells_cap": True,
    "counts": "all",  # or "capped", or "unknown"
    "fails_from": None,  # the index of the first feature whose page is refused
}


class Service:
    """One address. What it serves can be changed at any time."""

    def __init__(self, url, file, **traits):
        self.url, self._file, self._traits = url, file, dict(USUAL)
        self.change(**traits)

    def change(self, **traits):
        self._traits.update(traits)
        self._file.write_text(json.dumps(self._traits))

    def layer(self, options=""):
        from qgis.core import QgsProject, QgsVectorLayer

        layer = QgsVectorLayer(f"url='{self.url}' typename='s:marks' version='2.0.0' {options}", "marks", "WFS")
        assert layer.isValid()
        return QgsProject.instance().addMapLayer(layer)


@contextmanager
def running_wfs(folder):
    """Yield a function that makes a `Service` with the given traits."""
    with subprocess.Popen([sys.executable, __file__, str(folder)], stdout=subprocess.PIPE) as server:
        try:
            port, numbers = int(server.stdout.readline()), count()

            def service(**traits):
                name = f"service{next(numbers)}"
                return Service(f"http://{HOST}:{port}/{name}", folder / name, **traits)

            yield service
        finally:
            server.kill()


def _constraint(name, value):
    return f'<ows:Constraint name="{name}"><ows:DefaultValue>{value}</ows:DefaultValue></ows:Constraint>'


def _capabilities(traits):
    most = traits["page"] or (traits["tells_cap"] and traits["cap"])
    return (
        f'<wfs:WFS_Capabilities version="2.0.0" {SPACES} xmlns="http://www.opengis.net/wfs/2.0">'
        '<ows:OperationsMetadata><ows:Operation name="GetFeature">'
        f"{_constraint('CountDefault', most) if most else ''}</ows:Operation>"
        f"{_constraint('ImplementsResultPaging', 'TRUE' if traits['page'] else 'FALSE')}</ows:OperationsMetadata>"
        "<FeatureTypeList><FeatureType><Name>s:marks</Name><DefaultCRS>urn:ogc:def:crs:EPSG::25832</DefaultCRS>"
        "</FeatureType></FeatureTypeList></wfs:WFS_Capabilities>"
    )


def _schema():
    types = {"point": "xsd:string", "height": "xsd:double", "role": "xsd:string", "place": "gml:PointPropertyType"}
    elements = "".join(f'<xsd:element name="{name}" type="{kind}"/>' for name, kind in types.items())
    return (
        f'<xsd:schema {SPACES} targetNamespace="urn:survey"><xsd:complexType name="marksType"><xsd:complexContent>'
        f'<xsd:extension base="gml:AbstractFeatureType"><xsd:sequence>{elements}</xsd:sequence></xsd:extension>'
        "</xsd:complexContent></xsd:complexType>"
        '<xsd:element name="marks" type="s:marksType" substitutionGroup="gml:AbstractFeature"/></xsd:schema>'
    )


def _member(name, height, role, east, north):
    return (
        f'<wfs:member><s:marks gml:id="marks.{name}"><s:point>{name}</s:point><s:height>{height}</s:height>'
        f'<s:role>{role}</s:role><s:place><gml:Point gml:id="at.{name}" srsName="urn:ogc:def:crs:EPSG::25832">'
        f"<gml:pos>{east} {north}</gml:pos></gml:Point></s:place></s:marks></wfs:member>"
    )


def _features(traits, query):
    """Return None for a page that fails."""
    marks, first = traits["marks"], int(query.get("STARTINDEX", 0))
    if "BBOX" in query:
        west, south, east, north = map(float, query["BBOX"].split(",")[:4])
        marks = [mark for mark in marks if west <= mark[3] <= east and south <= mark[4] <= north]
    if wanted := re.findall(r"Literal[^>]*>([^<]+)<", query.get("FILTER", "")):
        marks = [mark for mark in marks if mark[0] in wanted or mark[2] in wanted]
    matched = {"all": len(marks), "capped": min(len(marks), traits["cap"]), "unknown": "unknown"}[traits["counts"]]
    if query.get("RESULTTYPE") == "hits":
        page = []
    elif traits["fails_from"] is not None and first >= traits["fails_from"]:
        return None
    else:
        most = min(filter(None, (int(query.get("COUNT", 0)), traits["page"], traits["cap"])), default=len(marks))
        page = marks[first : first + most]
    members = "".join(_member(*mark) for mark in page)
    return (
        f'<wfs:FeatureCollection {SPACES} numberMatched="{matched}" numberReturned="{len(page)}">{members}'
        "</wfs:FeatureCollection>"
    )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlparse(self.path)
        query = {name.upper(): value for name, value in parse_qsl(url.query)}
        traits = json.loads((Path(sys.argv[1]) / Path(url.path).name).read_text())
        if query["REQUEST"] == "GetCapabilities":
            text = _capabilities(traits)
        elif query["REQUEST"] == "DescribeFeatureType":
            text = _schema()
        else:
            text = _features(traits, query)
        if text is None:
            self.send_error(503)
            return
        self.send_response(200)
        self.send_header("Content-Type", "text/xml")
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    server = HTTPServer((HOST, 0), _Handler)
    print(server.server_port, flush=True)
    server.serve_forever()
