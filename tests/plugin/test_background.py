"""Runs on other threads than the main one, as from the dialog or in a model."""

import threading

import pytest
from qgis.core import QgsProcessingContext, QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication
from qgis_layers import SCRATCH, Recorder, rows, run, run_in_background
from small_stack import MACOS_STACK, expected_ratio, last_line_of, write_loop

from netadjust.plugin import main_thread

SCRIPT = f"""
import os, tempfile
from qgis.core import *
from qgis.PyQt.QtCore import QThread
application = QgsApplication([], False, tempfile.mkdtemp(dir="."))
application.initQgis()
import scipy.linalg
from netadjust import classFactory
plugin = classFactory(None)
plugin.initProcessing()

class Small(QThread):
    def run(self):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById("netadjust:adjust")
        given = dict(POINTS="points.csv", OBSERVATIONS="observations.csv", ADJUSTED_POINTS="memory:", REPORT="r.html")
        values, _ = algorithm.run(given, QgsProcessingContext(), QgsProcessingFeedback())
        print(values["SIGMA0_RATIO"], flush=True)

thread = Small()
thread.setStackSize({MACOS_STACK})
thread.start()
thread.wait()
os._exit(0)
"""


def test_the_stack_of_macos_suffices(tmp_path):
    write_loop(tmp_path)
    assert float(last_line_of(SCRIPT, tmp_path)) == pytest.approx(expected_ratio())


def test_temporary_layers_come_back_to_the_main_thread(example, project):
    context, feedback = QgsProcessingContext(), Recorder()
    values = run_in_background(context=context, feedback=feedback, **example, ADJUSTED_POINTS=SCRATCH)
    layer = context.takeResultLayer(values["ADJUSTED_POINTS"])
    assert (layer.thread(), layer.featureCount(), feedback.progress() > 0) == (project.thread(), 34, True)


def test_a_script_that_keeps_the_main_thread_waiting_gets_its_result(example, project, tmp_path, monkeypatch):
    monkeypatch.setattr(main_thread, "PATIENCE", 0.05)
    path = run(**example, RESIDUALS=str(tmp_path / "residuals.gpkg"))["RESIDUALS"]
    project.addMapLayer(QgsVectorLayer(path))

    def work():
        context = QgsProcessingContext()
        context.setProject(project)
        run(context=context, **example, OUTLIERS=1, RESIDUALS=path)

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    QApplication.processEvents()  # what was asked of this thread has been withdrawn
    assert [row["status"] for row in rows(path)].count("rejected") == 1
    assert not list(tmp_path.glob(".*"))
