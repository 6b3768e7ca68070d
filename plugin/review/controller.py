"""Joins the dock to the project's reviews: it shows the current one, and carries out the buttons."""

from __future__ import annotations

from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Callable

from qgis.core import Qgis, QgsProcessingFeatureSourceDefinition, QgsProject
from qgis.PyQt.QtCore import QDateTime, QLocale, Qt, QTimer, QUrl
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QFileDialog

from ...core.model.decisions import Decisions
from ...core.model.findings import Message, NetAdjustError
from ...ui.dock import HOLD, RELEASE, SWITCH_OFF, SWITCH_ON, ReviewDock
from ..algorithms.handover import Solved
from ..layers.source import SomeFeatures
from ..translation import tr
from .computing import INPUT_CHANGED
from .deciding import releasing, write_into_input
from .exploring import Explorer
from .inputs import parameters_of
from .restyling import MAGNIFIED
from .review import Review
from .reviews import Reviews

PAUSE = 350  # ms after the last click on the magnification
SORTED_BY = {"residual": ("nv", True), "redundancy": ("redundancy", False), "precision": ("s_point", True)}
UNREADABLE = Message("This project holds a review that this version of NetAdjust cannot read. Update the plugin.")


class Controller:
    def __init__(self, iface: Any) -> None:
        self._iface, self._canvas = iface, iface.mapCanvas()
        self.reviews, self.dock = Reviews(QgsProject.instance()), ReviewDock(iface.mainWindow())
        self.explorer = Explorer(self.dock, self._canvas)
        self._frozen = False
        self._followed: Review | None = None
        self._magnifying = QTimer(self.dock)
        self._magnifying.setSingleShot(True)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.hide()
        self._connect()
        self.reviews.read()

    def close(self) -> None:
        self._magnifying.stop()
        self.reviews.close()
        self.explorer.close()
        self.reviews.changed.disconnect()
        self._iface.removeDockWidget(self.dock)
        self.dock.setParent(None)
        self.dock.deleteLater()

    def open(self) -> None:
        """The dock needs the window's height, so it goes on a tab with the Processing toolbox, not below it."""
        window = self._iface.mainWindow()
        if not self.dock.isVisible() and not self.dock.isFloating():
            area = window.dockWidgetArea(self.dock)
            others = (each for each in window.findChildren(QDockWidget) if each.isVisible() and not each.isFloating())
            if beside := [each for each in others if window.dockWidgetArea(each) == area]:
                window.tabifyDockWidget(beside[0], self.dock)
            self.dock.show()
            width = max(self.dock.width(), min(self.dock.widget().sizeHint().width(), window.width() * 9 // 20))
            window.resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        self.dock.setUserVisible(True)
        if self.reviews.unreadable:
            self._say(UNREADABLE, Qgis.MessageLevel.Warning)

    def save_report(self, review: Review, path: str) -> None:
        def saved(_outcome: None) -> None:
            address = bytes(QUrl.fromLocalFile(path).toEncoded()).decode()
            link = f'<a href="{escape(address)}">{escape(Path(path).name)}</a>'
            text = escape(tr(Message("The report is saved as {file}.", file="\0"))).replace("\0", link)
            self._iface.messageBar().pushMessage("NetAdjust", text, Qgis.MessageLevel.Success, 15)

        review.save_report(path, saved)

    def _connect(self) -> None:
        dock = self.dock
        self.reviews.changed.connect(self._show)
        self.reviews.arrived.connect(self.open)
        dock.runs.activated.connect(lambda index: self.reviews.choose(self.reviews.all[index]))
        dock.observations.changed.connect(self._enable)
        dock.points.changed.connect(self._enable)
        dock.findings.itemSelectionChanged.connect(self._enable)
        dock.magnification.valueChanged.connect(lambda: self._magnifying.start(PAUSE))
        actions: list[tuple[Any, Callable[[Review], object]]] = [
            (dock.again.clicked, Review.adjust_again),
            (dock.undo.clicked, Review.undo),
            (dock.cancel.clicked, lambda review: review.worker.cancel()),
            (dock.report.clicked, self._choose_report),
            (dock.switch.clicked, self._switch),
            (dock.release.clicked, self._release),
            (dock.accept.clicked, self._accept),
            (dock.dialog.triggered, self._open_dialog),
            (dock.write_back.triggered, self._write_back),
            (
                dock.copy.triggered,
                lambda review: QApplication.clipboard().setText(review.run.decisions.as_text()),
            ),
            (dock.reset.triggered, lambda review: review.adjust_again(Decisions())),
            (dock.view.activated, self._set_view),
            (self._magnifying.timeout, self._magnify),
        ]
        for signal, action in actions:
            signal.connect(partial(self._act, action))

    def _act(self, action: Callable[[Review], object], *_arguments: Any) -> None:
        if self.reviews.current is not None:
            action(self.reviews.current)

    def _show(self) -> None:
        reviews, dock, review = self.reviews.all, self.dock, self.reviews.current
        self._freeze(any(each.is_writing for each in reviews))
        dock.show_runs([_title(each) for each in reviews] if review else [], reviews.index(review) if review else -1)
        if review is not self._followed:
            self._magnifying.stop()
            if self._followed is not None:
                self._followed.worker.progressed.disconnect(dock.progress.setValue)
            if review is not None:
                review.worker.progressed.connect(dock.progress.setValue)
            self._followed = review
        self.explorer.show(review)
        if review is None:
            return
        run = review.run
        dock.verdict.show_figures(run.figures, run.before, run.step)
        dock.findings.show_findings(run.findings)
        dock.show_notice("\n".join(review.notices()))
        dock.show_activity(review.worker.activity)
        dock.view.setCurrentIndex(max(dock.view.findData(run.view), 0))
        if review.worker.is_idle and not self._magnifying.isActive():
            dock.magnification.blockSignals(True)
            dock.magnification.setValue(run.magnification)
            dock.magnification.blockSignals(False)
        self._enable()

    def _enable(self) -> None:
        dock, review = self.dock, self.reviews.current
        if review is None:
            return
        free, points = review.worker.activity is None, dock.points.view.selected()
        control, released = self._selected_control(review)
        dock.switch.setText(tr(SWITCH_ON if self._all_off() else SWITCH_OFF))
        dock.switch.setEnabled(free and dock.observations.view.selectionModel().hasSelection())
        dock.release.setText(tr(HOLD if released and not control else RELEASE))
        dock.release.setEnabled(free and bool(control or released))
        dock.accept.setEnabled(free and dock.findings.selected_remedy() is not None)
        dock.ask.setText(tr(Message("Distance") if len(points) == 2 else Message("Abstract")))
        dock.ask.setEnabled(len(points) in (1, 2))
        dock.undo.setEnabled(bool(review.run.history))
        dock.magnification.setEnabled(bool(review.layers().keys() & {*MAGNIFIED}))
        for action in (dock.write_back, dock.copy, dock.reset):
            action.setEnabled(bool(len(review.run.decisions)))

    def _freeze(self, frozen: bool) -> None:
        """While files hold old and new features side by side, the map keeps its picture."""
        if frozen != self._frozen:
            self._frozen = frozen
            self._canvas.stopRendering()
            self._canvas.freeze(frozen)
            self._canvas.refresh()

    def _all_off(self) -> bool:
        view = self.dock.observations.view
        rows = view.selected()
        return bool(len(rows) and (view.rows.table["status"][rows] == "disabled").all())

    def _selected_control(self, review: Review) -> tuple[list[str], list[str]]:
        """Return those of the selected points that can be released, and those that are."""
        view = self.dock.points.view
        rows = view.selected()
        if review.shown is None or view.rows.table is not review.shown.points:
            return [], []
        names, released = review.shown.points["id"], review.run.decisions.released
        control = names[rows[review.shown.is_control[rows]]]
        return [name for name in control if name not in released], sorted(released.intersection(names[rows]))

    def _switch(self, review: Review) -> None:
        review.switch(self.dock.observations.view.selected().tolist(), on=self._all_off())

    def _release(self, review: Review) -> None:
        control, released = self._selected_control(review)
        review.adjust_again(releasing(control or released, bool(control), review.run.decisions))

    def _accept(self, review: Review) -> None:
        review.adjust_again(review.run.decisions | Decisions.from_json(self.dock.findings.selected_remedy()))

    def _magnify(self, review: Review) -> None:
        review.magnify(self.dock.magnification.value())

    def _set_view(self, review: Review) -> None:
        view = self.dock.view.currentData()
        review.set_view(view)
        page = self.dock.points if view == "precision" else self.dock.observations
        page.view.sort_by(*SORTED_BY.get(view, (None, False)))
        self.dock.tabs.setCurrentWidget(page)

    def _choose_report(self, review: Review) -> None:
        kinds = {tr(Message("Web page (*.html)")): ".html", tr(Message("PDF document (*.pdf)")): ".pdf"}
        folder = review.project.homePath() or str(Path.home())
        chooser = QFileDialog(self.dock, tr(Message("Save the Report")), folder, ";;".join(kinds))
        chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        chooser.setDefaultSuffix(".html")
        chooser.filterSelected.connect(lambda kind: chooser.setDefaultSuffix(kinds[kind]))
        chooser.selectFile(tr(Message("adjustment")))
        if chooser.exec() and review in self.reviews.all:
            self.save_report(review, chooser.selectedFiles()[0])
        chooser.deleteLater()

    def _write_back(self, review: Review) -> None:
        def write(solved: Solved) -> None:
            if review.input_changed:
                self._say(INPUT_CHANGED, Qgis.MessageLevel.Warning)
                return
            for message in write_into_input(review.project, review.run, solved):
                self._say(message, Qgis.MessageLevel.Info)
            review.adjust_again()

        review.check_input()
        review.with_solution(write)

    def _open_dialog(self, review: Review) -> None:
        import processing

        try:
            parameters = parameters_of(review.project, review.run)
        except NetAdjustError:
            parameters = dict(review.run.parameters)  # the user chooses the input anew
        for name, value in parameters.items():
            if isinstance(value, SomeFeatures) and not isinstance(value.layer, str):
                value.layer.selectByIds(list(value.ids))
                parameters[name] = QgsProcessingFeatureSourceDefinition(value.layer.id(), True)
            elif isinstance(value, SomeFeatures):
                parameters[name] = None
        parameters["DECISIONS"] = review.run.decisions.as_text() if len(review.run.decisions) else ""
        processing.execAlgorithmDialog("netadjust:adjust", parameters)

    def _say(self, message: Message, level: Any) -> None:
        self._iface.messageBar().pushMessage("NetAdjust", escape(tr(message)), level, 15)


def _title(review: Review) -> str:
    time = QDateTime.fromString(review.run.time, Qt.DateFormat.ISODateWithMs).toLocalTime()
    names = [each.name for each in review.run.inputs if each.role == "observations"]
    day = QLocale().toString(time.date(), QLocale.FormatType.ShortFormat)
    return tr(Message("{names}, adjusted on {day} at {time}", names=names, day=day, time=time.toString("HH:mm:ss")))
