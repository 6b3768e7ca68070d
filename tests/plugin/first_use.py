"""A desktop scenario: a new user loads the example and adjusts it, then adjusts two tables without a CRS."""

from pathlib import Path

import processing
from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QTextEdit

import netadjust


def scenario(desktop):
    yield from desktop.tidy(330)
    desktop.trigger("netadjust_example")
    yield desktop.map_drawn()

    desktop.trigger("netadjust_adjust")
    yield desktop.dialog
    dialog = desktop.dialog()
    dialog.resize(980, 740)
    yield desktop.seconds(0.3)
    desktop.screenshot("dialog", dialog)
    QTimer.singleShot(0, dialog.runButton().click)
    yield lambda: desktop.layer("Residuals")
    yield desktop.map_drawn()
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    desktop.iface.messageBar().clearWidgets()
    yield from desktop.tidy(docks=[utils.plugins["netadjust"].review.dock])
    for layer in ("Points", "Observations"):
        QgsProject.instance().layerTreeRoot().findLayer(desktop.layer(layer)).setItemVisibilityChecked(False)
    yield desktop.map_drawn()
    desktop.screenshot("map")
    seen = {
        "plugin": netadjust.__file__,
        "log": log,
        "layers": desktop.layer_names(),
        "legend": [item.label() for item in desktop.layer("Ellipses").renderer().legendSymbolItems()],
    }

    QgsProject.instance().clear()
    town = Path(netadjust.__file__).parent / "examples" / "town"
    tables = {"POINTS": str(town / "points.csv"), "OBSERVATIONS": str(town / "observations.csv")}
    outputs = {"ADJUSTED_POINTS": "TEMPORARY_OUTPUT", "RESIDUALS": str(Path("local.gpkg").resolve())}
    processing.runAndLoadResults("netadjust:adjust", {**tables, **outputs})
    yield desktop.map_drawn()
    with_crs = (QgsProject.instance(), *QgsProject.instance().mapLayers().values())
    return {**seen, "local grid": [each.crs().authid() or each.crs().isValid() for each in with_crs]}
