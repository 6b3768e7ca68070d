"""A desktop scenario: the manual's worked examples, each run from its dialog and photographed."""

from pathlib import Path

import processing
from qgis.core import QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QTextEdit

import netadjust
from netadjust.plugin.example import add_example
from netadjust.plugin.styles.symbols import label, set_labels

EXAMPLES = Path(netadjust.__file__).parent / "examples"
SCRATCH = "TEMPORARY_OUTPUT"


def files(folder, **names):
    return {parameter: str(EXAMPLES / folder / f"{name}.csv") for parameter, name in names.items()}


def run_dialog(desktop, algorithm, parameters, awaited):
    dialog = processing.createAlgorithmDialog(f"netadjust:{algorithm}", parameters)
    dialog.show()
    yield desktop.seconds(0.3)
    QTimer.singleShot(0, dialog.runButton().click)
    yield lambda: desktop.layer(awaited)
    yield desktop.map_drawn()
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    return log


def photograph(desktop, name, box, hidden=(), collapsed=()):
    yield from desktop.tidy(330, toolbars=())
    root = QgsProject.instance().layerTreeRoot()
    for title in (*hidden, *collapsed):
        node = root.findLayer(desktop.layer(title))
        node.setExpanded(False)
        node.setItemVisibilityChecked(title not in hidden)
    desktop.iface.mapCanvas().setExtent(QgsRectangle(*box))
    desktop.iface.mapCanvas().refresh()
    desktop.iface.messageBar().clearWidgets()
    yield desktop.map_drawn()
    desktop.screenshot(name)


def scenario(desktop):
    yield from desktop.tidy(330, toolbars=())
    desktop.window.statusBar().hide()
    project, logs = QgsProject.instance(), {}
    network = {"POINTS": "points", "OBSERVATIONS": "observations"}

    given = {**files("stations", **network), "ERROR_FIGURE": SCRATCH, "MAGNIFICATION": 3000}
    logs["stations"] = yield from run_dialog(desktop, "adjust", given, "Error figure")
    yield from photograph(desktop, "stations", (992, 992, 1158, 1106), ["Findings"])
    project.clear()

    logs["ties"] = yield from run_dialog(desktop, "adjust", files("ties", **network), "Residuals")
    yield from photograph(desktop, "ties", (96, 97, 156, 132), ["Ellipses", "Findings"])
    project.clear()

    points, observations = add_example(project)
    project.setCrs(points.crs())
    set_labels(points, label('"id"'))
    quantities = project.addMapLayer(QgsVectorLayer(str(EXAMPLES / "town" / "quantities.csv"), "Quantities"))
    given = {"POINTS": points, "OBSERVATIONS": observations, "QUANTITIES": quantities, "OUTLIERS": 1}
    logs["influence"] = yield from run_dialog(desktop, "influence", given, "Influence")
    box = (680825, 5950240, 680965, 5950370)
    yield from photograph(desktop, "influence", box, ["Observations"])
    project.removeMapLayers([desktop.layer(name).id() for name in ("Influence", "Derived quantities")])
    given = {**given, "QUANTITIES": None, "PARCELS": desktop.layer("Parcels")}
    logs["parcels"] = yield from run_dialog(desktop, "influence", given, "Influence")
    yield from photograph(desktop, "parcels", (680780, 5950200, 681030, 5950385))
    project.clear()

    given = files("plan", POINTS="points", OBSERVATIONS="sights", QUANTITIES="quantities")
    candidates = files("plan", CANDIDATES="candidates")
    logs["plan"] = yield from run_dialog(desktop, "plan", {**given, **candidates}, "Ranked candidates")
    box = (970, 975, 1550, 1395)
    yield from photograph(desktop, "plan", box, ["Findings"])
    project.clear()
    yield from run_dialog(desktop, "plan", given, "Planned points")
    logs["sectors"] = yield from run_dialog(desktop, "bestsights", {**given, "POINT_ID": "West", "SIGHT": 1}, "Sectors")
    yield from photograph(desktop, "sectors", box, ["Findings", "Expected ellipses"])
    return logs
