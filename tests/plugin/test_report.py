import hashlib
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingOutputHtml
from qgis_layers import SCRATCH, TOWN, memory_layer, run
from report_page import Page

from netadjust import api
from netadjust.core.model.progress import SILENT
from netadjust.core.output.report.contents import document_of
from netadjust.plugin.pdf.layout import pdf_bytes
from netadjust.plugin.report import save_report

FILES = {"POINTS": str(TOWN / "points.csv"), "OBSERVATIONS": str(TOWN / "observations.csv")}


def pdf_text(path, *options):
    return subprocess.run(["pdftotext", *options, path, "-"], capture_output=True, check=True, encoding="utf-8").stdout


def page_of(outputs):
    return Page(Path(outputs["REPORT"]).read_text(encoding="utf-8"))


def test_adjust_writes_both_reports(example, tmp_path):
    outputs = run(**example, REPORT=SCRATCH, REPORT_PDF=str(tmp_path / "new" / "report.pdf"))
    page, pages = page_of(outputs), pdf_text(outputs["REPORT_PDF"], "-layout").split("\f")[:-1]
    assert "abstracts" in page.tables
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages, 1))
    assert all(words in pages[0] for words in ("FAILED", "Checked by"))
    lines = {tuple(line.split()) for text in pages for line in text.splitlines()}
    for row in (*page.rows("coordinates"), *page.rows("observations")):
        assert tuple(" ".join(row.values()).split()) in lines
    assert all("MDB" in text for text in pages if re.search(r"ok +\[2\] \d+", text))
    coordinates = int(re.search(r"\d+ +Coordinates +(\d+)", pages[1])[1])
    assert re.search(r"^ *\d+ +Coordinates$", pages[coordinates - 1], re.MULTILINE)


@pytest.mark.parametrize("name", ["adjust", "plan", "influence", "check", "transform", "series", "pairs", "conditions"])
def test_each_algorithm_has_a_report_for_the_result_viewer(name):
    values = memory_layer("name value", [("a", 1.001), ("b", 1.002)])
    points = memory_layer("id east north", [("A", 0.0, 0.0), ("B", 90.0, 0.0), ("C", 0.0, 70.0)])
    parameters = {
        "influence": {**FILES, "QUANTITIES": str(TOWN / "quantities.csv")},
        "transform": {"SOURCE": points, "TARGET": points},
        "series": {"INPUT": values},
        "pairs": {"INPUT": memory_layer("name first second", [("a", 1.001, 1.002), ("b", 2.0, 2.003)])},
        "conditions": {"INPUT": values, "CONDITIONS": "a = b"},
    }.get(name, FILES)
    algorithm = QgsApplication.processingRegistry().algorithmById(f"netadjust:{name}")
    assert algorithm.outputDefinition("REPORT").type() == QgsProcessingOutputHtml.typeName()
    assert re.search("[0-9a-f]{64}", page_of(run(name, **parameters, REPORT=SCRATCH)).text("record"))
    assert not run(name, **parameters).get("REPORT")


def test_checksums_are_of_files_or_of_what_was_read():
    def checksum(east, name):
        points = [("A", "fixed", "POINT(0 0)"), ("B", "fixed", "POINT(100 0)"), (name, "new", f"POINT({east} 50)")]
        sights = memory_layer("type station target value", [("distance", end, name, 70.71) for end in "AB"])
        outputs = run(POINTS=memory_layer("id role", points, "Point"), OBSERVATIONS=sights, REPORT=SCRATCH)
        return page_of(outputs).rows("record")[0]["SHA-256"]

    assert checksum(50, "N") == checksum(50, "N")
    assert len({checksum(50, "N"), checksum(50.001, "N"), checksum(50, "M")}) == 3
    listed = page_of(run(**FILES, REPORT=SCRATCH)).text("record")
    assert hashlib.sha256((TOWN / "observations.csv").read_bytes()).hexdigest() in listed


def test_a_report_that_cannot_be_written_leaves_nothing(example, tmp_path):
    (tmp_path / "taken.pdf").mkdir()
    (tmp_path / "report.html").write_text("earlier")
    names = {"ADJUSTED_POINTS": "points.gpkg", "REPORT": "report.html", "REPORT_PDF": "taken.pdf"}
    with pytest.raises(QgsProcessingException, match="cannot be written"):
        run(**example, **{output: str(tmp_path / name) for output, name in names.items()})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "taken.pdf"]
    assert (tmp_path / "report.html").read_text() == "earlier"


def test_a_report_never_replaces_an_input(tmp_path):
    points = tmp_path / "points.csv"
    points.write_bytes((TOWN / "points.csv").read_bytes())
    with pytest.raises(QgsProcessingException, match="overwrite an input"):
        run(**{**FILES, "POINTS": str(points)}, REPORT=str(points))
    assert points.read_bytes() == (TOWN / "points.csv").read_bytes()


def test_a_pdf_from_another_thread_keeps_names_as_text(tmp_path):
    points = {"<b>A</b>": (0, 0), "=B&\"C'": (90, 0), "</svg>": (0, 70)}
    with ThreadPoolExecutor(1) as pool:
        pool.submit(save_report, api.transform(points, points), tmp_path / "report.PDF").result()
    assert set(points) <= set(pdf_text(tmp_path / "report.PDF", "-f", "2").split())


def test_long_words_stay_within_the_margins(tmp_path):
    def lengthened(template):
        return re.sub(r"\b[A-Z][a-z]+\b", r"\g<0>sverbesserung", template)

    result = api.adjust(api.read_files(FILES.values()), api.Settings(abstracts=True, outliers="huber"))
    (tmp_path / "report.pdf").write_bytes(pdf_bytes(document_of(result, lengthened), SILENT))
    right_edges = [float(edge) for edge in re.findall(r'xMax="([\d.]+)"', pdf_text(tmp_path / "report.pdf", "-bbox"))]
    assert 550 < max(right_edges) < 563
