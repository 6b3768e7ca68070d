"""Result tables to Processing's outputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Callable
from uuid import uuid4

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsVectorLayer,
)

from ...core.formats.tables.numbers import parse_number
from ...core.formats.writers.as_csv import not_a_formula
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.progress import SILENT, Progress
from ...core.model.table import Table
from ..compat import new_field
from ..report import HTML, PDF, save_reports
from ..styles.symbols import Style
from .attributes import CarriedAttributes
from .crs import Crs, crs_to_store
from .destination import Destination
from .geometry import NO_SHAPES, Shapes, Wkb
from .overwritten import reopen
from .presentation import Presentation
from .safekeeping import Safekeeping

REPORTS = {"REPORT": HTML, "REPORT_PDF": PDF}


@dataclass(frozen=True)
class Output:
    """What goes into the sink parameter `name`."""

    name: str
    table: Table
    shapes: Shapes = NO_SHAPES
    style: Style | None = None
    carried: CarriedAttributes = field(default_factory=CarriedAttributes)


class Writer:
    """Writes the outputs that the user asked for. Use it within `safekeeping.all_or_nothing()`."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self.safekeeping = Safekeeping(context)
        self._presentations: dict[str, Presentation] = {}
        self._names: dict[str, str] = {}
        self.run = uuid4().hex

    def write(self, outputs: Sequence[Output], crs: Crs, progress: Progress, reported: Any = None) -> dict[str, str]:
        """Return the id of each layer, and the path of each report of the result `reported`.

        The first output ends up on top of the map.
        """
        wanted = [output for output in outputs if self.is_wanted(output.name)]
        total, done = sum(len(output.table) for output in wanted) or 1, 0
        written, on_server = {}, []
        for rank, output in enumerate(wanted):
            if self._destination(output).server:
                on_server.append((rank, output))
                continue
            share = progress.part(done / total, (done + len(output.table)) / total)
            written[output.name] = self._write(output, crs, rank, share)
            done += len(output.table)
        written.update(self._write_reports(reported, progress.part(done / total, done / total)))
        # A table that a server has replaced cannot be put back, so these come last and are not cancelled midway.
        if on_server:
            progress.check()
        written.update({output.name: self._write(output, crs, rank, SILENT) for rank, output in on_server})
        return written

    def present(
        self, context: QgsProcessingContext, loaded: Callable[[str, QgsVectorLayer], None] | None = None
    ) -> None:
        """Style what was written. Call this on the thread that started the algorithm.

        `loaded` is told the name of each output that is loaded into a project afterwards, and its layer.
        """
        for layer_id, presentation in self._presentations.items():
            presentation.attach(layer_id, context, partial(loaded, self._names[layer_id]) if loaded else None)
        reopen(context.project(), self.safekeeping.layers.values())  # last, since storing a style changes the file

    def is_wanted(self, name: str) -> bool:
        # Asking QGIS for the destination would already list the layer for loading.
        return bool(self._parameters.get(name))

    def wants_report(self) -> bool:
        return any(map(self.is_wanted, REPORTS))

    def _write_reports(self, result: Any, progress: Progress) -> dict[str, str]:
        if result is None or not self.wants_report():
            return {}
        paths = {
            name: self._algorithm.parameterAsFileOutput(self._parameters, name, self._context)
            for name in REPORTS
            if self.is_wanted(name) and self._algorithm.parameterDefinition(name)
        }
        for path in paths.values():
            self.safekeeping.before_writing(Destination(Path(path).resolve()))
        save_reports(result, {REPORTS[name]: Path(path) for name, path in paths.items()}, progress)
        return paths

    def _destination(self, output: Output) -> Destination:
        return Destination.of_parameter(self._parameters[output.name], self._context)

    def _write(self, output: Output, crs: Crs, rank: int, progress: Progress) -> str:
        table, destination = output.table, self._destination(output)
        fields = QgsFields()
        for own in table.fields:
            fields.append(new_field(own, table.type_of(own)))
        for carried in output.carried.fields(table.fields, destination.name_limit):
            fields.append(carried)
        self.safekeeping.before_writing(destination)
        sink, layer_id = self._algorithm.parameterAsSink(
            self._parameters,
            output.name,
            self._context,
            destination.fitted(fields),
            output.shapes.wkb_type,
            crs_to_store(crs, destination.suffix),
        )
        self.safekeeping.opened(layer_id, destination)
        try:
            done = 0
            for rows in table.chunks():
                progress(done / len(table))
                done += len(rows)
                features = _features(rows, output, fields, destination.suffix == ".csv")
                if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
                    message = Message(
                        "The output could not be written: {reason}. Choose another place or format.",
                        reason=sink.lastError(),
                    )
                    raise failure(Code.WRITE_FAILED, message, source=str(destination.server or layer_id))
        finally:
            del sink  # closes the file, also while a traceback holds this frame
        if destination.server:
            destination.server.require_rows(len(table))
        self._presentations[layer_id] = Presentation(output.style, table.fields, crs, self.run, rank)
        self._names[layer_id] = output.name
        return str(layer_id)


def _features(rows: Table, output: Output, fields: QgsFields, for_spreadsheets: bool) -> list[QgsFeature]:
    columns = [*map(rows.values, rows.fields), *output.carried.columns(rows)]
    if for_spreadsheets:
        columns = [list(map(_not_a_formula, column)) for column in columns]
    return features_of(columns, output.shapes.of(rows), fields)


def features_of(columns: Sequence[Sequence[Any]], shapes: Sequence[Wkb], fields: QgsFields) -> list[QgsFeature]:
    features = []
    for values, wkb in zip(zip(*columns), shapes):
        feature = QgsFeature(fields)
        feature.setAttributes(list(values))
        if wkb:
            geometry = QgsGeometry()
            geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
        features.append(feature)
    return features


def _not_a_formula(value: Any) -> Any:
    return not_a_formula(value) if isinstance(value, str) and parse_number(value, None) is None else value
