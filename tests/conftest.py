"""For all tests: what a Python without QGIS leaves out, and the watch for integers of the default width."""

import sys
from importlib.util import find_spec

import pytest
from default_integers import Watch

NEED_QGIS = [
    "plugin",
    "qt6",
    "review",
    "released/test_processing.py",
    "released/test_project.py",
    "released/test_stored_in_qgis.py",
]
# `make test` installs pytest-qgis, which stops the run if QGIS is missing. So CI cannot pass without these tests.
WITH_QGIS = "qgis" in sys.modules or any(map(find_spec, ("qgis", "pytest_qgis")))
SHIPPED = tuple(f"netadjust.{name}" for name in ("core", "cli", "api", "plugin", "ui"))

collect_ignore = [] if WITH_QGIS else NEED_QGIS


def pytest_addoption(parser):
    if not WITH_QGIS:
        parser.addini("qgis_disable_exit", "an option of pytest-qgis, which pyproject.toml sets")


def pytest_terminal_summary(terminalreporter):
    if not WITH_QGIS:
        terminalreporter.write_line(f"This Python has no QGIS. Left out of tests/: {', '.join(NEED_QGIS)}", yellow=True)


@pytest.fixture(scope="session")
def integer_watch():
    watch = Watch(SHIPPED)
    with pytest.MonkeyPatch.context() as monkeypatch:
        watch.start(monkeypatch)
        yield watch


@pytest.fixture(autouse=True)
def no_default_integers(integer_watch):
    yield
    places = sorted(integer_watch.places)
    integer_watch.places.clear()
    if places:
        pytest.fail("These integers have 32 bits on Windows. State np.int64:\n" + "\n".join(places), pytrace=False)
