import time
from types import SimpleNamespace

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtWidgets import QApplication, QMainWindow
from qgis_layers import SCRATCH, Recorder

from netadjust import classFactory
from netadjust.plugin.example import add_example
from netadjust.plugin.review.controller import Controller

USUAL = ("ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "FINDINGS")


class Office:
    """The review in a bare window, and what a user does with it."""

    def __init__(self):
        self.project, self.window, self.said = QgsProject.instance(), QMainWindow(), []
        self.canvas = QgsMapCanvas(self.window)
        self.window.setCentralWidget(self.canvas)
        self.window.resize(1400, 860)
        self.window.show()
        bar = SimpleNamespace(pushMessage=lambda _title, text, *_: self.said.append(text))
        self.controller = Controller(
            SimpleNamespace(
                mapCanvas=lambda: self.canvas,
                mainWindow=lambda: self.window,
                messageBar=lambda: bar,
                addDockWidget=self.window.addDockWidget,
                removeDockWidget=self.window.removeDockWidget,
            )
        )
        self.dock, self.reviews = self.controller.dock, self.controller.reviews

    @property
    def review(self):
        return self.reviews.current

    def layer(self, output):
        return self.review.layers()[output]

    def adjust(self, to=lambda name: SCRATCH, outputs=USUAL, algorithm="netadjust:adjust", **parameters):
        """Run the algorithm and load its layers, as Processing's dialog does."""
        import processing

        context = QgsProcessingContext()
        context.setProject(self.project)
        sinks = {name: QgsProcessingOutputLayerDefinition(to(name), self.project) for name in outputs}

        def load(*_arguments, **_more):
            for source, details in context.layersToLoadOnCompletion().items():
                layer = QgsProcessingUtils.mapLayerFromString(source, context)
                layer.setName(details.outputName)
                if self.project.mapLayer(layer.id()) is None:
                    self.project.addMapLayer(context.temporaryLayerStore().takeMapLayer(layer))
                details.postProcessor().postProcessLayer(layer, context, None)

        processing.run(algorithm, {**parameters, **sinks}, onFinish=load, feedback=Recorder(), context=context)
        self.settle()

    def settle(self, at_least=0.0):
        start = time.monotonic()
        QApplication.processEvents()
        while time.monotonic() < start + at_least or not all(each.worker.is_idle for each in self.reviews.all):
            assert time.monotonic() < start + 300
            time.sleep(0.002)
            QApplication.processEvents()

    def press(self, button):
        assert button.isEnabled()
        (button.click if hasattr(button, "click") else button.trigger)()
        self.settle()

    def switch_worst(self):
        self.dock.observations.view.selectRow(0)
        self.press(self.dock.switch)

    def reopen(self, path):
        assert self.project.write(str(path))
        self.project.clear()
        assert self.review is None
        assert self.project.read(str(path))
        self.settle()

    @property
    def verdict(self):
        return self.dock.verdict.headline.text().partition(":")[0]

    @property
    def notice(self):
        return self.dock.notice.text()


@pytest.fixture(scope="module", autouse=True)
def plugin(qgis_processing):
    plugin = classFactory(None)
    if QgsApplication.processingRegistry().providerById("netadjust") is None:
        plugin.initProcessing()
    yield
    plugin.unload()


@pytest.fixture
def office():
    office = Office()
    yield office
    office.controller.close()
    office.project.clear()


@pytest.fixture
def example(office):
    return dict(zip(("POINTS", "OBSERVATIONS"), add_example(office.project)))
