"""A desktop scenario: new layers and their forms, instrument models, the shipped models, and moving parcels."""

from pathlib import Path

import processing
from processing.modeler.ModelerDialog import ModelerDialog
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsVectorLayerUtils,
)
from qgis.gui import QgsAttributeDialog, QgsAttributeEditorContext
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QComboBox, QDialogButtonBox, QDockWidget, QTextEdit

from netadjust.plugin.shipped_models import MODELS

INSTRUMENT = "Total station 1″"


def scenario(desktop):
    yield from desktop.tidy(300)
    algorithms = QgsApplication.processingRegistry().providerById("netadjust").algorithms()
    seen = {
        "not in the menu": [
            a.name() for a in algorithms if not desktop.window.findChild(QAction, f"netadjust_{a.name()}")
        ]
    }
    seen["drawn"] = yield from new_layers(desktop)
    QgsProject.instance().clear()
    yield from save_instrument(desktop)
    desktop.trigger("netadjust_example")
    yield desktop.map_drawn()
    seen["model"] = yield from run(
        desktop, "freetoconstrained", "Ellipses", "Reject them one by one (data snooping)", INSTRUMENT
    )
    seen["apply"] = yield from run(desktop, "apply", "Changes")
    shown = ("Parcels (moved)", "Changes", "Shifts")
    for node in QgsProject.instance().layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.name() in shown)
        node.setExpanded(node.name() in shown)
    desktop.iface.messageBar().clearWidgets()
    yield from desktop.tidy()
    desktop.iface.setActiveLayer(desktop.layer(shown[0]))
    yield desktop.map_drawn()
    desktop.iface.zoomToActiveLayer()
    desktop.iface.mapCanvas().zoomByFactor(1.15)
    yield desktop.map_drawn()
    desktop.screenshot("apply")
    seen["layers"] = desktop.layer_names()
    layers = {"INPUT": desktop.layer("Parcels"), "FURTHER_LAYERS": [desktop.layer("Observations")]}
    outputs = dict.fromkeys(("OUTPUT", "FURTHER_OUTPUT"), "TEMPORARY_OUTPUT")
    processing.runAndLoadResults(
        "netadjust:apply", {"ADJUSTED_POINTS": desktop.layer("Adjusted points"), **layers, **outputs}
    )
    copy, original = desktop.layer("Observations (moved)"), desktop.layer("Observations")
    seen["further"] = [(each.featureCount(), each.renderer().symbol().color().name()) for each in (copy, original)]
    for shipped in MODELS:
        yield from open_in_designer(desktop, shipped)
    return seen


def aside(name, widget):
    """A picture for whoever works on the look. The manual does not show it."""
    widget.grab().save(f"{name}.png")


def new_layers(desktop):
    desktop.trigger("netadjust_newlayers")
    yield QApplication.activeModalWidget
    dialog = QApplication.activeModalWidget()
    aside("new-layers", dialog)
    dialog.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:25832"))
    dialog.file.setFilePath(str(Path("survey.gpkg").resolve()))
    dialog.accept()
    yield desktop.map_drawn()
    points, observations = desktop.layer("Points"), desktop.layer("Observations")
    yield from fill_form(desktop, points, "POINT(500000 5500000)", id="A", role="weighted", s_east=2.0, s_north=2.0)
    yield from fill_form(desktop, points, "POINT(500030 5500040)", id="B")
    yield from fill_form(
        desktop, observations, "LINESTRING(500000 5500000, 500030 5500040)", type="slope_distance", value=50.01234
    )
    saved = points.commitChanges() and observations.commitChanges()
    (feature,) = observations.getFeatures()
    return [saved, *(feature[name] for name in ("type", "station", "target", "value", "enabled", "angle_unit"))]


def fill_form(desktop, layer, wkt, **values):
    layer.startEditing()
    feature = QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(wkt), {}, layer.createExpressionContext())
    dialog = QgsAttributeDialog(layer, feature, False, desktop.window)
    dialog.setMode(QgsAttributeEditorContext.Mode.AddFeatureMode)
    dialog.show()
    dialog.resize(480, 500)
    for name, value in values.items():
        dialog.attributeForm().changeAttribute(name, value)
    yield desktop.seconds(0.3)
    if "type" in values:
        desktop.screenshot("form", dialog)
    elif "role" in values:
        aside("point-form", dialog)
    dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).click()
    yield lambda: not dialog.isVisible()


def save_instrument(desktop):
    desktop.trigger("netadjust_instruments")
    yield QApplication.activeModalWidget
    dialog = QApplication.activeModalWidget()
    dialog.add_model()
    dialog.name.insert(INSTRUMENT)
    dialog.values["zenith_mgon"].setValue(0.5)
    yield desktop.seconds(0.2)
    aside("instruments", dialog)
    dialog.accept()
    yield desktop.seconds(0.2)


def run(desktop, name, last_layer, *choices):
    desktop.trigger(f"netadjust_{name}")
    yield desktop.dialog
    dialog = desktop.dialog()
    dialog.resize(980, 700)
    for choice in choices:
        (box,) = (box for box in dialog.findChildren(QComboBox) if box.findText(choice) >= 0)
        box.setCurrentText(choice)
    yield desktop.seconds(0.3)
    aside(f"{name}-dialog", dialog)
    QTimer.singleShot(0, dialog.runButton().click)
    yield lambda: desktop.layer(last_layer)
    yield desktop.map_drawn()
    aside(f"{name}-log", dialog)
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    yield desktop.map_drawn()
    aside(f"{name}-map", desktop.window)
    return log


def open_in_designer(desktop, shipped):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(shipped.file()))
    designer = ModelerDialog.create(model)
    designer.show()
    for dock in designer.findChildren(QDockWidget):
        dock.hide()
    designer.resize(1200, 680)
    yield desktop.seconds(0.4)
    designer.findChild(QAction, "mActionZoomToItems").trigger()
    yield desktop.seconds(0.3)
    desktop.screenshot(shipped.ID, designer.view())
    designer.hide()
