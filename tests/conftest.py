"""Leaves out the tests that need QGIS on a Python without it, and says so."""

from importlib.util import find_spec

NEED_QGIS = [
    "plugin",
    "review",
    "released/test_processing.py",
    "released/test_project.py",
    "released/test_stored_in_qgis.py",
]
# `make test` installs pytest-qgis, which stops the run if QGIS is missing. So CI cannot pass without these tests.
WITH_QGIS = any(map(find_spec, ("qgis", "pytest_qgis")))

collect_ignore = [] if WITH_QGIS else NEED_QGIS


def pytest_addoption(parser):
    if not WITH_QGIS:
        parser.addini("qgis_disable_exit", "an option of pytest-qgis, which pyproject.toml sets")


def pytest_terminal_summary(terminalreporter):
    if not WITH_QGIS:
        terminalreporter.write_line(f"This Python has no QGIS. Left out of tests/: {', '.join(NEED_QGIS)}", yellow=True)
