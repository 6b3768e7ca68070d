"""A desktop scenario for a German QGIS: adjust the example, and switch its blunder off in the review."""

from qgis import utils
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QAction, QTextEdit


def scenario(desktop):
    review = utils.plugins["netadjust"].review
    seen = {"menu": desktop.window.findChild(QAction, "netadjust_adjust").text()}
    desktop.trigger("netadjust_example")
    yield desktop.map_drawn()
    desktop.trigger("netadjust_adjust")
    yield desktop.dialog
    dialog = desktop.dialog()
    QTimer.singleShot(0, dialog.runButton().click)
    yield review.dock.isVisible
    yield lambda: review.reviews.current.worker.is_idle
    seen["log"] = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    residuals = desktop.layer("Verbesserungen")
    seen["layers"] = desktop.layer_names()
    seen["legend"] = [item.label() for item in residuals.renderer().legendSymbolItems()]
    seen["aliases"] = residuals.attributeAliases()
    table = review.dock.observations.view
    status = [column.field for column in table.rows.columns].index("status")
    yield desktop.seconds(0.2)
    seen["room after status"] = (
        table.viewport().width() - table.columnViewportPosition(status) - table.columnWidth(status)
    )
    table.selectRow(0)
    seen["button"], before = review.dock.switch.text(), review.dock.verdict.headline.text()
    review.dock.switch.click()
    yield lambda: review.dock.verdict.headline.text() != before
    seen["verdicts"] = [text.partition(":")[0] for text in (before, review.dock.verdict.headline.text())]
    return seen
