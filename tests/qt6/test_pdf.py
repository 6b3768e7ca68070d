"""The report as PDF, read back by Poppler."""

import re
import subprocess

import pytest
from qgis.PyQt.QtGui import QImage

from netadjust.core.model.colours import RED
from netadjust.core.model.progress import SILENT
from netadjust.core.output.report.contents import document_of
from netadjust.plugin.pdf.layout import pdf_bytes


def poppler(*command):
    run = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    assert not run.stderr
    return run.stdout


@pytest.fixture
def report(result, tmp_path):
    path = tmp_path / "report.pdf"
    path.write_bytes(pdf_bytes(document_of(result, str), SILENT))
    return path


def pages_of(report):
    return poppler("pdftotext", "-layout", report, "-").split("\f")[:-1]


def test_the_pages_are_a4_and_numbered(report):
    facts = dict(re.findall(r"^([^:]+): *(.*)$", poppler("pdfinfo", report), re.MULTILINE))
    pages = pages_of(report)
    assert facts["Page size"].endswith("(A4)")
    assert facts["Creator"] == "NetAdjust"
    assert int(facts["Pages"]) == len(pages) > 3
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages, 1))


def test_the_text_gives_the_values_of_the_result(report, result):
    pages = pages_of(report)
    lines = [line.replace("−", "-").split() for page in pages for line in page.splitlines()]
    assert "FAILED" in pages[0]
    assert f"{result.summary['sigma0_ratio']:.3f}" in pages[0]
    for point in result.points.rows():
        coordinates = [f"{point[axis]:.4f}" for axis in ("east", "north", "height") if point[axis] is not None]
        assert any(line[:1] == [point["id"]] and set(coordinates) <= set(line) for line in lines), point["id"]
    for row in result.observations.rows():
        wanted = {row["station"], row["target"], f"{row['redundancy']:.2f}"}
        close = (line for line in lines if wanted <= set(line))
        numbers = [float(word) for line in close for word in line if re.fullmatch(r"-?\d+\.\d{4,}", word)]
        assert pytest.approx(row["value"], abs=5.1e-5) in numbers, row["source"]


def test_the_text_stays_within_the_margins(report):
    boxes = poppler("pdftotext", "-bbox", report, "-")
    assert 50 < min(map(float, re.findall(r'xMin="([-\d.]+)"', boxes))) < 52
    assert 550 < max(map(float, re.findall(r'xMax="([-\d.]+)"', boxes))) < 563


def test_the_first_page_draws_the_network_with_its_blunder(report):
    poppler("pdftoppm", "-png", "-singlefile", "-r", "150", report, report.with_suffix(""))
    page = QImage(str(report.with_suffix(".png")))
    middle = page.copy(page.width() // 5, page.height() // 4, page.width() * 3 // 5, page.height() // 3)
    colours = [middle.pixelColor(x, y).name() for x in range(middle.width()) for y in range(middle.height())]
    assert colours.count(RED) > 50
