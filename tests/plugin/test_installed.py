"""The zip in a fresh profile, through qgis_process."""

import subprocess
import sys

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtGui import QImage
from qgis_layers import TOWN, legend, rows
from shared_data import TOOLS, needs_shared


@needs_shared
def test_the_benchmark_town(profile, tmp_path):
    subprocess.run([sys.executable, TOOLS / "make_town.py", "200", tmp_path], check=True)
    outputs = {name: tmp_path / f"{name}.gpkg" for name in ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES")}
    tables = {"POINTS": tmp_path / "points.csv", "OBSERVATIONS": tmp_path / "observations.csv"}
    results = profile.process("netadjust:adjust", **tables, **outputs)["results"]
    assert results["SIGMA0_RATIO"] == pytest.approx(1.031, abs=5e-4)
    assert results["REDUNDANCY"] == 656
    assert [sum(row["geometry"].isGeosValid() for row in rows(str(path))) for path in outputs.values()] == [
        200,
        1100,
        197,
    ]


def test_check(profile, tmp_path):
    tables = {"POINTS": TOWN / "points.csv", "OBSERVATIONS": TOWN / "observations.csv"}
    results = profile.process("netadjust:check", **tables, CLOSURES=tmp_path / "closures.gpkg")["results"]
    assert results["ERRORS"] == 0
    assert rows(results["CLOSURES"])


def test_the_demo_leaves_a_styled_project_and_a_picture(tmp_path):
    subprocess.run([sys.executable, "-m", "netadjust.tools.demo", tmp_path], check=True, capture_output=True)
    project = QgsProject()
    assert project.read(str(tmp_path / "demo.qgz"))
    assert all(layer.featureCount() > 0 for layer in project.mapLayers().values())
    assert "Suspect" in legend(project.mapLayersByName("Residuals")[0])
    picture = QImage(str(tmp_path / "map.png"))
    colours = {
        picture.pixelColor(x, y).name() for x in range(0, picture.width(), 3) for y in range(0, picture.height(), 3)
    }
    assert "#d7191c" in colours


def test_without_scipy_the_plugin_loads_and_says_what_to_install():
    script = f"""
import sys
sys.modules["scipy"] = None
from qgis.core import *
application = QgsApplication([], False)
application.initQgis()
import netadjust
plugin = netadjust.classFactory(None)
plugin.initProcessing()
class Printer(QgsProcessingFeedback):
    def reportError(self, text, fatal=False):
        print(text, flush=True)
algorithm = application.processingRegistry().createAlgorithmById("netadjust:adjust")
algorithm.run({{"OBSERVATIONS": {str(TOWN / "observations.csv")!r}}}, QgsProcessingContext(), Printer())
"""
    assert "python3-scipy" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
