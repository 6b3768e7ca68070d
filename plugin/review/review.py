"""One adjustment under review: what is known of it, and the steps that change it. It has no widgets."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.model.arrays import IntArray, int_range
from ...core.model.codes import Code
from ...core.model.decisions import Decisions
from ...core.model.findings import Message, NetAdjustError, failure, some_of
from ...core.model.progress import Progress
from ..algorithms.handover import Finished, Solved
from ..layers.crs import known
from ..layers.destination import Destination
from ..layers.overwritten import refuse_held
from ..layers.write import Output
from ..styles.following import follow_contents, set_view
from ..styles.views import view_precision, view_redundancy, view_residuals
from ..translation import tr
from .computing import INPUT_CHANGED, Step, next_step, recomputed, write_report
from .contents import ResultLayer, checksum, unfiltered, whole_source
from .figures import figures_of, findings_of
from .inputs import OpenInput, input_checksum, parameters_of, require_place_for_report, stored_inputs
from .restyling import MAGNIFIED, renew_stored_style
from .rewriting import Replacement, altered, require_writable, rewrite, showing
from .shown import POINTS, RESIDUALS, ReadBack, Shown, read_back
from .stored import Run, StoredOutput, store
from .worker import Worker

STEPS_KEPT = 50
ADJUSTING = Message("Adjusting…")


class Review(QObject):
    """`solved` and `shown` are None until they are needed. Its public methods wait for the running job."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject, run: Run) -> None:
        super().__init__()
        self.project, self.run, self.worker = project, run, Worker()
        self.solved: Solved | None = None
        self.shown: Shown | None = None
        self.ids: dict[str, IntArray] = {}  # of the feature for each row, by output
        self.input_changed = self.is_writing = False
        self.error: NetAdjustError | None = None
        self._altered: set[str] = set()
        self._emptied: set[str] = set()
        self.worker.changed.connect(self.changed)
        self.worker.failed.connect(self._fail)

    @classmethod
    def of(cls, project: QgsProject, finished: Finished) -> Review:
        solved = finished.solved
        run = Run(
            finished.id,
            datetime.now().astimezone().isoformat(timespec="milliseconds"),
            finished.parameters,
            stored_inputs(project, finished),
            input_checksum(solved.given, solved.crs),
            finished.magnification,
            figures_of(solved.result),
            findings_of(solved.result),
            solved.adjustment.decisions,
        )
        review = cls(project, run)
        review.solved, review.shown = solved, Shown.of(solved)
        return review

    def add_output(self, output: Output, layer: QgsVectorLayer) -> None:
        own, fields = output.table.fields, layer.dataProvider().fields().names()
        self.run.outputs[output.name] = StoredOutput(layer.id(), fields, own, checksum(output.table, own))
        self._number_features(output, layer)
        store(self.project, self.run)

    def layers(self) -> dict[str, QgsVectorLayer]:
        found = {name: self.project.mapLayer(output.layer) for name, output in self.run.outputs.items()}
        return {name: layer for name, layer in found.items() if layer is not None}

    def notices(self) -> list[str]:
        layers = self.layers()
        notices = [tr(self.error)] if self.error else []
        notices += [tr(altered(layers[name].name())) for name in sorted(self._altered & layers.keys())[:1]]
        empty = some_of([layer.name() for name, layer in layers.items() if name in self._emptied])
        emptied = bool(self._emptied & layers.keys())
        try:
            parameters_of(self.project, self.run)
        except NetAdjustError as gone:
            lost = Message("These layers were temporary, and are empty now: {names}.", names=empty)
            notices += [tr(gone), *([tr(lost)] if emptied else [])]
        else:
            refillable = Message(
                "These layers were temporary, and are empty now: {names}. Choose Adjust Again to fill them.",
                names=empty,
            )
            notices += [tr(INPUT_CHANGED)] if self.input_changed else []
            notices += [tr(refillable)] if emptied else []
        return list(dict.fromkeys(notices))

    def load(self) -> None:
        """Read the result layers back, to show them and to see whether they still hold this result."""

        def start() -> None:
            layers = {name: ResultLayer(layer) for name, layer in self.layers().items() if layer.isValid()}
            activity = None if self.shown else Message("Reading the result…")
            self.worker.start(activity, partial(read_back, layers, dict(self.run.outputs)), done)

        def done(found: ReadBack) -> None:
            layers = self.layers()
            self.ids, self._emptied = found.ids, found.emptied
            self._altered = found.altered | {name for name, layer in layers.items() if not layer.isValid()}
            if self.shown is None and found.tables.keys() & layers.keys() == {POINTS, RESIDUALS}:
                self.shown = Shown.of_layers(found.tables[POINTS], found.tables[RESIDUALS], known(layers[POINTS].crs()))
            if self.shown is None and not (self._altered or self._emptied):
                self._solve(lambda _: None)

        self.worker.when_idle(start)

    def check_input(self) -> None:
        def start() -> None:
            try:
                opened = OpenInput(self.project, self.run)
            except NetAdjustError as error:
                self.input_changed = error.findings[0].code not in (Code.INPUT_GONE, Code.MISSING_PACKAGE)
                return

            def differs(progress: Progress) -> bool:
                try:
                    return input_checksum(opened.read(progress), opened.crs) != expected
                except NetAdjustError:
                    return True

            expected = self.run.input_checksum
            self.worker.start(None, differs, partial(setattr, self, "input_changed"))

        self.worker.when_idle(start)

    def with_solution(self, action: Callable[[Solved], None]) -> None:
        """Call the action with the solution behind the layers, computing it first if need be."""
        self.error = None
        self.worker.when_idle(lambda: action(self.solved) if self.solved else self._solve(action))

    def switch(self, rows: list[int], on: bool) -> None:
        self.with_solution(lambda solved: self._adjust(solved.adjustment.switch(rows, on)))

    def adjust_again(self, decisions: Decisions | None = None) -> None:
        self.error = None
        self.worker.when_idle(lambda: self._adjust(self.run.decisions if decisions is None else decisions))

    def undo(self) -> None:
        self.error = None
        self.worker.when_idle(lambda: self._adjust(self.run.history[-1], undoing=True) if self.run.history else None)

    def magnify(self, factor: float) -> None:
        def start(solved: Solved) -> None:
            outputs = [output for output in solved.outputs(factor) if output.name in MAGNIFIED]
            self._write(solved, outputs, partial(setattr, self.run, "magnification", factor))

        self.with_solution(start)

    def save_report(self, path: str, done: Callable[[Any], None]) -> None:
        def start(solved: Solved) -> None:
            require_place_for_report(self.project, self.run, Destination.of_file(path))
            for name in sorted(self._altered & self.layers().keys()):
                raise failure(Code.NOT_REPORTED, altered(self.layers()[name].name()))
            self.worker.start(Message("Writing the report…"), partial(write_report, solved, path), done)

        self.with_solution(start)

    def set_view(self, view: str) -> None:
        self.run.view = view
        self._apply_view()
        store(self.project, self.run)

    def _fail(self, error: NetAdjustError) -> None:
        self.error = error

    def _solve(self, then: Callable[[Solved], None]) -> None:
        work = partial(recomputed, OpenInput(self.project, self.run), self.run, self.shown)

        def done(outcome: tuple[Solved, Shown]) -> None:
            self.solved, self.shown = outcome[0], self.shown or outcome[1]
            self.run.decisions = self.solved.adjustment.decisions  # the same, in the present format
            self.changed.emit()
            then(self.solved)

        self.worker.start(ADJUSTING, work, done)

    def _adjust(self, decisions: Decisions, undoing: bool = False) -> None:
        for layer in self.layers().values():
            require_writable(self.project, layer)
        refuse_held(self.project, map(Destination.of_layer, self.layers().values()))
        run = self.run
        work = partial(next_step, OpenInput(self.project, run), run, decisions, self.solved, self.shown)

        def done(step: Step) -> None:
            def adopt() -> None:
                if undoing:
                    run.history.pop()
                elif decisions != run.decisions:
                    run.history = [*run.history, run.decisions][-STEPS_KEPT:]
                run.before, run.figures = run.figures, figures_of(step.solved.result)
                run.findings = findings_of(step.solved.result)
                run.decisions = step.solved.adjustment.decisions
                run.input_checksum, run.step = step.input_checksum, step.text
                self.solved, self.shown, self.input_changed = step.solved, step.shown, False

            self._write(step.solved, step.outputs, adopt)

        self.worker.start(ADJUSTING, work, done)

    def _write(self, solved: Solved, outputs: list[Output], adopt: Callable[[], None]) -> None:
        layers = self.layers()
        outputs = [output for output in outputs if output.name in layers]
        for output in outputs:
            layer = layers[output.name]
            require_writable(self.project, layer)
            if layer.isSpatial() and known(layer.crs()).isValid() and known(layer.crs()) != solved.crs:
                message = Message(
                    "The layer “{name}” has another CRS than the input. Choose More › Adjust into New Layers.",
                    name=layer.name(),
                )
                raise failure(Code.NOT_REFRESHED, message)
        replacements = [Replacement(ResultLayer(layers[one.name]), self.run.outputs[one.name], one) for one in outputs]
        locked = [
            each.id() for one in outputs for each in showing(self.project, layers[one.name]) if not each.readOnly()
        ]

        def lock(is_locked: bool) -> None:
            self.is_writing = is_locked
            for layer in map(self.project.mapLayer, locked):
                if layer is not None:
                    layer.setReadOnly(is_locked)
                    if not is_locked:
                        layer.reload()  # also after a failure, since it may have counted its features meanwhile

        def release(_progress: Progress) -> None:
            for each in replacements:
                each.layer.release()

        def done(_outcome: None) -> None:
            adopt()
            for each in replacements:
                self._show_rewritten(each, solved)
            self._apply_view()
            store(self.project, self.run)
            self.worker.start(None, release, lambda _: None)

        lock(True)
        self.changed.emit()  # so that the map stops drawing from the files
        self.worker.start(
            Message("Refreshing the layers…"), partial(rewrite, self.project, replacements), done, partial(lock, False)
        )

    def _show_rewritten(self, replacement: Replacement, solved: Solved) -> None:
        output, layer = replacement.output, self.project.mapLayer(replacement.layer.id)
        if layer is None:
            return
        stored = replacement.stored
        self.run.outputs[output.name] = replace(stored, checksum=checksum(output.table, stored.own_fields))
        self._altered.discard(output.name)
        self._emptied.discard(output.name)
        self.ids.pop(output.name, None)
        for each in showing(self.project, layer):
            replacement.swap(each)
            follow_contents(each, output.style, not solved.crs.isValid())
        renew_stored_style(layer, whole_source(layer), output, solved.crs, self.run.id)
        self._number_features(output, layer)

    def _number_features(self, output: Output, layer: QgsVectorLayer) -> None:
        """Features that were written in one go have consecutive ids."""
        with unfiltered(layer):
            first = [feature.id() for feature in layer.dataProvider().getFeatures(QgsFeatureRequest().setLimit(1))]
            if first and layer.dataProvider().featureCount() == len(output.table):
                self.ids[output.name] = first[0] + int_range(len(output.table))

    def _apply_view(self) -> None:
        layers, view = self.layers(), self.run.view
        styles: dict[tuple[str, str], Any] = {
            (RESIDUALS, "residual"): partial(view_residuals, critical=self.run.figures["critical_value"]),
            (RESIDUALS, "redundancy"): view_redundancy,
        }
        if self.shown:
            plane, height = self.shown.points["s_point"], self.shown.points["s_height"]
            styles[POINTS, "precision"] = partial(view_precision, sigmas=np.where(np.isnan(plane), height, plane))
        for name in layers.keys() & {POINTS, RESIDUALS}:
            set_view(layers[name], styles.get((name, view)))
