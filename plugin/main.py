"""What QGIS loads: the provider, and in the desktop a menu."""

from __future__ import annotations

from functools import partial
from html import escape
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..core.model.findings import Message, NetAdjustError
from .example import add_example, map_extent
from .likely_inputs import likely_inputs, likely_to_move
from .provider import ICON, Provider
from .requirements import missing_package
from .translation import tr

MENU = "&NetAdjust"
SECTIONS = (
    {"check": Message("Check Network…"), "apply": Message("Apply to Layers…")},
    {
        "newlayers": Message("New Survey Layers…"),
        "importfield": Message("Import Field File…"),
        "export": Message("Export…"),
        "instruments": Message("Instrument Models…"),
    },
    {
        "influence": Message("Derived Quantities and Influence…"),
        "plan": Message("Plan Network…"),
        "bestsights": Message("Best Sights from a Point…"),
    },
    {
        "transform": Message("Transform by Common Points…"),
        "series": Message("Series of Measurements…"),
        "pairs": Message("Double Measurements…"),
        "conditions": Message("Condition Adjustment…"),
    },
    {
        "fieldtoreport": Message("From Field File to Report…"),
        "freetoconstrained": Message("Free, Fitted, then Constrained…"),
    },
)


class NetAdjustPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.actions: list[QAction] = []
        self.review: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            self.provider.register()

    def initGui(self) -> None:
        from .review.controller import Controller  # late, because qgis_process needs no widgets

        self.initProcessing()
        self.review = Controller(self.iface)
        self._add_action("adjust", Message("Adjust Network…"), partial(self.open_dialog, "adjust"), QIcon(ICON))
        self._add_action("review", Message("Review"), lambda: self.review.open(), QIcon())
        own_dialogs = {"newlayers": self.create_layers, "instruments": self.manage_instruments}
        for section in SECTIONS:
            for name, text in section.items():
                self._add_action(name, text, own_dialogs.get(name, partial(self.open_dialog, name)), QIcon())
            self._add_separator()
        self._add_action("example", Message("Load Example"), self.load_example, QIcon())
        if missing := missing_package():
            self.iface.messageBar().pushWarning("NetAdjust", tr(missing))

    def unload(self) -> None:
        if self.review is not None:
            self.review.close()
            self.review = None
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

        algorithm = QgsApplication.processingRegistry().algorithmById(f"netadjust:{name}")
        # Elsewhere the same names are outputs.
        inputs = {each.name() for each in algorithm.parameterDefinitions() if each.type() == "source"}
        likely = (likely_to_move if name == "apply" else likely_inputs)(QgsProject.instance())
        processing.execAlgorithmDialog(algorithm.id(), {key: likely[key] for key in inputs & likely.keys()})

    def create_layers(self) -> None:
        from .templates.dialog import SurveyLayersDialog

        dialog = SurveyLayersDialog(QgsProject.instance(), self.iface.mainWindow())
        if dialog.exec():
            self.iface.setActiveLayer(dialog.layers[0])
            advice = Message(
                "Switch on editing and draw the points. Then draw each observation from station to target."
            )
            self.iface.messageBar().pushInfo("NetAdjust", tr(advice))
        dialog.deleteLater()

    def manage_instruments(self) -> None:
        from .instruments.dialog import InstrumentDialog

        try:
            dialog = InstrumentDialog(self.iface.mainWindow())
        except NetAdjustError as error:
            self.iface.messageBar().pushWarning("NetAdjust", escape(tr(error)))
            return
        if dialog.exec() and self.provider is not None:
            self.provider.refreshAlgorithms()  # their lists of names
        dialog.deleteLater()

    def load_example(self) -> None:
        points, _ = add_example(QgsProject.instance())
        canvas = self.iface.mapCanvas()

        def zoom() -> None:
            canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(points, map_extent(points)))
            canvas.refresh()

        QTimer.singleShot(0, zoom)  # after QGIS has zoomed to the first layer of a new project
        advice = Message("This simulated survey has one blunder. Find it with Vector › NetAdjust › Adjust Network.")
        self.iface.messageBar().pushInfo("NetAdjust", tr(advice))

    def _add_separator(self) -> None:
        line = QAction(self.iface.mainWindow())
        line.setSeparator(True)
        self.iface.addPluginToVectorMenu(MENU, line)
        self.actions.append(line)

    def _add_action(self, name: str, text: Message, run: Callable[[], None], icon: QIcon) -> None:
        action = QAction(icon, tr(text), self.iface.mainWindow())
        action.setObjectName(f"netadjust_{name}")
        action.triggered.connect(lambda: run())
        self.iface.addPluginToVectorMenu(MENU, action)
        self.actions.append(action)
