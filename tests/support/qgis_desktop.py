"""Runs a scenario in the real QGIS desktop, on a virtual screen.

A scenario is a file with a generator `scenario(desktop)`; see qgis_driver.py for what `desktop` offers. It yields a
condition to wait for while QGIS carries on, and what it returns comes back to the test.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

needs_desktop = pytest.mark.skipif(
    not (shutil.which("xvfb-run") and shutil.which("qgis")), reason="needs the QGIS desktop and xvfb-run"
)


def run_desktop(profile, scenario, screenshots, screen=(1400, 860)):
    """Return what the scenario returns. Its screenshots go to NETADJUST_SCREENSHOTS if that is set."""
    outcome = profile.folder / "outcome.json"
    outcome.unlink(missing_ok=True)
    job = {
        "scenario": str(scenario),
        "outcome": str(outcome),
        "screenshots": os.environ.get("NETADJUST_SCREENSHOTS", str(screenshots)),
    }
    command = [
        *("xvfb-run", "--auto-servernum", "--server-args=-screen 0 {}x{}x24 -dpi 96".format(*screen)),
        *("timeout", "--kill-after=5", "180", shutil.which("qgis"), "--nologo", "--noversioncheck"),
        *("--profiles-path", profile.folder, "--code", Path(__file__).with_name("qgis_driver.py")),
    ]
    environment = {**profile.environment(), "QT_QPA_PLATFORM": "xcb", "NETADJUST_JOB": json.dumps(job)}
    run = subprocess.run(command, env=environment, cwd=profile.folder, capture_output=True, text=True)
    assert outcome.exists(), f"QGIS ended with {run.returncode} before the scenario did:\n{run.stderr}"
    result = json.loads(outcome.read_text())
    assert not result["errors"], "\n".join(result["errors"])
    return result["value"]
