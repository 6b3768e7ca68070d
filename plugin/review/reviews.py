"""The reviews of a project. They follow its adjustments, its layers, and its being closed and opened."""

from __future__ import annotations

from functools import partial
from typing import Callable

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..algorithms.handover import LISTENERS, Finished
from ..compat import is_batch_dialog_open
from ..layers.destination import Destination
from .connections import Connections
from .inputs import input_layers
from .review import Review
from .stored import discard, store, stored_runs

PAUSE = 700  # ms after an edit of the input, so that a series of edits is read once
LARGE = 50_000  # observations. Such a solution is kept only while it is shown, and its input is not read on every edit.
_EDITS = "layerModified afterRollBack afterCommitChanges subsetStringChanged crsChanged dataSourceChanged"


class Reviews(QObject):
    changed = pyqtSignal()
    arrived = pyqtSignal()  # a result that the user wants to see

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self.project = project
        self.all: list[Review] = []
        self.current: Review | None = None
        self.unreadable = 0
        self._of_project, self._of_layers = Connections(), Connections()
        self._of_project.add(project, "cleared", self._forget)
        self._of_project.add(project, "readProject", self.read)
        # Later, because clearing a project removes its layers first.
        self._of_project.add(project, "layersRemoved", partial(self._timer(self._prune).start, 0))
        self._edited = self._timer(self._check_input)
        self._reopened = self._timer(self._load)
        self._wanted, self._arriving = False, self._timer(self._arrive)
        LISTENERS.append(self._loaded)

    def close(self) -> None:
        LISTENERS.remove(self._loaded)
        for review in self.all:
            review.worker.stop(deliver=True)
        self._of_project.clear()
        self._forget()
        for timer in self.findChildren(QTimer):
            timer.stop()

    def read(self) -> None:
        self._forget()
        runs, self.unreadable = stored_runs(self.project)
        for review in (Review(self.project, run) for run in runs):
            if review.layers():
                self._add(review)
        self.choose(self.all[-1] if self.all else None)
        if self.all or self.unreadable:
            self.arrived.emit()

    def choose(self, review: Review | None, fresh: bool = False) -> None:
        self.current = review
        for other in self.all:
            if other is not review and other.worker.is_idle and _is_large(other):
                other.solved = other.shown = None
        self._of_layers.clear()
        if review is not None:
            for layer in input_layers(self.project, review.run):
                self._of_layers.add(layer, _EDITS, partial(self._edited.start, PAUSE))
            for layer in review.layers().values():
                self._of_layers.add(layer, "afterCommitChanges dataSourceChanged", partial(self._reopened.start, 0))
            if not fresh:
                review.load()
                review.check_input()
        self.changed.emit()

    def _loaded(self, finished: Finished, name: str, layer: QgsVectorLayer) -> None:
        review = next((each for each in self.all if each.run.id == finished.id), None)
        if review is None:
            self._add(review := Review.of(self.project, finished))
        place = Destination.of_layer(layer)
        for earlier in (each for each in self.all if each is not review):
            for lost in [key for key, old in earlier.layers().items() if place.overwrites(Destination.of_layer(old))]:
                del earlier.run.outputs[lost]
                store(self.project, earlier.run)
        review.add_output(next(output for output in finished.outputs if output.name == name), layer)
        self._wanted = not (finished.in_model or is_batch_dialog_open())
        self._arriving.start(0)  # once for all layers of a run

    def _arrive(self) -> None:
        if self.all and (self._wanted or self.current is None):
            self.choose(self.all[-1], fresh=self.all[-1].shown is not None)
        self._prune()
        if self._wanted:
            self.arrived.emit()

    def _add(self, review: Review) -> None:
        self.all.append(review)
        review.changed.connect(self.changed)

    def _prune(self) -> None:
        for review in [each for each in self.all if not each.layers()]:
            review.worker.stop(deliver=False)
            discard(self.project, review.run)
            self.all.remove(review)
        if self.current is None or self.current in self.all:
            self.choose(self.current, fresh=True)
        else:
            self.choose(self.all[-1] if self.all else None)

    def _forget(self) -> None:
        reviews, self.all, self.unreadable, self._wanted = self.all, [], 0, False
        self.choose(None)
        for review in reviews:
            review.worker.stop(deliver=False)

    def _load(self) -> None:
        if self.current is not None:
            self.current.load()

    def _check_input(self) -> None:
        if self.current is not None and _is_large(self.current):
            self.current.worker.when_idle(partial(setattr, self.current, "input_changed", True))
        elif self.current is not None:
            self.current.check_input()

    def _timer(self, action: Callable[[], None]) -> QTimer:
        timer = QTimer(self)
        timer.setSingleShot(True)
        timer.timeout.connect(action)
        return timer


def _is_large(review: Review) -> bool:
    return bool(review.run.figures["observations"] > LARGE)
