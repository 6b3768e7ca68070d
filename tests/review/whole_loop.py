"""A desktop scenario, and the tutorial: find the example's blunder, switch it off, look around, write the report."""

import gc
from pathlib import Path

from qgis import utils
from qgis.core import QgsProject
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QFileDialog, QLineEdit

LEFT = Qt.MouseButton.LeftButton


def click(widget, place=None):
    QTest.mouseClick(widget, LEFT, pos=place or widget.rect().center())


def cells(view, row):
    return [view.rows.text(row, column) for column in range(view.rows.columnCount())]


def texts(labels):
    return [label.text() for label in labels[1:]]


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def scenario(desktop):
    canvas, project, seen = desktop.iface.mapCanvas(), QgsProject.instance(), {}
    review = utils.plugins["netadjust"].review
    dock = review.dock

    def settled():
        drawn = desktop.map_drawn()
        return lambda: review.reviews.current.worker.is_idle and drawn()

    def click_point(name):
        place = next(desktop.layer("Adjusted points").getFeatures(f"id = '{name}'")).geometry().asPoint()
        pixel = canvas.getCoordinateTransform().transform(place)
        click(canvas.viewport(), QPoint(round(pixel.x()) + 2, round(pixel.y()) - 2))

    def choose_view(name):
        dock.view.setCurrentIndex(dock.view.findData(name))
        dock.view.activated.emit(dock.view.currentIndex())

    def bands():
        return sum(isinstance(item, QgsRubberBand) for item in canvas.scene().items())

    yield from desktop.tidy(320)
    desktop.trigger("netadjust_example")
    yield desktop.map_drawn()
    bands_of_qgis = bands()
    desktop.trigger("netadjust_adjust")
    yield desktop.dialog
    dialog = desktop.dialog()
    QTimer.singleShot(0, dialog.runButton().click)
    yield dock.isVisible
    dialog.close()
    desktop.iface.messageBar().clearWidgets()
    yield from desktop.tidy(docks=[dock])
    for name in ("Points", "Observations"):
        project.layerTreeRoot().findLayer(desktop.layer(name)).setItemVisibilityChecked(False)
    yield desktop.seconds(0.2)
    whole = desktop.layer("Adjusted points").extent()
    whole.scale(1.15)
    canvas.setExtent(whole)
    canvas.refresh()
    yield settled()
    desktop.screenshot("review")
    table, layers = dock.observations.view, [layer.id() for layer in project.layerTreeRoot().layerOrder()]
    seen["first verdict"], seen["worst"] = dock.verdict.headline.text(), cells(table, 0)[:3]

    dock.tabs.setCurrentWidget(dock.histogram)
    yield desktop.seconds(0.1)
    desktop.screenshot("review-histogram", dock)
    dock.tabs.setCurrentWidget(dock.findings_page)
    yield desktop.seconds(0.1)
    desktop.screenshot("review-findings", dock)
    dock.tabs.setCurrentWidget(dock.observations)
    click(table.viewport(), table.visualRect(table.rows.index(0, 0)).center())
    yield settled()
    seen["selected"] = [(each["station"], each["target"]) for each in desktop.layer("Residuals").selectedFeatures()]
    seen["zoomed"] = canvas.extent().width() < whole.width()
    click(dock.switch)
    yield settled()
    desktop.screenshot("review-after")
    seen["second verdict"] = dock.verdict.headline.text()
    seen["before"], seen["now"] = texts(dock.verdict.before), texts(dock.verdict.now)
    seen["legend"] = legend(desktop.layer("Residuals"))
    seen["same layers"] = layers == [layer.id() for layer in project.layerTreeRoot().layerOrder()]
    seen["input"] = sorted({each["enabled"] for each in desktop.layer("Observations").getFeatures()})

    canvas.setExtent(whole)
    canvas.refresh()
    yield settled()
    click(dock.picks[0])
    click_point("103")
    yield settled()
    desktop.screenshot("review-abstract", dock)
    seen["abstract"] = dock.abstract.title.text(), len(dock.abstract.figure.rays)
    dock.tabs.setCurrentWidget(dock.distance)
    click(dock.distance.pick)
    click_point("203")
    click_point("218")
    yield settled()
    desktop.screenshot("review-distance")
    seen["distance"], seen["lit"] = dock.distance.text.text(), bands() - bands_of_qgis

    click(dock.distance.pick)
    review.explorer.map.clear()
    desktop.layer("Adjusted points").removeSelection()
    dock.magnification.stepUp()
    choose_view("precision")
    yield settled()
    yield settled()
    desktop.screenshot("review-precision")
    seen["ellipses"] = legend(desktop.layer("Ellipses"))
    choose_view("status")

    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QTimer.singleShot(0, dock.report.click)
    yield lambda: isinstance(QApplication.activeModalWidget(), QFileDialog)
    chooser = QApplication.activeModalWidget()
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(Path("town").resolve()))
    chooser.accept()
    yield Path("town.html").exists
    yield settled()
    seen["report"] = Path("town.html").read_text(encoding="utf-8")

    QTimer.singleShot(0, dock.dialog.trigger)
    yield desktop.dialog
    dialog = desktop.dialog()
    QTimer.singleShot(0, dialog.runButton().click)
    yield lambda: len(review.reviews.all) == 2 and len(review.reviews.current.layers()) == 4
    yield settled()
    dialog.close()
    first, second = review.reviews.all
    seen["repeated"] = [review.reviews.current is second, second.run.parameters == first.run.parameters]
    seen["repeated"].append(texts(dock.verdict.now) == seen["now"])
    project.removeMapLayers([layer.id() for layer in second.layers().values()])
    yield settled()

    # The plugin is reloaded in the middle of a step, with its tool in use and a sight lit.
    click(dock.picks[0])
    dock.observations.view.selectRow(0)
    dock.again.click()
    utils.unloadPlugin("netadjust")
    yield desktop.seconds(0.2)
    gc.collect()
    seen["left over"] = [bands() - bands_of_qgis, len(desktop.window.findChildren(QDockWidget, "NetAdjustReview"))]
    utils.loadPlugin("netadjust")
    utils.startPlugin("netadjust")
    review = utils.plugins["netadjust"].review
    dock = review.dock
    yield settled()
    seen["reloaded"] = [dock.isVisible(), dock.verdict.headline.text(), dock.notice.text()]
    click(dock.undo)
    yield settled()
    seen["undone"] = dock.verdict.headline.text()
    dock.again.click()
    project.clear()
    yield desktop.seconds(0.3)
    seen["cleared"] = [dock.empty.isVisible(), canvas.isFrozen()]
    return seen
