"""The half of qgis_desktop.py that runs inside QGIS."""

import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QToolBar
from qgis.utils import iface

PATIENCE = 60  # seconds for each condition
USUAL_TOOLBARS = ("mFileToolBar", "mMapNavToolBar", "mAttributesToolBar")


class Desktop:
    def __init__(self, job):
        self.iface = iface
        self.window = iface.mainWindow()
        self._job = job
        self._errors = []
        self._steps = runpy.run_path(job["scenario"])["scenario"](self)
        self._wait_for(self.seconds(0.5))
        self.window.setGeometry(QApplication.primaryScreen().geometry())
        sys.excepthook = lambda *error: self._errors.append("".join(traceback.format_exception(*error)))

    def tidy(self, layers_width=None, toolbars=USUAL_TOOLBARS, docks=()):
        """Show only these toolbars, the layers and these docks. Use it with `yield from`."""
        layers = self.window.findChild(QDockWidget, "Layers")
        for bar in self.window.findChildren(QToolBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.setVisible(bar.objectName() in toolbars)
        for bar in layers.findChildren(QToolBar):
            bar.hide()
        for dock in self.window.findChildren(QDockWidget):
            dock.setVisible(dock in (layers, *docks))
        yield self.seconds(0.2)
        if layers_width:
            self.window.resizeDocks([layers], [layers_width], Qt.Orientation.Horizontal)

    def trigger(self, action_name):
        """Choose a menu entry. It runs after the next yield, since it may open a dialog and not return."""
        QTimer.singleShot(0, self.window.findChild(QAction, action_name).trigger)

    def dialog(self):
        """Return the open Processing dialog, or None."""
        shown = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
        return next((widget for widget in shown if widget.inherits("QgsProcessingAlgorithmDialogBase")), None)

    def layer(self, name):
        return next(iter(QgsProject.instance().mapLayersByName(name)), None)

    def layer_names(self):
        """From the top of the map to its bottom."""
        return [layer.name() for layer in QgsProject.instance().layerTreeRoot().layerOrder()]

    def seconds(self, duration):
        end = time.monotonic() + duration
        return lambda: time.monotonic() > end

    def map_drawn(self):
        begun = self.seconds(0.7)
        return lambda: begun() and not iface.mapCanvas().isDrawing()

    def screenshot(self, name, widget=None):
        (widget or self.window).grab().save(str(Path(self._job["screenshots"]) / f"{name}.png"))

    def _wait_for(self, condition):
        self._condition, self._overdue = condition, self.seconds(PATIENCE)
        QTimer.singleShot(50, self._advance)

    def _advance(self):
        try:
            if self._condition():
                self._wait_for(next(self._steps))
            elif self._overdue():
                self._steps.throw(TimeoutError("The condition did not come true."))
            else:
                QTimer.singleShot(50, self._advance)
        except StopIteration as end:
            self._finish(end.value)
        except Exception:
            self._errors.append(traceback.format_exc())
            QApplication.primaryScreen().grabWindow(0).save(str(Path(self._job["outcome"]).with_name("failure.png")))
            self._finish(None)

    def _finish(self, value):
        Path(self._job["outcome"]).write_text(json.dumps({"value": value, "errors": self._errors}))
        os._exit(0)  # an orderly exit would ask about unsaved layers


desktop = Desktop(json.loads(os.environ["NETADJUST_JOB"]))
