"""A pytest plugin that fails a test for what would pass unseen: errors in slots, and warnings in other processes."""

import builtins
import json
import sys
import traceback
import warnings
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def no_exception_in_a_slot():
    """Qt calls slots and event handlers, so their exceptions do not reach the test."""
    errors, before = [], sys.excepthook
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    yield
    sys.excepthook = before
    assert not errors, "\n".join(errors)


@pytest.fixture(scope="session", autouse=True)
def deprecation_log(tmp_path_factory):
    """The file in which each desktop and qgis_process that a test starts notes its deprecation warnings."""
    log = tmp_path_factory.mktemp("deprecations") / "log.jsonl"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYQGIS_STARTUP", str(Path(__file__).with_name("qgis_startup.py")))
        patch.setenv("NETADJUST_DEPRECATIONS", str(log))
        yield log


@pytest.fixture(autouse=True)
def no_deprecation_in_another_process(deprecation_log):
    """Warn again here, where the filters in pyproject.toml apply."""
    yield
    if deprecation_log.exists():
        lines = deprecation_log.read_text(encoding="utf-8").splitlines()
        deprecation_log.unlink()
        for text, category, file, line in map(json.loads, dict.fromkeys(lines)):
            warnings.warn_explicit(f"{text} ({file}:{line})", getattr(builtins, category), file, line)
