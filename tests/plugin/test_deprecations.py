"""Deprecation warnings reach the tests from other processes too. Otherwise their absence would prove nothing."""

import pytest
from qgis_desktop import needs_desktop, run_desktop
from qgis_layers import TOWN


@pytest.fixture
def outdated(profile):
    """A profile in which the plugin warns as it is loaded."""
    with (profile.plugins / "netadjust" / "__init__.py").open("a", encoding="utf-8") as file:
        file.write('import warnings\nwarnings.warn("out of date", DeprecationWarning)\n')
    return profile


def noted(log):
    text = log.read_text(encoding="utf-8")
    log.unlink()
    return text


def test_qgis_process_notes_them(outdated, deprecation_log):
    outdated.process("netadjust:check", POINTS=TOWN / "points.csv", OBSERVATIONS=TOWN / "observations.csv")
    assert '"out of date", "DeprecationWarning"' in noted(deprecation_log)


@needs_desktop
def test_the_desktop_notes_them(outdated, deprecation_log, tmp_path):
    scenario = tmp_path / "idle.py"
    scenario.write_text("def scenario(desktop):\n    yield desktop.seconds(0)\n")
    run_desktop(outdated, scenario, tmp_path)
    assert '"out of date", "DeprecationWarning"' in noted(deprecation_log)
