"""These tests need Qt but no QGIS. They run on the Qt of QGIS, and test_on_pyqt6.py runs them again on PyQt6."""

import pytest
from qgis.PyQt.QtCore import QLocale, qInstallMessageHandler
from shared_data import ROOT

from netadjust import api
from netadjust.core.workflows.adjust import Adjustment

OF_THE_PLATFORM = ("This plugin does not support", "QStandardPaths")


@pytest.fixture(scope="session")
def adjustment():
    files = [ROOT / "examples" / "town" / name for name in ("points.csv", "observations.csv")]
    return Adjustment.of(api.read_files(files), api.Settings(abstracts=True))


@pytest.fixture(scope="session")
def result(adjustment):
    return adjustment.result()


@pytest.fixture(autouse=True)
def decimal_point():
    before = QLocale()
    QLocale.setDefault(QLocale("en_US"))
    yield
    QLocale.setDefault(before)


@pytest.fixture(autouse=True)
def no_complaint_from_qt(qgis_app):
    """Qt only prints that it cannot paint something, or parse a style sheet or a drawing."""
    said = []
    qInstallMessageHandler(lambda _kind, _context, text: said.append(text))
    yield
    qInstallMessageHandler(None)
    assert [text for text in said if not text.startswith(OF_THE_PLATFORM)] == []
