"""What QGIS loads: the provider, and in the desktop a menu."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..core.model.findings import Message
from .example import add_example, map_extent
from .likely_inputs import likely_inputs
from .provider import ICON, Provider
from .requirements import missing_package
from .translation import tr

MENU = "&NetAdjust"


class NetAdjustPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.actions: list[QAction] = []

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self._add_action("adjust", Message("Adjust Network…"), partial(self.open_dialog, "adjust"), QIcon(ICON))
        self._add_action("check", Message("Check Network…"), partial(self.open_dialog, "check"), QIcon())
        for name, text in (
            ("influence", Message("Derived Quantities and Influence…")),
            ("plan", Message("Plan Network…")),
            ("bestsights", Message("Best Sights from a Point…")),
            ("export", Message("Export…")),
        ):
            self._add_action(name, text, partial(self.open_dialog, name), QIcon())
        self._add_action("example", Message("Load Example"), self.load_example, QIcon())
        if missing := missing_package():
            self.iface.messageBar().pushWarning("NetAdjust", tr(missing))

    def unload(self) -> None:
        for action in self.actions:
            self.iface.removePluginVectorMenu(MENU, action)
            action.deleteLater()
        self.actions.clear()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def open_dialog(self, name: str) -> None:
        if QgsApplication.processingRegistry().providerById("qgis") is None:
            advice = Message("Switch on Processing under Plugins › Manage and Install Plugins › Installed.")
            self.iface.messageBar().pushWarning("NetAdjust", tr(advice))
            return
        import processing

        processing.execAlgorithmDialog(f"netadjust:{name}", likely_inputs(QgsProject.instance()))

    def load_example(self) -> None:
        points, _ = add_example(QgsProject.instance())
        canvas = self.iface.mapCanvas()

        def zoom() -> None:
            canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(points, map_extent(points)))
            canvas.refresh()

        QTimer.singleShot(0, zoom)  # after QGIS has zoomed to the first layer of a new project
        advice = Message("This simulated survey has one blunder. Find it with Vector › NetAdjust › Adjust Network.")
        self.iface.messageBar().pushInfo("NetAdjust", tr(advice))

    def _add_action(self, name: str, text: Message, run: Callable[[], None], icon: QIcon) -> None:
        action = QAction(icon, tr(text), self.iface.mainWindow())
        action.setObjectName(f"netadjust_{name}")
        action.triggered.connect(lambda: run())
        self.iface.addPluginToVectorMenu(MENU, action)
        self.actions.append(action)
