"""A fresh QGIS profile with the plugin installed from its zip."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import Any

SETTINGS = """[PythonPlugins]
netadjust=true
processing=true

[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true

[qgis]
checkVersion=false
"""


class Profile:
    def __init__(self, folder: Path, plugin_zip: Path) -> None:
        self.folder = folder
        profile = folder / "profiles" / "default"
        self.plugins = profile / "python" / "plugins"
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugins)
        (profile / "QGIS").mkdir()
        for version in (3, 4):
            (profile / "QGIS" / f"QGIS{version}.ini").write_text(SETTINGS, encoding="utf-8")

    def environment(self) -> dict[str, str]:
        """Return an environment in which QGIS finds this profile, and no other copy of the plugin."""
        kept = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
        return {**kept, "PATH": os.defpath, "QGIS_CUSTOM_CONFIG_PATH": str(self.folder), "QT_QPA_PLATFORM": "offscreen"}

    def process(self, algorithm: str, **parameters: Any) -> dict[str, Any]:
        """Run an algorithm through qgis_process, and return its `results` and `log`."""
        # Debian 12's wrapper script passes an option that the program does not know.
        program = shutil.which("qgis_process.bin") or shutil.which("qgis_process") or "qgis_process"
        arguments = [f"--{name}={value}" for name, value in parameters.items()]
        run = subprocess.run(
            [program, "--json", "run", algorithm, *arguments],
            env=self.environment(),
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        if run.returncode:
            raise RuntimeError(f"qgis_process ended with {run.returncode}:\n{run.stderr}\n{run.stdout}")
        return dict(json.loads(run.stdout))
